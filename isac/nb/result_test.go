package nb

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/figure"
)

func shortSolve(t *testing.T, users, targets int) *isac.Result {
	t.Helper()
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.RadarStreams = 4, 4, users, targets, 0
	return Must(isac.EPPRMGD{Rounds: 2, Steps: 5}.Solve(t.Context(), Must(isac.NewProblem(s, Must(s.Draw(1))))))
}

func TestReceiversAgreeWithTheResult(t *testing.T) {
	r := shortSolve(t, 2, 3)
	frame := Receivers(r)
	ratios, powers := frame.Col("SINR or SCNR (dB)").Float(), frame.Col("stream power (W)").Float()
	if len(ratios) != 5 || slices.Min(ratios[:2]) != r.MinSINRdB() || slices.Min(ratios[2:]) != r.MinSCNRdB() {
		t.Errorf("ratios %v", ratios)
	}
	if total := powers[0] + powers[1]; math.Abs(total-1) > 1e-12 { // no radar streams
		t.Errorf("the users' streams have %g W of 1", total)
	}
}

func TestSummaryShowsDashesAndWarnings(t *testing.T) {
	both, noTargets := shortSolve(t, 2, 3), shortSolve(t, 2, 0)
	text := Summary(both, noTargets).String()
	if !strings.Contains(text, missing) || strings.Contains(text, "Inf") || !strings.Contains(text, "Row 2: "+noTargets.Warnings()[0]) {
		t.Errorf("summary:\n%s", text)
	}
	if got := Rounds(both).Col("smoothing").Float(); !slices.Equal(got, []float64{1.5, 0.75}) {
		t.Errorf("smoothing %v", got)
	}
	if got := Certificates(both).Col("verdict").Records(); !slices.Equal(got, []string{both.Certificate.Verdict()}) {
		t.Errorf("verdicts %q", got)
	}
}

func TestExportWritesToTheWorkspace(t *testing.T) {
	root := t.TempDir()
	Check(os.WriteFile(filepath.Join(root, "go.mod"), []byte("module example.com/polarisac\n"), 0o644))
	Check(os.Mkdir(filepath.Join(root, "notebooks"), 0o755))
	t.Chdir(filepath.Join(root, "notebooks"))
	item := Export("rate", figure.New("SNR", "Rate"), figure.PDF)
	if files := Must(os.ReadDir(filepath.Join(root, "figures"))); len(files) != 1 || files[0].Name() != "rate.pdf" {
		t.Errorf("wrote %v", files)
	}
	if got := item.String(); !strings.Contains(got, "Figure: Rate against SNR") {
		t.Errorf("shown as %q", got)
	}
}

func TestTablesShowSubcarriersPowerAndRobustness(t *testing.T) {
	s := Must(isac.DefaultScenario().Set("subcarriers", 3))
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.ArrayRows = 4, 4, 2, 1, 2
	p := Problem(s, 1, isac.WithObjective(isac.LeastPower(-30, -30)), isac.WithVariant(isac.Variant{Robust: isac.NMSE{Users: 0.1}}))
	r := Must(p.NewJointResult(isac.ALM{}, []*isac.Design{p.Subcarrier(0).Start(), p.Subcarrier(1).Start(), p.Subcarrier(2).Start()}))

	receivers := Receivers(r)
	scene, _ := p.Channel().Scene()
	if last := receivers.Nrow() - 1; last != 8 || receivers.Col("subcarrier").Float()[last] != 3 ||
		receivers.Col("SINR or SCNR (dB)").Float()[last] != r.Subcarriers[2].MinSCNRdB() ||
		receivers.Col("elevation (°)").Float()[last] != scene.Targets[0].Elevation*180/math.Pi {
		t.Error(receivers)
	}
	results := Results(r)
	if got := results.Col("scheme").Records()[0]; got != "pr, robust, mean of 3 subcarriers" || results.Col("power (dBm)").Float()[0] != r.PowerDBm() {
		t.Error(results)
	}
	if plain := shortSolve(t, 2, 3); Results(plain).Ncol() != 9 || Receivers(plain).Ncol() != 6 {
		t.Errorf("a plain result has the columns %q and %q", Results(plain).Names(), Receivers(plain).Names())
	}
}
