package isac

import (
	"context"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/point"
)

// reach optimizes from a start, and leaves the assessors at its result.
//
// If the result misses a minimum SINR, there is a second attempt. It serves the users alone, and if
// that meets the minimum, it optimizes the objective from there.
func (r *solverRun) reach(ctx context.Context, o optimizer, start starter) (point.Joint, error) {
	if r.assessor.Goal.Kind == assess.Power {
		return r.reachLeastPower(ctx, o, start)
	}
	attempt := func(r *solverRun) (point.Joint, error) {
		x, first, err := start(r)
		if err != nil {
			return nil, err
		}
		return x, r.finish(ctx, first, o, x)
	}
	first, err := attempt(r)
	if err != nil || r.all.FloorShortfall() == 0 {
		return first, err
	}
	missed := r.all.Shortfall()
	x, err := attempt(r.towards(assess.Goal{Kind: assess.Decibel, SideWeights: [2]float64{1, 0}}))
	if err != nil {
		return nil, err
	}
	r.all.ForwardFiltered(x)
	switch lack := r.all.Shortfall(); {
	case lack > missed:
		r.all.Forward(first)
		return first, nil
	case lack > 0:
		return x, nil
	}
	return r.finishFromFeasible(ctx, o, x)
}

// finishFromFeasible optimizes from x, the last forward point. If x is feasible, so is the result.
func (r *solverRun) finishFromFeasible(ctx context.Context, o optimizer, x point.Joint) (point.Joint, error) {
	before, lack := x.Clone(), r.all.Shortfall()
	r.offer(before)
	if err := r.finish(ctx, o, o, x); err != nil || r.all.Shortfall() <= lack {
		return x, err
	}
	r.all.Forward(before)
	return before, nil
}

// marginGoal returns the goal of exceeding the minimum SINR and the minimum SCNR by as much as possible.
func (p *Problem) marginGoal() assess.Goal {
	return assess.Goal{Kind: assess.Margin, FloorDB: p.objective.MinSINRdB, SCNRFloorDB: p.objective.MinSCNRdB}
}

// reachLeastPower first looks for a feasible design, by maximizing the margin at full power. That is a
// max-min problem, so its multipliers stay bounded even if no design is feasible, and its optimum says
// how near the minima a design can come. It then minimizes the power from the feasible design.
func (r *solverRun) reachLeastPower(ctx context.Context, o optimizer, start starter) (point.Joint, error) {
	margin := r.towards(r.problem.marginGoal())
	x, first, err := start(margin)
	if err != nil {
		return nil, err
	}
	r.all.ForwardFiltered(x)
	if r.all.Shortfall() > 0 || r.problem.scheme.PolarizationBits > 0 {
		if err := margin.finish(ctx, first, o, x); err != nil || margin.all.Objective() < 0 {
			return x, err
		}
	}
	for s, a := range margin.all.Parts {
		if spare := min(a.Objective(), 6); spare > 0 && a.OwnConstraints() == 0 { // the SINR falls by at most as many dB as the power
			point.Scale(x[s].W.Flat(), num.FromDB(-0.99*spare/2))
			x[s].FillSpare()
		}
	}
	r.all.ForwardFiltered(x)
	return r.finishFromFeasible(ctx, o, x)
}
