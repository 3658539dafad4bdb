package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

const smallSolve = "--tx-antennas 6 --rx-antennas 4 --users 2 --targets 2 --clutter 1 --radar-streams 2 "

// runSolve takes "@name" for an example file and "%name" for a file in folder.
func runSolve(t *testing.T, folder, line string) (status int, stdout, stderr string) {
	args := []string{"solve"}
	for word := range strings.FieldsSeq(line) {
		if dir, ok := map[byte]string{'@': "../../../data/examples", '%': folder}[word[0]]; ok {
			word = filepath.Join(dir, word[1:])
		}
		args = append(args, word)
	}
	var out, errs strings.Builder
	status = execute(t.Context(), args, &out, &errs)
	return status, out.String(), errs.String()
}

type solveOutput struct {
	MinSINRdB   *float64      `json:"min_sinr_db"`
	MinSCNRdB   *float64      `json:"min_scnr_db"`
	KKTResidual float64       `json:"kkt_residual"`
	TxChains    int           `json:"tx_chains"`
	Settings    isac.EPPRMGD  `json:"solver_settings"`
	Scenario    isac.Scenario `json:"scenario"`
	Evaluations int
	Status      isac.Status
	Objective   string
	Warnings    []string
}

func solveJSON(t *testing.T, folder, line string) solveOutput {
	t.Helper()
	return decodeSolve[solveOutput](t, folder, line)
}

func decodeSolve[Output solveOutput | variantOutput | featureOutput](t *testing.T, folder, line string) (out Output) {
	t.Helper()
	status, stdout, stderr := runSolve(t, folder, line+" --json")
	if err := json.Unmarshal([]byte(stdout), &out); status != 0 || err != nil {
		t.Fatalf("%s: status %d, %v, %s", line, status, err, stderr)
	}
	return out
}

func TestSolveDefaultsToThePaper(t *testing.T) {
	channel, _ := isac.DefaultScenario().Draw(1)
	problem, _ := isac.NewProblem(isac.DefaultScenario(), channel)
	want, err := isac.EPPRMGD{}.Solve(t.Context(), problem)
	if err != nil {
		t.Fatal(err)
	}
	got := solveJSON(t, "", "")
	if *got.MinSINRdB != want.MinSINRdB() || *got.MinSCNRdB != want.MinSCNRdB() || got.Evaluations != want.Evaluations ||
		got.Status != want.Status || got.KKTResidual != want.Certificate.Residual || got.Objective != "linear" {
		t.Errorf("%+v", got)
	}
	_, stdout, stderr := runSolve(t, "", "")
	for _, part := range []string{fmt.Sprintf("min SCNR     %.6f dB", want.MinSCNRdB()), "32 and 32 RF chains", want.Certificate.Verdict(), fmt.Sprintf("8  %9.3f", isac.DB(want.SCNR[7]))} {
		if !strings.Contains(stdout, part) {
			t.Errorf("no %q in\n%s", part, stdout)
		}
	}
	if !strings.Contains(stderr, want.Warnings()[0]) || strings.Contains(stdout, "Warning") {
		t.Errorf("standard error: %q", stderr)
	}
}

func TestSolveFlagsReachTheSolver(t *testing.T) {
	got := solveJSON(t, "", "--scenario @scenario.toml --users 1 --targets 2 --clutter 3 --paths 4 --rx-antennas 5 --spacing 0.6 --chi 0.7 --rho 0.8 "+
		"--snr-db 9 --user-noise-dbm 10 --scheme dp2 --rounds 2 --steps 3 --tolerance 0.4 --penalty 0.05 --armijo-beta 0.6 --solver-power 7 --unguarded --random-start")
	scenario := isac.Scenario{TxAntennas: 16, RxAntennas: 5, Users: 1, Targets: 2, Clutter: 3, RadarStreams: 4, Paths: 4,
		PowerDBm: 19, UserNoiseDBm: 10, RadarNoiseDBm: -90, Spacing: 0.6, Chi: 0.7, Rho: 0.8}
	settings := isac.EPPRMGD{Rounds: 2, Steps: 3, Tolerance: 0.4, Penalty: 0.05, Armijo: isac.Armijo{Beta: 0.6}, Power: 7, Unguarded: true, RandomStart: true}
	if got.Scenario != scenario || fmt.Sprint(got.Settings) != fmt.Sprint(settings.WithDefaults()) || got.TxChains != 32 {
		t.Errorf("%+v", got)
	}
	if got := solveJSON(t, "", smallSolve+"--penalty 0.01"); !strings.Contains(strings.Join(got.Warnings, ""), "guard raised") {
		t.Errorf("warnings: %q", got.Warnings)
	}
	if got := solveJSON(t, "", "--channel @downlink.npy --user-axis columns --solver alm --starts 2"); got.MinSCNRdB != nil || got.Objective != "db" || got.Scenario.Users != 4 {
		t.Errorf("%+v", got)
	}
}

func TestSolveStoresAndCertifies(t *testing.T) {
	folder := t.TempDir()
	want := solveJSON(t, folder, "--scenario @scenario.toml --scene @scene.csv --solver alm --min-sinr-db 8 --scheme dp1 --out %r.mat")
	got := solveJSON(t, folder, "--certify %r.mat")
	if math.Abs(*got.MinSCNRdB-*want.MinSCNRdB) > 1e-8 || *got.MinSINRdB < 8 || got.Status != isac.Converged || got.Objective != "floor" {
		t.Errorf("%+v; want %+v", got, want)
	}
	if got := solveJSON(t, folder, "--certify %r.mat --power-dbm 20"); got.KKTResidual < 8.99 {
		t.Errorf("ten times the power has the residual %v", got.KKTResidual)
	}
	if got := solveJSON(t, folder, "--channel %r.mat --rounds 1"); !strings.Contains(got.Warnings[0], "noise -80 dBm") {
		t.Errorf("warnings: %q", got.Warnings)
	}
	if status, _, stderr := runSolve(t, folder, "--channel %r.mat --out %r.mat"); status != 2 || !strings.Contains(stderr, "replace the input") {
		t.Errorf("status %d, %s", status, stderr)
	}
	if _, stdout, _ := runSolve(t, folder, "--channel %r.mat --list"); !strings.Contains(stdout, "W: 16×7 complex double\n") {
		t.Error(stdout)
	}
}

func TestNoSettingIsDroppedInSilence(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{"rho.toml": "rho = 0.3", "snr.toml": "[scenario]\nsnr_db = 20"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want := solveJSON(t, folder, smallSolve+"--chi 0.5 --paths 3 --power-dbm 40 --seed 2 --solver alm --out %r.npz")
	if got := solveJSON(t, folder, "--certify %r.npz --seed 2"); got.Scenario != want.Scenario || got.Status != isac.Converged {
		t.Errorf("redrawn: %+v; want %+v", got, want)
	}
	for line, warnings := range map[string][]string{
		"--certify %r.npz --scenario %rho.toml":      {"was solved with transmit power 40 dBm", "‖W‖² is 10 W, and P is 1 W"},
		"--channel %r.npz --noise-dbm 20 --rounds 1": {"was solved with transmit power 40 dBm"},
		smallSolve + "--noise-dbm 120 --rounds 1":    {"set the noise to match"},
	} {
		for _, warning := range warnings {
			if got := solveJSON(t, folder, line).Warnings; !strings.Contains(strings.Join(got, ""), warning) {
				t.Errorf("%s: no %q in %q", line, warning, got)
			}
		}
	}
	if got := solveJSON(t, folder, smallSolve+"--scenario %snr.toml --noise-dbm 0 --rounds 1").Scenario; got.PowerDBm != 20 {
		t.Errorf("20 dB over 0 dBm is %g dBm", got.PowerDBm)
	}
}

func TestSolveRefuses(t *testing.T) {
	folder := t.TempDir()
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"file.mat", 2, "file.mat"},
		{"--users 2.5", 2, "--users is 2.5"},
		{"--rho NaN", 2, "--rho is NaN"},
		{"--users 0 --targets 0", 2, "nothing to serve"},
		{"--scheme best", 2, "choose from pr"},
		{"--solver sdr", 2, "alm"},
		{"--objective log", 2, "linear, db"},
		{"--channel=", 2, "--channel is empty"},
		{"--antennas 8 --array-rows 3", 2, "--array-rows is 3, which does not divide"},
		{"--snr-db 3 --power-dbm 3", 2, "does not go with"},
		{"--min-sinr-db 3 --objective db", 2, "does not go with"},
		{"--min-sinr-db NaN", 2, "min-sinr-db"},
		{"--min-sinr-db 4000", 2, "--min-sinr-db is 4000"},
		{"--scheme sum --objective db", 2, "sum rate"},
		{"--starts 3", 2, "--solver alm"},
		{"--solver alm --starts 0", 2, "positive"},
		{"--solver alm --unguarded", 2, "ep-prmgd"},
		{"--smoothing-decay 2", 2, "decay"},
		{"--var H", 2, "needs --channel"},
		{"--certify @echoes.npz --solver alm", 2, "nothing is solved"},
		{"--certify @echoes.npz", 1, "needs the variable W"},
		{"--channel @echoes.npz --scene @scene.csv", 2, "does not go with"},
		{"--channel @echoes.npz --chi 0.2", 2, "does not go with"},
		{"--channel @echoes.npz --antennas 8", 2, "has 6 receive antennas"},
		{"--channel @echoes.npz --targets 0", 2, "has 2 targets"},
		{"--channel @echoes.npz --targets 1", 1, "T is 2"},
		{"--channel @echoes.npz --user-axis up", 2, "rows, columns"},
		{"--channel @downlink.npy", 1, "--user-axis columns"},
		{"--channel @downlink.npy --user-axis columns --scheme dp2", 1, "polarized"},
		{"--channel @scene.csv", 1, "not a MAT, NPY or NPZ file"},
		{"--channel %missing.mat", 1, "missing.mat"},
		{"--scene @scene.csv --users 4", 2, "has 3 users"},
		{"--out %r.csv", 2, ".mat or .npz"},
		{smallSolve + "--solver alm --min-sinr-db 90 --out %r.mat", 1, "not reachable"},
		{smallSolve + "--solver alm --min-sinr-db 90 --out %no/r.mat", 1, "there is no folder"}, // found first
	} {
		if status, stdout, stderr := runSolve(t, folder, c.line); status != c.status || stdout != "" || !strings.Contains(stderr, c.want) {
			t.Errorf("%s: status %d, stdout %q, stderr %q", c.line, status, stdout, stderr)
		}
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("failures left %v", left)
	}
}
