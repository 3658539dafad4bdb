package figure

import (
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

// madeUp returns results with two trials a point, 1 dB to either side of sinr(scheme, x); the SCNR is
// 10 dB more, and the second trial starves a user.
func madeUp(setting string, values []float64, sinr func(isac.Scheme, float64) float64, schemes ...isac.Scheme) *experiment.Results {
	r := &experiment.Results{Sweep: experiment.Sweep{Setting: setting, Values: values, Rounds: true}}
	for _, scheme := range schemes {
		for _, x := range values {
			s := experiment.Series{X: x, Method: experiment.Method{Name: scheme.Name, Label: scheme.Label, Scheme: scheme, Solver: isac.ALM{}}}
			s.Scenario, _ = isac.DefaultScenario().Set(setting, x)
			for i := range 2 {
				dB := sinr(scheme, x) + float64(2*i-1)
				s.Trials = append(s.Trials, experiment.Trial{
					Seed: uint64(i + 1), MinSINRdB: dB, MinSCNRdB: dB + 10, StarvedUsers: i,
					Rounds: []experiment.Round{{Violation: float64(i)}, {MinSINRdB: dB, MinSCNRdB: dB + 10}},
				})
			}
			r.Series = append(r.Series, s)
		}
	}
	return r
}

func identity(_ isac.Scheme, x float64) float64 { return x }

func TestSweepDrawsMeansAndIntervalsInOrder(t *testing.T) {
	r := madeUp("antennas", []float64{8, 4, 12}, identity, isac.FP(), isac.PR())
	f := Sweep(r, experiment.SCNR, experiment.MeanDB)
	p := f.Panels[0]
	const student = 12.7062047 // the 97.5% point with one degree of freedom; the standard error is 1
	if s := p.Series[1]; !slices.Equal(s.X, []float64{4, 8, 12}) || !slices.Equal(s.Y, []float64{14, 18, 22}) ||
		math.Abs(s.High[0]-14-student) > 1e-6 || s.Style != schemeStyles()["pr"] {
		t.Errorf("the curve of pr is %+v", s)
	}
	if p.Title != "" || f.captionText() != "Minimum SCNR (dB) against the number of antennas $M$. Solver alm (the augmented-Lagrangian yardstick), 2 trials a point. "+
		`$K$ = 8, $T$ = 8, $P/\sigma^2$ = 10 dB, $\rho$ = 0.5. Points are the mean in dB; bands and whiskers are 95% intervals. `+
		"The curves of FP-FB and of Proposed nearly coincide." || !slices.Equal(p.X.Ticks, []float64{4, 8, 12}) {
		t.Errorf("caption %q, ticks %v", f.Caption, p.X.Ticks)
	}
	if share := Starvation(r).Panels[0].Series[0].Y; !slices.Equal(share, []float64{50, 50, 50}) {
		t.Errorf("starved: %v", share)
	}
	checkOnPage(t, laidOut(t, f))
}

func TestCaptionOfARateNamesThePlainMean(t *testing.T) {
	r := madeUp("antennas", []float64{4, 8}, identity, isac.PR())
	for average, want := range map[experiment.Average]string{experiment.MeanDB: "mean;", experiment.DBOfMean: "mean;", experiment.Median: "median;"} {
		if got := Sweep(r, experiment.MinRate, average).captionText(); !strings.Contains(got, "Points are the "+want) {
			t.Errorf("%s: %s", average, got)
		}
	}
}

func TestOnlyASumRateLeavesTheAxis(t *testing.T) {
	sinks := func(name string) func(isac.Scheme, float64) float64 {
		return func(s isac.Scheme, x float64) float64 { return x - 304*float64(count(s.Name == name)) }
	}
	for name, clipped := range map[string]bool{"sum": true, "pr": false} {
		f := Sweep(madeUp("users", []float64{4, 8}, sinks(name), isac.PR(), isac.Sum()), experiment.SINR, "")
		p := f.Panels[0]
		if (p.Y.Min != 0) != clipped || strings.Contains(f.Caption, "PR-WOFB lies wholly below the axis, down to −300 dB") != clipped {
			t.Errorf("%s sinks: axis from %g, caption %q", name, p.Y.Min, f.Caption)
		}
	}
}

func TestTradeoffCountsThePointsOffItsAxes(t *testing.T) {
	sinr := func(_ isac.Scheme, rho float64) float64 { return map[float64]float64{0: 12, 0.5: 9, 1: -80}[rho] }
	f := Tradeoff(madeUp("rho", []float64{0, 0.5, 1}, sinr, isac.PR()), experiment.MeanDB)
	p := f.Panels[0]
	if s := p.Series[0]; !slices.Equal(s.X, []float64{12, 9, -80}) || !slices.Equal(s.Y, []float64{22, 19, -70}) ||
		p.X.Min != 9-roomBelow || !strings.HasSuffix(f.Caption, "3 points, 1 lie off the axes.") || !slices.Equal(s.PointLabels, []string{`$\rho$ = 0`, "0.5", "1"}) || len(p.Shapes) != 2 {
		t.Errorf("the panel is %+v", p)
	}
	checkOnPage(t, laidOut(t, f))
}

func TestSweepConvergenceAveragesEachRound(t *testing.T) {
	f := SweepConvergence(madeUp("antennas", []float64{4, 8}, identity, isac.PR()), experiment.MeanDB)
	for i, want := range [][]float64{{0, 8}, {0, 18}, {0.5, 0}, {50, 100}} {
		if s := f.Panels[i].Series[1]; !slices.Equal(s.Y, want) || s.Label != "$M$ = 8" {
			t.Errorf("panel %d: %+v", i+1, s)
		}
	}
	if s := f.Panels[2].Series; s[2].Y[0] != 1 || !math.IsNaN(s[3].Y[1]) {
		t.Errorf("the upper quantiles are %v and %v", s[2].Y, s[3].Y)
	}
	checkOnPage(t, laidOut(t, f))
}

func TestAwkwardSweepsDrawOrSayWhy(t *testing.T) {
	nothing := func(isac.Scheme, float64) float64 { return math.Inf(1) } // as without users and targets
	lone := madeUp("", []float64{0}, identity, isac.PR())
	lone.Series[0].Trials = lone.Series[0].Trials[:1]
	for r, want := range map[*experiment.Results]string{
		nil: "run fail", {}: "run fail", lone: "", madeUp("rho", []float64{0, 1}, nothing, isac.PR(), isac.Sum()): "",
	} {
		for i, f := range []*Figure{Sweep(r, experiment.SINR, ""), Tradeoff(r, ""), SweepConvergence(r, ""), Starvation(r), SweepCDF(r, experiment.SINR, 0), MinimaCDF("pr", 0, r)} {
			if _, err := f.Encode(SVG); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
				t.Errorf("figure %d: error %v, want %q", i+1, err, want)
			}
		}
	}
	for want, f := range map[string]*Figure{"mode": Sweep(lone, experiment.SINR, "mode"), "rate": Sweep(lone, "rate", "")} {
		if _, err := f.Encode(SVG); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one that names %q", err, want)
		}
	}
}

func TestEverySettingHasALabel(t *testing.T) {
	for _, name := range experiment.SettingNames() {
		if settings()[name].label == "" || settings()[name].symbol == "" {
			t.Errorf("%s has none", name)
		}
	}
}

func TestAnOwnMetricIsDrawnAgainstAnOwnParameter(t *testing.T) {
	r, err := experiment.Store{Dir: t.TempDir()}.Run(t.Context(), experiment.Sweep{
		Scenario: smallScenario(), Parameter: `Tilt $\alpha$`, Values: []float64{0.01, 0.02}, Trials: 2, Links: true,
		Schemes: []isac.Scheme{isac.WOPTilted()}, Solver: isac.EPLBFGS(),
		OwnMetrics: []experiment.OwnMetric{{Name: "twice", Label: "Twice", Unit: "m", Value: twice}},
	}, experiment.Options{})
	if err != nil {
		t.Fatal(err)
	}
	f := Sweep(r, "twice", experiment.MeanDB)
	p := f.Panels[0]
	if s := p.Series[0]; !strings.Contains(f.Caption, "four changes), 2 trials a point") || !strings.Contains(f.Caption, "the mean;") || p.X.Label != `Tilt $\alpha$` || p.Y.Label != "Twice (m)" || p.Y.Max != 0 ||
		!slices.Equal(s.Y, []float64{0.02, 0.04}) || s.Label != isac.WOPTilted().Label {
		t.Errorf("the panel is %+v", p)
	}
	f = LinkCDF(r, experiment.SCNR, 0.02)
	if p = f.Panels[0]; !strings.Contains(f.Caption, `at Tilt $\alpha$ = 0.02.`) || len(p.Series[0].X) != 2*2*smallScenario().Targets {
		t.Errorf("the CDF is %+v", p)
	}
	checkError(t, SweepCDF(r, "twice", 7), "7")
}

func twice(_ *isac.Result, at experiment.Draw) float64 { return 2 * at.X }

func TestTrialsOfAnOlderVersionSaySo(t *testing.T) {
	r := madeUp("antennas", []float64{4}, identity, isac.PR())
	r.Series[0].Numerics = 1
	if caption := Sweep(r, experiment.SINR, "").Caption; !strings.Contains(caption, "2 trials, numerics version 1.") {
		t.Errorf("the caption is %q", caption)
	}
}

func TestZeroResultsDoNotPanic(t *testing.T) {
	r := &experiment.Results{Sweep: experiment.Sweep{Rounds: true}, Series: make([]experiment.Series, 1)}
	for _, f := range []*Figure{Sweep(r, experiment.SINR, ""), Tradeoff(r, ""), SweepConvergence(r, ""), Starvation(r), SweepCDF(r, experiment.SCNR, 0), LinkCDF(r, experiment.SINR, 0), Convergence()} {
		checkOnPage(t, laidOut(t, f))
	}
	var none *Figure
	for _, f := range []*Figure{none, {}, Join(0), Join(-1, none)} {
		checkError(t, f, "no panel")
		if _, err := f.Raster(100); err == nil || f.Export(t.TempDir()+"/f") == nil || f.Restyle("a", Style{}) || f.Omissions() != nil {
			t.Errorf("%+v is drawn", f)
		}
	}
}

func TestACDFDoesNotFollowAStarvedTrial(t *testing.T) {
	r := madeUp("antennas", []float64{4}, identity, isac.PR())
	r.Series[0].Trials[0].MinSINRdB = -290
	f := SweepCDF(r, experiment.SINR, 4)
	if p := f.Panels[0]; p.X.Min != 5-30 || p.Series[0].X[0] != -290 || !strings.HasSuffix(f.Caption, "down to −290 dB.") {
		t.Errorf("the panel is %+v", p)
	}
}

func TestMinimaCDFHasACurveForEachSolver(t *testing.T) {
	alm, paper := madeUp("antennas", []float64{4}, identity, isac.PR()), madeUp("antennas", []float64{4}, identity, isac.PR())
	paper.Series[0].Method.Solver, paper.Series[0].Trials[0].MinSCNRdB = isac.EPPRMGD{}, -20
	f := MinimaCDF("pr", 4, paper, alm)
	if s := f.Panels[1].Series; s[0].Label != "ep-prmgd" || s[0].X[0] != -20 || s[1].X[0] != 13 || !strings.Contains(f.Caption, "as printed), 2 trials.") {
		t.Errorf("the curves are %+v, under %q", s, f.Caption)
	}
	checkOnPage(t, laidOut(t, f))
	alm.Series[0].Trials = alm.Series[0].Trials[:1]
	if fewer := MinimaCDF("pr", 4, paper, alm).Caption; !strings.Contains(fewer, "their draws") || strings.Contains(f.Caption, "their draws") {
		t.Errorf("the captions are %q and %q", f.Caption, fewer)
	}
	checkError(t, MinimaCDF("pr", 4), "needs the results")
}

func TestAChangedSolverIsNotCalledThePapers(t *testing.T) {
	if got := solverName(experiment.Method{Solver: isac.EPPRMGD{Penalty: 0.5}, Objective: isac.Decibel()}); got != "ep-prmgd (objective: db)" {
		t.Errorf("the solver is called %q", got)
	}
}
