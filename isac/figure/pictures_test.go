package figure

import (
	"bytes"
	"image/png"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"

	"example.com/polarisac/isac"
)

// gallery has the pictures that are made of layers, and a polar one.
func gallery(t *testing.T) *Figure {
	values := Sample{Label: "a", Values: []float64{1, 2, 2, 3, 4, 20}}
	polar := New("Angle", "Gain", Series{X: []float64{0, 45, 90, 200}, Y: []float64{1, 2, 3, 1}})
	polar.Panels[0].Polar = true
	return Join(2, Histogram("x", 0, values), BoxPlot("y", values), polar, FromPlot(ownPlot(t)),
		HeatMap("x", "y", "z", Grid{X: []float64{1, 2, 4}, Y: []float64{0, 1}, Z: [][]float64{{1, 2, 3}, {4, math.NaN(), 6}}}))
}

func noise(n int) *Figure {
	random, s := rand.New(rand.NewPCG(1, 3)), Series{}
	for i := range n {
		s.X, s.Y = append(s.X, float64(i)), append(s.Y, random.NormFloat64())
	}
	return New("n", "y", s)
}

func TestTheCSVHasTheNumbersOfEveryPicture(t *testing.T) {
	f := gallery(t)
	checkOnPage(t, laidOut(t, f))
	rows := strings.Split(string(encoded(t, f, CSV)), "\n")
	for _, want := range []string{"2,box,a,1,2.5,2,3.75,", "2,whiskers,a,1,2.5,1,4,", "2,outlier,a,1,20,,,", "3,line,1,200,1,,,", "5,cell,z,4,0,,,3", "5,cell,z,2,1,,,NaN"} {
		if !slices.Contains(rows, want) {
			t.Errorf("no row %s", want)
		}
	}
}

func TestCDFCountsInfinitiesAndNamesNaN(t *testing.T) {
	f := CDF("x", Sample{Label: "a", Values: []float64{3, math.NaN(), 1, math.Inf(-1), 2}})
	if s := f.Panels[0].Series[0]; !slices.Equal(s.X[2:], []float64{1, 1, 2, 2, 3, 3}) || !slices.Equal(s.Y[2:], []float64{0.25, 0.5, 0.5, 0.75, 0.75, 1}) || !strings.HasSuffix(f.Caption, "1 of 5 in a.") {
		t.Errorf("%v at %v, under %q", s.Y, s.X, f.Caption)
	}
}

func TestHistogramsShareTheirBins(t *testing.T) {
	layers := Histogram("x", 2, Sample{Values: []float64{1, 0, 2}}, Sample{Values: []float64{4}}).Panels[0].Layers
	for i, want := range [][]plotter.HistogramBin{{{Max: 2, Weight: 2}, {Min: 2, Max: 4, Weight: 1}}, {{Max: 2}, {Min: 2, Max: 4, Weight: 1}}} {
		if got := layers[i].Plotter.(*plotter.Histogram).Bins; !slices.Equal(got, want) {
			t.Errorf("sample %d has %v, want %v", i+1, got, want)
		}
	}
}

func TestOddSamplesAreDrawn(t *testing.T) {
	for seed := range uint64(100) {
		var samples []Sample
		for _, s := range oddFigure(seed).Panels[0].Series {
			samples = append(samples, Sample{Values: s.Y})
		}
		f := Join(2, CDF("x", samples...), Histogram("x", int(seed%4), samples...), BoxPlot("y", samples...))
		if len(samples) > 0 && len(samples[0].Values) == 2 {
			f = Join(2, f, HeatMap("x", "y", "z", Grid{X: []float64{0, 1}, Y: []float64{0}, Z: [][]float64{samples[0].Values}}))
		}
		checkOnPage(t, laidOut(t, f))
	}
}

func TestHeatMapHasNoSeams(t *testing.T) {
	g := Grid{Max: 1}
	for i := range 7 {
		g.X, g.Y, g.Z = append(g.X, float64(i)), append(g.Y, float64(i)), append(g.Z, make([]float64, 7))
	}
	p := laidOut(t, HeatMap("x", "y", "z", g))
	file, err := p.ink().PNG(288)
	if err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	for v := 0.0; v < 6; v += 0.005 {
		at := p.panels[0].at(v, v).Scale(4)
		if red, _, _, _ := picture.At(int(at.X), picture.Bounds().Dy()-int(at.Y)).RGBA(); red>>8 > 0x1B+8 {
			t.Fatalf("the page shows through at %g: red is %#x", v, red>>8)
		}
	}
}

func TestPolarAnglesRunClockwiseFromTheTop(t *testing.T) {
	f := New("", "", Series{X: []float64{0, 90, -30, 10, 120}, Y: []float64{10, 5, 10, -300, 10}})
	f.Panels[0].Polar, f.Panels[0].X, f.Panels[0].Y = true, Axis{Min: -90, Max: 90}, Axis{Max: 10}
	s := laidOut(t, f).panels[0].Series[0]
	for i, want := range [][2]float64{{0, 1}, {0.5, 0}, {-0.5, math.Sqrt(0.75)}, {0, 0}} {
		if !(math.Hypot(s.X[i]-want[0], s.Y[i]-want[1]) < 1e-12) {
			t.Errorf("point %d is at (%g, %g), want %v", i+1, s.X[i], s.Y[i], want)
		}
	}
	if !math.IsNaN(s.X[4]) {
		t.Error("a point outside the sector is drawn")
	}
}

func TestBadPicturesAreErrors(t *testing.T) {
	one := []float64{1}
	for want, f := range map[string]*Figure{
		"grid is empty":        HeatMap("", "", "", Grid{}),
		"X[1] is 1":            HeatMap("", "", "", Grid{X: []float64{1, 1}, Y: one}),
		"Z has 0 values":       HeatMap("", "", "", Grid{X: one, Y: one}),
		"Z[0] has 0 values":    HeatMap("", "", "", Grid{X: one, Y: one, Z: [][]float64{nil}}),
		"-1 bins":              Histogram("", -1),
		`sample 1 (""): colou`: BoxPlot("", Sample{Style: Style{Color: "red"}}),
		"takes no layers":      {Panels: []Panel{{Polar: true, Series: []Series{{Kind: Bars}}}}},
		"result 1 is nil":      Join(1, PolarBeampattern(nil), ReceivePattern(&isac.Result{}, 1)),
	} {
		checkError(t, f, want)
	}
}

func TestALongLineIsThinnedForTeXAndKeepsItsPeaks(t *testing.T) {
	f := noise(20_000)
	f.Panels[0].Series[0].Y[12_345] = 7.654321
	source := encoded(t, f, TeX)
	if points := bytes.Count(source, []byte(" (")); points > 2500 || !bytes.Contains(source, []byte("(12345,7.654321)")) || f.Omissions() != nil {
		t.Errorf("%d points, omissions %q", points, f.Omissions())
	}
	if f.Panels[0].Series[0].Kind = Points; len(f.Omissions(TeX)) != 1 {
		t.Errorf("20,000 markers: omissions %q", f.Omissions(TeX))
	}
}

func BenchmarkJaggedLine(b *testing.B) {
	for name, f := range map[string]*Figure{"100": noise(100), "2000": noise(2000), "100000": noise(100_000)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := f.Export(b.TempDir() + "/f"); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
