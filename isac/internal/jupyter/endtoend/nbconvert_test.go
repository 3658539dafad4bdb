//go:build integration && unix

package endtoend

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// debianPython is the interpreter that Debian's Jupyter belongs to.
func debianPython(t *testing.T) string { return run(t, ".", "sh", "-c", "command -pv python3") }

// convertTour executes the tour with Debian's nbconvert, on the kernel that it finds.
func convertTour(t *testing.T, dir string) {
	t.Helper()
	executed := run(t, dir, debianPython(t), "-m", "nbconvert", "--to", "notebook", "--execute", "--stdout",
		"--ExecutePreprocessor.timeout=600", tour)
	expectFigure(t, dir)
	for _, output := range []string{`"image/png": "`, "<table"} {
		if got, want := strings.Count(executed, output), strings.Count(read(t, dir, tour), output); got != want || got == 0 {
			t.Errorf("%d outputs with %s, where `isac run` gave %d", got, output, want)
		}
	}
}

func TestRegisteredKernel(t *testing.T) {
	isac, dir := newWorkspace(t)
	run(t, checkout(t), isac, "kernel")
	run(t, checkout(t), isac, "kernel") // updates its own
	// Registered from the checkout, it must serve this workspace.
	const start = `
import nbclient, nbformat, sys
notebook = nbformat.read(sys.argv[1], 4)
setup = next(cell for cell in notebook.cells if cell.cell_type == "code")
sources = '%%\nnb.Show(nb.Text("%s", nb.Path()))', 'import "example.org/absent"\n%%\nabsent.F()'
notebook.cells = [setup, *map(nbformat.v4.new_code_cell, sources)]
nbclient.execute(notebook, cwd="notebooks", allow_errors=True)
print(notebook.cells[1].outputs[0].data["text/plain"], *notebook.cells[2].outputs[0].traceback, sep="\n")`
	root, failure, _ := strings.Cut(run(t, dir, debianPython(t), "-c", start, tour), "\n")
	if root != dir {
		t.Errorf("the cell ran in %q, want %q", root, dir)
	}
	if advice := "go -C '" + dir + "' get example.org/absent"; !strings.Contains(failure, advice) {
		t.Errorf("no %q in\n%s", advice, failure)
	}
}

func TestStockKernel(t *testing.T) {
	isac, dir := newWorkspace(t)
	bin := t.TempDir()
	run(t, dir, "go", "build", "-ldflags=-s", "-o", bin, "tool")
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	home := t.TempDir()
	run(t, dir, "env", "HOME="+home, "JUPYTER_DATA_DIR="+home, "gonb", "--install", "--force_deps")
	t.Setenv("JUPYTER_DATA_DIR", home)
	stock := read(t, home, "kernels", "gonb", "kernel.json")
	convertTour(t, dir)

	cmd := exec.Command(isac, "kernel")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err == nil || read(t, home, "kernels", "gonb", "kernel.json") != stock {
		t.Errorf("isac kernel did not leave the stock kernel alone: %s", out)
	}
	if out := run(t, dir, isac, "kernel", "--name", "beside"); !strings.Contains(out, filepath.Join(home, "kernels", "beside")) {
		t.Error(out)
	}
}

func TestNotebooksAreValid(t *testing.T) {
	const validate = `
import glob, nbformat, warnings
warnings.simplefilter("error")
for path in glob.glob("notebooks/*.ipynb"):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    setup = next(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert "go work init" in setup and "%noautoget" in setup, path + " cannot run on a stock kernel"
    print(path)`
	if valid := run(t, checkout(t), debianPython(t), "-c", validate); !strings.Contains(valid, tour) {
		t.Errorf("validated only %q", valid)
	}
}
