package experiment

import (
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

func TestRule(t *testing.T) {
	for _, c := range []struct {
		target           target
		value, low, high float64
		want             Verdict
	}{
		{about(3), 3.9, 3, 4.8, Reproduced},
		{about(3), 4.1, 3, 5.2, SameDirection},
		{about(3), 0.2, 0.1, 0.3, SameDirection},
		{about(3), 2.5, -1, 6, Inconclusive},
		{about(3), 0.2, -0.5, 0.9, NotReproduced},
		{about(1), 0.2, -0.1, 0.5, Inconclusive},
		{about(1), 0.1, -0.1, 0.3, NotReproduced},
		{about(1), 0.55, 0.4, 0.7, Reproduced},
		{about(1), 0.45, 0.3, 0.6, SameDirection},
		{about(1), 1.55, 1.4, 1.7, SameDirection},
		{target{sized, 1, 2}, 0.26, 0.2, 0.3, SameDirection},
		{target{sized, 1, 2}, 2.9, 2.8, 3, Reproduced},
		{about(0.5), -0.2, -0.3, -0.1, NotReproduced},
		{about(3), 3, math.Inf(-1), math.Inf(1), Inconclusive},
		{target{sized, 1.4, 2.5}, 3.4, 3, 3.8, Reproduced},
		{target{sized, 9.5, math.Inf(1)}, 17, 16, 18, Reproduced},
		{target{level, 0, 0}, -0.9, -2, 0.2, Reproduced},
		{target{level, 0, 0}, -2, -3.5, -0.5, Inconclusive},
		{target{level, 0, 0}, 3, 2, 4, NotReproduced},
		{above(0), 0.2, 0.1, 0.3, Reproduced},
		{above(0), 0.2, -0.1, 0.5, Inconclusive},
		{above(0), 0, 0, 0, NotReproduced},
		{below(0), 0.2, 0.1, 0.3, NotReproduced},
	} {
		if got := c.target.judge(Estimate{Value: c.value, Low: c.low, High: c.high, N: 20}); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

// paperWorld makes up trials in which the paper's text is true, and adds twist.
func paperWorld(twist func(s Series, m Metric, seed uint64) float64) *Evidence {
	// Each scheme's distance from pr, as SINR and SCNR, taken from the paper's prose.
	offsets := map[string]map[string][2]float64{
		"antennas": {"dp2": {1.6, 2.5}, "dp1": {-1.4, -3}, "wop": {-3.7, -7.5}, "fp": {-4.2, -9.5}, "ao": {-2, -2}, "sum": {-8, -15}},
		"snr":      {"dp2": {1.7, 2.2}, "dp1": {-1, -7.2}, "wop": {-3.1, -3}, "fp": {-4, -11}, "ao": {-1.5, -1.5}, "sum": {-8, -18}},
		"users":    {"dp2": {1}, "dp1": {-1.7}, "wop": {-3.1}, "fp": {-5}, "ao": {-0.3}},
		"targets":  {"dp2": {0, 1.5}, "dp1": {0, -7.7}, "wop": {0, -9.2}, "fp": {0, -12.4}, "ao": {0, -0.3}},
	}
	slopes := map[string][2]float64{"antennas": {0.5, 0.5}, "snr": {1, 1}, "users": {-1, 0}, "targets": {0, -1}, "tradeoff": {-9, 9}}
	e := &Evidence{Solver: "ep-prmgd", sweeps: map[string]*Results{}}
	for _, sweep := range judgedSweeps() {
		results := &Results{Sweep: sweep, Series: must(sweep.series())}
		for i, s := range results.Series {
			for seed := uint64(1); seed <= 40; seed++ {
				var v [2]float64
				for j, m := range []Metric{SINR, SCNR} {
					v[j] = slopes[sweep.Name][j]*s.X + offsets[sweep.Name][strings.TrimSuffix(s.Method.Name, "-tilted")][j] + math.Sin(float64(seed)) + twist(s, m, seed)
				}
				trial := Trial{Seed: seed, Status: isac.Converged, MinSINRdB: v[0], MinSCNRdB: v[1]}
				for round := 1; sweep.Rounds && round <= 25; round++ {
					left := math.Pow(0.5, float64(round))
					trial.Rounds = append(trial.Rounds, Round{v[0] - left, v[1] - left, left})
				}
				results.Series[i].Trials = append(results.Series[i].Trials, trial)
			}
		}
		e.sweeps[sweep.Name] = results
	}
	return e
}

func untwisted(Series, Metric, uint64) float64 { return 0 }

func failing(findings []Finding) (texts []string) {
	for _, f := range findings {
		if f.Verdict != Reproduced {
			texts = append(texts, f.Text+" | "+f.Case+" | "+string(f.Verdict))
		}
	}
	return texts
}

func TestThePapersOwnNumbersReproduce(t *testing.T) {
	e := paperWorld(untwisted)
	for _, a := range Averages() {
		if got := failing(e.Judge(a)); len(got) > 0 {
			t.Errorf("%s: %q", a, got)
		}
	}
	for _, f := range e.Judge(MeanDB) {
		if math.Abs(f.Ours.Value-f.PaperDB) > 1e-9 {
			t.Errorf("%q is listed as %v dB, and %v in the paper's text", f.Text, f.PaperDB, f.Ours.Value)
		}
	}
	if frame := ClaimsFrame(e.Judge(MeanDB)); frame.Err != nil || frame.Nrow() != len(paperClaims()) {
		t.Errorf("the claims' texts are not distinct: %v", frame.Err)
	}
}

func TestEveryClaimCanFail(t *testing.T) {
	e := paperWorld(untwisted)
	for _, results := range e.sweeps {
		for _, s := range results.Series {
			for i := range s.Trials {
				trial := &s.Trials[i]
				trial.MinSINRdB, trial.MinSCNRdB, trial.KKTResidual = 5-trial.MinSINRdB, -trial.MinSCNRdB, 1
				for j := range trial.Rounds {
					trial.Rounds[j] = Round{-float64(j), -float64(j), 1}
				}
			}
		}
	}
	for _, f := range e.Judge(MeanDB) {
		if f.Verdict != NotReproduced {
			t.Errorf("in the mirrored world %q is %s", f.Text, f.Verdict)
		}
	}
}

func TestWorstCaseDecides(t *testing.T) {
	got := failing(paperWorld(func(s Series, m Metric, _ uint64) float64 {
		if s.Method.Name == "ao" && s.Scenario.TxAntennas == 48 && m == SCNR {
			return 3
		}
		return 0
	}).Judge(MeanDB))
	if want := []string{"min SCNR: pr − ao at every M | M = 48 | not reproduced"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOutliersMakeAVerdictDependOnTheAverage(t *testing.T) {
	e := paperWorld(func(s Series, m Metric, seed uint64) float64 {
		if s.Method.Name == "fp" && s.Scenario.Users == 32 && m == SINR && seed <= 3 {
			return -40
		}
		return 0
	})
	got := Sensitive(slices.Concat(e.Judge(MeanDB), e.Judge(DBOfMean), e.Judge(Median)))
	if len(got) != 3 || got[0].Text != "min SINR: pr − fp at K = 32" || got[0].Verdict != SameDirection || got[2].Verdict != Reproduced {
		t.Errorf("%+v", got)
	}
}

func TestMissingTrialsAreInconclusive(t *testing.T) {
	for _, f := range (&Evidence{Solver: "ep-prmgd"}).Judge(MeanDB) {
		if f.Verdict != Inconclusive || f.Ours.N != 0 {
			t.Errorf("%q is %s", f.Text, f.Verdict)
		}
	}
}

// tallies returns the rows of the tally as "group: counts".
func tallies(findings []Finding) (rows []string) {
	for _, row := range VerdictsFrame(findings).Records()[1:] {
		rows = append(rows, row[0]+": "+strings.Join(row[3:], " "))
	}
	return rows
}

func TestAStandInDecidesNoVerdictOnTheHardware(t *testing.T) {
	e := paperWorld(func(s Series, m Metric, _ uint64) float64 {
		switch {
		case s.Method.Name == "sum" && s.Scenario.Users == 16 && m == SINR:
			return -50 // its curve rises from K = 16 to 24
		case s.Method.Name == "wop-tilted" && s.Scenario.Targets == 32 && m == SCNR:
			return -3
		}
		return 0
	})
	want := []string{"hardware: 25 0 0 0", "paper's solver: 6 0 0 0",
		"stand-in baselines, with wop: 27 0 0 1", "stand-in baselines, with wop-tilted: 26 1 0 1"}
	if got := tallies(e.Judge(MeanDB)); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, e.Solver = range []string{"alm", "ep-lbfgs"} {
		findings := e.Judge(MeanDB)
		if got := tallies(findings); !slices.Equal(got, slices.Concat(want[:1], want[2:])) || findings[0].Verdict != NotCounted {
			t.Errorf("%s is counted on the convergence of EP-PRMGD: %q", e.Solver, got)
		}
	}
}

func TestSizesAndTrendsAreCountedSeparately(t *testing.T) {
	// The array dp2 gains 5 dB of SINR everywhere, which changes three sizes and no trend.
	findings := paperWorld(func(s Series, m Metric, _ uint64) float64 {
		if s.Method.Name == "dp2" && m == SINR {
			return 5
		}
		return 0
	}).Judge(MeanDB)
	var got []string
	for _, row := range VerdictsByKindFrame(findings).Records()[1:4] {
		got = append(got, strings.Join(slices.Delete(row, 2, 4), " "))
	}
	if want := []string{"hardware size 12 3 0 0", "hardware trend 10 0 0 0", "paper's solver trend 6 0 0 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPublishedTrialsLeaveNoClaimWithout(t *testing.T) {
	for _, solver := range builtinSolvers() {
		e := must(published.Evidence(solver, 0))
		for _, f := range e.Judge(MeanDB) {
			if f.Ours.N != e.MostTrials {
				t.Errorf("%s: %q rests on %d of %d trials", e.Solver, f.Text, f.Ours.N, e.MostTrials)
			}
		}
	}
}
