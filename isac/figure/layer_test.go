package figure

import (
	"bytes"
	"image"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/ink"
)

func ownPlot(t *testing.T) *plot.Plot {
	t.Helper()
	line, points, err := plotter.NewLinePoints(plotter.XYs{{X: 1, Y: 1}, {X: 2, Y: 1e-2}, {X: 3, Y: 1e-6}})
	if err != nil {
		t.Fatal(err)
	}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = "10⁻⁶", `$\sigma^2$`, `$V_{\max}$`
	p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{}
	p.Add(line, points)
	p.Legend.Add(`$\mathbf{h}_k$`, line, points)
	return p
}

// A spy is a user's plotter that tells where it was asked to draw the point (2, 0.01).
type spy struct{ at *vg.Point }

func (s spy) Plot(c draw.Canvas, p *plot.Plot) { *s.at = placed(c, p, plotter.XY{X: 2, Y: 1e-2}) }

func TestAnOwnPlotIsDrawnOnOurAxes(t *testing.T) {
	var at vg.Point
	own := ownPlot(t)
	own.Add(spy{&at})
	own.X.Max = 2.5
	f := FromPlot(own)
	p := laidOut(t, f)
	checkOnPage(t, p)
	a := p.panels[0]
	if ink.Distance(at, a.at(2, 1e-2)) > 0.01 || !a.Y.Log || a.x.high != 2.5 || a.x.low >= 1 {
		t.Errorf("drawn at %v and not %v, with x from %g to %g", at, a.at(2, 1e-2), a.x.low, a.x.high)
	}
	if len(a.entries) != 1 || len(a.entries[0].sample) != 2 || math.Abs(a.entries[0].sample[0].Bounds.Min.Y.Points()) > 1e-9 {
		t.Errorf("the legend is %+v", a.entries)
	}
	for _, want := range []string{`${\sigma}^{2}$`, `$\mathbf{h}_{k}$`} {
		if !bytes.Contains(encoded(t, f, TeX), []byte(want)) {
			t.Errorf("the .tex file lacks %s", want)
		}
	}
	if own.Title.TextStyle.Font.Size != 12 || own.Title.Text == "" || own.X.Min != 1 {
		t.Error("the user's plot changed")
	}
}

func TestALayerGetsRangeLegendAndRoom(t *testing.T) {
	bars, err := plotter.NewBarChart(plotter.Values{1, 7}, 60)
	if err != nil {
		t.Fatal(err)
	}
	f := New("x", "y")
	f.Panels[0].Add("bars", bars)
	p := laidOut(t, f)
	a := p.panels[0]
	for _, m := range a.contents[0].marks {
		if !holds(ink.Grow(a.frame.Rectangle, 0.01), m.Bounds) || ink.Touches([]ink.Mark{m}, p.legends[0].box()) {
			t.Errorf("a bar at %v leaves the frame %v, or lies under the legend", m.Bounds, a.frame.Rectangle)
		}
	}
	if a.y.low != 0 || a.y.high <= 7 || len(a.contents[0].marks) != 4 || !bytes.Contains(encoded(t, f, CSV), []byte("1,bars,bars,1,7,")) {
		t.Errorf("y from %g to %g, %d marks, and\n%s", a.y.low, a.y.high, len(a.contents[0].marks), encoded(t, f, CSV))
	}
	if omissions := f.Omissions(); omissions != nil {
		t.Errorf("omissions %q", omissions)
	}
}

func TestFilesSayWhatTheyLeaveOut(t *testing.T) {
	f := FromPlot(ownPlot(t))
	f.Panels[0].Add("root", plotter.NewFunction(func(x float64) float64 { return math.Sqrt(x - 2) })) // NaN, and 0 on a log axis
	f = Join(2, f, New("x", "y"))
	f.Panels[1].Add("photo", plotter.NewImage(image.NewGray16(image.Rect(0, 0, 101, 101)), 0, 0, 1, 1))
	for format, want := range map[Format][]string{CSV: {"*plot.Plot", "root", "photo"}, TeX: {"photo"}, PDF: nil, SVG: nil, EPS: nil} {
		file := encoded(t, f, format)
		if got := f.Omissions(format); !slices.EqualFunc(got, want, strings.Contains) || bytes.Count(file, []byte("leaves out")) != len(want) || bytes.Contains(file, []byte("NaN")) {
			t.Errorf("%s: omissions %q, want %q, and the same in the file", format, got, want)
		}
	}
}

func TestBadPlottersAreErrors(t *testing.T) {
	zero := ownPlot(t)
	zero.Y.Min = 0
	layered := func(p plot.Plotter) *Figure { return &Figure{Panels: []Panel{{Layers: []Layer{{Plotter: p}}}}} }
	for want, f := range map[string]*Figure{
		"plot is nil":          FromPlot(nil),
		"with plot.New":        FromPlot(&plot.Plot{}),
		"positive limits":      FromPlot(zero),
		"the Plotter is nil":   layered(nil),
		"nil ColorMap":         layered(&plotter.ColorBar{}),
		"Panels[0]: a plotter": layered(&plotter.Function{Samples: 2}),
	} {
		checkError(t, f, want)
	}
	checkOnPage(t, laidOut(t, FromPlot(plot.New())))
}

func checkError(t *testing.T, f *Figure, want string) {
	t.Helper()
	if _, err := f.Encode(SVG); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}
