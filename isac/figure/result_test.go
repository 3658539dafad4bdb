package figure

import (
	"math"
	"slices"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

func smallScenario() isac.Scenario {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams = 8, 6, 2, 3, 1, 2
	return s
}

func solved(t *testing.T, solver isac.Solver, s isac.Scenario, c *isac.Channel, options ...isac.Option) *isac.Result {
	t.Helper()
	var err error
	if c == nil {
		if c, err = s.Draw(1); err != nil {
			t.Fatal(err)
		}
	}
	problem, err := isac.NewProblem(s, c, options...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := solver.Solve(t.Context(), problem)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

var quick = isac.EPPRMGD{Rounds: 3, Steps: 10}

func TestConvergenceEndsAtTheResult(t *testing.T) {
	r := solved(t, quick, smallScenario(), nil)
	for i, want := range []float64{r.MinSINRdB(), r.MinSCNRdB()} {
		if s := Convergence(r).Panels[0].Series[i]; !slices.Equal(s.X, []float64{1, 2, 3}) || math.Abs(s.Y[2]-want) > 1e-9 {
			t.Errorf("%s is %v at %v, want it to end at %g", s.Label, s.Y, s.X, want)
		}
	}
}

func TestResultsAreNamedByTheirDifferences(t *testing.T) {
	larger := smallScenario()
	larger.TxAntennas = 9
	a, b := solved(t, quick, smallScenario(), nil), solved(t, quick, larger, nil)
	if got := resultNames([]*isac.Result{a, b, a}); !slices.Equal(got, []string{"$M = 8$, run 1", "$M = 9$", "$M = 8$, run 3"}) {
		t.Errorf("names %q", got)
	}
}

func TestPolarizationsIgnoreTheSign(t *testing.T) {
	r := solved(t, quick, smallScenario(), nil)
	for m, angle := range []float64{0, 30, 90, 120, 180, -45, -135, -170} {
		r.Design.Ptx[m] = isac.Polarized(angle * degree)
	}
	got := Polarizations(r).Panels[0].Series[0].Y
	if want := []float64{0, 30, 90, -60, 0, -45, 45, 10}; !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Errorf("angles %v, want %v", got, want)
	}
}

func TestPolarizationsShowEllipses(t *testing.T) {
	r, scheme := solved(t, quick, smallScenario(), nil), isac.PR()
	scheme.Elliptical = true
	r.Problem, _ = r.Problem.With(isac.WithScheme(scheme))
	tx, rx, users := r.Design.Weights()
	want := [][2]float64{{30, 0}, {-60, 20}, {10, -44}}
	for m, angles := range want { // the ellipse (cos χ, j·sin χ), turned by ψ, with a common phase
		sin, cos := math.Sincos(angles[0] * degree)
		long, short := complex(math.Cos(angles[1]*degree), 0), complex(0, math.Sin(angles[1]*degree))
		tx[m] = [2]complex128{(0.6 + 0.8i) * (complex(cos, 0)*long - complex(sin, 0)*short), (0.6 + 0.8i) * (complex(sin, 0)*long + complex(cos, 0)*short)}
	}
	r.Design.SetWeights(tx, rx, users)
	series := Polarizations(r).Panels[0].Series
	for m, angles := range want {
		if !(math.Hypot(series[0].Y[m]-angles[0], series[1].Y[m]-angles[1]) < 1e-9) {
			t.Errorf("antenna %d: %v and %v, want %v", m+1, series[0].Y[m], series[1].Y[m], angles)
		}
	}
}

func TestEveryKindOfResultCanBeDrawn(t *testing.T) {
	var results []*isac.Result
	for _, scheme := range append(isac.Schemes(), isac.WOPTilted()) {
		if _, ok := schemeStyles()[scheme.Name]; !ok {
			t.Errorf("scheme %s has no style", scheme.Name)
		}
		results = append(results, solved(t, quick, smallScenario(), nil, isac.WithScheme(scheme)))
	}
	for name, value := range map[string]float64{"users": 0, "targets": 0, "clutter": 0, "antennas": 1, "rho": 1} {
		s, err := smallScenario().Set(name, value)
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, solved(t, quick, s, nil))
	}
	dense, err := isac.NewUnpolarizedChannel(cmat.Matrix{Rows: 1, Cols: 2, Data: []complex128{1, 1i}})
	if err != nil {
		t.Fatal(err)
	}
	traceless := *results[0]
	traceless.Rounds = nil
	results = append(results, solved(t, isac.ALM{}, smallScenario(), dense), &traceless)
	for _, r := range results {
		checkOnPage(t, laidOut(t, Join(2, Convergence(r), Beampattern(r), PolarBeampattern(r), Polarizations(r))))
	}
	checkOnPage(t, laidOut(t, Convergence(results...)))
}

func TestAMissingResultIsAnError(t *testing.T) {
	for _, f := range []*Figure{Convergence(nil), Beampattern(nil), Polarizations(&isac.Result{}), Join(1, New("x", "y"), Beampattern(nil))} {
		checkError(t, f, "result 1 is nil or empty")
	}
}
