package experiment

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

func TestTrialEqualsADirectSolve(t *testing.T) {
	sweep := smallSweep(3)
	sweep.Rounds = true
	results := must(Store{Dir: t.TempDir()}.Run(t.Context(), sweep, Options{}))
	got := must(results.At("fp", 6)).Trials[2]

	scenario := must(smallScenario().Set("antennas", 6))
	problem := must(isac.NewProblem(scenario, must(scenario.Draw(3)), isac.WithScheme(isac.FP())))
	want := must(sweep.Solver.Solve(t.Context(), problem))
	if got.Seed != 3 || got.MinSINRdB != want.MinSINRdB() || got.MinSCNRdB != want.MinSCNRdB() ||
		got.Status != want.Status || got.KKTResidual != want.Certificate.Residual || got.Evaluations != want.Evaluations {
		t.Errorf("stored %+v, solved %v, %v dB", got, want.MinSINRdB(), want.MinSCNRdB())
	}
	if last := len(want.Rounds) - 1; len(got.Rounds) != last+1 || got.Rounds[last].Violation != want.Rounds[last].Violation {
		t.Errorf("stored rounds %v, solved %v", got.Rounds, want.Rounds)
	}
}

func TestBytesDoNotDependOnWorkersOrShards(t *testing.T) {
	sweep := smallSweep(7)
	sweep.Rounds = true
	store := Store{Dir: t.TempDir()}
	for _, index := range []int{3, 1, 2} {
		done := fill(t, store, Options{Workers: 4, Shard: Shard{index, 3}}, sweep).Done
		if done != 9 && done != 10 {
			t.Errorf("shard %d solved %d of 28 trials", index, done)
		}
	}
	wantCleanRun(t, store.Dir, sweep)
}

func TestOnlyMissingTrialsAreSolved(t *testing.T) {
	store := Store{Dir: t.TempDir()}
	relabelled, spelledOut := smallSweep(5), smallSweep(5)
	relabelled.Schemes[0].Label = "Ours"
	spelledOut.Solver, spelledOut.Objective = &isac.EPPRMGD{Rounds: 3, Steps: 4, Penalty: 0.08}, isac.Linear()
	for i, step := range []struct {
		sweep  Sweep
		solved int
	}{{smallSweep(3), 12}, {smallSweep(3), 0}, {smallSweep(5), 8}, {smallSweep(2), 0}, {relabelled, 0}, {spelledOut, 0}} {
		if p := fill(t, store, Options{}, step.sweep); p.Done != step.solved || p.Stored+p.Done != 4*step.sweep.Trials {
			t.Errorf("step %d: %+v, want %d solved", i, p, step.solved)
		}
	}
}

func TestResultsDoNotDependOnWhatWasStored(t *testing.T) {
	more := smallSweep(5)
	more.Rounds = true
	warm := Store{Dir: t.TempDir()}
	fill(t, warm, Options{}, more)
	got := must(warm.Run(t.Context(), smallSweep(2), Options{}))
	if want := must(Store{Dir: t.TempDir()}.Run(t.Context(), smallSweep(2), Options{})); !reflect.DeepEqual(got, want) {
		t.Errorf("from a warm store %+v, from a cold one %+v", got, want)
	}
}

func TestRoundsAreAddedToStoredTrials(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, smallSweep(3)
	fill(t, store, Options{}, sweep)
	sweep.Rounds = true
	fill(t, store, Options{}, sweep)
	wantCleanRun(t, store.Dir, sweep)
}

func TestPaperSweepsShareTheirPoints(t *testing.T) {
	var p plan
	for _, sweep := range Sweeps() {
		p.include(sweep, must(sweep.series()))
	}
	solves, withRounds := 0, 0
	for task, seed := range p.trials() {
		if solves++; len(task.entries(Trial{Seed: seed})) == 2 {
			withRounds++
		}
	}
	// 4 + 7 + 4 + 4 + 11 points, of which five are the default one.
	if solves != 26*7*500 || withRounds != 4*500 {
		t.Errorf("%d solves, %d with rounds", solves, withRounds)
	}
}

func TestPublishedTrialsAreReadAndNeverWritten(t *testing.T) {
	store := WorkspaceStore(t.TempDir())
	fill(t, Store{Dir: store.Published}, Options{}, smallSweep(2))
	before := contents(store.Published)

	fill(t, store, Options{}, smallSweep(2))
	if _, err := os.Stat(store.Dir); err == nil {
		t.Error("a run with nothing to solve made the local folder")
	}
	if p := fill(t, store, Options{}, smallSweep(3)); p.Done != 4 {
		t.Errorf("solved %d trials, want 4", p.Done)
	}
	if n := must(store.Load(smallSweep(0))).Trials(); n != 3 {
		t.Errorf("loaded %d trials, want 3", n)
	}
	if !maps.Equal(before, contents(store.Published)) {
		t.Error("the published folder changed")
	}
}

func TestFailedTrialsAreStoredAndCounted(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, smallSweep(5)
	sweep.Solver = unsolved{errorAt: 2, panicAt: 3, nilAt: 4}
	if p := fill(t, store, Options{}, sweep); p.Failed != 12 {
		t.Errorf("%d failed, want 12", p.Failed)
	}
	if p := fill(t, store, Options{}, sweep); p.Done != 0 {
		t.Errorf("%d failed trials were solved again", p.Done)
	}
	s := must(store.Load(sweep)).Series[0]
	if tally := s.Tally(); tally.Trials != 5 || tally.Failed != 3 || s.Estimate(SINR, MeanDB).N != 2 {
		t.Errorf("tally %+v, estimate %+v", tally, s.Estimate(SINR, MeanDB))
	}
	if got := s.Trials[1].Failure; got != `error: =no "luck", today` {
		t.Errorf("failure is %q", got)
	}
	if got := s.Trials[2].Failure; !strings.Contains(got, "panic: out of range") {
		t.Errorf("failure is %q", got)
	}
}

func TestCancelledRunIsEvenlyFilledAndResumes(t *testing.T) {
	store := Store{Dir: t.TempDir()}
	ctx, cancel := context.WithCancel(t.Context())
	progress, err := store.Fill(ctx, []Sweep{smallSweep(6)}, Options{Workers: 1, Progress: func(p Progress) {
		if p.Done == 10 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || progress.Done != 10 {
		t.Fatalf("stopped with %v after %d", err, progress.Done)
	}
	results := must(store.Load(smallSweep(0)))
	if long, even := len(results.Series[0].Trials), must(results.Balanced()); long != 3 || len(even.Series[0].Trials) != 2 {
		t.Errorf("the first series has %d trials, and %d when balanced", long, len(even.Series[0].Trials))
	}
	if p := fill(t, store, Options{}, smallSweep(6)); p.Done != 14 {
		t.Errorf("resuming solved %d, want 14", p.Done)
	}
	wantCleanRun(t, store.Dir, smallSweep(6))
}

func TestScenarioWithoutTargets(t *testing.T) {
	sweep := smallSweep(2)
	sweep.Setting, sweep.Values, sweep.Rounds = "targets", []float64{0}, true
	s := must(Store{Dir: t.TempDir()}.Run(t.Context(), sweep, Options{})).Series[0]
	if s.Tally().Failed != 0 || s.Estimate(SINR, MeanDB).N != 2 || s.Estimate(SCNR, MeanDB).N != 0 {
		t.Errorf("trials are %+v", s.Trials)
	}
}

func TestRecheck(t *testing.T) {
	s := must(Store{Dir: t.TempDir()}.Run(t.Context(), smallSweep(2), Options{})).Series[3]
	if check := must(s.Recheck(t.Context(), 2)); !check.Identical() {
		t.Errorf("%+v", check)
	}
	s.Trials[1].MinSCNRdB += 1e-13
	if must(s.Recheck(t.Context(), 2)).Identical() {
		t.Error("a changed trial passes")
	}
	_, err := s.Recheck(t.Context(), 3)
	wantError(t, err, "seed 3")
}

func TestBadSweeps(t *testing.T) {
	for want, change := range map[string]func(*Sweep){
		"trials is 0":       func(s *Sweep) { s.Trials = 0 },
		"trials is -1":      func(s *Sweep) { s.Trials = -1 },
		"no values":         func(s *Sweep) { s.Values = nil },
		"no setting":        func(s *Sweep) { s.Setting = "" },
		"antenas":           func(s *Sweep) { s.Setting = "antenas" },
		"antennas = 2.5":    func(s *Sweep) { s.Values = []float64{4, 2.5} },
		"4 is listed twice": func(s *Sweep) { s.Values = []float64{4, 4} },
		`named "pr"`:        func(s *Sweep) { s.Methods = []Method{{Objective: isac.Decibel()}} },
		"the array is":      func(s *Sweep) { s.Schemes = []isac.Scheme{{Name: "mine"}} },
		"rounds is -1":      func(s *Sweep) { s.Solver = isac.ALM{Rounds: -1} },
		"nil pointer":       func(s *Sweep) { s.Methods = []Method{{Solver: (*unsolved)(nil)}} },
	} {
		sweep, dir := smallSweep(1), filepath.Join(t.TempDir(), "new")
		change(&sweep)
		_, err := Store{Dir: dir}.Run(t.Context(), sweep, Options{})
		wantError(t, err, want, `sweep "small"`)
		if len(contents(dir)) > 0 {
			t.Errorf("%s: the refused sweep left files", want)
		}
	}
}
