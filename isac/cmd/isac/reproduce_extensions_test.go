package main

import (
	"testing"

	"example.com/polarisac/isac/experiment"
)

// loadComplete returns the published trials of a sweep, and requires that none is missing.
func loadComplete(t *testing.T, sweep experiment.Sweep) *experiment.Results {
	t.Helper()
	results, err := experiment.Store{Published: "../../../data/trials"}.Load(sweep)
	if err != nil {
		t.Fatal(err)
	}
	series := (len(sweep.Schemes) + len(sweep.Methods)) * max(1, len(sweep.Values))
	if warnings := results.Warnings(); len(warnings) > 0 || len(results.Series) != series || results.Trials() != sweep.Trials {
		t.Fatalf("%s has %d of %d series and %d of %d trials: %q", sweep.Name, len(results.Series), series, results.Trials(), sweep.Trials, warnings)
	}
	return results
}

func expectSameBits(t *testing.T, series experiment.Series, seed uint64) {
	t.Helper()
	if check, err := series.Recheck(t.Context(), seed); err != nil || check.Fresh.Status == experiment.Failed || !check.Identical() {
		t.Errorf("%s at %g, seed %d: the published trial must be solved again: %+v, %v", series.Method.Name, series.X, seed, check, err)
	}
}

func TestPublishedTrialsOfTheExtensionsAreCompleteAndSolveAgain(t *testing.T) {
	for _, sweep := range extensionSweeps() {
		results := loadComplete(t, sweep)
		expectSameBits(t, results.Curve(results.Methods()[1].Name)[0], 1)
	}
	for i, sweep := range cdlSweeps() {
		series, err := loadComplete(t, sweep).At([]string{"pr", "dp1", "dp2", "pr", "pr"}[i], sweep.Values[(i+1)%3])
		if err != nil {
			t.Fatal(err)
		}
		expectSameBits(t, series, uint64(1+24*i))
	}
}
