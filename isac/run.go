package isac

import (
	"context"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/assess"
	"example.com/polarisac/isac/internal/evaluate"
	"example.com/polarisac/isac/internal/num"
	"example.com/polarisac/isac/internal/point"
)

// An optimizer is the part of a solver that schemes, floors and several starts build on.
type optimizer interface {
	// optimize improves the free blocks of x in place, on the whole budget.
	optimize(ctx context.Context, r *solverRun, x *point.Point, free point.Blocks) error
	// alternation returns the most sweeps of block ascent, and an optimizer for each block.
	alternation(r *solverRun) (sweeps int, forBlock map[point.Blocks]optimizer)
}

// A solverRun is the way of an optimizer from one start.
type solverRun struct {
	*assess.Assessor
	problem   *Problem
	observer  Observer
	rounds    []Round
	steps     []Step
	unbounded bool // whether φ had no minimum in some round

	// Under a floor: the best round's end that meets it, since the last one may not.
	incumbent      *point.Point
	incumbentScore float64
}

func (p *Problem) newRun(a *assess.Assessor, observer Observer) *solverRun {
	return &solverRun{Assessor: a, problem: p, observer: observer, incumbentScore: math.Inf(-1)}
}

// aside returns a run that shares the evaluator and the goal of r, but not its trace.
func (r *solverRun) aside() *solverRun { return r.problem.newRun(r.Assessor, nil) }

// record completes and stores a round that ended at x, the last forward point.
func (r *solverRun) record(round Round, x *point.Point) {
	metrics := metricsOf(r.Evaluator)
	round.Round, round.Evaluations, round.Objective = len(r.rounds)+1, r.Evaluations, r.Objective()
	round.MinSINRdB, round.MinSCNRdB = metrics.MinSINRdB(), metrics.MinSCNRdB()
	r.rounds = append(r.rounds, round)
	r.offer(x)
	if r.observer != nil {
		r.observer(round)
	}
}

// offer makes x, the last forward point, the incumbent if it is the best that meets a floor.
func (r *solverRun) offer(x *point.Point) {
	if r.Kind != assess.Floor || r.Shortfall() > 0 {
		return
	}
	if score := r.Score(); score > r.incumbentScore {
		r.incumbent, r.incumbentScore = x.Clone(), score
	}
}

// improve optimizes x as the scheme says, and leaves the evaluator at the result.
func (r *solverRun) improve(ctx context.Context, o optimizer, x *point.Point) error {
	var err error
	if r.problem.scheme.Alternate {
		err = r.alternate(ctx, o, x)
	} else {
		err = o.optimize(ctx, r, x, r.Free)
	}
	if err != nil {
		return err
	}
	r.settle(x)
	return nil
}

// settle falls back on the incumbent if x misses the floor, and leaves the evaluator at x.
func (r *solverRun) settle(x *point.Point) {
	if r.incumbent != nil && r.Shortfall() > 0 {
		x.Copy(r.incumbent)
		r.Forward(x, point.All)
	}
}

// solve runs an optimizer from each of its starts and returns the best.
func (p *Problem) solve(ctx context.Context, s Solver, o optimizer, observer Observer, starts int, start func(r *solverRun, index int) (*point.Point, error)) (*Result, error) {
	a := p.newAssessor()
	var best *solverRun
	var bestAt *point.Point
	var bestScore float64
	bestSINR := 0.0
	for index := range starts {
		r := p.newRun(a, observer)
		x, err := r.reach(ctx, o, func(r *solverRun) (*point.Point, error) { return start(r, index) })
		if err != nil {
			return nil, err
		}
		if a.Overflowed() {
			return nil, errOverflow
		}
		bestSINR = max(bestSINR, num.Least(a.Ratios[evaluate.UserSide]))
		if score := a.Score(); best == nil || score > bestScore {
			best, bestAt, bestScore = r, x, score
		}
	}
	if bestScore < DB(0)-1 {
		return nil, &UnreachableError{WantDB: p.objective.MinSINRdB, BestDB: DB(bestSINR)}
	}
	return best.result(s, bestAt)
}

func (r *solverRun) result(s Solver, x *point.Point) (*Result, error) {
	result, err := r.problem.NewResult(s, r.problem.space.design(x))
	if err != nil {
		return nil, err
	}
	result.Evaluations, result.Rounds, result.Steps = r.Evaluations, slices.Clip(r.rounds), slices.Clip(r.steps)
	if n := len(r.rounds); r.unbounded && n > 0 && r.rounds[n-1].Violation > runaway*(1+math.Abs(result.Value)) {
		result.Status = Diverged
	}
	return result, nil
}

// runaway is the violation, relative to the objective, at which a run on an unbounded φ has diverged.
const runaway = 1e6
