package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestClaimsShowEPLBFGSOnceAClaimHasItsTrials(t *testing.T) {
	dir, point := t.TempDir(), filepath.Join(t.TempDir(), "point.toml")
	if err := os.WriteFile(point, []byte("setting = 'antennas'\nvalues = [64]\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	expectExit(t, 0, "sweep", point, "--schemes", "pr", "--solver", "alm", "--trials", "1", "--data", dir)
	for _, step := range []struct {
		scheme string
		shown  bool
	}{{"pr", false}, {"wop-tilted", true}} {
		expectExit(t, 0, "sweep", point, "--schemes", step.scheme, "--solver", "ep-lbfgs", "--trials", "1", "--data", dir)
		out, log := expectExit(t, 0, "claims", "--data", dir, "--format", "csv")
		if strings.Contains(out, "wop-tilted at M = 64,3.7 dB,ep-lbfgs,mean-db,1,") != step.shown || strings.Contains(out, "ep-lbfgs") != step.shown {
			t.Errorf("after %s:\n%s\n%s", step.scheme, log, out)
		}
	}
}
