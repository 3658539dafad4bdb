package experiment

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
)

const childDirVariable = "EXPERIMENT_TEST_DIR"

func childSweep() Sweep {
	sweep := smallSweep(60)
	sweep.Rounds = true
	return sweep
}

// TestMain turns the test binary into a sweeping process for the tests below.
// That process prints a line for each trial once it counts as stored.
func TestMain(m *testing.M) {
	dir := os.Getenv(childDirVariable)
	if dir == "" {
		os.Exit(m.Run())
	}
	_, err := Store{Dir: dir}.Fill(context.Background(), []Sweep{childSweep()}, Options{Workers: 2, Progress: func(p Progress) {
		if p.Done > 0 {
			fmt.Println("stored")
		}
	}})
	if err != nil {
		fmt.Println(err)
		os.Exit(1)
	}
}

func child(t *testing.T, dir string, wrapper ...string) *exec.Cmd {
	args := append(wrapper, must(os.Executable()))
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Env = append(os.Environ(), childDirVariable+"="+dir)
	return cmd
}

func storedTrials(dir string) (n int) {
	for _, s := range must(Store{Dir: dir}.Load(childSweep())).Series {
		n += len(s.Trials)
	}
	return n
}

func TestKilledProcessLosesNoFinishedTrial(t *testing.T) {
	dir, reported := t.TempDir(), 0
	for _, killAfter := range []int{1, 7, 20, 3} {
		cmd := child(t, dir)
		lines := bufio.NewScanner(must(cmd.StdoutPipe()))
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		for n := 1; lines.Scan(); n++ {
			if reported++; n == killAfter {
				_ = cmd.Process.Kill() // it may have finished
			}
		}
		_ = cmd.Wait()
		if n := storedTrials(dir); n < reported {
			t.Fatalf("%d trials are stored, %d were reported", n, reported)
		}
	}
	fill(t, Store{Dir: dir}, Options{}, childSweep())
	wantCleanRun(t, dir, childSweep())
}

func TestProcessesShareAFolder(t *testing.T) {
	dir := t.TempDir()
	children := []*exec.Cmd{child(t, dir), child(t, dir), child(t, dir)}
	for _, cmd := range children {
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
	}
	for _, cmd := range children {
		if err := cmd.Wait(); err != nil {
			t.Error(err)
		}
	}
	wantCleanRun(t, dir, childSweep())
}

// A limit on file size fails a write part-way, as a full disk does.
func TestFailedWriteLosesNoFinishedTrial(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no ulimit")
	}
	dir := t.TempDir()
	output, err := child(t, dir, "sh", "-c", `ulimit -f 4 && exec "$0"`).Output()
	if err == nil || !strings.Contains(string(output), "storing a trial") {
		t.Fatalf("exit: %v; output: %s", err, output)
	}
	if stored, reported := storedTrials(dir), strings.Count(string(output), "stored\n"); stored != reported {
		t.Errorf("%d trials are stored, %d were reported", stored, reported)
	}
	fill(t, Store{Dir: dir}, Options{}, childSweep())
	wantCleanRun(t, dir, childSweep())
}
