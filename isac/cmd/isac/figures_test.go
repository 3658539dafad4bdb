package main

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestFiguresOfOwnSweep(t *testing.T) {
	file, dir := writeSweep(t, quickSweep), t.TempDir()
	if _, stderr := expectExit(t, 1, "figures", file, "--data", dir, "--out", dir); !strings.Contains(stderr, "isac sweep") {
		t.Errorf("without trials: %s", stderr)
	}
	expectExit(t, 0, "sweep", file, "--data", dir)
	stdout, _ := expectExit(t, 0, "figures", file, "--data", dir, "--out", dir)
	drawn, err := os.ReadFile(filepath.Join(dir, "quick-scnr.csv"))
	if err != nil || bytes.Count(drawn, []byte(",line,")) != 4 || !strings.Contains(stdout, "quick-sinr.pdf") {
		t.Errorf("error %v, output %q, figure:\n%s", err, stdout, drawn)
	}
	expectExit(t, 2, "figures", "--average", "mode")
	expectExit(t, 2, "figures", "nonsense")
}

// The committed figures come from the notebooks, so this holds command, notebooks and data together.
func TestFiguresAreTheCommittedOnes(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the last digits of an average depend on the architecture")
	}
	dir := t.TempDir()
	stdout, _ := expectExit(t, 0, "figures", "--data", "../../../data/trials", "--out", dir)
	paths := strings.Split(strings.TrimSpace(stdout), "\n")
	if len(paths) != 29 {
		t.Fatalf("want Figures 3 to 10 under three solvers, the CDF and four figures of control experiments, got:\n%s", stdout)
	}
	if drawn, _ := os.ReadFile(filepath.Join(dir, "fig10-tradeoff-lbfgs.csv")); !bytes.Contains(drawn, []byte("tilted")) {
		t.Error("WOP-FB with tilted users is not drawn")
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".pdf") + ".csv"
		drawn, _ := os.ReadFile(filepath.Join(dir, name))
		if committed, err := os.ReadFile(filepath.Join("../../../figures", name)); err != nil || !bytes.Equal(drawn, committed) {
			t.Errorf("figures/%s is not what the published trials give; 'isac run' redraws it (%v)", name, err)
		}
	}
}

func TestSweepsThatShareOnlyAPointAreNotDrawn(t *testing.T) {
	ran, dir := writeSweep(t, quickSweep), t.TempDir()
	other := writeSweep(t, strings.Replace(quickSweep, "[4, 6]", "[6, 8]", 1))
	expectExit(t, 0, "sweep", ran, "--data", dir)
	expectExit(t, 1, "figures", other, "--data", dir, "--out", dir)
	if _, stderr := expectExit(t, 0, "table", other, "--data", dir); !strings.Contains(stderr, "only 2 of its 4") {
		t.Errorf("warnings: %s", stderr)
	}
	expectExit(t, 0, "sweep", other, "--data", dir, "--schemes", "fp", "--trials", "1")
	if _, stderr := expectExit(t, 0, "table", other, "--data", dir); !strings.Contains(stderr, "--trials 1") {
		t.Errorf("warnings: %s", stderr)
	}
	if _, stderr := expectExit(t, 0, "figures", other, "--data", dir, "--out", dir); !strings.Contains(stderr, "only 1 of its 2 schemes") {
		t.Errorf("warnings: %s", stderr)
	}
}

func TestFigureNamesTellSolversAndObjectivesApart(t *testing.T) {
	file, dir := writeSweep(t, strings.Replace(quickSweep, "targets = 2", "targets = 0", 1)), t.TempDir()
	for flags, want := range map[string]string{"--objective db": "quick-sinr-db.pdf", "--solver alm --objective linear": "quick-sinr-converged-linear.pdf"} {
		args := append(strings.Fields(flags), file, "--data", dir)
		expectExit(t, 0, append([]string{"sweep"}, args...)...)
		if stdout, _ := expectExit(t, 0, append([]string{"figures", "--out", dir}, args...)...); stdout != filepath.Join(dir, want)+"\n" {
			t.Errorf("%s wrote %s", flags, stdout)
		}
	}
}

func TestFiguresOfProblemsThatOnlyALMSolves(t *testing.T) {
	const small = "snr --antennas 4 --users 2 --targets 1 --clutter 0 --radar-streams 1 --schemes pr --trials 1 "
	for flags, want := range map[string][2]string{
		"--subcarriers 2": {"-sinr-converged.csv", "2 subcarriers"},
		"--objective power --min-sinr-db -30 --min-scnr-db -30": {"-transmit-power-dbm-converged-power.csv", "minimize the transmit power"},
	} {
		dir := t.TempDir()
		args := append(strings.Fields(small+flags), "--data", dir)
		expectExit(t, 0, append([]string{"sweep"}, args...)...)
		stdout, stderr := expectExit(t, 0, append([]string{"figures", "--out", dir}, args...)...)
		files, _ := filepath.Glob(filepath.Join(dir, "snr-*"+want[0]))
		if len(files) != 1 || strings.Contains(stderr, "ep-prmgd") {
			t.Fatalf("%s wrote\n%s\nand warned\n%s", flags, stdout, stderr)
		}
		if drawn, _ := os.ReadFile(files[0]); !bytes.Contains(drawn, []byte(want[1])) {
			t.Errorf("%s: the figure is\n%s", flags, drawn)
		}
	}
}

// The sample of alm is deleted first, as in a store that an earlier release wrote.
func TestFiguresSayWhenTrialsLieFarBelowALM(t *testing.T) {
	file, dir := writeSweep(t, quickSweep), t.TempDir()
	args := []string{file, "--data", dir, "--power-dbm", "70"}
	expectExit(t, 0, append([]string{"sweep"}, args...)...)
	samples, _ := filepath.Glob(filepath.Join(dir, "*.alm.csv"))
	for _, path := range samples {
		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
	}
	_, stderr := expectExit(t, 0, append([]string{"figures", "--out", dir}, args...)...)
	const want = "below the objective that alm reaches"
	if drawn, _ := os.ReadFile(filepath.Join(dir, "quick-power-dbm_70-sinr.csv")); !strings.Contains(stderr, want) || !bytes.Contains(drawn, []byte(want)) {
		t.Errorf("the warnings are %q, and the figure is\n%s", stderr, drawn)
	}
}
