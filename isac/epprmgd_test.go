package isac_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/property"
)

func TestSoftplusNeverOverflows(t *testing.T) {
	nearEach(t, "closed forms", []float64{isac.Softplus(0, 2), isac.Softplus(1e300, 1e-300), isac.Softplus(-1e300, 1e-6), isac.Softplus(-40, 1)},
		[]float64{2 * math.Ln2, 1e300, 0, math.Exp(-40)}, 1e-14)
	property.Check(t, func(t *rapid.T) {
		z, mu := rapid.Float64Range(-1e9, 1e9).Draw(t, "z"), rapid.Float64Range(1e-9, 1e3).Draw(t, "mu")
		if gap := isac.Softplus(z, mu) - max(z, 0); !(gap >= 0 && gap <= mu*math.Ln2*(1+1e-9)+1e-15*z*math.Copysign(1, z)) {
			t.Fatalf("the gap to max(0, z) is %g", gap)
		}
	})
}

// On φ(x) = x²/2 from x = 1, condition (38) holds exactly for τ ≤ 2(1−c).
func TestArmijoFollowsTheRule(t *testing.T) {
	phi := func(step float64) float64 { return (1 - step) * (1 - step) / 2 }
	for first, want := range map[float64]isac.LineSearch{
		1:  {Step: 1, Value: 0, Next: 2, Backtracks: 0, OK: true},
		2:  {Step: 1, Value: 0, Next: 1, Backtracks: 1, OK: true},
		12: {Step: 1.5, Value: 0.125, Next: 0.75, Backtracks: 3, OK: true},
	} {
		if got := (isac.Armijo{}).Search(phi, 0.5, 1, first); got != want {
			t.Errorf("from %v: got %+v, want %+v", first, got, want)
		}
	}
	if got := (isac.Armijo{C: 0.9, Beta: 0.1}).Search(phi, 0.5, 1, 10); got.Backtracks != 2 {
		t.Errorf("c = 0.9, β = 0.1: got %+v", got)
	}
	if got := (isac.Armijo{}).Search(func(float64) float64 { return math.NaN() }, 0.5, 1, 1); got.OK || got.Step != 0 {
		t.Errorf("NaN: got %+v", got)
	}
}

func TestAStepIsProjectionArmijoAndRetraction(t *testing.T) {
	for _, dBm := range []float64{30, 36} { // the solver's W is in √W when Power is P in watts
		p := small.with(settings{"power_dbm": dBm}).problem(1)
		descent, m, first := must(isac.EPPRMGD{Unguarded: true, Power: isac.Watts(dBm)}.Begin(p)), p.Manifold(), 1.0
		for range 4 {
			x := descent.Point()
			g := must(m.Project(x, must(p.PhiGradient(x, 0.08, 1.5))))
			norm := math.Sqrt(must(m.Inner(g, g)))
			search := isac.Armijo{}.Search(func(step float64) float64 { return must(p.Phi(must(m.Retract(x, g, -step)), 0.08, 1.5)) },
				must(p.Phi(x, 0.08, 1.5)), norm, first)
			step, _ := descent.Step()
			nearEach(t, "τ, φ, ‖grad‖", []float64{step.StepSize, step.Merit, step.GradientNorm}, []float64{search.Step, search.Value, norm}, 1e-10)
			for name, want := range blocksOf(must(m.Retract(x, g, -search.Step))) {
				near(t, name, blocksOf(descent.Point())[name], want, 1e-10)
			}
			first = search.Next
		}
	}
}

func TestSteppingGivesTheResultOfSolve(t *testing.T) {
	p, solver := small.problem(2), isac.EPPRMGD{Rounds: 4, Steps: 20}
	descent := must(solver.Begin(p))
	descent.Step()
	must(descent.Result())
	for ok := true; ok; {
		_, ok = descent.Round()
	}
	got, want := must(descent.Result()), must(solver.Solve(t.Context(), p))
	if _, more := descent.Step(); more || !reflect.DeepEqual(got.Design, want.Design) || !slices.Equal(got.Steps, want.Steps) || !slices.Equal(got.Rounds, want.Rounds) {
		t.Error("stepping differs from solving")
	}
}

func TestAlgorithm2AtThePapersSettings(t *testing.T) {
	r := must(isac.EPPRMGD{}.Solve(t.Context(), paper.problem(1)))
	if len(r.Rounds) != 25 || len(r.Steps) != 25*150 || r.Status != isac.Stalled || r.Rounds[24].GradientNorm < 1e-2 {
		t.Fatalf("%d rounds, %d steps, %s, last round %+v", len(r.Rounds), len(r.Steps), r.Status, r.Rounds[len(r.Rounds)-1])
	}
	penalty := 0.08
	for j, round := range r.Rounds {
		nearEach(t, "λ, μ", []float64{round.Penalty, round.Smoothing}, []float64{penalty, max(1e-6, 1.5*math.Pow(0.5, float64(j)))}, 1e-12)
		if round.Violation > max(1e-5, 0.1*math.Pow(0.7, float64(j+1))) {
			penalty /= 0.75
		}
	}
	for i, step := range r.Steps[1:] {
		if before := r.Steps[i]; step.Round == before.Round && step.Merit > before.Merit-1e-4*step.StepSize*step.GradientNorm*step.GradientNorm {
			t.Fatalf("step %d breaks (38)", i+2)
		}
	}
}

func TestAlgorithm2StopsWhenNothingMoves(t *testing.T) {
	p := settings{"antennas": 4, "users": 1, "targets": 0, "radar_streams": 0}.problem(1, isac.WithScheme(isac.WOP()))
	r := must(isac.EPPRMGD{Rounds: 200}.Solve(t.Context(), p))
	if len(r.Rounds) < 26 || len(r.Rounds) == 200 || r.Status != isac.Converged { // ς reaches its floor in round 26
		t.Errorf("%s after %d rounds", r.Status, len(r.Rounds))
	}
}

func TestTheGuardKeepsPhiBounded(t *testing.T) {
	p := paper.problem(1, isac.WithRho(0))
	guarded := must(isac.EPPRMGD{Rounds: 2}.Solve(t.Context(), p))
	if round := guarded.Rounds[0]; round.Penalty != 0.16 || round.Violation > 100 {
		t.Errorf("guarded: %+v", round)
	}
	for _, steps := range []int{150, 2000} { // the second runs to the end of the number range
		r := must(isac.EPPRMGD{Rounds: 1, Steps: steps, Unguarded: true}.Solve(t.Context(), small.problem(1, isac.WithRho(0))))
		if r.Status != isac.Diverged || !strings.Contains(r.Warnings()[0], "unbounded") || math.IsNaN(r.Value+r.Rounds[0].Violation) {
			t.Errorf("unguarded: %s, %+v", r.Status, r.Rounds[0])
		}
	}
}

func TestStepsDoNotAllocate(t *testing.T) {
	for _, scheme := range []isac.Scheme{isac.PR(), isac.DP2(), isac.FP(), isac.Sum()} {
		for _, solver := range []isac.EPPRMGD{{}, isac.EPLBFGS()} {
			descent := must(solver.Begin(paper.problem(1, isac.WithScheme(scheme))))
			if allocations := testing.AllocsPerRun(100, func() { descent.Step() }); allocations > 0 {
				t.Errorf("%s, %s: %v allocations a step", solver.Name(), scheme.Name, allocations)
			}
		}
	}
}
