package nb_test

import (
	"math"
	"strings"
	"testing"

	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/figure"
	"example.com/polarisac/isac/nb"
)

func TestEveryKindOfCheckCanBeShown(t *testing.T) {
	zero := func(float64) float64 { return 0 }
	results := []check.Result{
		check.Gradient("right", math.Sin, math.Cos, 1.0),
		check.Gradient("wrong", math.Sin, math.Sin, 1.0),
		check.Gradient("flat", zero, zero, 1.0),
		check.Gradient("broken", math.Sin, nil, 1.0),
	}
	table := nb.Checks(results...).String()
	if strings.Count(table, "FAIL") != 2 || strings.Contains(table, "NaN") {
		t.Errorf("table:\n%s", table)
	}
	f := nb.SlopePlot(results...)
	if _, err := f.Encode(figure.SVG); err != nil {
		t.Error(err)
	}
	for i, want := range []int{4, 4, 0, 0} { // the remainder, its window and two guides
		if got := len(f.Panels[i].Series); got != want {
			t.Errorf("%s has %d series, want %d", f.Panels[i].Title, got, want)
		}
	}
}

func TestSketchesExport(t *testing.T) {
	for _, f := range []*figure.Figure{nb.SystemSketch(), nb.ManifoldSketch()} {
		if _, err := f.Encode(figure.PDF); err != nil {
			t.Error(err)
		}
	}
}

func TestCurvesKeepTheirEnds(t *testing.T) {
	for _, s := range []figure.Series{nb.Curve("", 4, 10000, math.Sqrt), nb.LogCurve("", 4, 10000, math.Sqrt)} {
		if last := len(s.X) - 1; s.X[0] != 4 || s.Y[0] != 2 || s.X[last] != 10000 || s.Y[last] != 100 {
			t.Errorf("from (%g, %g) to (%g, %g)", s.X[0], s.Y[0], s.X[last], s.Y[last])
		}
	}
}
