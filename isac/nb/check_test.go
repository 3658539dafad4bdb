package nb_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"example.com/polarisac/isac"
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
	for i, want := range []int{3, 3, 0, 0} { // the remainder and two guides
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

func TestChecksHideRounding(t *testing.T) {
	other := func(x float64) float64 { return 2 * math.Sin(x/2) * math.Cos(x/2) }
	a, b := check.Gradient("sin", math.Sin, math.Cos, 1.0), check.Gradient("sin", other, math.Cos, 1.0)
	if reflect.DeepEqual(a.Curves, b.Curves) {
		t.Fatal("the two forms round alike")
	}
	if nb.Checks(a).String() != nb.Checks(b).String() || !reflect.DeepEqual(nb.SlopePlot(a), nb.SlopePlot(b)) {
		t.Errorf("rounding shows in the table or the plot:\n%v\n%v", nb.Checks(a), nb.Checks(b))
	}
}

func TestRowsPlotTheirColumns(t *testing.T) {
	rows := nb.NewRows("n", "square", "cube")
	rows.Add(2, 4.0, 8)
	rows.Add(3, 9.0, 27)
	all, one := rows.Plot("Power").Panels[0], rows.Plot("Power", "cube").Panels[0]
	want := figure.Series{Label: "cube", X: []float64{2, 3}, Y: []float64{8, 27}}
	if all.X.Label != "n" || len(all.Series) != 2 || !reflect.DeepEqual(all.Series[1], want) ||
		len(one.Series) != 1 || !reflect.DeepEqual(one.Series[0].Y, want.Y) {
		t.Errorf("all columns: %+v\none: %+v", all, one)
	}
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, `"root"`) {
			t.Errorf("an unknown column gives %s", cause)
		}
	}()
	rows.Plot("Power", "root")
}

func TestSolveAppliesItsOptionsToOneSolve(t *testing.T) {
	p, solver := nb.Problem(isac.DefaultScenario(), 1), isac.EPPRMGD{Rounds: 1, Steps: 1}
	fixed, plain := nb.Solve(solver, p, isac.WithScheme(isac.FP())), nb.Solve(solver, p)
	if a, b := fixed.Problem.Scheme().Name, plain.Problem.Scheme().Name; a != "fp" || b != "pr" {
		t.Errorf("schemes %s and %s", a, b)
	}
}
