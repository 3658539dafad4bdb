package isac_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/property"
)

// The slopes of φ by a and b come from PhiGradient, which knows nothing of exact levels.
func TestExactLevelsZeroTheSlopesOfPhi(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		objective := rapid.SampledFrom([]isac.Objective{isac.Linear(), isac.Decibel(), isac.SINRFloor(0)}).Draw(t, "objective")
		rho := rapid.SampledFrom([]float64{0, 0.1, 0.5, 1}).Draw(t, "ρ")
		lambda := rapid.SampledFrom([]float64{0.51, 1, 40}).Draw(t, "λ")
		mu := math.Pow(10, rapid.Float64Range(-4, 2).Draw(t, "log μ"))
		p := small.problem(rapid.Uint64Range(0, 50).Draw(t, "seed"), isac.WithObjective(objective), isac.WithRho(rho))
		descent := must(isac.EPPRMGD{ExactLevels: true, Unguarded: true, Penalty: lambda, Smoothing: mu, Tolerance: 1e-99}.Begin(p))
		descent.Step()
		if g := must(p.PhiGradient(descent.Point(), lambda, mu)); !(math.Abs(g.A)+math.Abs(g.B) < 1e-7*lambda) {
			t.Fatalf("∂φ/∂a = %g and ∂φ/∂b = %g", g.A, g.B)
		}
	})
}

func TestExactLevelsRefuseAPhiWithoutMinimum(t *testing.T) {
	_, err := isac.EPPRMGD{ExactLevels: true, Unguarded: true}.Solve(t.Context(), small.problem(1))
	if err == nil || !strings.Contains(err.Error(), "no minimum over a") {
		t.Errorf("got %v", err)
	}
}

func TestEveryMixOfTheChangesDescends(t *testing.T) {
	for mix := range 16 {
		s := isac.EPPRMGD{Rounds: 3, Steps: 30, Decibels: mix&1 != 0, ExactLevels: mix&2 != 0, LBFGS: mix&4 != 0, UnitBlocks: mix&8 != 0}
		r := must(s.Solve(t.Context(), small.problem(3)))
		if (s.Name() == "ep-lbfgs") != (mix == 15) || (r.Problem.Objective() == isac.Decibel()) != s.Decibels {
			t.Errorf("%+v is %s with the objective %s", s, s.Name(), r.Problem.Objective())
		}
		for i, step := range r.Steps[1:] {
			if before := r.Steps[i]; step.Round == before.Round && !(step.Merit < before.Merit) {
				t.Fatalf("mix %d: φ does not fall in step %d", mix, i+2)
			}
		}
	}
}

func TestEPLBFGSComesNearALM(t *testing.T) {
	for _, changes := range []settings{{"snr_db": -10}, {"snr_db": 14}, {"antennas": 16}} {
		gap, draws := 0.0, trials(3, 8)
		for seed := range uint64(draws) {
			p := changes.problem(seed)
			gap += (must(isac.ALM{}.Solve(t.Context(), p)).Value - must(isac.EPLBFGS().Solve(t.Context(), p)).Value) / float64(draws)
		}
		if t.Logf("%v: %.2f dB below alm", changes, gap); gap > 0.8 {
			t.Fail()
		}
	}
}

func TestEPLBFGSTakesEverySchemeAndObjective(t *testing.T) {
	for _, scheme := range append(isac.Schemes(), isac.WOPTilted()) {
		for _, objective := range []isac.Objective{isac.Linear(), isac.Decibel(), isac.SINRFloor(3)} {
			if scheme.SumRate && objective.Kind == isac.KindFloor {
				continue
			}
			p := small.problem(1, isac.WithScheme(scheme), isac.WithObjective(objective))
			r, err := isac.EPLBFGS().Solve(t.Context(), p)
			if requireSound(t, scheme.Name, r, err); err == nil && r.Value < 0.75*must(isac.ALM{}.Solve(t.Context(), p)).Value {
				t.Errorf("%s, %s: the objective is only %v", scheme.Name, objective, r.Value)
			}
		}
	}
}

func TestTheReadingsSetTheStart(t *testing.T) {
	p := small.problem(1)
	x := must(isac.EPPRMGD{FilterLength: 0.03, LevelsAtMinima: true}.Begin(p)).Point()
	m := must(p.Metrics(p.Start()))
	nearEach(t, "‖F‖, a, b", []float64{x.F.Norm(), isac.DB(x.A), isac.DB(x.B)}, []float64{0.03 * math.Sqrt2, m.MinSINRdB(), m.MinSCNRdB()}, 1e-10)
}

func TestTiltedUsersKeepTheirSeededAngles(t *testing.T) {
	p := small.with(settings{"targets": 0}).problem(1, isac.WithScheme(must(isac.SchemeByName("wop-tilted"))))
	r, other := must(isac.ALM{}.Solve(t.Context(), p)), must(p.With(isac.WithSeed(2))).Start()
	for k, pu := range r.Design.Pu {
		if pu != p.Start().Pu[k] || pu == other.Pu[k] || pu == r.Design.Pu[(k+1)%3] || r.Design.Ptx[k] != isac.Polarized(0) {
			t.Errorf("user %d is at %v", k+1, pu)
		}
	}
	nearEach(t, "duality", []float64{r.MinSINRdB()}, []float64{isac.DB(must(p.SINRBound()))}, 1e-4)
}

// With the paper's λ⁰, ep-lbfgs ended seeds 2 and 7 with an objective of 0.01.
func TestEPLBFGSSolvesThePapersObjective(t *testing.T) {
	seeds := []uint64{2, 7}
	if long {
		seeds = nil
		for seed := range uint64(50) {
			seeds = append(seeds, seed+1)
		}
	}
	var gaps []float64
	for _, seed := range seeds {
		p := paper.problem(seed, isac.WithObjective(isac.Linear()))
		value := must(isac.EPLBFGS().Solve(t.Context(), p)).Value
		if printed := must(isac.EPPRMGD{}.Solve(t.Context(), p)).Value; value < printed {
			t.Errorf("seed %d: ep-lbfgs reaches %.3g, and ep-prmgd %.3g", seed, value, printed)
		}
		gaps = append(gaps, isac.DB(must(isac.ALM{}.Solve(t.Context(), p)).Value/value))
	}
	slices.Sort(gaps)
	if t.Logf("dB below alm: %.2f", gaps); gaps[len(gaps)/2] > 0.5 {
		t.Error("the median is more than 0.5 dB below alm")
	}
}

func TestTheGuardMakesThePenaltyExactOnlyForEPLBFGSOnTheLinearObjective(t *testing.T) {
	unguarded := isac.EPLBFGS()
	unguarded.Unguarded, unguarded.Penalty = true, 0.3
	for _, c := range []struct {
		solver    isac.EPPRMGD
		objective isac.Objective
		want      float64
	}{
		{isac.EPLBFGS(), isac.Linear(), 0.75},
		{isac.EPLBFGS(), isac.Decibel(), 1.28 * 0.75 / 3},
		{isac.EPPRMGD{LBFGS: true}, isac.Linear(), 1.28 * 0.75 / 3},
		{unguarded, isac.Linear(), 0.3},
	} {
		c.solver.Steps = 1
		round, _ := must(c.solver.Begin(small.problem(1, isac.WithObjective(c.objective), isac.WithRho(0.25)))).Round()
		nearEach(t, c.solver.Name()+" on "+c.objective.String(), []float64{round.Penalty}, []float64{c.want}, 1e-12)
	}
}

// Every solver runs on every scheme and objective. The table has the median and the largest distance
// below alm, in dB. Block ascent is limited by its number of iterations, so the scheme ao has no bound.
func TestSurveyOfSolvers(t *testing.T) {
	if !long {
		t.Skip("set ISAC_LONG_TESTS=1")
	}
	size := settings{"antennas": 16, "users": 4, "targets": 4, "clutter": 4, "radar_streams": 4}
	for _, objective := range []isac.Objective{isac.Linear(), isac.Decibel(), isac.SINRFloor(3)} {
		for _, scheme := range append(isac.Schemes(), isac.WOPTilted()) {
			if scheme.SumRate && objective != isac.Linear() {
				continue
			}
			var printed, repaired []float64
			for seed := range uint64(7) {
				p := size.problem(seed+1, isac.WithScheme(scheme), isac.WithObjective(objective))
				inDB := func(s isac.Solver) float64 {
					value := must(s.Solve(t.Context(), p)).Value
					if objective == isac.Linear() {
						return isac.DB(value)
					}
					return value
				}
				best := inDB(isac.ALM{})
				printed, repaired = append(printed, best-inDB(isac.EPPRMGD{})), append(repaired, best-inDB(isac.EPLBFGS()))
			}
			slices.Sort(printed)
			slices.Sort(repaired)
			t.Logf("%-6s %-10s ep-prmgd %5.2f %5.2f, ep-lbfgs %5.2f %5.2f", objective.Kind, scheme.Name, printed[3], printed[6], repaired[3], repaired[6])
			if repaired[3] > 0.5 && !scheme.Alternate {
				t.Errorf("%s, %s: ep-lbfgs is far below alm", objective, scheme.Name)
			}
		}
	}
}
