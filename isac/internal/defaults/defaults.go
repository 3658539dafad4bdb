// Package defaults holds what sweeps, their figures and the command must agree on.
package defaults

import "example.com/polarisac/isac"

// Objective is what the zero objective means to a built-in solver. A user's own
// gets the zero objective as it is.
func Objective(solver isac.Solver) isac.Objective {
	switch s := solver.(type) {
	case *isac.EPPRMGD:
		if s != nil {
			return Objective(*s)
		}
		return isac.Linear()
	case isac.EPPRMGD:
		if s.Decibels {
			return isac.Decibel()
		}
		return isac.Linear()
	case isac.ALM, *isac.ALM:
		return isac.Decibel()
	}
	return isac.Objective{}
}
