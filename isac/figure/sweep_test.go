package figure

import (
	"fmt"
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
	const want = "Minimum SCNR against the number of antennas $M$. Solver: alm (an augmented Lagrangian method, our benchmark solver). " +
		`Objective: maximize $(1-\rho)$ min SINR + $\rho$ min SCNR with both in dB, which is not the paper's objective (15). ` +
		`$K$ = 8, $T$ = 8, $P/\sigma^2$ = 10 dB, $\rho$ = 0.5. 2 Monte Carlo trials at each point. ` +
		"Points show the mean of the values in dB, with 95% confidence intervals. The curves “FP-FB” and “Proposed” nearly coincide."
	if p.Title != "" || f.captionText() != want || !slices.Equal(p.X.Ticks, []float64{4, 8, 12}) {
		t.Errorf("caption %q, ticks %v", f.Caption, p.X.Ticks)
	}
	if share := Starvation(r).Panels[0].Series[0].Y; !slices.Equal(share, []float64{50, 50, 50}) {
		t.Errorf("starved: %v", share)
	}
	checkOnPage(t, laidOut(t, f))
}

func TestCaptionOfARateNamesThePlainMean(t *testing.T) {
	r := madeUp("antennas", []float64{4, 8}, identity, isac.PR())
	for average, want := range map[experiment.Average]string{experiment.MeanDB: "mean,", experiment.DBOfMean: "mean,", experiment.Median: "median,"} {
		if got := Sweep(r, experiment.MinRate, average).captionText(); !strings.Contains(got, "Points show the "+want) {
			t.Errorf("%s: %s", average, got)
		}
	}
}

// withoutPower returns 20 trials at each x with a min SINR of 1 to 20 dB. In the first x of them,
// a user of the last scheme gets no power instead.
func withoutPower(values []float64, schemes ...isac.Scheme) *experiment.Results {
	r := madeUp("users", values, identity, schemes...)
	for i := range r.Series {
		s := &r.Series[i]
		s.Trials = nil
		for n := 1; n <= 20; n++ {
			trial := experiment.Trial{Seed: uint64(n), MinSINRdB: float64(n), MinSCNRdB: 5}
			if s.Method.Name == schemes[len(schemes)-1].Name && float64(n) <= s.X {
				trial.MinSINRdB, trial.StarvedUsers = -200, 1
			}
			s.Trials = append(s.Trials, trial)
		}
	}
	return r
}

func TestASumRateWithUnservedUsersShowsTheirShareAndNoPlunge(t *testing.T) {
	f := Sweep(withoutPower([]float64{1, 2, 9, 20}, isac.PR(), isac.Sum()), experiment.SINR, experiment.MeanDB)
	p := f.Panels[0]
	if y := p.Series[1].Y; y[0] != 10.5 || y[1] != 10.5 || !math.IsNaN(y[2]) || !math.IsNaN(y[3]) || !strings.Contains(f.Caption, "shows the median") {
		t.Errorf("the sum rate has %v, under %q", y, f.Caption)
	}
	if s := p.Strip.Series; len(s) != 1 || s[0].Label != "PR-WOFB" || !slices.Equal(s[0].Y, []float64{5, 10, 45, 100}) {
		t.Errorf("the strip has %+v", s)
	}
	page := laidOut(t, f)
	checkOnPage(t, page)
	if a := page.panels[0]; a.y.low < 0 || a.strip.frame.Max.Y >= a.frame.Min.Y || math.Abs(float64(a.strip.at(9, 0).X-a.at(9, 0).X)) > 1e-3 {
		t.Errorf("the axis starts at %g dB, and the frames are %v and %v", a.y.low, a.frame.Rectangle, a.strip.frame.Rectangle)
	}
	if csv, source := string(encoded(t, f, CSV)), string(encoded(t, f, TeX)); !strings.Contains(csv, "1,strip,PR-WOFB,9,45,,,45\n") || strings.Count(source, `\begin{axis}`) != 2 {
		t.Errorf("the strip is missing from a file:\n%s", csv)
	}
	if joined := Join(1, f); !joined.Restyle("PR-WOFB", Style{Color: Red}) || joined.Panels[0].Strip.Series[0].Style.Color != Red || p.Strip.Series[0].Style.Color == Red {
		t.Error("Restyle missed the strip, or changed that of the figure that was joined")
	}

	lone := Sweep(withoutPower([]float64{1, 20}, isac.PR(), isac.Sum()), experiment.SINR, experiment.MeanDB)
	if y := lone.Panels[0].Series[1].Y; !math.IsNaN(y[0]) || !strings.Contains(lone.Caption, "at $K$ = 1, where its median is 10.5 dB") {
		t.Errorf("a single point is drawn as %v, under %q", y, lone.Caption)
	}
}

func TestAMaxMinSchemeKeepsItsMeanBesideTheShareOfUnservedUsers(t *testing.T) {
	r := withoutPower([]float64{1, 20}, isac.PR())
	p := Sweep(r, experiment.SINR, experiment.MeanDB).Panels[0]
	if !slices.Equal(p.Series[0].Y, []float64{0.45, -200}) || !slices.Equal(p.Strip.Series[0].Y, []float64{5, 100}) {
		t.Errorf("the curve is %v, and the strip %+v", p.Series[0].Y, p.Strip)
	}
	for _, s := range r.Series {
		for i := range s.Trials {
			s.Trials[i].StarvedUsers = 0 // as with path loss
		}
	}
	if Sweep(r, experiment.SINR, "").Panels[0].Strip != nil {
		t.Error("a weak channel counts as a user without power")
	}
}

func TestTradeoffHasEveryPointOnItsAxes(t *testing.T) {
	sinr := func(_ isac.Scheme, rho float64) float64 {
		return map[float64]float64{0: 12, 0.4: 9, 0.6: 5, 1: -80}[rho]
	}
	f := Tradeoff(madeUp("rho", []float64{0, 0.4, 0.6, 1}, sinr, isac.PR()), experiment.MeanDB)
	s := f.Panels[0].Series[0]
	if !slices.Equal(s.X[:3], []float64{12, 9, 5}) || !slices.Equal(s.Y[1:], []float64{19, 15, -70}) || !math.IsNaN(s.X[3]) || !math.IsNaN(s.Y[0]) ||
		s.PointLabels[1] != `$\rho$ = 0.4` || !strings.Contains(f.Caption, "at most 12.8 dB") {
		t.Errorf("the curve is %+v, under %q", s, f.Caption)
	}
	page := laidOut(t, f)
	checkOnPage(t, page)
	a, drawn := page.panels[0], 0
	for _, s := range a.Series {
		for i := range s.X {
			drawn += count(a.x.contains(s.X[i]) && a.y.contains(s.Y[i]))
		}
	}
	if marks := a.Series[1]; drawn != 4 || marks.Y[0] >= a.y.marginEnd || marks.X[1] >= a.x.marginEnd || marks.X[0] != 12 || marks.Y[1] != -70 {
		t.Errorf("%d points are on the axes, and the margins hold %+v", drawn, marks)
	}
}

func TestSweepConvergenceAveragesEachRound(t *testing.T) {
	f := SweepConvergence(madeUp("antennas", []float64{4, 8}, identity, isac.PR()), experiment.MeanDB)
	for i, want := range [][]float64{{0, 8}, {0, 18}, {0.5, 0}, {50, 100}} {
		if s := f.Panels[i].Series[1]; !slices.Equal(s.Y, want) || s.Label != "$M$ = 8" {
			t.Errorf("panel %d: %+v", i+1, s)
		}
	}
	if s := f.Panels[2].Series; len(s) != 3 || s[2].Y[0] != 0.9 || !math.IsNaN(s[2].Y[1]) || !strings.Contains(s[2].Label, "90% quantile") {
		t.Errorf("the violations are %+v", s)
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
		for i, f := range []*Figure{Sweep(r, experiment.SINR, ""), Tradeoff(r, ""), SweepConvergence(r, ""), Starvation(r), SweepCDF(r, experiment.SINR, 0), MinimaCDF("pr", 0, r),
			Overview(r, ""), Range(r, experiment.SINR, "", "Range")} {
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
		if s := sweptSetting(&experiment.Results{Sweep: experiment.Sweep{Setting: name}}); s.Label == name || s.Symbol == name {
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
	if s := p.Series[0]; !strings.Contains(f.Caption, "four changes).") || !strings.Contains(f.Caption, "the mean,") || p.X.Label != `Tilt $\alpha$` || p.Y.Label != "Twice (m)" || p.Y.Max != 0 ||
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
	if caption := Sweep(r, experiment.SINR, "").Caption; !strings.Contains(caption, "2 Monte Carlo trials, solved with numerics version 1.") {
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
	if s := f.Panels[1].Series; s[0].Label != "ep-prmgd" || s[0].X[0] != -20 || s[1].X[0] != 13 || !strings.Contains(f.Caption, "ep-prmgd: 2 Monte Carlo trials.") {
		t.Errorf("the curves are %+v, under %q", s, f.Caption)
	}
	checkOnPage(t, laidOut(t, f))
	alm.Series[0].Trials = alm.Series[0].Trials[:1]
	if fewer := MinimaCDF("pr", 4, paper, alm).Caption; !strings.Contains(fewer, "also differ") || strings.Contains(f.Caption, "also differ") {
		t.Errorf("the captions are %q and %q", f.Caption, fewer)
	}
	checkError(t, MinimaCDF("pr", 4), "needs the results")
}

func TestOverviewTellsNineCurvesApartByColour(t *testing.T) {
	var schemes []isac.Scheme
	for i := range 9 {
		schemes = append(schemes, isac.Scheme{Name: fmt.Sprint("variant", i), Label: fmt.Sprint("Variant ", i)})
	}
	f, colors := Overview(madeUp("antennas", []float64{4, 8}, identity, schemes...), ""), map[Color]bool{}
	for _, s := range f.Panels[0].Series {
		colors[s.Style.Color] = true
	}
	if page := laidOut(t, f); len(colors) != 9 || len(page.legends[0].entries) != 9 || f.Panels[1].Series[0].Y[1] != 18 || f.Panels[2].Series[0].Y[1] != 50 {
		t.Errorf("%d colours and %d legend entries for %+v", len(colors), len(page.legends[0].entries), f.Panels)
	}
}

func TestRangeSpansTheVariantsOfOneSolver(t *testing.T) {
	sinr := func(s isac.Scheme, x float64) float64 {
		return x * map[string]float64{"pr": 1, "fp": 2, "ao": -1, "dp2": 9}[s.Name]
	}
	r := madeUp("snr_db", []float64{-1, 2}, sinr, isac.PR(), isac.FP(), isac.AO(), isac.DP2())
	r.Series[6].Method.Solver, r.Series[7].Method.Solver = isac.EPLBFGS(), isac.EPLBFGS()
	f := Range(r, experiment.SINR, "", "Range")
	if band := f.Panels[0].Series[0]; !slices.Equal(band.Low, []float64{-2, -2}) || !slices.Equal(band.High, []float64{1, 4}) || !strings.Contains(f.Caption, "3 variants of alm") {
		t.Errorf("the range is %+v, under %q", band, f.Caption)
	}
	if entries := laidOut(t, f).panels[0].entries; len(entries) != 3 || len(entries[0].sample) == 0 {
		t.Errorf("the legend is %+v", entries)
	}
}

func TestCoincidingWOPCurvesAreBothVisible(t *testing.T) {
	styles := SchemeStyles("wop", "wop-tilted")
	if under, over := styles[0], styles[1]; under.Filled || over.Size > under.Size/2 || over.Width > under.Width/2 || over.Color == under.Color {
		t.Errorf("%+v hides %+v", over, under)
	}
}

func TestNoTwoCurvesShareALabel(t *testing.T) {
	twin := isac.PR()
	twin.Name = "mine"
	r := madeUp("antennas", []float64{4}, identity, isac.PR(), twin)
	for i, f := range []*Figure{Sweep(r, experiment.SINR, ""), Tradeoff(r, ""), SweepConvergence(r, ""), Starvation(r), Overview(r, ""),
		SweepCDF(r, experiment.SINR, 4), MinimaCDF("pr", 4, r, r)} {
		if s := f.Panels[0].Series; s[0].Label == s[1].Label {
			t.Errorf("figure %d has two curves labelled %q", i+1, s[0].Label)
		}
	}
}

func TestChannelModelsAreCategories(t *testing.T) {
	f := Sweep(madeUp("model", []float64{4, 0, 3}, identity, isac.PR(), isac.FP()), experiment.SINR, "")
	if s := laidOut(t, f).panels[0].sideBySide(); !(1.5 < s[0].X[1] && s[0].X[1] < 2 && 2 < s[1].X[1] && s[1].X[1] < 2.5) {
		t.Errorf("the second category has its points at %g and %g", s[0].X[1], s[1].X[1])
	}
	p := f.Panels[0]
	if s := p.Series[0]; !slices.Equal(p.X.TickLabels, []string{"Paper's", "CDL-C", "CDL-D"}) || s.Kind != Points || !slices.Equal(s.X, p.X.Ticks) ||
		!slices.Equal(s.Y, []float64{0, 3, 4}) || !strings.Contains(string(encoded(t, f, CSV)), "1,category,,2,,,,CDL-C") {
		t.Errorf("the panel is %+v", p)
	}
}

func TestOverviewAndRangeGiveThePointThatTheyDoNotDraw(t *testing.T) {
	r := madeUp("users", []float64{4, 8, 12}, func(_ isac.Scheme, users float64) float64 { return 7 - 30*(users-4) }, isac.Sum())
	for name, f := range map[string]*Figure{"overview": Overview(r, experiment.MeanDB), "range": Range(r, experiment.SINR, experiment.MeanDB, "Range")} {
		checkCaption(t, name, f, []string{"has no curve", "is 7.0 dB"}, nil)
	}
}

func TestTradeoffNeverDrawsTheSCNRThatHasNoWeight(t *testing.T) {
	r := madeUp("rho", []float64{0, 0.5}, func(isac.Scheme, float64) float64 { return -100 }, isac.Sum())
	if s := Tradeoff(r, experiment.MeanDB).Panels[0].Series[0]; !math.IsNaN(s.Y[0]) || s.Y[1] != -90 {
		t.Errorf("the SCNRs are %v", s.Y)
	}
}
