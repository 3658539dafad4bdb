package figure

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// The cells that are drawn must tile the frame, whatever the limits and scales of the axes.
func TestHeatMapCellsFillTheFrame(t *testing.T) {
	g := Grid{X: []float64{1, 10, 100, 1000}, Y: []float64{1, 2, 3}, Z: [][]float64{{1, 2, 3, 4}, {5, 6, 7, 8}, {9, 10, 11, 12}}}
	for name, c := range map[string]struct {
		x, y  Axis
		cells int
	}{
		"fitted":                {cells: 12},
		"limits at the centres": {Axis{Min: 1, Max: 1000}, Axis{Min: 1, Max: 3}, 12},
		"limits inside":         {Axis{Min: 20, Max: 60}, Axis{Min: 1.9, Max: 2.1}, 2},
		"log":                   {Axis{Log: true}, Axis{Log: true}, 12},
		"log with limits":       {Axis{Log: true, Min: 1, Max: 100}, Axis{}, 9},
		"inverted":              {Axis{}, Axis{Min: 1, Max: 3, Scale: plot.InvertedScale{Normalizer: plot.LinearScale{}}}, 12},
	} {
		for _, rasterized := range []bool{false, true} {
			f := HeatMap("x", "y", "z", g)
			f.Panels[0].X, f.Panels[0].Y = c.x, c.y
			f.Panels[0].Layers[0].Plotter.(*plotter.HeatMap).Rasterized = rasterized
			a, covered := laidOut(t, f).panels[0], 0.0
			marks := a.contents[0].marks
			for _, m := range marks {
				covered += float64(m.Bounds.Size().X * m.Bounds.Size().Y / (a.frame.Size().X * a.frame.Size().Y))
			}
			if len(marks) != c.cells || math.Abs(covered-1) > 1e-6 {
				t.Errorf("%s: %d cells cover %g of the frame; want %d that cover all", name, len(marks), covered, c.cells)
			}
			if width := marks[0].Bounds.Size().X / a.frame.Size().X; name == "log" && math.Abs(float64(width)-0.25) > 1e-6 {
				t.Errorf("one of four decades takes %g of a log axis", width)
			}
		}
	}
}

func TestHeatMapInAWholePlotKeepsItsCells(t *testing.T) {
	g := Grid{X: []float64{1, 10, 100, 1000}, Y: []float64{1, 2, 3}, Z: [][]float64{{1, 2, 3, 4}, {5, 6, 7, 8}, {9, 10, 11, 12}}}
	for _, scale := range []plot.Normalizer{plot.LinearScale{}, plot.LogScale{}} {
		p := plot.New()
		p.Add(HeatMap("", "", "", g).Panels[0].Layers[0].Plotter)
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max, p.X.Scale = 1, 1000, 1, 3, scale
		a, covered := laidOut(t, FromPlot(p)).panels[0], 0.0
		for _, m := range a.contents[0].marks {
			covered += float64(m.Bounds.Size().X * m.Bounds.Size().Y / (a.frame.Size().X * a.frame.Size().Y))
		}
		if n := len(a.contents[0].marks); n != 12 || math.Abs(covered-1) > 1e-6 {
			t.Errorf("%T: %d cells cover %g of the frame; want 12 that cover all", scale, n, covered)
		}
	}
}

// The expected values are those of numpy.quantile and matplotlib.cbook.boxplot_stats.
func TestBoxPlotHasNumPysQuartiles(t *testing.T) {
	for _, c := range []struct {
		values   []float64
		want     [5]float64 // lower whisker, quartiles, upper whisker
		outliers int
	}{
		{[]float64{1, 2, 3, 4, 5}, [5]float64{1, 2, 3, 4, 5}, 0},
		{[]float64{4, 3, 2, 1}, [5]float64{1, 1.75, 2.5, 3.25, 4}, 0},
		{[]float64{1, 2, 3, 4, 7.5}, [5]float64{1, 2, 3, 4, 4}, 1},
		{[]float64{7}, [5]float64{7, 7, 7, 7, 7}, 0},
	} {
		f := BoxPlot("y", Sample{Values: c.values})
		b := f.Panels[0].Layers[0].Plotter.(*plotter.BoxPlot)
		if got := [5]float64{b.AdjLow, b.Quartile1, b.Median, b.Quartile3, b.AdjHigh}; got != c.want || len(b.Outside) != c.outliers || !strings.Contains(f.Caption, "NumPy") {
			t.Errorf("%v: %v with %d outliers, under %q", c.values, got, len(b.Outside), f.Caption)
		}
	}
}

func TestTheNarrowestAxisHasTwoLabelledTicks(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 4))
	for i := range 5000 {
		axis := Axis{Log: i%2 == 0}
		low := 20*random.Float64() - 10
		values := []float64{axis.backward(low), axis.backward(low + math.Pow(10, 4*random.Float64()-2))}
		if i%3 == 0 && !axis.Log {
			values = []float64{math.Floor(values[0]), math.Ceil(values[1])}
		}
		ticks := fitScale(axis, values, 0.04, false).ticks(0)
		if labels := slices.DeleteFunc(ticks, plot.Tick.IsMinor); len(labels) < 2 || labels[0].Label == labels[1].Label {
			t.Fatalf("%v (log: %t) has the ticks %v", values, axis.Log, labels)
		}
	}
}
