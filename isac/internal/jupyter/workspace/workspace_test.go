package workspace

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

const goMod = "module " + Module + "\n"

func folder(t *testing.T, files map[string]string) string {
	t.Helper()
	tree := fstest.MapFS{}
	for name, text := range files {
		tree[name] = &fstest.MapFile{Data: []byte(text)}
	}
	dir := t.TempDir()
	if err := os.CopyFS(dir, tree); err != nil {
		t.Fatal(err)
	}
	return dir
}

func expectFiles(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		got[name] = string(data)
		return err
	})
	if err != nil || !maps.Equal(got, want) {
		t.Errorf("files %q, %v; want %q", got, err, want)
	}
}

func TestCreateCopiesTheProductAndOverwritesNothing(t *testing.T) {
	source := folder(t, map[string]string{
		"go.mod": goMod, "notebooks/a.ipynb": "ours", "data/trials/x.csv": "1", "isac/a.go": "go",
		"isac/a_test.go": "", "isac/testdata/x": "", "data/local/x.csv": "", "data/trials/.lock": "", ".git/HEAD": "", "notes.txt": "",
	})
	dir := folder(t, map[string]string{"notebooks/a.ipynb": "mine", "thesis.tex": "mine"})
	for _, written := range []int{3, 0} {
		report, err := Create(t.Context(), source, dir)
		if err != nil || report.Written != written || !slices.Equal(report.Kept, []string{"notebooks/a.ipynb"}) {
			t.Errorf("Create = %+v, %v", report, err)
		}
		expectFiles(t, dir, map[string]string{
			"go.mod": goMod, "notebooks/a.ipynb": "mine", "thesis.tex": "mine", "data/trials/x.csv": "1", "isac/a.go": "go",
		})
	}
}

func TestCreateLeavesAnotherModuleAlone(t *testing.T) {
	theirs := map[string]string{"go.mod": "module thesis\n"}
	dir := folder(t, theirs)
	_, err := Create(t.Context(), folder(t, map[string]string{"go.mod": goMod, "isac/a.go": ""}), dir)
	if err == nil || !strings.Contains(err.Error(), "another Go module") {
		t.Errorf("Create = %v", err)
	}
	expectFiles(t, dir, theirs)
}

func TestRootIsTheNearestModule(t *testing.T) {
	dir := folder(t, map[string]string{"go.mod": goMod, "inner/go.mod": goMod, "inner/notebooks/a.ipynb": ""})
	if root, err := Root(filepath.Join(dir, "inner", "notebooks")); err != nil || root != filepath.Join(dir, "inner") {
		t.Errorf("Root = %q, %v", root, err)
	}
	if _, err := Root(t.TempDir()); err == nil || !strings.Contains(err.Error(), "isac init") {
		t.Errorf("Root outside a module = %v", err)
	}
}
