package experiment

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"example.com/polarisac/isac"
)

var update = flag.Bool("update", false, "solve testdata/sample again")

func builtinSolvers() []isac.Solver { return []isac.Solver{isac.EPPRMGD{}, isac.EPLBFGS(), isac.ALM{}} }

func builtinSchemes() []isac.Scheme { return append(isac.Schemes(), isac.WOPTilted()) }

// TestSampleSolvesAgain notices any change of bits. Its store has every solver and scheme on a small
// array, and the proposed scheme at the paper's size, which -short leaves out.
func TestSampleSolvesAgain(t *testing.T) {
	store := Store{Dir: "testdata/sample", Numerics: isac.NumericsVersion}
	var sweeps []Sweep
	for _, solver := range builtinSolvers() {
		sweeps = append(sweeps, Sweep{Name: "small", Scenario: smallScenario(), Schemes: builtinSchemes(), Solver: solver, Trials: 1})
		if *update || !testing.Short() {
			sweeps = append(sweeps, Sweep{Name: "paper", Schemes: []isac.Scheme{isac.PR()}, Solver: solver, Trials: 2, Rounds: true})
		}
	}
	if *update {
		if err := os.RemoveAll(store.Dir); err != nil {
			t.Fatal(err)
		}
		fill(t, store, Options{}, sweeps...)
		for _, path := range append(must(filepath.Glob(store.Dir+"/sweep.*")), store.Dir+"/.lock") {
			_ = os.Remove(path) // only a merge reads records
		}
	}
	const remedy = "run go test ./isac/experiment -run Sample -update"
	for _, sweep := range sweeps {
		results, err := store.Load(sweep)
		if err != nil || len(results.Warnings()) > 0 {
			t.Fatalf("the sample is incomplete (%v): %s", err, remedy)
		}
		for _, s := range results.Series {
			for _, trial := range s.Trials {
				wantSameAgain(t, s, trial.Seed, remedy)
			}
		}
	}
}

func wantSameAgain(t *testing.T, s Series, seed uint64, remedy string) {
	t.Helper()
	check := must(s.Recheck(t.Context(), seed))
	if check.Fresh.Status == Failed || !check.Identical() {
		t.Errorf("%s:\nstored %s\nnow    %s\nIf the arithmetic changed on purpose, raise isac.NumericsVersion once a release, and %s.",
			s.key.stem, formatTrial(check.Stored), formatTrial(check.Fresh), remedy)
	}
}
