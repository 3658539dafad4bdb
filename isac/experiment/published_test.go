package experiment

import (
	"errors"
	"testing"

	"example.com/polarisac/isac"
)

var published = Store{Published: "../../data/trials"}

func TestPublishedTrialsHaveNoHoles(t *testing.T) {
	draws := map[string]int{"ep-lbfgs": 500, "ep-prmgd": 500, "alm": 100}
	for _, solver := range builtinSolvers() {
		for _, sweep := range judgedSweeps() {
			sweep.Solver, sweep.Trials = solver, 0
			results := must(published.Load(sweep))
			if got, want := len(results.Series), len(sweep.Schemes)*len(sweep.Values); got != want || results.Trials() != draws[solver.Name()] {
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

// After a change of the numerics version, and until data/trials is solved again, the sample stands in for it.
func TestPublishedTrialsSolveAgain(t *testing.T) {
	current, checked := published, 0
	current.Numerics = isac.NumericsVersion
	for _, solver := range builtinSolvers() {
		for i, scheme := range builtinSchemes() {
			sweep := Sweeps()[i%len(Sweeps())]
			sweep.Solver, sweep.Schemes, sweep.Trials = solver, []isac.Scheme{scheme}, 0
			results, err := current.Load(sweep)
			if errors.Is(err, ErrNoTrials) {
				continue
			}
			series := must(results, err).Series
			s := series[i%len(series)]
			wantSameAgain(t, s, s.Trials[i*(len(s.Trials)-1)/len(builtinSchemes())].Seed, "solve data/trials again")
			checked++
		}
	}
	if checked == 0 {
		t.Skipf("data/trials has no trials of numerics version %d", isac.NumericsVersion)
	}
}

// Only the strongest channels take alm through its stages of noise, and a spot check seldom meets one.
func TestPublishedTrialsAtTheHighestSNRSolveAgain(t *testing.T) {
	sweep := SNR()
	sweep.Solver, sweep.Schemes, sweep.Trials = isac.ALM{}, []isac.Scheme{isac.PR(), isac.DP1()}, 8
	sweep.Values = sweep.Values[len(sweep.Values)-1:]
	results := must(published.Load(sweep))
	if results.Numerics() != isac.NumericsVersion {
		t.Skipf("data/trials has no trials of numerics version %d", isac.NumericsVersion)
	}
	for _, s := range results.Series {
		for _, trial := range s.Trials {
			wantSameAgain(t, s, trial.Seed, "solve data/trials again")
		}
	}
}
