package fingerprint

import (
	"reflect"
	"slices"
	"strings"
)

// firstFields lists the fields that the library's types had when fingerprints were first stored.
var firstFields = map[string]string{
	"EPPRMGD": `Rounds Steps Penalty PenaltyDecay Smoothing SmoothingDecay MinSmoothing Tolerance ToleranceDecay MinTolerance
		Violation ViolationDecay MinViolation MoveTolerance Armijo FirstStep Power Unguarded RandomStart From Observer`,
	"ALM":       "Starts Rounds Steps Tolerance From Observer",
	"Armijo":    "C Beta",
	"Design":    "W Ptx Prx Pu F",
	"Point":     "Design A B",
	"Scheme":    "Name Label Array Angle HalfArray SumRate Alternate",
	"Objective": "Kind MinSINRdB",
}

// isAddition reports whether field i has been added to a type of the library since. While zero it
// is left out, so that the trials of a solver that holds the type are still found.
func isAddition(t reflect.Type, i int) bool {
	first, listed := firstFields[t.Name()]
	return listed && t.PkgPath() == libraryPath && !slices.Contains(strings.Fields(first), t.Field(i).Name)
}
