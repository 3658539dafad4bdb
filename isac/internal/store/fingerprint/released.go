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
	"Path":      "Angle Gain J",
	"Scene":     "Users Targets Clutter",
	"Scenario":  "TxAntennas RxAntennas Users Targets Clutter RadarStreams Paths PowerDBm UserNoiseDBm RadarNoiseDBm Spacing Chi Rho",
	"Variant":   "UserWeights TargetWeights AntennaPowerDBm Hold Terms Constraints",
	"Function":  "Name At",
	"Setup":     "Scenario Scheme Solver Objective Variant NMSE",
}

// isAddition reports whether field i has been added to a type of the library since. While zero it
// is left out, so that the trials of a solver that holds the type are still found.
func isAddition(t reflect.Type, i int) bool {
	first, listed := firstFields[t.Name()]
	return listed && (t.PkgPath() == libraryPath || t.PkgPath() == libraryPath+"/experiment") && !slices.Contains(strings.Fields(first), t.Field(i).Name)
}
