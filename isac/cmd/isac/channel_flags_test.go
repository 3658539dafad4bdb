package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// cases holds files in layouts that researchers publish. Its make.py writes them, and cases.csv with
// the flags and the optimal min SINR of each, by uplink-downlink duality.
const cases = "testdata/cases"

func TestPublishedLayoutsReachTheirOptima(t *testing.T) {
	text, err := os.ReadFile(filepath.Join(cases, "cases.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) != 26 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for _, row := range rows[1:] {
		t.Run(row[0], func(t *testing.T) {
			want, _ := strconv.ParseFloat(row[3], 64)
			got := solveJSON(t, cases, fmt.Sprintf("--channel %%%s %s --noise-dbm %s --solver alm", row[0], row[1], row[2]))
			if math.Abs(*got.MinSINRdB-want) > 0.002 {
				t.Errorf("min SINR is %v dB, want %v", *got.MinSINRdB, want)
			}
		})
	}
}

// Without its flags, a file is refused or doubted, and no message picks a slice or a variable.
func TestPublishedLayoutsAreNotGuessed(t *testing.T) {
	for line, want := range map[string]string{
		"draws_first.mat":                    "isac: testdata/cases/draws_first.mat: H is 10×16×6",
		"sionna_cfr.npy":                     "Say what each axis of 16×4×14×24 holds with --axes",
		"nr_grid.mat":                        "is read only at its first entry",
		"parts_last.npy":                     "holds the real and the imaginary part",
		"first_variable.mat":                 "--var 'NAME', among:\n  A_theta: 16×1×5 complex double\n  Hd: 4×16",
		"cell_of_structs.mat":                "'dataset{:}.FIELD'",
		"two_antenna_users.mat":              "Warning: An axis of 2 in H",
		"quadriga_coeff.mat":                 "Warning: An axis of 2 in coeff",
		"parts_second.npy":                   "Warning: An axis of 2 in H",
		"two_users_many_draws.mat":           "Warning: H is read as 40 users on 8 transmit antennas",
		"parts_apart.mat --var H_real":       "Warning: H_real is real, and H_imag has its shape",
		"two_users_echo.mat":                 "If it is 2 users, 4 transmit antennas, unpolarized, use --ports none",
		"group_per_snapshot.h5 --var snap_*": "as in --var 'snap_*.FIELD'",
		"blocked_user.npy":                   "Warning: There is no path to user 3. --skip-blocked",
	} {
		_, _, stderr := runSolve(t, cases, "--rounds 1 --steps 1 --channel %"+line)
		if !strings.Contains(stderr, want) || strings.Contains(stderr, "(:") || strings.Contains(stderr, "[0") || strings.Contains(stderr, "{1}") {
			t.Errorf("%s: %s\nwant %q", line, stderr, want)
		}
	}
}

func TestReportsGiveTheReading(t *testing.T) {
	const quick = " --rounds 1 --steps 1"
	for line, want := range map[string]readingReport{
		"--channel @echoes.npz":                                  {Axes: "user,user-pol,antenna", EchoAxes: "scatterer,rx-antenna,antenna", Draw: 1, Draws: 1},
		"--channel @drive.npz --axes draw,user,antenna --draw 7": {Axes: "draw,user,antenna", Draw: 7, Draws: 40},
		"--channel @site.npy --axes pool,subcarrier,user-pol,antenna --skip-blocked --users 3 --subcarriers 2": {
			Axes: "pool,subcarrier,user-pol,antenna", Draw: 1, Draws: 1, PoolUsers: []int{2, 9, 3}, SubcarriersRead: []int{9, 25}, FileSubcarriers: 32,
		},
		"--channel %blocked_user.npy --skip-blocked": {Axes: "user,antenna", Draw: 1, Draws: 1, SkippedUsers: []int{3}},
	} {
		var got readingReport
		_, stdout, _ := runSolve(t, cases, line+quick+" --json")
		if err := json.Unmarshal([]byte(stdout), &got); err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: %+v, %v", line, got, err)
		}
		if _, stdout, _ = runSolve(t, cases, line+quick); !strings.Contains(stdout, "Read as --axes "+want.Axes) {
			t.Errorf("%s:\n%s", line, stdout)
		}
	}
	if got := solveJSON(t, cases, "--channel %quadriga_coeff.mat"+quick); !strings.Contains(got.Warnings[0], "An axis of 2") {
		t.Errorf("warnings: %q", got.Warnings)
	}
}

func TestMistakesInReadingFlagsAreUsageErrors(t *testing.T) {
	for line, want := range map[string]string{
		"--axes user,antenna":                   "--axes needs --channel",
		"--draw 2":                              "--draw needs --channel",
		"--channel @drive.npz --draw 0":         "counted from 1",
		"--channel @drive.npz --draw -1":        "counted from 1",
		"--channel @drive.npz --axes=":          "--axes is empty",
		"--channel @drive.npz --axes draw,usre": `did you mean "user"?`,
	} {
		if status, _, stderr := runSolve(t, "", line); status != 2 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, %s", line, status, stderr)
		}
	}
}

func TestChannelFlagsAreWrittenBack(t *testing.T) {
	var flags sweepFlags
	cmd := &cobra.Command{}
	flags.register(cmd, "", "")
	if err := cmd.ParseFlags([]string{"--channel=f.mat", "--var=a b{:}.re", "--imag-var=-im", "--axes=user,antenna", "--user-axis=rows", "--echo-var=g",
		"--echo-imag-var=gi", "--echo-axes=antenna,rx-antenna", "--echo-axis=last", "--ports=blocks", "--conjugate", "--skip-blocked"}); err != nil {
		t.Fatal(err)
	}
	line, err := sweepCommandLine("isac", "snr", flags)
	absolute, _ := filepath.Abs("f.mat")
	if err != nil || !strings.Contains(line, "--channel "+shellWord(absolute)) {
		t.Errorf("%q, %v", line, err)
	}
	flags.channel.reading.VisitAll(func(flag *pflag.Flag) {
		want := " --" + flag.Name + " "
		if flag.NoOptDefVal == "" {
			want += shellWord(flag.Value.String()) + " "
		}
		if !strings.Contains(line+" ", want) {
			t.Errorf("%q is not written back in %q", want, line)
		}
	})
}

func TestSlurmTasksReadTheChannelAsAsked(t *testing.T) {
	file := filepath.Join(cases, "nr_grid.mat")
	script, log := expectExit(t, 0, "slurm", "snr", "--channel", file, "--axes", "draw,draw,user,antenna", "--conjugate",
		"--skip-blocked=false", "--shards", "2", "--data", t.TempDir(), "--isac", "isac")
	absolute, err := filepath.Abs(file)
	if err != nil {
		t.Fatal(err)
	}
	if want := "snr --channel " + shellWord(absolute) + " --axes draw,draw,user,antenna --conjugate \\\n"; !strings.Contains(script, want) {
		t.Errorf("no %q in\n%s", want, script)
	}
	if !strings.Contains(log, "336 realizations") { // 24 × 14
		t.Error(log)
	}
}
