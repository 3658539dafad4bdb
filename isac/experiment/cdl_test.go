package experiment

import "testing"

func TestPublishedCDLTrialsAreCompleteAndSolveAgain(t *testing.T) {
	for i, sweep := range CDLSweeps() {
		results := must(published.Load(sweep))
		if got, want := len(results.Series), (len(sweep.Schemes)+len(sweep.Methods))*len(sweep.Values); got != want || results.Trials() != sweep.Trials {
			t.Fatalf("%s: %d of %d series, the shortest with %d trials", sweep.Name, got, want, results.Trials())
		}
		scheme := []string{"pr", "dp1", "dp2", "pr", "pr"}[i]
		wantSameAgain(t, must(results.At(scheme, sweep.Values[(i+1)%3])), uint64(1+24*i), "solve data/trials again")
	}
}
