package experiment

import "testing"

func TestControlSweepsArePublishedInFullAndSolveAgain(t *testing.T) {
	for _, c := range []struct {
		sweep  Sweep
		method string // one whose trials no other sweep has
	}{{Objectives(Antennas()), "linear"}, {Objectives(SNR()), "linear"}, {Assumptions(), "searched-power"}} {
		results := must(must(published.Load(c.sweep)).Balanced())
		if got, want := len(results.Series), len(c.sweep.Methods)*len(c.sweep.Values); got != want || results.Trials() != c.sweep.Trials {
			t.Errorf("%s: %d of %d series, with %d of %d trials", c.sweep.Name, got, want, results.Trials(), c.sweep.Trials)
		}
		wantSameAgain(t, results.Curve(c.method)[0], 2, "solve data/trials again")
	}
}
