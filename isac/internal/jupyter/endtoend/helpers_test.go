//go:build integration && unix

package endtoend

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac/internal/jupyter/workspace"
)

const tour = "notebooks/01-tour.ipynb"

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run returns the standard output of a command that must succeed.
func run(t *testing.T, dir string, argv ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), argv[0], argv[1:]...)
	cmd.Dir = dir
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%q: %v\n%s%s", argv, err, out, &stderr)
	}
	return strings.TrimSpace(string(out))
}

func read(t *testing.T, elements ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(elements...))
	check(t, err)
	return string(data)
}

func checkout(t *testing.T) string {
	t.Helper()
	root, err := workspace.Root(".")
	check(t, err)
	return root
}

// newWorkspace returns the command, built from the checkout, and a workspace that it made.
// Jupyter's settings and kernels go to scratch folders for the rest of the test.
func newWorkspace(t *testing.T) (isac, dir string) {
	t.Helper()
	for _, name := range []string{"JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_PATH"} {
		t.Setenv(name, t.TempDir())
	}
	isac, dir = filepath.Join(t.TempDir(), "isac"), filepath.Join(t.TempDir(), "my study")
	run(t, checkout(t), "go", "build", "-ldflags=-s", "-o", isac, "./isac/cmd/isac")
	run(t, ".", isac, "init", dir)
	return isac, dir
}

// expectFigure fails unless the tour has exported its PDF into the workspace.
func expectFigure(t *testing.T, dir string) {
	t.Helper()
	entries, err := os.ReadDir(filepath.Join(dir, "figures"))
	check(t, err)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".pdf" && strings.HasPrefix(read(t, dir, "figures", entry.Name()), "%PDF") {
			return
		}
	}
	t.Errorf("no PDF among the figures %v", entries)
}
