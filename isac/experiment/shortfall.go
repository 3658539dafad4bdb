package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/num"
)

// The kinds of warning of [Results], besides [isac.WarnWeakSignal].
const (
	WarnMissingTrials    isac.WarningKind = "missing-trials"    // the series do not all have the same channel realizations
	WarnFailedTrials     isac.WarningKind = "failed-trials"     // some trials ended with an error
	WarnInfeasibleTrials isac.WarningKind = "infeasible-trials" // see [Results.InfeasibleNote]
	WarnOutdatedTrials   isac.WarningKind = "outdated-trials"   // a correction of the library has changed these results
	WarnBelowALM         isac.WarningKind = "below-alm"         // see [Results.SolverNote]
)

// Warnings returns the texts of [Results.Diagnose].
func (r *Results) Warnings() []string { return r.Diagnose().Texts() }

// Diagnose returns what to know before using the results: that trials are missing, so that the
// averages compare different channels; that the powers do not suit the channels; that the solver
// ends far below alm; that trials are outdated or infeasible; and, last, how many trials failed and why
// the first one did.
func (r *Results) Diagnose() isac.Warnings {
	if r == nil || len(r.Series) == 0 {
		return nil
	}
	return slices.Concat(warningsOf(WarnMissingTrials, r.missingTrials()...), warningsOf(isac.WarnWeakSignal, r.weakSignal()),
		warningsOf(WarnOutdatedTrials, r.outdatedTrials()), r.belowALM(),
		warningsOf(WarnInfeasibleTrials, r.ofSweep(r.infeasibleNote(r.pointName)), r.ofSweep(r.outageNote())), warningsOf(WarnFailedTrials, r.failures()))
}

// warningsOf makes a warning of each text that is not empty.
func warningsOf(kind isac.WarningKind, texts ...string) (warnings isac.Warnings) {
	for _, text := range texts {
		if text != "" {
			warnings = append(warnings, isac.Warning{Kind: kind, Text: text})
		}
	}
	return warnings
}

func (r *Results) belowALM() isac.Warnings {
	return warningsOf(WarnBelowALM, r.ofSweep(r.solverNote(r.pointName)))
}

// ofSweep puts the sweep's name before a note that is not empty.
func (r *Results) ofSweep(note string) string {
	if note == "" {
		return ""
	}
	return fmt.Sprintf("sweep %s: %s", r.Sweep.Name, note)
}

// missingTrials says where the results are less than a full grid of trials on the same seeds.
func (r *Results) missingTrials() (warnings []string) {
	// Sweeps share points, so a sweep that never ran can still have some trials.
	if wanted := (len(r.Sweep.Schemes) + len(r.Sweep.Methods)) * max(1, len(r.Sweep.Values)); len(r.Series) < wanted {
		warnings = append(warnings, fmt.Sprintf("sweep %s has trials at only %d of its %d pairs of scheme and value", r.Sweep.Name, len(r.Series), wanted))
	}
	var missing shortfall
	for _, s := range r.Series {
		seeds := make([]uint64, len(s.Trials))
		for i, t := range s.Trials {
			seeds[i] = t.Seed
		}
		missing.note(s.Method.Name+" at "+r.Sweep.valueText(s.X), seeds, cmp.Or(r.Sweep.Trials, r.asked[s.key.stem]))
	}
	switch {
	case missing.series > 0:
		warnings = append(warnings, fmt.Sprintf("sweep %s: %s; is a shard missing or a run unfinished?", r.Sweep.Name, missing.describe(len(r.Series))))
	case slices.ContainsFunc(r.Series, func(s Series) bool { return len(s.Trials) > r.Trials() }):
		warnings = append(warnings, fmt.Sprintf("the rows differ in their number of trials; --trials %d makes them comparable", r.Trials()))
	}
	if version := r.Numerics(); version < isac.NumericsVersion && len(warnings) > 0 {
		warnings = append(warnings, fmt.Sprintf("trials that were published with numerics version %d are not in this release; "+
			"to restore them, see \"Numerics versions\" in docs/experiments.md", version))
	}
	return warnings
}

// weakSignal is the warning for channels whose path loss the powers do not make up for, or empty.
// It ignores starved trials, because a solver can give up a user or a target at any power.
func (r *Results) weakSignal() string {
	best := math.Inf(-1)
	for _, s := range r.Series {
		for _, t := range s.Trials {
			for _, dB := range []float64{t.MinSINRdB, t.MinSCNRdB} {
				if num.Finite(dB) && !t.Starved() {
					best = max(best, dB)
				}
			}
		}
	}
	if best >= isac.WeakSignalDB || math.IsInf(best, -1) {
		return ""
	}
	advice := "set the noise to match, such as noise_dbm = -90"
	if r.Sweep.Setting == "snr_db" {
		advice = "sweep larger values, in a cell or a TOML file, since snr_db is P/σ² before that loss"
	}
	return fmt.Sprintf("sweep %s: the minima stay below %d dB; if the channels include path loss, %s", r.Sweep.Name, isac.WeakSignalDB, advice)
}

// shortfall counts the series that lack trials, and describes one: with holes, if any has them.
type shortfall struct {
	series  int
	example string
	holes   bool
}

// note looks at one series' rising seeds, which should run from 1 to at least asked.
func (s *shortfall) note(name string, seeds []uint64, asked int) {
	last := 0
	if len(seeds) > 0 {
		last = int(seeds[len(seeds)-1])
	}
	wanted, holes := max(asked, last), last > len(seeds)
	if len(seeds) >= wanted {
		return
	}
	if s.series++; s.series > 1 && (s.holes || !holes) {
		return
	}
	s.holes, s.example = holes, fmt.Sprintf("%s has only %d of %d trials", name, len(seeds), wanted)
	if holes {
		s.example += ", with holes at seed " + firstMissing(seeds, wanted)
	}
}

func (s *shortfall) describe(all int) string {
	return fmt.Sprintf("%d of %d series lack trials: %s", s.series, all, s.example)
}

// firstMissing lists a few of the seeds up to wanted that are absent.
func firstMissing(seeds []uint64, wanted int) string {
	const listed = 5
	var absent []string
	for seed := uint64(1); seed <= uint64(wanted) && len(absent) <= listed; seed++ {
		if _, found := slices.BinarySearch(seeds, seed); !found {
			absent = append(absent, fmt.Sprint(seed))
		}
	}
	if len(absent) > listed {
		absent[listed] = "…"
	}
	return strings.Join(absent, ", ")
}
