package figure

import (
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"encoding/xml"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

const awkwardLabel = `=my_own 50% & <b> }\input{x}, "$5"`

// sample has something of everything.
func sample() *Figure {
	names := []string{"pr", "dp2", "dp1", "wop", "fp", "ao", "sum", awkwardLabel}
	curves := New(`Angle $\theta$ (°)`, `$\min_k \gamma_k$ (dB)`)
	for i, style := range SchemeStyles(names...) {
		y := float64(3 * i)
		curves.Panels[0].Series = append(curves.Panels[0].Series, Series{
			Label: names[i], Style: style, X: []float64{0, 1, 2}, Y: []float64{y, y + 1, y + 1.5},
			Low: []float64{y - 1, y, y + 0.5}, High: []float64{y + 1, y + 2, y + 2.5},
		})
	}
	logs := New(`$\mathbf{h}_k^H$, 10⁻⁶`, `$V_{\max}$`, Series{
		X: []float64{1, 2, 3, 4}, Y: []float64{1, 1e-9 / 3, 0, math.NaN()}, PointLabels: []string{"+a", "", "", ""},
	})
	logs.Panels[0].Y.Log, logs.Panels[0].Rules = true, []Rule{{At: 1e-6, Label: "ε"}}
	bars := New("", "dB", Series{Kind: Bars, Label: "bars", X: []float64{1, 2}, Y: []float64{3, -1}})
	bars.Panels[0].X = Axis{Ticks: []float64{1, 2}, TickLabels: []string{"a, b", "c\nd"}}
	sketch := &Figure{Panels: []Panel{{
		Sketch: true, Title: "Sketch",
		Shapes: []Shape{Circle(0, 0, 1, LightGrey, Style{}), Arrow(0, 1, 2, 1, Style{Color: Red})},
		Notes:  []Note{{X: 2, Y: 1, Text: `a long note on $\mathcal{M}$`, Side: Right}},
	}}}
	return Join(2, curves, logs, bars, sketch)
}

func encoded(t *testing.T, f *Figure, format Format) []byte {
	t.Helper()
	data, err := f.Encode(format)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func filesIn(t *testing.T, dir string) []string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

func TestExportWritesEveryFormatReproducibly(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new folder")
	if err := sample().Export(filepath.Join(dir, "rho-0.5")); err != nil {
		t.Fatal(err)
	}
	want := []string{"rho-0.5.csv", "rho-0.5.eps", "rho-0.5.pdf", "rho-0.5.png", "rho-0.5.svg", "rho-0.5.tex"}
	if got := filesIn(t, dir); !slices.Equal(got, want) {
		t.Fatalf("wrote %v", got)
	}
	for _, format := range allFormats {
		file, err := os.ReadFile(filepath.Join(dir, "rho-0.5."+string(format)))
		if err != nil || !bytes.Equal(file, encoded(t, sample(), format)) {
			t.Errorf("%s differs on a rerun (%v)", format, err)
		}
	}
	pdf := encoded(t, sample(), PDF)
	if dates := bytes.Count(pdf, []byte("Date (")); dates == 0 || bytes.Count(pdf, []byte("Date (D:20000101000000)")) != dates {
		t.Error("the PDF carries the time")
	}
}

func TestAnExtensionChoosesTheFormat(t *testing.T) {
	dir := t.TempDir()
	if err := New("x", "y").Export(filepath.Join(dir, "a.PDF")); err != nil {
		t.Fatal(err)
	}
	if got := filesIn(t, dir); !slices.Equal(got, []string{"a.pdf"}) {
		t.Errorf("wrote %v", got)
	}
}

func TestAFailedExportKeepsTheOldFiles(t *testing.T) {
	dir := t.TempDir()
	base := filepath.Join(dir, "a")
	if err := os.WriteFile(base+".csv", []byte("old"), 0o644); err != nil {
		t.Fatal(err)
	}
	if err := os.Mkdir(base+".svg", 0o755); err != nil {
		t.Fatal(err)
	}
	f := New("x", "y")
	for what, err := range map[string]error{
		"unknown format":    f.Export(base, CSV, "jpg"),
		"no name":           f.Export(dir + string(filepath.Separator)),
		"folder in the way": f.Export(base, SVG),
		"bad series":        New("x", "y", Series{X: []float64{1}}).Export(base),
	} {
		if err == nil {
			t.Errorf("%s: no error", what)
		}
	}
	if old, _ := os.ReadFile(base + ".csv"); string(old) != "old" || len(filesIn(t, dir)) != 2 {
		t.Errorf("left %v, and %q in the old file", filesIn(t, dir), old)
	}
}

func TestPNGHasPrintSizeAndResolution(t *testing.T) {
	file := encoded(t, New("x", "y"), PNG)
	picture, err := png.Decode(bytes.NewReader(file)) // checks every chunk's CRC
	if err != nil {
		t.Fatal(err)
	}
	_, chunk, _ := bytes.Cut(file, []byte("pHYs"))
	if width, perMetre := picture.Bounds().Dx(), binary.BigEndian.Uint32(chunk); width != 2100 || perMetre != 23622 {
		t.Errorf("%d pixels wide at %d a metre", width, perMetre)
	}
	for _, dpi := range []int{0, -1, 1e6} {
		if _, err := New("x", "y").Raster(dpi); err == nil {
			t.Errorf("%d dpi: no error", dpi)
		}
	}
}

func TestSVGIsWellFormedAndNeedsNoFont(t *testing.T) {
	var svg struct {
		Width string     `xml:"width,attr"`
		Paths []struct{} `xml:"g>path"`
	}
	file := encoded(t, sample(), SVG)
	if err := xml.Unmarshal(file, &svg); err != nil {
		t.Fatal(err)
	}
	if svg.Width != "515.52pt" || len(svg.Paths) < 100 || bytes.Contains(file, []byte("font")) {
		t.Errorf("width %s, %d paths", svg.Width, len(svg.Paths))
	}
}

func TestCSVKeepsEveryDigitAndRunsNoFormula(t *testing.T) {
	rows, err := csv.NewReader(bytes.NewReader(encoded(t, sample(), CSV))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range [][]string{
		{"panel", "kind", "series", "x", "y", "low", "high", "text"},
		{"1", "line", "'" + awkwardLabel, "2", "22.5", "21.5", "23.5", ""},
		{"2", "line", "1", "1", "1", "", "", "'+a"},
		{"2", "line", "1", "2", strconv.FormatFloat(1e-9/3, 'e', -1, 64), "", "", ""},
		{"2", "line", "1", "4", "NaN", "", "", ""},
		{"2", "rule", "ε", "", "1e-06", "", "", ""},
		{"3", "bars", "bars", "2", "-1", "", "", ""},
	} {
		if !slices.ContainsFunc(rows, func(row []string) bool { return slices.Equal(row, want) }) {
			t.Errorf("no row %q", want)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(*Figure){
		`Panels[1].Series[0] (""): Y has 1 values but X has 4`: func(f *Figure) { f.Panels[1].Series[0].Y = []float64{1} },
		"High has 0 values":             func(f *Figure) { f.Panels[0].Series[0].High = nil },
		`"red" is not of the form`:      func(f *Figure) { f.Restyle("pr", Style{Color: "red"}) },
		"Marker 99":                     func(f *Figure) { f.Restyle("ε", Style{Marker: 99}) },
		"Panels[1].Y: a log axis needs": func(f *Figure) { f.Panels[1].Y.Max = 1 },
		"not in rising order":           func(f *Figure) { f.Panels[0].X.Min = 1 },
		"TickLabels has 2":              func(f *Figure) { f.Panels[2].X.Ticks = nil },
		"Width (inches) is NaN":         func(f *Figure) { f.Width = math.NaN() },
		"Height (inches) is 600":        func(f *Figure) { f.Height = 600 },
		"raise Width or Height":         func(f *Figure) { f.Height = 0.6 },
		"no panel":                      func(f *Figure) { f.Panels = nil },
	} {
		f := sample()
		spoil(f)
		checkError(t, f, want)
	}
}
