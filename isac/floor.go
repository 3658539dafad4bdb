package isac

import (
	"context"
	"fmt"
	"math"
)

// UnreachableError reports that a solver found no design that meets an [SINRFloor].
type UnreachableError struct {
	WantDB float64 // the floor
	BestDB float64 // the highest min SINR found, with sensing set aside
}

func (e *UnreachableError) Error() string {
	return fmt.Sprintf("a min SINR of %g dB is not reachable; the best found is %.4f dB", e.WantDB, math.Floor(e.BestDB*1e4)/1e4)
}

// reach runs from a start, with a second attempt at a floor that it misses: serve the users alone,
// and if that meets the floor, trade towards sensing from there. It leaves the evaluator at its result.
func (j *job) reach(ctx context.Context, m method, scheme Scheme, start func(*job) (*iterate, error)) (*iterate, error) {
	attempt := func(j *job) (*iterate, error) {
		x, err := start(j)
		if err != nil {
			return nil, err
		}
		return x, j.run(ctx, m, scheme, x)
	}
	first, err := attempt(j)
	if err != nil || j.goal.shortfall(j.ratios) == 0 {
		return first, err
	}
	missed := j.goal.shortfall(j.ratios)
	x, err := attempt(newJob(j.evaluator, goal{Decibel(), [2]float64{1, 0}}, nil))
	if err != nil {
		return nil, err
	}
	j.forwardFiltered(x, allBlocks)
	switch lack := j.goal.shortfall(j.ratios); {
	case lack > missed:
		j.forward(first, allBlocks)
		return first, nil
	case lack > 0:
		return x, nil
	}
	j.offer(x)
	return x, j.run(ctx, m, scheme, x)
}
