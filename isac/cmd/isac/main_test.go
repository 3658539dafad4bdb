package main

import (
	"fmt"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

func TestExitStatus(t *testing.T) {
	t.Setenv("PATH", t.TempDir()) // no Jupyter
	for _, c := range []struct {
		line           string
		status         int
		stdout, stderr string
	}{
		{"", 0, "Available Commands", ""},
		{"run --help", 0, "NOTEBOOK", ""},
		{"--version", 0, fmt.Sprintf("numerics %d, kernel", isac.NumericsVersion), ""},
		{"rnu", 2, "", "unknown command"},
		{"run --nonsense", 2, "", "isac run --help"},
		{"run --workers many", 2, "", "--workers"},
		{"run --workers 0", 2, "", "at least 1"},
		{"init", 2, "", "1 arg"},
		{"lab tour", 2, "", "unexpected argument"},
		{"kernel --name a/b", 2, "", "--name"},
		{"run no/such.ipynb", 1, "", "no/such.ipynb"},
		{"run main.go", 1, "", "not a Jupyter notebook"},
		{"lab", 1, "", "pipx install jupyterlab"},
	} {
		var stdout, stderr strings.Builder
		status := execute(t.Context(), strings.Fields(c.line), &stdout, &stderr)
		if status != c.status || !strings.Contains(stdout.String(), c.stdout) || !strings.Contains(stderr.String(), c.stderr) ||
			(status == 0) != (stderr.Len() == 0) || (status != 0) != (stdout.Len() == 0) {
			t.Errorf("isac %s: status %d, stdout %q, stderr %q", c.line, status, &stdout, &stderr)
		}
	}
}
