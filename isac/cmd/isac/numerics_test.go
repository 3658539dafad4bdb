package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

// A sweep of the first release has three series in data/local, and had its fourth among the published trials.
func TestTrialsThatWerePublishedCanBeRestored(t *testing.T) {
	release, err := filepath.Abs("testdata/release")
	if err != nil {
		t.Fatal(err)
	}
	file := filepath.Join(release, "sweep.toml")
	text, _ := os.ReadFile(file)
	onePoint := writeSweep(t, strings.NewReplacer("[0, 10]", "[10]", `"pr", "fp"`, `"pr"`).Replace(string(text)))
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("go.mod", []byte("module mine\n"), 0o666), os.CopyFS("data/local", os.DirFS(release+"/trials"))); err != nil {
		t.Fatal(err)
	}
	expectExit(t, 0, "sweep", onePoint, "--data", "data/trials", "--trials", "20")
	for _, suffix := range []string{".json", ".csv", ".rounds.csv"} {
		if err := os.Remove("data/local/ep-prmgd-pr-6a44f64a201720bd" + suffix); err != nil {
			t.Fatal(err)
		}
	}
	if out, log := expectExit(t, 0, "table", file); !strings.Contains(out, "fp,10,3,") || strings.Contains(out, "pr,10,") || !strings.Contains(log, "to restore them") {
		t.Errorf("before the merge:\n%s%s", out, log)
	}
	expectExit(t, 0, "merge", "--data", "data/local", release+"/trials")
	want, _ := os.ReadFile(release + "/per-trial.csv")
	if out, log := expectExit(t, 0, "table", file, "--per-trial"); out != string(want) || strings.Contains(log, "warning") {
		t.Errorf("after the merge:\n%s%s", out, log)
	}
}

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
