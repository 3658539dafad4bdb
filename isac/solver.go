package isac

import (
	"context"
	"fmt"
)

// Solver designs the system for a problem. To write your own, compute a [Design] and return
// [Problem.NewResult].
type Solver interface {
	// Name is the solver's name in flags, tables and files.
	Name() string
	// Solve returns the context's error, and no result, if the context ends first.
	Solve(context.Context, *Problem) (*Result, error)
}

// SolverByName returns "ep-prmgd", "ep-lbfgs" or "alm" with its default settings.
func SolverByName(name string) (Solver, error) {
	for _, s := range []Solver{EPPRMGD{}, EPLBFGS(), ALM{}} {
		if s.Name() == name {
			return s, nil
		}
	}
	return nil, fmt.Errorf("unknown solver %q: choose from ep-prmgd, ep-lbfgs, alm", name)
}

// Observer is called with each outer iteration as it ends, on the solver's goroutine.
type Observer func(Round)
