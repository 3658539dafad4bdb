package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

// testdata/release holds a store of numerics version 1 and two of its tables, as that release wrote them.
func TestStoreOfTheFirstReleaseStaysOpen(t *testing.T) {
	const release, file = "testdata/release/", "testdata/release/sweep.toml"
	dir, merged := t.TempDir(), t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(release+"trials")); err != nil {
		t.Fatal(err)
	}
	wantOld := func(data string, flags ...string) {
		t.Helper()
		for name, view := range map[string]string{"per-trial.csv": "--per-trial", "summary.txt": "--format=text"} {
			out, log := expectExit(t, 0, append([]string{"table", file, "--data", data, view}, flags...)...)
			if want, _ := os.ReadFile(release + name); out != string(want) || !strings.Contains(log, "shows trials of numerics version 1") {
				t.Errorf("%s %q is now\n%s%s", name, flags, out, log)
			}
		}
	}
	wantOld(dir)
	if _, log := expectExit(t, 0, "figures", file, "--data", dir, "--out", t.TempDir()); !strings.Contains(log, "numerics version 1") {
		t.Errorf("figures says %q", log)
	}
	if _, log := expectExit(t, 0, "claims", "--data", dir, "--solver", "alm"); !strings.Contains(log, "8 solves") {
		t.Errorf("claims says %q", log)
	}
	present := fmt.Sprint("--numerics=", isac.NumericsVersion)
	if _, log := expectExit(t, 1, "table", file, "--data", dir, present); !strings.Contains(log, "--numerics 1 selects the 12 trials") {
		t.Errorf("without new trials: %q", log)
	}

	// A few new trials neither join nor hide the old ones; as many take their place.
	expectExit(t, 0, "sweep", file, "--data", dir, "--trials", "1")
	wantOld(dir)
	if out, _ := expectExit(t, 0, "table", file, "--data", dir, present); !strings.Contains(out, "pr,0,1,") {
		t.Errorf("the new trials are\n%s", out)
	}
	expectExit(t, 0, "sweep", file, "--data", dir)
	if _, log := expectExit(t, 0, "table", file, "--data", dir); !strings.Contains(log, "--numerics 1 selects") {
		t.Errorf("with both versions: %q", log)
	}
	wantOld(dir, "--numerics=1")

	if _, log := expectExit(t, 0, "merge", "--data", merged, release+"trials", dir); !strings.Contains(log, "20 trials are of numerics version 1") {
		t.Errorf("merge says %q", log)
	}
	wantOld(merged, "--numerics=1")
	names, _ := filepath.Glob(release + "trials/*")
	for _, name := range names {
		before, _ := os.ReadFile(name)
		if after, err := os.ReadFile(filepath.Join(dir, filepath.Base(name))); err != nil || string(after) != string(before) {
			t.Errorf("the runs changed %s (%v)", name, err)
		}
	}
	expectExit(t, 2, "table", file, "--data", dir, "--numerics", "0")
}
