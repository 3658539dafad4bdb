//go:build unix

package runner

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac/internal/jupyter/notebook"
	"example.com/polarisac/isac/internal/jupyter/workspace"
)

// execute runs a notebook that must succeed, and returns its cells and the log.
func execute(t *testing.T, path string) ([]notebook.Cell, string) {
	t.Helper()
	var log strings.Builder
	if err := Run(t.Context(), []string{path}, 1, io.Discard, &log); err != nil {
		t.Fatal(err)
	}
	n, err := notebook.Parse([]byte(read(t, path)))
	if err != nil {
		t.Fatal(err)
	}
	return n.Cells, log.String()
}

// create writes files, given by their paths in dir.
func create(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
			t.Fatal(err)
		}
	}
}

func TestGoplsIsNotStartedAndStaysOnPath(t *testing.T) {
	bin := t.TempDir()
	create(t, bin, map[string]string{"gopls": "#!/bin/sh\necho \"$1\" >>\"$0.calls\"\n"})
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	execute(t, write(t, "a", "!gopls version"))
	if calls := read(t, filepath.Join(bin, "gopls.calls")); calls != "version\n" {
		t.Errorf("gopls was called with %q", calls)
	}
}

func TestPythonNotebookIsSkipped(t *testing.T) {
	t.Parallel()
	path := write(t, "colab", "!touch ran")
	dir := filepath.Dir(path)
	create(t, dir, map[string]string{"colab.ipynb": strings.Replace(read(t, path),
		"\n \"metadata\": null", `"metadata": {"language_info": {"name": "python"}}`, 1)})
	var log strings.Builder
	err := Run(t.Context(), []string{path}, 1, io.Discard, &log)
	if _, absent := os.Stat(filepath.Join(dir, "ran")); err == nil || absent == nil || !strings.Contains(log.String(), "its language is python") {
		t.Errorf("Run = %v, and printed %q", err, &log)
	}
}

func TestWindowsLineEnds(t *testing.T) {
	t.Parallel()
	const source = "!echo shell\r\n%%\r\nfmt.Println(`a\r\nb`)\r\n"
	cells, _ := execute(t, write(t, "crlf", source))
	if got := cells[0]; got.Source != source || len(got.Outputs) != 1 || got.Outputs[0].Text != "shell\na\nb\n" {
		t.Errorf("%+v", got)
	}
}

func TestCutCharactersGetAWarning(t *testing.T) {
	t.Parallel()
	// The pause makes GoNB's pieces end within a character, as long output does by chance.
	cells, log := execute(t, write(t, "cut", `!printf 'a\345'; sleep 1; printf '\244\251b'`, `!printf 'a\357\277\275b'`))
	cut := strings.Contains(string(cells[0].Outputs[0].Text), "\ufffd")
	if cut != strings.Contains(log, "warning: cut.ipynb, code cell 1 of 2: GoNB split 1 of") || strings.Contains(log, "2 of 2: GoNB") {
		t.Errorf("saved %q, and printed %q", cells[0].Outputs[0].Text, log)
	}
}

func TestALaterCellUpdatesADisplay(t *testing.T) {
	t.Parallel()
	const show = "import \"github.com/janpfeifer/gonb/gonbui\"\n%%%%\ngonbui.UpdateHTML(`id`, `%s`)\ngonbui.Sync()"
	cells, _ := execute(t, write(t, "update", fmt.Sprintf(show, "first"), fmt.Sprintf(show, "second")))
	if first := cells[0].Outputs; len(first) != 1 || !strings.Contains(string(first[0].Data["text/html"]), "second") || len(cells[1].Outputs) != 0 {
		t.Errorf("%s\n%s", first[0].Data, cells[1].Outputs)
	}
}

func TestMissingModuleSaysWhatToType(t *testing.T) {
	t.Parallel()
	root, err := workspace.Root(".")
	if err != nil {
		t.Fatal(err)
	}
	advice := fmt.Sprintf("go -C '%s' get example.org/absent/x", root)
	const absent = "import \"example.org/absent/x\"\n%%\nx.F()"
	for cell, advised := range map[string]bool{
		absent:                  true, // GoNB's `go get` fails
		"%noautoget\n" + absent: true, // its `go build` does
		"%noautoget\nimport \"example.com/polarisac/isac/typo\"\n%%\ntypo.F()": false,
	} {
		err := Run(t.Context(), []string{write(t, "missing", cell)}, 1, io.Discard, io.Discard)
		if err == nil || strings.Contains(err.Error(), advice) != advised || strings.Contains(err.Error(), "lacks a module") != advised {
			t.Errorf("%q: %v", cell, err)
		}
	}
}

func TestGoWorkOfTwoModules(t *testing.T) {
	root, err := workspace.Root(".")
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOWORK", "")
	// The tour's setup cell, but for its imports.
	tour, err := notebook.Parse([]byte(read(t, filepath.Join(root, "notebooks", "01-tour.ipynb"))))
	if err != nil {
		t.Fatal(err)
	}
	setup, _, _ := strings.Cut(tour.Cells[slices.IndexFunc(tour.Cells, notebook.Cell.Runs)].Code(), "\nimport")
	// With a comma in a path, the kernel starts as a stock one does, and the setup cell does the work.
	for _, name := range []string{"my thesis", "Ann's, año 2"} {
		dir := t.TempDir()
		create(t, filepath.Join(dir, name), map[string]string{
			"go.mod":       "module thesis\n",
			"mine/mine.go": "package mine\n\nconst Users = 3\n",
			"a.ipynb": read(t, write(t, "a", setup, `import ("thesis/mine"; "example.com/polarisac/isac")
%%
fmt.Print(mine.Users, isac.NumericsVersion > 0)`)),
		})
		init := exec.Command("go", "work", "init", name, root)
		init.Dir = dir
		if out, err := init.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		if cells, _ := execute(t, filepath.Join(dir, name, "a.ipynb")); cells[1].Outputs[0].Text != "3 true" {
			t.Errorf("%s: %+v", name, cells[1].Outputs)
		}
	}
}
