package main

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
)

type featureOutput struct {
	solveOutput
	variantReport
	Solver      string
	Robust      bool
	PowerDBm    float64 `json:"transmit_power_dbm"`
	LeastPowerW float64 `json:"least_power_w"`
	Subcarriers []struct {
		MinSINRdB   float64 `json:"min_sinr_db"`
		LeastPowerW float64 `json:"least_power_w"`
	}
	Design *designReport
	Others *othersReport `json:"other_subcarriers"`
}

var featureJSON = decodeSolve[featureOutput]

func TestSolveReportsEachSubcarrier(t *testing.T) {
	folder := t.TempDir()
	got := featureJSON(t, folder, smallSolve+"--subcarriers 3 --model cdl-c --array-rows 2 --antenna-power-dbm 23 --beam-bound --out %j.mat")
	mean := 0.0
	for _, part := range got.Subcarriers {
		if mean += part.MinSINRdB / 3; !(part.LeastPowerW > 0.5 && part.LeastPowerW <= 1) {
			t.Errorf("a subcarrier's bound is %v W", part.LeastPowerW)
		}
	}
	if got.Solver != "alm" || got.Scenario.Subcarriers != 3 || math.Abs(mean-*got.MinSINRdB) > 1e-9 || math.Abs(float64(slices.Max(got.AntennaPowersW))/isac.Watts(23)-1) > 1e-3 {
		t.Errorf("the subcarriers' mean is %v dB: %+v", mean, got)
	}
	if again := featureJSON(t, folder, "--certify %j.mat"); math.Abs(*again.MinSINRdB-mean) > 1e-9 || again.Status != got.Status || again.Scenario != got.Scenario {
		t.Errorf("certified %+v, solved %+v", again, got)
	}

	// Two routes design on the middle subcarrier and score on the other two.
	held := featureJSON(t, folder, "--channel %j.mat --radar-streams 2 --design-subcarriers 1")
	read := featureJSON(t, folder, "--channel %j.mat --radar-streams 2 --subcarriers 1 --score-other-subcarriers --solver alm")
	if !slices.Equal(held.Design.Scored, []int{1, 3}) || float64(held.Design.MinSINRdB) != *read.MinSINRdB ||
		read.Others.Subcarriers != 2 || math.Abs(float64(read.Others.MinSINRdB)-*held.MinSINRdB) > 0.01 {
		t.Errorf("%+v and %+v; %+v and %+v", held, held.Design, read, read.Others)
	}
	if _, _, stderr := runSolve(t, folder, "--channel %j.mat --subcarriers 1 --score-other-subcarriers --solver alm --nmse-db -10"); !strings.Contains(stderr, "not on the channel estimate") {
		t.Errorf("the other subcarriers are scored with perfect CSI, without a note:\n%s", stderr)
	}
	_, stdout, stderr := runSolve(t, folder, "--channel %j.mat --wideband-design middle")
	if !strings.Contains(stdout, "including the middle one that the design used") || !strings.Contains(stderr, "overstates") {
		t.Errorf("a score on the design's own channel is not marked:\n%s%s", stdout, stderr)
	}
}

func TestSolveFindsTheLeastPower(t *testing.T) {
	folder := t.TempDir()
	got := featureJSON(t, folder, smallSolve+"--objective power --min-sinr-db 2 --min-scnr-db 1 --beam-bound --out %p.npz")
	if math.Abs(*got.MinSINRdB-2) > 0.01 || *got.MinSCNRdB < 0.999 || math.Abs(isac.Watts(got.PowerDBm)/got.LeastPowerW-1) > 1e-3 {
		t.Errorf("%+v", got)
	}
	if got := featureJSON(t, folder, "--certify %p.npz --min-scnr-db 20"); got.Objective != "power" || !strings.Contains(strings.Join(got.Warnings, ""), "not feasible") {
		t.Errorf("with a higher minimum: %+v", got)
	}
}

func TestSolveWithAnEstimate(t *testing.T) {
	folder := t.TempDir()
	const robust = smallSolve + "--solver alm --nmse-db -8 --robust "
	simulated := featureJSON(t, folder, robust+"--out %r.mat")
	// The file holds the estimate, so both commands below are about the problem that was solved.
	for _, line := range []string{"--certify %r.mat", robust + "--is-estimate --channel %r.mat"} {
		got := featureJSON(t, folder, line)
		if !got.Robust || got.Design != nil || got.Status != isac.Converged || math.Abs(*got.MinSINRdB-float64(simulated.Design.MinSINRdB)) > 1e-6 || *got.MinSINRdB == *simulated.MinSINRdB {
			t.Errorf("%s: %+v; the simulation has %+v", line, got, simulated.Design)
		}
	}
}

func TestCertifyShowsTheValueOfEachConstraint(t *testing.T) {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams = 4, 4, 2, 1, 0, 1
	slack := isac.Function{Name: "power cap", At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		return d.W.SquaredNorm() - 3, (&isac.Design{W: d.W}).Scaled(2)
	}}
	problem := orPanic(isac.NewProblem(s, orPanic(s.Draw(1)), isac.WithVariant(isac.Variant{Constraints: []isac.Function{slack}})))
	folder := t.TempDir()
	orPanic(0, exchange.WriteResult(filepath.Join(folder, "c.npz"), orPanic(isac.ALM{}.Solve(t.Context(), problem))))
	if got := featureJSON(t, folder, "--certify %c.npz").OwnConstraintValues; len(got) != 1 || math.Abs(float64(got[0])+2) > 1e-3 {
		t.Errorf("1 W − 3 W is %v", got)
	}
	if _, stdout, _ := runSolve(t, folder, "--certify %c.npz"); !strings.Contains(stdout, `Constraint   1 ("power cap") = -2`) {
		t.Error(stdout)
	}
}

func TestSolveRefusesOrNotesNewSettings(t *testing.T) {
	folder := t.TempDir()
	orPanic(0, os.WriteFile(filepath.Join(folder, "cdl.toml"), []byte("model = 'cdl-a'"), 0o666))
	for line, want := range map[string]string{
		"--objective power --min-sinr-db 0":             "needs --min-scnr-db",
		"--objective power --min-scnr-db 0":             "needs --min-sinr-db",
		"--min-scnr-db 0":                               "needs --objective power",
		"--min-sinr-db 0 --rho 0.2":                     "--rho does not go with",
		"--robust":                                      "give --nmse-db",
		"--is-estimate --nmse-db -10":                   "needs --robust",
		"--model cdl-f":                                 "choose from paper, cdl-a",
		"--subcarriers 2 --wideband-design each":        "use 'isac sweep'",
		"--subcarriers 2 --score-other-subcarriers":     "use --design-subcarriers",
		"--channel @echoes.npz --model cdl-a":           "does not go with --channel",
		"--scene @scene.csv --delay-spread-ns 5":        "does not go with --scene",
		"--new-fading --nmse-db -10 --robust --users 1": "cannot be scored",
	} {
		if status, _, stderr := runSolve(t, folder, line); status != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, want %q in %s", line, status, want, stderr)
		}
	}
	for line, want := range map[string]string{
		smallSolve + "--delay-spread-ns 5":           "--delay-spread-ns has no effect with one subcarrier",
		"--scenario %cdl.toml --channel @echoes.npz": "The key model has no effect",
		"--scene @scene.csv --subcarriers 2":         "all subcarriers have the same channel",
	} {
		if got := solveJSON(t, folder, line+" --rounds 1 --steps 1").Warnings; !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("%s: no %q in %q", line, want, got)
		}
	}
}
