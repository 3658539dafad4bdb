package experiment

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func smallScenario() isac.Scenario {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams = 4, 4, 2, 2, 1, 2
	return s
}

// smallSweep has four series of quick solves.
func smallSweep(trials int) Sweep {
	return Sweep{
		Name: "small", Scenario: smallScenario(), Setting: "antennas", Values: []float64{4, 6},
		Schemes: []isac.Scheme{isac.PR(), isac.FP()}, Solver: isac.EPPRMGD{Rounds: 3, Steps: 4}, Trials: trials,
	}
}

// unsolved answers with the start, and misbehaves at the seeds it is told.
type unsolved struct{ errorAt, panicAt, nilAt uint64 }

func (unsolved) Name() string { return "start" }

func (u unsolved) Solve(_ context.Context, p *isac.Problem) (*isac.Result, error) {
	switch p.Seed() {
	case u.errorAt:
		return nil, errors.New("=no \"luck\",\ntoday")
	case u.panicAt:
		panic("out of range")
	case u.nilAt:
		return nil, nil
	}
	return p.NewResult(u, p.Start())
}

func fill(t testing.TB, store Store, options Options, sweeps ...Sweep) Progress {
	t.Helper()
	progress, err := store.Fill(t.Context(), sweeps, options)
	if err != nil {
		t.Fatal(err)
	}
	return progress
}

// contents returns a folder's files, without the lock.
func contents(dir string) map[string]string {
	files := map[string]string{}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if entry.Name() != ".lock" {
			files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
		}
	}
	return files
}

// wantCleanRun checks that dir holds the very bytes of one undisturbed run.
func wantCleanRun(t *testing.T, dir string, sweeps ...Sweep) {
	t.Helper()
	clean := t.TempDir()
	fill(t, Store{Dir: clean}, Options{Workers: 1}, sweeps...)
	got, want := contents(dir), contents(clean)
	if maps.Equal(got, want) {
		return
	}
	for name := range want {
		if got[name] != want[name] {
			t.Fatalf("%s is\n%s\nwant\n%s", name, got[name], want[name])
		}
	}
	t.Fatalf("the folder has %d files, want %d", len(got), len(want))
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("error is %v, want one with %q", err, part)
		}
	}
}

func firstKey(sweep Sweep) key { return must(sweep.series())[0].key }

func rewrite(t *testing.T, path string, change func(string) string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(change(string(must(os.ReadFile(path))))), 0o666); err != nil {
		t.Fatal(err)
	}
}

// seriesOf makes a series whose SINR and SCNR both have these values.
func seriesOf(values ...float64) Series {
	var s Series
	for i, x := range values {
		s.Trials = append(s.Trials, Trial{Seed: uint64(i + 1), Status: isac.Converged, MinSINRdB: x, MinSCNRdB: x})
	}
	return s
}
