package experiment

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// runWarned returns a run's first series, and what the run warned of.
func runWarned(t *testing.T, store Store, sweep Sweep) (first Series, warnings string) {
	t.Helper()
	results := must(store.Run(t.Context(), sweep, Options{Warn: func(text string) { warnings += text }}))
	return results.Series[0], warnings
}

// No key can see this variable.
var offsetDB float64

func offsetSINR(r *isac.Result, _ Draw) float64 { return r.MinSINRdB() + offsetDB }

func TestMetricThatReadsAChangedGlobalIsSolvedAgain(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, loneUser()
	sweep.Draws, sweep.OwnMetrics = gains{1, 2}, []OwnMetric{{Name: "mine_db", Value: offsetSINR}}
	offsetDB = 0
	run1(t, store, sweep)
	if p := fill(t, store, Options{Warn: func(text string) { t.Error(text) }}, sweep); p.Stored != 2 {
		t.Errorf("without a change: %+v", p)
	}

	offsetDB = 5
	s, warning := runWarned(t, store, sweep)
	wantValues(t, s, "mine_db", isac.DB(20)+5, isac.DB(80)+5)
	aside := filepath.Join(store.Dir, "set-aside", "1")
	wantError(t, errors.New(warning), "the metric mine_db", "out of date", "seed 1", "mine_db = 18.01", aside)
	wantValues(t, must(store.Load(sweep)).Series[0], "mine_db", isac.DB(20)+5, isac.DB(80)+5)
	wantValues(t, must(Store{Dir: aside}.Load(sweep)).Series[0], "mine_db", isac.DB(20), isac.DB(80))

	// Published trials cannot be moved, and must not be returned either.
	offsetDB = 7
	s, _ = runWarned(t, Store{Dir: t.TempDir(), Published: aside}, sweep)
	wantValues(t, s, "mine_db", isac.DB(20)+7, isac.DB(80)+7)
}

// backedOff scales the initial beamformer by a number that it reads from a file.
type backedOff struct{ file string }

func (backedOff) Name() string { return "backed-off" }

func (b backedOff) Solve(_ context.Context, p *isac.Problem) (*isac.Result, error) {
	d := p.Start()
	d.W = cmat.Scale(1/float64(len(must(os.ReadFile(b.file)))), d.W)
	return p.NewResult(b, d)
}

func TestSolverThatReadsAChangedFileIsSolvedAgain(t *testing.T) {
	store, sweep, file := Store{Dir: t.TempDir()}, smallSweep(3), filepath.Join(t.TempDir(), "scale")
	sweep.Schemes, sweep.Methods = sweep.Schemes[:1], []Method{{Solver: backedOff{file}}}
	for _, step := range []struct {
		text   string
		links  bool
		solved int
	}{{"1", false, 12}, {"1", false, 0}, {"12", false, 6}, {"123", true, 12}} {
		if err := os.WriteFile(file, []byte(step.text), 0o666); err != nil {
			t.Fatal(err)
		}
		sweep.Links = step.links
		if p := fill(t, store, Options{}, sweep); p.Done != step.solved {
			t.Errorf("%+v: solved %d", step, p.Done)
		}
		for _, s := range must(store.Load(sweep)).Curve("backed-off") {
			wantSameAgain(t, s, 2, "look for a stale trial")
		}
	}
}

// broadside has one user at broadside, so H does not depend on the spacing. The echoes do.
func broadside(spacing float64) Sweep {
	sweep, J := loneUser(), isac.Depolarization(0.1, [2][2]float64{})
	sweep.Trials = 1
	sweep.Channel = func(Draw) (*isac.Channel, error) {
		scenario := smallScenario()
		scenario.Spacing = spacing
		return scenario.Channel(isac.Scene{
			Users: [][]isac.Path{{{Gain: 1, J: J}}}, Targets: []isac.Path{{Angle: 0.5, Gain: 1, J: J}}, Clutter: []isac.Path{{Angle: 0.6, Gain: 3, J: J}},
		})
	}
	return sweep
}

func TestSpacingOfAChannelFunctionCounts(t *testing.T) {
	want := run1(t, Store{Dir: t.TempDir()}, broadside(0.05)).Trials[0].MinSCNRdB
	for _, withoutFullDigests := range []bool{false, true} {
		store := Store{Dir: t.TempDir()}
		old := run1(t, store, broadside(0.5))
		if withoutFullDigests { // as format 2 stored it
			if err := os.Remove(hashRows.In(store.Dir, old.key.stem).Path); err != nil {
				t.Fatal(err)
			}
		}
		if p := fill(t, store, Options{}, broadside(0.5)); p.Stored != 1 || old.Trials[0].MinSCNRdB-want < 3 {
			t.Errorf("%+v; min SCNR is %v and %v dB", p, old.Trials[0].MinSCNRdB, want)
		}
		s, warning := runWarned(t, store, broadside(0.05))
		if wantValues(t, s, SCNR, want); strings.Contains(warning, "out of date") != withoutFullDigests {
			t.Errorf("the warning is %q", warning)
		}
	}
}

// testdata/released holds what the last release stored for these sweeps.
func TestTrialsOfTheLastReleaseAreFound(t *testing.T) {
	small := Sweep{Scenario: smallScenario(), Schemes: []isac.Scheme{isac.PR()}, Solver: isac.ALM{}, Trials: 1}
	userError, bothErrors, linear := small, small, small
	userError.NMSE, bothErrors.NMSE = NMSE{Users: 0.1}, NMSE{Users: 0.1, Echoes: 0.1}
	linear.Solver, linear.Objective = isac.EPLBFGS(), isac.Linear()
	for name, c := range map[string]struct {
		sweep   Sweep
		revised bool
	}{"function": {broadside(0.5), false}, "both errors": {bothErrors, false}, "user error": {userError, true}, "linear": {linear, true}} {
		store := Store{Dir: t.TempDir(), Published: "testdata/released"}
		results := must(store.Load(c.sweep))
		if outdated := len(results.Diagnose().Of(WarnOutdatedTrials)) > 0; outdated != c.revised || must(results.Series[0].Recheck(t.Context(), 1)).Identical() == c.revised {
			t.Errorf("%s: the warnings are %q", name, results.Warnings())
		}
		if p := fill(t, store, Options{}, c.sweep); (p.Done == 1) != c.revised || len(must(store.Load(c.sweep)).Diagnose().Of(WarnOutdatedTrials)) > 0 {
			t.Errorf("%s: %+v", name, p)
		}
	}
}

func TestOutdatedTrialsAreNotComparedUnderTodaysSolver(t *testing.T) {
	store := Store{Dir: t.TempDir()}
	must(store.Merge("testdata/released"))
	results := must(store.Load(Sweep{Scenario: smallScenario(), Schemes: []isac.Scheme{isac.PR()}, Solver: isac.EPLBFGS(), Objective: isac.Linear(), Trials: 1}))
	err := store.CompareWithALM(t.Context(), results, Options{})
	if one := results.Series[0]; err != nil || one.outdated == "" || len(one.benchmark) > 0 {
		t.Errorf("the series is outdated by %q and has the sample %v: %v", one.outdated, one.benchmark, err)
	}
}

func TestASampleThatIsNotStoredIsKept(t *testing.T) {
	one := must(Store{Dir: t.TempDir()}.Run(t.Context(), Sweep{Scenario: smallScenario(), Schemes: []isac.Scheme{isac.PR()}, Trials: 1}, Options{})).Series[0]
	if err := (Store{Dir: t.TempDir()}).readBenchmark(&one, 0); err != nil || len(one.benchmark) != 1 {
		t.Errorf("the sample is %v: %v", one.benchmark, err)
	}
}
