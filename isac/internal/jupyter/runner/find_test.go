package runner

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func TestFind(t *testing.T) {
	root := filepath.Join(t.TempDir(), "my [copy]")
	tree := fstest.MapFS{"go.mod": {}, "data/x": {}, "mine/own.ipynb": {}}
	for _, name := range []string{"01-tour", "02-tour-notes", "03-data", "10-load", "11-tradeoff", ".hidden"} {
		tree["notebooks/"+name+extension] = &fstest.MapFile{}
	}
	if err := os.CopyFS(root, tree); err != nil {
		t.Fatal(err)
	}
	t.Chdir(root)
	for names, want := range map[string]string{
		"":                        "01-tour, 02-tour-notes, 03-data, 10-load, 11-tradeoff",
		"tour":                    "01-tour",
		"1":                       "01-tour",
		"10 TRA":                  "10-load, 11-tradeoff",
		"01 01-tour.ipynb":        "01-tour",
		"notebooks/10-load.ipynb": "10-load",
		"mine":                    "own",
		"data":                    "03-data",
		"to":                      `"to" could mean 01-tour, 02-tour-notes`,
		"mine/tour":               `no notebook at "mine/tour"`,
		"x":                       `no notebook is called "x"; there are 01-tour, 02-tour-notes, 03-data, 10-load, 11-tradeoff`,
	} {
		paths, err := Find(strings.Fields(names))
		got := titles(paths)
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("Find(%s) = %s, want %s", names, got, want)
		}
	}
}
