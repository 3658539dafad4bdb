package isac

import (
	"context"

	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/point"
)

// reach runs from a start, with a second attempt at a floor that it misses: serve the users alone,
// and if that meets the floor, trade towards sensing from there. It leaves the evaluator at its result.
func (r *solverRun) reach(ctx context.Context, o optimizer, start func(*solverRun) (*point.Point, error)) (*point.Point, error) {
	finish := func(r *solverRun, x *point.Point) error {
		if err := r.improve(ctx, o, x); err != nil || r.problem.scheme.PolarizationBits == 0 {
			return err
		}
		return r.switchAntennas(ctx, o, x)
	}
	attempt := func(r *solverRun) (*point.Point, error) {
		x, err := start(r)
		if err != nil {
			return nil, err
		}
		return x, finish(r, x)
	}
	first, err := attempt(r)
	if err != nil || r.assessor.FloorShortfall() == 0 {
		return first, err
	}
	missed := r.assessor.Shortfall()
	x, err := attempt(r.problem.newRun(r.assessor.For(assess.Goal{Kind: assess.Decibel, SideWeights: [2]float64{1, 0}}), nil))
	if err != nil {
		return nil, err
	}
	r.assessor.ForwardFiltered(x, point.All)
	switch lack := r.assessor.Shortfall(); {
	case lack > missed:
		r.assessor.Forward(first, point.All)
		return first, nil
	case lack > 0:
		return x, nil
	}
	served := x.Clone()
	r.offer(served)
	if err := finish(r, x); err != nil || r.assessor.Shortfall() == 0 {
		return x, err
	}
	r.assessor.Forward(served, point.All)
	return served, nil
}
