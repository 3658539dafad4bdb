//go:build integration && amd64 && !amd64.v3

package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

// One seed covers every point, scheme and solver.
func TestReproduceGivesThePublishedRows(t *testing.T) {
	dir := t.TempDir()
	stdout, _ := expectExit(t, 0, "reproduce", dir, "--trials", "1")
	if strings.Count(stdout, ".pdf\n") != 29 || !strings.Contains(stdout, "inconclusive") {
		t.Errorf("output:\n%s", stdout)
	}
	published, _ := filepath.Glob("../../../data/trials/*.csv")
	if len(published) < 2*182 {
		t.Fatalf("only %d published files", len(published))
	}
	for _, path := range published {
		manifest, _ := os.ReadFile(strings.TrimSuffix(strings.TrimSuffix(path, ".csv"), ".rounds") + ".json")
		if !bytes.Contains(manifest, fmt.Appendf(nil, `"numerics": %d,`, isac.NumericsVersion)) {
			continue // an older version's trials cannot be solved again
		}
		want, _ := os.ReadFile(path)
		got, err := os.ReadFile(filepath.Join(dir, "trials", filepath.Base(path)))
		if err != nil || bytes.Count(got, []byte("\n")) != 2 || !bytes.HasPrefix(want, got) {
			t.Errorf("%s starts otherwise than\n%s(%v)", path, got, err)
		}
	}
}
