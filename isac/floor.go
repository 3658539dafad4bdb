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

// reach is run, with a second attempt at a floor that it misses: serve the users alone, and if
// that meets the floor, trade towards sensing from there.
func (j *job) reach(ctx context.Context, m method, scheme Scheme, x *iterate) error {
	if j.goal.Kind != KindFloor {
		return j.run(ctx, m, scheme, x)
	}
	users := j.clone(x)
	if err := j.run(ctx, m, scheme, x); err != nil || j.goal.shortfall(j.ratios) == 0 {
		return err
	}
	missed := j.goal.score(j.ratios)
	if err := newJob(j.evaluator, goal{Decibel(), [2]float64{1, 0}}, nil).run(ctx, m, scheme, users); err != nil {
		return err
	}
	if j.goal.score(j.ratios) < missed {
		j.forward(x, allBlocks)
		return nil
	}
	x.copy(users)
	j.forwardFiltered(x, allBlocks)
	if j.goal.shortfall(j.ratios) > 0 {
		return nil
	}
	j.offer(x)
	return j.run(ctx, m, scheme, x)
}
