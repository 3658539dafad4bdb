package figure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"example.com/polarisac/isac/internal/render/ink"
)

func laidOut(t *testing.T, f *Figure) *page {
	t.Helper()
	p, err := f.layOut()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func (a *axes) at(x, y float64) vg.Point { return placed(a.frame, a.plot, plotter.XY{X: x, Y: y}) }

// oddFigure draws its numbers from a few that trouble an axis.
func oddFigure(seed uint64) *Figure {
	random := rand.New(rand.NewPCG(seed, 1))
	odd := []float64{0, 0, 1, 1, -1, 1 + 1e-15, 1 + 1e-9, 5e-324, 1e-300, 1e-12, 1e44, 1e300, -1e300, math.MaxFloat64, math.NaN(), math.Inf(1), math.Inf(-1)}
	random.Shuffle(len(odd), func(i, j int) { odd[i], odd[j] = odd[j], odd[i] })
	odd = odd[:1+random.IntN(5)]
	values := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = odd[random.IntN(len(odd))]
		}
		return v
	}
	coin := func() bool { return random.IntN(2) == 0 }
	p := Panel{X: Axis{Log: coin()}, Y: Axis{Log: coin()}, Equal: random.IntN(4) == 0, Sketch: random.IntN(8) == 0}
	if random.IntN(4) == 0 {
		p.Y.Min, p.Y.Max = 0.5, []float64{2, math.Inf(1)}[random.IntN(2)]
	}
	for i := range random.IntN(4) {
		n := random.IntN(5)
		s := Series{Label: fmt.Sprint(i), X: values(n), Y: values(n), Kind: Kind(random.IntN(3))}
		if coin() {
			s.Low, s.High, s.PointLabels = values(n), values(n), slices.Repeat([]string{"p"}, n)
		}
		p.Series = append(p.Series, s)
	}
	if coin() {
		v := values(7)
		p.Rules, p.Notes = []Rule{{At: v[0], Vertical: coin()}}, []Note{{X: v[1], Y: v[2], Text: "n"}}
		p.Shapes = []Shape{Arrow(v[3], v[4], v[5], v[6], Style{}), Polygon(values(3), values(3), Sky, Style{})}
	}
	return &Figure{Panels: []Panel{p}}
}

func checkOnPage(t *testing.T, p *page) {
	t.Helper()
	for _, m := range p.ink().Marks {
		if !holds(ink.Grow(vg.Rectangle{Max: p.size}, 3), m.Bounds) { // a marker may sit on a sketch's edge
			t.Fatalf("%v is off the page of %v", m.Bounds, p.size)
		}
	}
}

func TestOddDataStayOnThePage(t *testing.T) {
	notFinite := regexp.MustCompile(`NaN|Inf`)
	for seed := range uint64(1500) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := laidOut(t, oddFigure(seed))
			checkOnPage(t, p)
			if source := p.pgfplots().Bytes(); notFinite.Match(source) {
				t.Fatalf("pgfplots source:\n%s", source)
			}
			if seed%25 == 0 {
				if _, err := p.ink().PNG(30); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

// The curves are sampled densely here, apart from the geometry that places the legend.
func TestLegendCoversNoData(t *testing.T) {
	inside := 0
	const figures = 200
	for seed := range uint64(figures) {
		random := rand.New(rand.NewPCG(seed, 2))
		f := New("x", "y")
		for i := range 1 + random.IntN(5) {
			s := Series{Label: strings.Repeat("ab ", 1+random.IntN(5)) + fmt.Sprint(i)}
			for x, y := 0.0, random.NormFloat64(); x < 5; x, y = x+1, y+random.NormFloat64() {
				s.X, s.Y, s.Low, s.High = append(s.X, x), append(s.Y, y), append(s.Low, y-0.8), append(s.High, y+0.8)
			}
			f.Panels[0].Series = append(f.Panels[0].Series, s)
		}
		f.Height = float64(seed%2) * 2.5
		p := laidOut(t, f)
		a, legend := p.panels[0], p.legends[0]
		if len(p.legends) != 1 || len(legend.entries) != len(a.Series) {
			t.Fatalf("seed %d: %d legends, %d entries", seed, len(p.legends), len(legend.entries))
		}
		inside += count(holds(a.frame.Rectangle, legend.box()))
		for _, s := range a.Series {
			for x := 0.0; x < 4; x += 0.02 {
				i := int(x)
				for offset := -0.8; offset <= 0.8; offset += 0.1 {
					if at := a.at(x, s.Y[i]+(x-s.X[i])*(s.Y[i+1]-s.Y[i])+offset); holds(legend.box(), vg.Rectangle{Min: at, Max: at}) {
						t.Fatalf("seed %d: the legend covers %q at x = %g", seed, s.Label, x)
					}
				}
			}
		}
	}
	if inside < figures/10 || inside > figures*9/10 {
		t.Errorf("%d of %d legends are inside: one placement is hardly tested", inside, figures)
	}
}

func TestPanelsWithTheSameSeriesShareALegend(t *testing.T) {
	f := New("x", "y", Series{Label: "a", X: []float64{1, 2}, Y: []float64{1, 2}})
	joined := Join(2, f, f)
	p := laidOut(t, joined)
	if len(p.legends) != 1 || len(p.legends[0].entries) != 1 || p.legends[0].box().Min.Y < p.panels[0].frame.Max.Y {
		t.Errorf("legends %+v", p.legends)
	}
	if !joined.Restyle("a", Style{Color: Green}) || joined.Restyle("b", Style{}) || f.Panels[0].Series[0].Style != (Style{}) {
		t.Error("Restyle missed its series, or changed the figure that was joined")
	}
	if svg := string(encoded(t, joined, SVG)); strings.Contains(svg, string(Blue)) || !strings.Contains(svg, string(Green)) {
		t.Error("the new colour is not drawn")
	}
	if joined.Legend = LegendNone; len(laidOut(t, joined).legends) != 0 {
		t.Error("LegendNone drew a legend")
	}
}

func TestDrawingLeavesTheFigureAlone(t *testing.T) {
	f, same := sample(), sample()
	f.Panels[1].Series[0].Y[3], same.Panels[1].Series[0].Y[3] = 1, 1 // NaN equals nothing
	checkOnPage(t, laidOut(t, f))
	if !reflect.DeepEqual(f, same) {
		t.Error("the figure changed")
	}
}

func TestSketchKeepsCirclesRoundAndNotesOnThePage(t *testing.T) {
	p := laidOut(t, &Figure{Panels: sample().Panels[3:]})
	a := p.panels[0]
	if unit := a.at(1, 1).Sub(a.at(0, 0)); math.Abs(float64(unit.X/unit.Y-1)) > 1e-5 {
		t.Errorf("a unit is %v", unit)
	}
	if end := a.notes[0].Bounds.Max.X; end > p.size.X {
		t.Errorf("the note ends at %g of %g pt", end, p.size.X)
	}
}

func TestAPointWithoutAPlaceDoesNotStretchTheAxis(t *testing.T) {
	a := laidOut(t, New("x", "y", Series{X: []float64{0, math.NaN(), 1}, Y: []float64{2, -300, 3}})).panels[0]
	if a.y.low < 1 {
		t.Errorf("the axis starts at %g", a.y.low)
	}
}

func TestZerosOnALogAxisAreMarked(t *testing.T) {
	a := laidOut(t, sample()).panels[1]
	edge := a.Series[len(a.Series)-1]
	if !slices.Equal(edge.X, []float64{3}) || math.Abs(a.y.unit(edge.Y[0])-edgeHeight) > 1e-9 || a.entries[len(a.entries)-1].label != "exactly 0" {
		t.Errorf("marks %+v, legend %+v", edge, a.entries)
	}
}

func TestTickLabels(t *testing.T) {
	for _, c := range []struct {
		log    bool
		values []float64
		want   string
	}{
		{false, []float64{-10, 14}, "−10 −5 0 5 10"},
		{false, []float64{-0.2, 0.3}, "−0.2 −0.1 0.0 0.1 0.2 0.3"},
		{false, []float64{1, 3}, "1 2 3"},
		{false, []float64{0, 0}, "−1 0 1"},
		{false, []float64{0, 3e-7}, "0 $10^{-7}$ 2×$10^{-7}$ 3×$10^{-7}$"},
		{true, []float64{1e-8, 1}, "$10^{-8}$ $10^{-6}$ $10^{-4}$ $10^{-2}$ $10^{0}$"},
		{true, []float64{0.5, 10}, "0.5 1 2 5 10"},
		{true, []float64{1e-6, 1e-6, 0}, "$10^{-7}$ $10^{-6}$ $10^{-5}$"},
	} {
		axis := Axis{Log: c.log}
		var labels []string
		for _, tick := range fitScale(axis, c.values, 0.02, false).ticks(6) {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%v: %s, want %s", c.values, got, c.want)
		}
	}
}

func TestAWideFirstTickStaysOnThePage(t *testing.T) {
	f := New("", "")
	f.Panels[0].X, f.Panels[0].Y.Ticks = Axis{Max: 1, Ticks: []float64{0}, TickLabels: []string{"a wide label"}}, []float64{}
	checkOnPage(t, laidOut(t, f))
}
