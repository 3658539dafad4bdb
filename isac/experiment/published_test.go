package experiment

import (
	"math"
	"slices"
	"testing"

	"example.com/polarisac/isac"
)

var published = Store{Published: "../../data/trials"}

func publishedSolvers() []isac.Solver { return []isac.Solver{isac.EPPRMGD{}, isac.ALM{}} }

func TestPublishedTrialsHaveNoHoles(t *testing.T) {
	for _, solver := range publishedSolvers() {
		for _, sweep := range Sweeps() {
			sweep.Solver, sweep.Trials = solver, 0
			results, err := published.Load(sweep)
			if err != nil {
				t.Fatal(err)
			}
			if got, want := len(results.Series), len(sweep.Schemes)*len(sweep.Values); got != want || results.Trials() < map[string]int{"ep-prmgd": 500, "alm": 100}[solver.Name()] {
				t.Errorf("%s, %s: %d of %d series, the shortest with %d trials", solver.Name(), sweep.Name, got, want, results.Trials())
			}
			for _, s := range results.Series {
				if last := s.Trials[len(s.Trials)-1].Seed; last != uint64(len(s.Trials)) {
					t.Errorf("%s has %d trials up to seed %d", s.key.stem, len(s.Trials), last)
				}
			}
		}
	}
}

// TestPublishedTrialsSolveAgain keeps data and code from drifting apart. Its
// sample has every scheme, solver and experiment, and early and late seeds.
func TestPublishedTrialsSolveAgain(t *testing.T) {
	for _, solver := range publishedSolvers() {
		t.Run(solver.Name(), func(t *testing.T) {
			t.Parallel()
			var distances []float64
			for i := range 2 * len(isac.Schemes()) {
				scheme, sweep := isac.Schemes()[i%len(isac.Schemes())], Sweeps()[i%len(Sweeps())]
				if sweep.Rounds && scheme != isac.PR() {
					sweep = Antennas()
				}
				sweep.Solver, sweep.Schemes, sweep.Trials = solver, []isac.Scheme{scheme}, 0
				sweep.Values = sweep.Values[i%len(sweep.Values):][:1]
				s := must(published.Load(sweep)).Series[0]
				check := must(s.Recheck(t.Context(), s.Trials[i*(len(s.Trials)-1)/13].Seed))
				if sameRounding() && !check.Identical() {
					t.Errorf("%s:\nstored %s\nnow    %s\nIf the arithmetic changed on purpose, raise isac.NumericsVersion and solve data/trials again.",
						s.key.stem, formatTrial(check.Stored), formatTrial(check.Fresh))
				}
				distances = append(distances, max(math.Abs(check.Stored.MinSINRdB-check.Fresh.MinSINRdB), math.Abs(check.Stored.MinSCNRdB-check.Fresh.MinSCNRdB)))
			}
			// With other rounding a single run can end at another local optimum,
			// so only the typical distance is bounded. Two draws are several dB apart.
			t.Logf("distances in dB: %.2g", slices.Sorted(slices.Values(distances)))
			if typical := Median.Estimate(distances); typical.N != len(distances) || typical.Value > 0.5 {
				t.Errorf("the median distance from the stored trials is %v dB", typical.Value)
			}
		})
	}
}
