package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const quickSweep = `setting = "antennas"
values = [4, 6]
schemes = ["pr", "fp"]
trials = 3
[scenario]
users = 2
targets = 2
clutter = 1
radar_streams = 2
[solver_settings]
rounds = 2
steps = 5
`

func writeSweep(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "quick.toml")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// expectExit runs a command line and returns its standard output and error.
func expectExit(t *testing.T, want int, args ...string) (string, string) {
	t.Helper()
	var stdout, stderr strings.Builder
	if status := execute(t.Context(), args, &stdout, &stderr); status != want {
		t.Fatalf("%q exits with %d, want %d: %s", args, status, want, &stderr)
	}
	return stdout.String(), stderr.String()
}

func TestShardsMergeToTheSingleRunsTable(t *testing.T) {
	file, dir := writeSweep(t, quickSweep), t.TempDir()
	expectExit(t, 0, "sweep", file, "--data", dir+"/single")
	expectExit(t, 0, "sweep", file, "--data", dir+"/a", "--shard", "1/2")
	expectExit(t, 0, "sweep", file, "--data", dir+"/b", "--shard", "2/2", "--workers", "3")
	expectExit(t, 0, "merge", "--data", dir+"/merged", dir+"/b", dir+"/a")
	single, _ := expectExit(t, 0, "table", file, "--data", dir+"/single")
	if merged, _ := expectExit(t, 0, "table", file, "--data", dir+"/merged"); merged != single {
		t.Errorf("merged:\n%s\nsingle:\n%s", merged, single)
	}
	rows, err := csv.NewReader(strings.NewReader(single)).ReadAll()
	if err != nil || len(rows) != 5 || !slices.Equal(rows[0][:4], []string{"scheme", "x", "trials", "min_sinr_db"}) ||
		!slices.Equal(rows[4][:3], []string{"fp", "6", "3"}) {
		t.Errorf("table:\n%s", single)
	}

	expectExit(t, 0, "sweep", writeSweep(t, strings.Replace(quickSweep, "clutter = 1", "clutter = 2", 1)), "--data", dir+"/c", "--shard", "2/2")
	if _, message := expectExit(t, 1, "merge", "--data", dir+"/mixed", dir+"/a", dir+"/c"); !strings.Contains(message, `"clutter": 2`) {
		t.Errorf("refusal is %q", message)
	}
}

func TestTableViews(t *testing.T) {
	file, dir := writeSweep(t, "rounds = true\n"+quickSweep), t.TempDir()
	expectExit(t, 0, "sweep", file, "--data", dir)
	for flags, lines := range map[string]int{
		"--gaps pr": 3, "--per-trial": 13, "--per-trial --trials 1": 5, "--per-round": 9,
		"--schemes fp --average median": 3, "--format markdown": 6, "--format latex": 10, "--format text": 5,
	} {
		if out, _ := expectExit(t, 0, append([]string{"table", file, "--data", dir}, strings.Fields(flags)...)...); strings.Count(out, "\n") != lines {
			t.Errorf("%s: want %d lines:\n%s", flags, lines, out)
		}
	}
	expectExit(t, 1, "table", file, "--data", dir, "--solver", "alm")
}

func TestDefaultSweepLeavesThePublishedFolderAlone(t *testing.T) {
	file := writeSweep(t, quickSweep)
	t.Chdir(t.TempDir())
	if err := os.WriteFile("go.mod", []byte("module mine\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	expectExit(t, 0, "sweep", file, "--data", "data/trials", "--trials", "2")
	if _, log := expectExit(t, 0, "sweep", file); !strings.Contains(log, "4 trials to solve, 8 already stored") {
		t.Errorf("log is %q", log)
	}
	both, _ := expectExit(t, 0, "table", file)
	published, _ := expectExit(t, 0, "table", file, "--data", "data/trials")
	if !strings.Contains(both, "pr,4,3,") || !strings.Contains(published, "pr,4,2,") {
		t.Errorf("both folders:\n%s\npublished:\n%s", both, published)
	}
}

func TestExperimentUsageErrors(t *testing.T) {
	dir := t.TempDir()
	for line, want := range map[string]string{
		"sweep antenas":                "antennas, snr",
		"sweep snr --trials 0":         "--trials is 0",
		"sweep snr --shard 0/2":        "I from 1",
		"sweep snr --shard 3/2":        "I from 1",
		"sweep snr --schemes pr,xx":    `"xx"`,
		"sweep snr --schemes pr,pr":    `named "pr"`,
		"sweep snr --solver newton":    `"newton"`,
		"sweep snr --workers -1":       "--workers",
		"table all":                    "one sweep",
		"table snr --per-round":        "keeps its outer iterations",
		"table snr --average mode":     `"mode"`,
		"claims --format pdf":          `"pdf"`,
		"slurm snr":                    "--shards",
		"slurm snr --shards 2 --isac=": "go run",
		"merge":                        "at least 1",
	} {
		if _, message := expectExit(t, 2, append(strings.Fields(line), "--data", dir)...); !strings.Contains(message, want) {
			t.Errorf("%s: message is %q, want %q in it", line, message, want)
		}
	}
}

func TestClaimsFromPartOfTheExperiments(t *testing.T) {
	dir := t.TempDir()
	expectExit(t, 1, "claims", "--data", dir)
	expectExit(t, 0, "sweep", "convergence", "--trials", "1", "--data", dir)
	out, log := expectExit(t, 0, "claims", "--data", dir, "--format", "csv")
	if rows := strings.Count(out, "\n") - 1; rows < 40 || strings.Count(out, ",inconclusive,") != rows || !strings.Contains(log, "solver alm") {
		t.Errorf("%s\n%s", log, out)
	}
}

func TestSlurmScriptPassesPathsAsText(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no shell")
	}
	data := filepath.Join(t.TempDir(), "it's $HOME; `id` %d\n#")
	script, _ := expectExit(t, 0, "slurm", "snr", "--shards", "4", "--solver", "alm", "--data", data, "--isac", "echo")
	cmd := exec.Command("sh", "-c", script)
	cmd.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=3", "SLURM_CPUS_PER_TASK=8")
	got, err := cmd.Output()
	if want := "sweep snr --solver alm --shard 3/4 --workers 8 --data " + data + "/shard-3\n"; err != nil || string(got) != want {
		t.Errorf("the script ran %q (%v), want %q", got, err, want)
	}
}

func TestMissingShardIsReported(t *testing.T) {
	file, dir := writeSweep(t, "solver = 'alm'\n"+quickSweep), t.TempDir() // another solver would get a warning of its own
	merge := []string{"merge", "--data", dir}
	for i := 1; i <= 4; i++ {
		merge = append(merge, fmt.Sprint(dir, "/shard-", i))
		expectExit(t, 0, "sweep", file, "--trials", "8", "--data", merge[len(merge)-1], "--shard", fmt.Sprint(i, "/4"))
	}
	for _, c := range []struct {
		args []string
		want string
	}{
		{merge[:len(merge)-1], "with holes at seed"},
		{[]string{"table", file, "--data", dir, "--trials", "8"}, "4 of 4 series lack trials: pr at 4 has only 6 of 8 trials, with holes at seed 4, 8"},
		{merge, ""},
		{[]string{"table", file, "--data", dir, "--trials", "8"}, ""},
		{[]string{"table", file, "--data", dir, "--trials", "9"}, "only 8 of 9 trials"},
		{[]string{"slurm", file, "--data", dir, "--isac", "isac", "--shards", "1000"}, ""},
		{[]string{"slurm", file, "--data", dir, "--isac", "isac", "--shards", "1001"}, "MaxArraySize"},
	} {
		if _, log := expectExit(t, 0, c.args...); !strings.Contains(log, c.want) || strings.Contains(log, "warning") != (c.want != "") {
			t.Errorf("%q: the log is %q, want %q", c.args, log, c.want)
		}
	}
}

func TestRepairedSolverAndTiltedUsers(t *testing.T) {
	dir := t.TempDir()
	args := []string{writeSweep(t, "solver = 'ep-lbfgs'\n"+quickSweep), "--schemes", "wop,wop-tilted", "--data", dir}
	expectExit(t, 0, append([]string{"sweep"}, args...)...)
	if out, _ := expectExit(t, 0, append([]string{"table", "--solver", "ep-lbfgs"}, args...)...); !strings.Contains(out, "wop-tilted,6,3,") {
		t.Errorf("table:\n%s", out)
	}
	if out, _ := expectExit(t, 0, append([]string{"figures", "--out", dir}, args...)...); !strings.Contains(out, "quick-sinr-lbfgs.pdf") {
		t.Errorf("figures:\n%s", out)
	}
}

func TestVariantFlags(t *testing.T) {
	file, dir := writeSweep(t, "solver = 'ep-lbfgs'\n"+strings.Replace(quickSweep, `schemes = ["pr", "fp"]`, "", 1)), t.TempDir()
	variant := strings.Fields("--user-weights 2,1 --antenna-power-dbm 22 --polarization elliptical")
	with := func(line string) []string {
		return slices.Concat(strings.Fields(line), []string{file, "--data", dir, "--trials", "1"}, variant)
	}
	expectExit(t, 0, with("sweep")...)
	out, log := expectExit(t, 0, with("table --per-trial")...)
	if strings.Count(out, "\n") != 1+6*2 || log != "" {
		t.Errorf("want the six schemes that take weights:\n%s%s", out, log)
	}
	manifests, _ := filepath.Glob(dir + "/ep-lbfgs-pr-*.json")
	manifest, _ := os.ReadFile(manifests[0])
	for _, want := range []string{`"elliptical":true`, `"user_weights":[2,1]`, `"antenna_power_dbm":22`} {
		if !strings.Contains(strings.Join(strings.Fields(string(manifest)), ""), want) {
			t.Errorf("the manifest lacks %s:\n%s", want, manifest)
		}
	}
	if out, _ := expectExit(t, 0, with("figures --schemes pr --out "+dir)...); !strings.Contains(out, "polarization_elliptical") {
		t.Errorf("drew\n%s", out)
	}
	script, _ := expectExit(t, 0, with("slurm --shards 2 --isac isac")...)
	for i := 0; i < len(variant); i += 2 {
		if !strings.Contains(script, variant[i]+" "+variant[i+1]) {
			t.Errorf("the script lacks %s:\n%s", variant[i], script)
		}
	}
	expectExit(t, 1, "table", file, "--data", dir, "--schemes", "pr")
	if _, message := expectExit(t, 2, with("sweep --schemes sum")...); !strings.Contains(message, "takes no user weights") {
		t.Errorf("message is %q", message)
	}
}

func TestSweepPrintsTheWarningsOfItsTrials(t *testing.T) {
	for flags, want := range map[string]string{
		"--schemes pr": "Use the solver alm",
		"--schemes pr --solver alm --noise-dbm 120": "noise",
	} {
		_, log := expectExit(t, 0, append([]string{"sweep", writeSweep(t, quickSweep), "--data", t.TempDir()}, strings.Fields(flags)...)...)
		if _, warnings, _ := strings.Cut(log, "warning:"); !strings.Contains(warnings, want) {
			t.Errorf("%s: no warning with %q in %s", flags, want, log)
		}
	}
}
