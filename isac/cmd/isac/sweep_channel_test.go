package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

var driveFlags = []string{"--channel", "../../../data/examples/drive.npz", "--var", "csi", "--axes", "draw,user,antenna"}

func onDrive(line string, more ...string) []string {
	return slices.Concat(strings.Fields(line), driveFlags, more)
}

func TestSweepOverTheDrawsOfAFile(t *testing.T) {
	dir := t.TempDir()
	file := writeSweep(t, "metrics = ['min_rate']\nlinks = true\n[solver_settings]\nrounds = 2\nsteps = 5\n")
	if _, log := expectExit(t, 0, onDrive("sweep", file, "--data", dir)...); !strings.Contains(log, "120 trials to solve") {
		t.Errorf("want 40 draws of pr, ao and sum: %s", log)
	}
	out, log := expectExit(t, 0, onDrive("table --per-trial --schemes pr", file, "--data", dir)...)
	report, _ := expectExit(t, 0, onDrive("solve --draw 3 --seed 3 --rounds 2 --steps 5 --json")...)
	if third := strings.Split(strings.Split(out, "\n")[3], ","); !strings.Contains(report, `"min_sinr_db": `+third[4]) || strings.Contains(log, "warning") {
		t.Errorf("trial 3 is %v, and draw 3 gives\n%s%s", third, report, log)
	}
	if out, _ := expectExit(t, 0, onDrive("table --per-link --trials 2", file, "--data", dir)...); strings.Count(out, ",user,") != 3*2*4 {
		t.Errorf("the links are\n%s", out)
	}
	if out, _ := expectExit(t, 0, onDrive("figures --schemes pr", file, "--data", dir, "--out", dir)...); !strings.Contains(out, "quick-drive-sinr-cdf_0.pdf") {
		t.Errorf("drew\n%s", out)
	}
	expectExit(t, 1, onDrive("table --conjugate", file, "--data", dir)...)
	expectExit(t, 1, onDrive("table --nmse-db -10", file, "--data", dir)...)
}

func TestFiguresOfAFileLeaveThePapersAlone(t *testing.T) {
	dir := t.TempDir()
	args := []string{"--data", dir, "--solver", "alm", "--schemes", "pr", "--trials", "1", "--nmse-db", "-10", "--metrics", "sum_rate"}
	if _, log := expectExit(t, 0, onDrive("sweep all", args...)...); !strings.Contains(log, "7 trials to solve") || !strings.Contains(log, "leaving out sweep users") {
		t.Errorf("the log is %s", log)
	}
	out, _ := expectExit(t, 0, onDrive("figures snr", append(args, "--out", dir)...)...)
	if !strings.Contains(out, "snr-drive-nmse-db_-10-sum-rate-converged.pdf") || strings.Contains(out, "fig06") {
		t.Errorf("drew\n%s", out)
	}
}

func TestOwnSweepUsageErrors(t *testing.T) {
	for line, want := range map[string]string{
		"sweep antennas":                      "fixes antennas, so it cannot be swept",
		"table tradeoff":                      "rho has no effect",
		"sweep snr --trials 41":               "only 40 channel realizations",
		"sweep snr --schemes dp2":             "needs a polarized channel",
		"sweep snr --power-dbm 3":             "varies snr_db",
		"sweep snr --nmse-db nan":             "--nmse-db is NaN",
		"figures snr --metrics rate":          `unknown metric "rate"`,
		"table snr --metrics detection@often": "false-alarm probability",
	} {
		if _, message := expectExit(t, 2, onDrive(line, "--data", t.TempDir())...); !strings.Contains(message, want) {
			t.Errorf("%s: message is %q, want %q in it", line, message, want)
		}
	}
}

func TestSlurmPassesTheFileAndTheFlagsOn(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no shell")
	}
	script, _ := expectExit(t, 0, onDrive("slurm snr --shards 2 --isac echo --data /d --links --metrics min_rate,detection@1e-3 --nmse-db -5")...)
	cmd := exec.Command("sh", "-c", script)
	cmd.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID=1")
	got, err := cmd.Output()
	path, _ := filepath.Abs(driveFlags[1])
	for _, want := range []string{"--channel " + path, "--axes draw,user,antenna", "--metrics min_rate,detection@1e-3 --links --nmse-db -5 --shard"} {
		if err != nil || !strings.Contains(string(got), want) {
			t.Errorf("the script ran %q (%v), want %q in it", got, err, want)
		}
	}
}

// With one trial a point, a missing shard leaves no hole among the seeds.
func TestShardThatTookWholeSeriesIsMissed(t *testing.T) {
	file, dir := writeSweep(t, quickSweep), t.TempDir()
	expectExit(t, 0, "sweep", file, "--trials", "1", "--data", dir+"/a", "--shard", "1/2")
	if _, log := expectExit(t, 0, "merge", "--data", dir, dir+"/a"); !strings.Contains(log, "2 of 4 series lack trials") {
		t.Errorf("merge says %q", log)
	}
	expectExit(t, 0, "sweep", file, "--trials", "1", "--data", dir)
	expectExit(t, 0, "sweep", file, "--trials", "2", "--data", dir, "--shard", "1/4")
	if _, log := expectExit(t, 0, "table", file, "--data", dir); !strings.Contains(log, "only 1 of 2 trials") {
		t.Errorf("table says %q", log)
	}
}

func TestSizeFlagsAreComparedWithTheChannelFile(t *testing.T) {
	for flag, status := range map[string]int{"--targets=2": 0, "--users=3": 0, "--targets=1": 1, "--users=8": 2, "--antennas=32": 2, "--model=cdl-a": 2} {
		expectExit(t, status, "slurm", "snr", "--shards=1", "--isac=isac", "--data=d", "--channel=../../../data/examples/echoes.npz", flag)
	}
}
