package experiment

import (
	"fmt"
	"strings"

	"example.com/polarisac/isac"
)

// A revision is a correction that changed the results of only some series, within one numerics
// version. Its name is part of the key of those series, so a run solves them again. Until then,
// [Store.Load] returns their old trials with a warning.
type revision struct {
	name   string
	change string // completes "stored before …"
	// affects receives one of the series' channels if they are the user's own, and otherwise nil.
	affects func(s Series, own *isac.Channel) bool
}

var revisions = []revision{
	{"echo-factors", "user_nmse_db kept the factors of the echo channels, which changes the rounding", keepsEchoFactors},
	{"exact-penalty", "ep-lbfgs got a larger initial penalty parameter on the linear objective", raisesPenalty},
	{"constraint-scale", "the solvers' treatment of user-defined terms and constraints was corrected", hasOwnFunctions},
}

func hasOwnFunctions(s Series, _ *isac.Channel) bool {
	return s.Method.Variant != nil && len(s.Method.Variant.Terms)+len(s.Method.Variant.Constraints) > 0
}

// raisesPenalty reports whether the guard of ep-lbfgs raises λ⁰ to the larger weight of (15).
func raisesPenalty(s Series, _ *isac.Channel) bool {
	solver, papers := byValue(s.Method.Solver).(isac.EPPRMGD)
	if !papers || solver.Name() != isac.EPLBFGS().Name() || solver.Unguarded || s.Method.Objective.Kind != isac.KindLinear || s.Method.Scheme.SumRate {
		return false
	}
	weight := max(1-s.Scenario.Rho, s.Scenario.Rho)
	if s.Scenario.Users == 0 || s.Scenario.Targets == 0 {
		weight = 1
	}
	return solver.WithDefaults().Penalty < weight
}

// keepsEchoFactors reports whether the estimate of the channel shares echoes that were computed from paths.
func keepsEchoFactors(s Series, own *isac.Channel) bool {
	if s.NMSE.Users == 0 || s.NMSE.Echoes > 0 || s.Scenario.Targets+s.Scenario.Clutter == 0 {
		return false
	}
	if own == nil {
		return true
	}
	_, fromPaths := own.Scene()
	return fromPaths
}

// revisionNames lists the revisions that affect a series.
func revisionNames(s Series, own *isac.Channel) (names []string) {
	for _, r := range revisions {
		if r.affects(s, own) {
			names = append(names, r.name)
		}
	}
	return names
}

// locateAnyRevision is [Store.locate] for loading. If the store has no trials under the series'
// present key, it selects the key from before the revisions.
func (s Store) locateAnyRevision(one *Series, limit int) error {
	old, m := *one, one.key.settings
	if err := s.locate(one, limit); err != nil || m.Revision == "" {
		return err
	}
	trials, err := s.trials(one.key, limit, nil)
	if err != nil || len(trials) > 0 {
		return err
	}
	for _, r := range revisions {
		if strings.Contains(m.Revision, r.name) {
			old.outdated = r.change
		}
	}
	m.Revision = ""
	if old.key, err = newKey(m, old.key.transient); err != nil {
		return err
	}
	*one = old
	return s.locate(one, limit)
}

// outdatedTrials is the warning for series from before a revision, or empty.
func (r *Results) outdatedTrials() string {
	var outdated int
	var change string
	for _, s := range r.Series {
		if s.outdated != "" {
			outdated, change = outdated+1, s.outdated
		}
	}
	if outdated == 0 {
		return ""
	}
	return fmt.Sprintf("sweep %s: %d of %d series were stored before %s; running the sweep solves them again, and keeps the old trials",
		r.Sweep.Name, outdated, len(r.Series), change)
}
