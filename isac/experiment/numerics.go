package experiment

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.com/polarisac/isac"
)

// pinned returns the store with Numerics set, so that several sweeps are loaded
// from one version: the one that has the most of their trials.
func (s Store) pinned(sweeps ...Sweep) (Store, error) {
	var total trialCounts
	for _, sweep := range sweeps {
		_, weights, err := s.loadVersions(sweep)
		if err != nil {
			return s, err
		}
		for i, n := range weights {
			total[i] += n
		}
	}
	s.Numerics = s.choose(total)
	return s, nil
}

// trialCounts holds a number of trials for each numerics version, from version 1.
type trialCounts [isac.NumericsVersion]int

// loadVersions returns the sweep's series that have trials, for each numerics version,
// with their [weight].
func (s Store) loadVersions(sweep Sweep) (all [isac.NumericsVersion][]Series, weights trialCounts, err error) {
	if s.Numerics < 0 || s.Numerics > isac.NumericsVersion {
		return all, weights, fmt.Errorf("numerics version is %d; this program reads versions 1 to %d", s.Numerics, isac.NumericsVersion)
	}
	for i := range all {
		series, err := sweep.seriesOf(i + 1)
		for j := 0; err == nil && j < len(series); j++ {
			err = s.locateAnyRevision(&series[j], sweep.Trials)
		}
		if err == nil {
			all[i], err = collect(sweep, series, func(key) Store { return s })
		}
		if err != nil {
			return all, weights, err
		}
		weights[i] = weight(all[i], len(series))
	}
	return all, weights, nil
}

// weight counts the stored trials of a sweep; all is its number of series. No series counts for more
// than the median one. Otherwise one point shared with a published sweep would outweigh the user's trials.
func weight(filled []Series, all int) (trials int) {
	lengths := make([]int, all)
	for i, s := range filled {
		lengths[i] = len(s.Trials)
	}
	slices.Sort(lengths)
	for _, n := range lengths {
		trials += min(n, max(1, lengths[all/2]))
	}
	return trials
}

// choose prefers many trials to new ones, so that a few trials of a new version
// do not hide a finished run. Among equals it takes the newest.
func (s Store) choose(weights trialCounts) int {
	if s.Numerics != 0 {
		return s.Numerics
	}
	best := 0
	for i, n := range weights {
		if n >= weights[best] {
			best = i
		}
	}
	return best + 1
}

func countTrials(versions [isac.NumericsVersion][]Series) (counts trialCounts) {
	for i, series := range versions {
		for _, one := range series {
			counts[i] += len(one.Trials)
		}
	}
	return counts
}

// offer says how to select each version that has trials.
func (c trialCounts) offer() string {
	var text strings.Builder
	for i, n := range c {
		if n > 0 {
			fmt.Fprintf(&text, "; --numerics %d selects the %d trials of version %[1]d", i+1, n)
		}
	}
	return text.String()
}

// Numerics returns the [isac.NumericsVersion] that solved the trials, or 0 if there are none.
func (r *Results) Numerics() int {
	if r == nil || len(r.Series) == 0 {
		return 0
	}
	return r.Series[0].Numerics
}

// NumericsNote says which numerics version the trials are of. It is empty if
// that is the present one and the store has the sweep in no other.
func (r *Results) NumericsNote() string {
	shown := r.Numerics()
	if shown == 0 {
		return ""
	}
	note := r.others.offer()
	if shown != isac.NumericsVersion {
		note = fmt.Sprintf(" (this program solves with version %d)", isac.NumericsVersion) + note
	}
	if note == "" {
		return ""
	}
	return fmt.Sprintf("sweep %s with %s shows trials of numerics version %d%s", r.Sweep.Name, r.Sweep.withDefaults().Solver.Name(), shown, note)
}

// The defaults of numerics version 1. They are part of its keys, so they stay as they are
// when the solvers gain settings or change theirs.
var (
	paperDefaults1 = isac.EPPRMGD{
		Rounds: 25, Steps: 150, Penalty: 0.08, PenaltyDecay: 0.75, Smoothing: 1.5, SmoothingDecay: 0.5, MinSmoothing: 1e-6,
		Tolerance: 1e-2, ToleranceDecay: 0.6, MinTolerance: 1e-6, Violation: 0.1, ViolationDecay: 0.7, MinViolation: 1e-5,
		MoveTolerance: 1e-6, Armijo: isac.Armijo{C: 1e-4, Beta: 0.5}, FirstStep: 1, Power: 1,
	}
	almDefaults1 = isac.ALM{Starts: 1, Rounds: 200, Steps: 50, Tolerance: 3e-5}
)

// withDefaultsOf fills a solver's zero settings as that numerics version did.
func withDefaultsOf[S interface{ WithDefaults() S }](numerics int, solver, defaults1 S) S {
	if numerics > 1 {
		return solver.WithDefaults()
	}
	var zero S
	backdate(reflect.ValueOf(&solver).Elem(), reflect.ValueOf(defaults1), reflect.ValueOf(zero.WithDefaults()))
	return solver
}

// backdate gives a zero setting its old default. A setting that had none and is
// at the present one becomes zero, which leaves it out of a manifest.
func backdate(setting, old, present reflect.Value) {
	switch {
	case !setting.CanSet():
	case setting.Kind() == reflect.Struct:
		for i := range setting.NumField() {
			backdate(setting.Field(i), old.Field(i), present.Field(i))
		}
	case setting.IsZero() || old.IsZero() && setting.Comparable() && setting.Equal(present):
		setting.Set(old)
	}
}
