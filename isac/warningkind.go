package isac

import "slices"

// WarningKind says what a [Warning] is about. Select warnings by their kind, because their wording
// and their order can change. Packages exchange and experiment declare more kinds.
type WarningKind string

// The kinds of warning of a [Result].
const (
	WarnDiverged        WarningKind = "diverged"         // φ was unbounded below
	WarnInfeasible      WarningKind = "infeasible"       // the design violates a constraint
	WarnNotConverged    WarningKind = "not-converged"    // the design is feasible, but it is not a KKT point
	WarnWeakSignal      WarningKind = "weak-signal"      // every SINR and SCNR is below WeakSignalDB
	WarnStarvedUsers    WarningKind = "starved-users"    // see Result.StarvedUsers
	WarnStarvedTargets  WarningKind = "starved-targets"  // see Result.StarvedTargets
	WarnSeenSubcarriers WarningKind = "seen-subcarriers" // see Result.SeenSubcarriers
)

// WeakSignalDB is the SINR and SCNR below which a warning suggests that the channel includes path
// loss and that the noise power does not match it.
const WeakSignalDB = -40

// Warning is a fact to know before using a result or a file.
type Warning struct {
	Kind WarningKind
	Text string // for people
}

// Warnings is a list of warnings, as the Diagnose methods return it.
type Warnings []Warning

// Texts returns the text of each warning, or nil if there is none.
func (all Warnings) Texts() (texts []string) {
	for _, w := range all {
		texts = append(texts, w.Text)
	}
	return texts
}

// Of returns the warnings that have one of the kinds.
func (all Warnings) Of(kinds ...WarningKind) Warnings {
	return slices.DeleteFunc(slices.Clone(all), func(w Warning) bool { return !slices.Contains(kinds, w.Kind) })
}

// Without returns the warnings that have none of the kinds.
func (all Warnings) Without(kinds ...WarningKind) Warnings {
	return slices.DeleteFunc(slices.Clone(all), func(w Warning) bool { return slices.Contains(kinds, w.Kind) })
}
