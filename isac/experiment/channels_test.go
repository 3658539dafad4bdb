package experiment

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
)

func TestSizesComeFromTheChannelFunction(t *testing.T) {
	sweep := Sweep{Methods: []Method{{Solver: unsolved{}}}, Trials: 1}
	sweep.Channel = func(at Draw) (*isac.Channel, error) { return smallScenario().Draw(at.Seed) }
	if s := run1(t, Store{Dir: t.TempDir()}, sweep).Scenario; s.TxAntennas != 4 || s.Users != 2 || s.Clutter != 1 {
		t.Errorf("the scenario is %+v", s)
	}
	for setting, values := range map[string][]float64{"antennas": {4, 8}, "users": {3}, "clutter": {1, 2}, "subcarriers": {1, 2}, "chi": {0, 1}} {
		sweep.Setting, sweep.Values = setting, values
		wantError(t, sweep.Validate(), "ignores "+setting)
	}
	sweep.Channel = func(at Draw) (*isac.Channel, error) { return at.Scenario.Draw(at.Seed) }
	for setting, values := range map[string][]float64{"antennas": {4, 8}, "users": {3}, "clutter": {1, 2}, "chi": {0, 1}, "snr_db": {0, 1}} {
		sweep.Setting, sweep.Values = setting, values
		if err := sweep.Validate(); err != nil {
			t.Error(err)
		}
	}
}

// orthogonalPool has four users on orthogonal channels of gain 1. K of them reach an SINR of 10/K.
type orthogonalPool struct{}

func (orthogonalPool) Len() int                               { return 1 }
func (orthogonalPool) Digest() string                         { return "orthogonal" }
func (orthogonalPool) PoolSize() int                          { return 4 }
func (orthogonalPool) Subcarriers() int                       { return 0 }
func (p orthogonalPool) Channel(n int) (*isac.Channel, error) { return p.Realization(n, 4, 0) }
func (orthogonalPool) Realization(n, users, _ int) (*isac.Channel, error) {
	h := cmat.New(users, 4)
	for k := range users {
		h.Set(k, (k+n)%4, 1)
	}
	return isac.NewUnpolarizedChannel(h)
}

func TestUsersOfAPoolCanBeSwept(t *testing.T) {
	sweep := loneUser()
	sweep.Draws, sweep.Setting, sweep.Values, sweep.Trials = orthogonalPool{}, "users", []float64{1, 2, 4}, 2
	for _, s := range must(Store{Dir: t.TempDir()}.Run(t.Context(), sweep, Options{})).Series {
		wantValues(t, s, SINR, isac.DB(10/s.X), isac.DB(10/s.X))
	}
	sweep.Values = []float64{2, 8}
	wantError(t, sweep.Validate(), "users at 4 or fewer")
}

func TestCopiesOfASchemeGetTheirOwnNamesAndLabels(t *testing.T) {
	bits, elliptical, turned := isac.PR(), isac.PR(), isac.FP()
	bits.PolarizationBits, elliptical.Elliptical, turned.Angle = 2, true, math.Pi/6
	twin := isac.PR()
	twin.Name = "twin"
	sweep := Sweep{Schemes: []isac.Scheme{isac.PR(), bits, elliptical, turned, twin}}
	var got []string
	for _, m := range must(sweep.withDefaults().methods()) {
		got = append(got, m.Name+": "+m.Label)
	}
	want := []string{"pr: Proposed (pr)", "pr-2bit: Proposed, 2-bit", "pr-elliptical: Proposed, elliptical", "fp: FP-FB, 30°", "twin: Proposed (twin)"}
	if !slices.Equal(got, want) {
		t.Errorf("the curves are %q", got)
	}
}

func TestSolverFarBelowALMIsPointedOut(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, smallSweep(2)
	var told string
	fill(t, store, Options{Warn: func(text string) { told += text }}, sweep)
	results := must(must(store.Load(sweep)).Balanced())
	var gaps []float64
	for _, s := range results.Curve("pr") {
		gap := 0.0
		for _, trial := range s.Trials {
			best := must(isac.ALM{}.Solve(t.Context(), must(s.Problem(trial.Seed))))
			gap += isac.DB(best.Value/(num.FromDB(trial.MinSINRdB)/2+num.FromDB(trial.MinSCNRdB)/2)) / 2
		}
		gaps = append(gaps, gap)
	}
	note := results.SolverNote()
	if !strings.Contains(note, fmt.Sprintf("ep-prmgd ends %.1f dB below", slices.Max(gaps))) || !strings.Contains(note, "Proposed at $M$ = ") ||
		!strings.Contains(told, results.solverNote(results.pointName)) || len(results.Diagnose().Of(WarnBelowALM)) != 1 {
		t.Errorf("the gaps are %v dB; the note is %q, and the run warned %q", gaps, note, told)
	}

	// A store of an earlier release has no sample, and Load solves nothing.
	for _, path := range must(filepath.Glob(store.Dir + "/*" + benchmarkRows.Suffix)) {
		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
	}
	results = must(store.Load(sweep))
	before := results.SolverNote()
	if err := store.CompareWithALM(t.Context(), results, Options{}); err != nil || before != "" || results.SolverNote() != note {
		t.Errorf("the note was %q and is %q (%v)", before, results.SolverNote(), err)
	}

	sweep.Solver, sweep.Values = isac.EPLBFGS(), sweep.Values[:1]
	if note := must(store.Run(t.Context(), sweep, Options{})).SolverNote(); note != "" {
		t.Errorf("a solver near the optimum gets %q", note)
	}
}
