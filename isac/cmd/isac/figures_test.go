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
	if len(paths) != 16 {
		t.Fatalf("want Figures 3 to 10 twice, got:\n%s", stdout)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".pdf") + ".tex"
		drawn, _ := os.ReadFile(filepath.Join(dir, name))
		if committed, err := os.ReadFile(filepath.Join("../../../figures", name)); err != nil || !bytes.Equal(drawn, committed) {
			t.Errorf("figures/%s is not what the published trials give; 'isac run' redraws it (%v)", name, err)
		}
	}
}
