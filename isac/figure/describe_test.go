package figure

import (
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

func checkCaption(t *testing.T, name string, f *Figure, want, unwanted []string) {
	t.Helper()
	checkOnPage(t, laidOut(t, f))
	for _, text := range want {
		if !strings.Contains(f.Caption, text) {
			t.Errorf("%s: the caption lacks %q:\n%s", name, text, f.Caption)
		}
	}
	for _, text := range unwanted {
		if strings.Contains(f.Caption, text) {
			t.Errorf("%s: the caption has %q:\n%s", name, text, f.Caption)
		}
	}
}

func TestEveryCaptionNamesTheObjective(t *testing.T) {
	for objective, want := range map[isac.Objective]string{
		isac.Linear(): "is the paper's objective (15)", isac.Decibel(): "is not the paper's objective (15)",
		isac.SINRFloor(3): "maximize min SCNR under", isac.LeastPower(3, 4): "minimize the transmit power", isac.TermsOnly(): "user-defined terms",
	} {
		r := madeUp("antennas", []float64{4, 8}, identity, isac.PR())
		for i := range r.Series {
			r.Series[i].Method.Objective = objective
		}
		for _, f := range []*Figure{Sweep(r, experiment.SINR, ""), Tradeoff(r, ""), SweepConvergence(r, ""), Starvation(r), Overview(r, ""),
			Range(r, experiment.SCNR, "", "Range"), SweepCDF(r, experiment.SINR, 4), MinimaCDF("pr", 4, r)} {
			checkCaption(t, objective.String(), f, []string{want}, nil)
		}
	}
}

func TestAChangedSolverIsNotCalledThePapers(t *testing.T) {
	if got := (solve{solver: isac.EPPRMGD{Penalty: 0.5}}).solverText(); got != "ep-prmgd with changed settings" {
		t.Errorf("the solver is called %q", got)
	}
}

func TestDetectionFiguresStateTheirEchoModel(t *testing.T) {
	r := madeUp("antennas", []float64{4, 8}, identity, isac.PR())
	for m, want := range map[experiment.Metric]string{experiment.Detection(1e-3): "constant", experiment.DetectionSwerling(1e-3): "fluctuating"} {
		line, cdf := Sweep(r, m, ""), SweepCDF(r, m, 4)
		checkCaption(t, want, line, []string{m.Assumption()}, nil)
		checkCaption(t, want, cdf, []string{m.Assumption()}, nil)
		if labels := line.Panels[0].Y.Label + cdf.Panels[0].X.Label; strings.Count(labels, want+" echo") != 2 {
			t.Errorf("%s has the labels %q", m, labels)
		}
	}
}

func TestCaptionsDescribeWhatWasSolved(t *testing.T) {
	tiny := smallScenario()
	tiny.TxAntennas, tiny.RxAntennas, tiny.Targets = 4, 4, 1
	twoBits := isac.PR()
	twoBits.PolarizationBits = 2
	for name, c := range map[string]struct {
		change         func(*experiment.Sweep)
		settings       experiment.Settings
		want, unwanted []string
	}{
		"own channels": {change: func(s *experiment.Sweep) {
			s.Scenario, s.Channel = isac.Scenario{}, func(at experiment.Draw) (*isac.Channel, error) { return tiny.Draw(at.Seed) }
		}, want: []string{"$M$ = 4", "$K$ = 2", "$T$ = 1", "user-supplied"}, unwanted: []string{"32"}},
		"copies of a scheme": {change: func(s *experiment.Sweep) { s.Schemes = append(s.Schemes, twoBits) }},
		"least power": {change: func(s *experiment.Sweep) { s.Objective = isac.LeastPower(-3, -4) },
			want: []string{"SINR ≥ −3 dB, SCNR ≥ −4 dB", "power limit $P$ = 30 dBm"}, unwanted: []string{`\rho`}},
		"robust": {settings: experiment.Settings{"nmse_db": "-10", "robust": "true"}, want: []string{"robust design", "true channel", "NMSE = −10 dB"}},
		"naive":  {settings: experiment.Settings{"user_nmse_db": "-5"}, want: []string{"as exact", "users' channels = −5 dB"}, unwanted: []string{"robust"}},
		"wideband": {settings: experiment.Settings{"model": "cdl-c", "array_rows": "2", "subcarriers": "2", "design_subcarriers": "1", "delay_spread_ns": "30"},
			want: []string{"CDL-C", "2 rows", "2 subcarriers", "100 MHz", "30 ns", "did not use"}},
		"far below alm": {change: func(s *experiment.Sweep) { s.Solver, s.Scenario.PowerDBm = isac.EPPRMGD{Rounds: 1, Steps: 1}, 50 },
			want: []string{"below the objective that alm reaches"}},
	} {
		sweep := experiment.Sweep{Scenario: tiny, Schemes: []isac.Scheme{isac.PR()}, Solver: isac.ALM{}, Trials: 1}
		if c.change != nil {
			c.change(&sweep)
		}
		sweep, err := sweep.With(c.settings)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		r, err := experiment.Store{Dir: t.TempDir()}.Run(t.Context(), sweep, experiment.Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		f := Sweep(r, experiment.SCNR, "")
		checkCaption(t, name, f, c.want, c.unwanted)
		checkCaption(t, name+", CDF", SweepCDF(r, experiment.SCNR, 0), c.want, c.unwanted)
		if s := f.Panels[0].Series; len(s) == 2 && s[1].Label != "Proposed, 2-bit" {
			t.Errorf("%s: the labels are %q and %q", name, s[0].Label, s[1].Label)
		}
	}
}

func TestFiguresOfAJointResultShowAllSubcarriersOrRefuse(t *testing.T) {
	s, err := smallScenario().Set("subcarriers", 2)
	if err != nil {
		t.Fatal(err)
	}
	r := solved(t, isac.ALM{}, s, nil)
	checkCaption(t, "convergence", Convergence(r), []string{"2 subcarriers", "mean in dB of the minima"}, nil)
	f := Polarizations(r)
	checkCaption(t, "polarizations", f, []string{"2 subcarriers"}, []string{"mean in dB"})
	if len(f.Panels) != 3 || len(f.Panels[0].Series[0].X) != s.TxAntennas {
		t.Errorf("the panels are %+v", f.Panels)
	}
	checkError(t, Beampattern(r), "Subcarriers[s]")
}
