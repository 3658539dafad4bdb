package nb

import (
	"errors"

	"example.com/polarisac/isac"
)

// Problem returns the problem on the channel realization that the seed selects, or fails the cell.
// For a channel of your own, use [isac.NewProblem].
func Problem(s isac.Scenario, seed uint64, options ...isac.Option) *isac.Problem {
	return Must(isac.NewProblem(s, Must(s.Draw(seed)), options...))
}

// Solve runs a solver to its end, or fails the cell. Options change the problem for this solve.
func Solve(s isac.Solver, p *isac.Problem, options ...isac.Option) *isac.Result {
	if s == nil {
		Check(errors.New("the solver is nil"))
	}
	if len(options) > 0 {
		p = Must(p.With(options...))
	}
	return Must(s.Solve(solveContext(), p))
}
