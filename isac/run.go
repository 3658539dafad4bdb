package isac

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/progress"
	"example.com/polarisac/isac/internal/solve/alm"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// An optimizer is the part of a solver that schemes, floors and several starts build on.
type optimizer interface {
	// optimize improves the free blocks of x in place, on the whole budget.
	optimize(ctx context.Context, r *solverRun, x *point.Point, free point.Blocks) error
	// alternation returns the most sweeps of block ascent, and an optimizer for each block.
	alternation(r *solverRun) (sweeps int, forBlock map[point.Blocks]optimizer)
	// brief returns an optimizer for a short run from a point that was good a moment ago.
	brief() optimizer
}

// A solverRun is the way of an optimizer from one start.
type solverRun struct {
	assessor  *assess.Assessor
	problem   *Problem
	observer  Observer
	rounds    []Round
	steps     []Step
	unbounded bool            // whether φ had no minimum in some round
	lastStage *alm.Lagrangian // see ALM.continuedStart

	// Under a floor or constraints: the best round's end that meets them, since the last one may not.
	incumbent      *point.Point
	incumbentScore float64
}

func (p *Problem) newRun(a *assess.Assessor, observer Observer) *solverRun {
	return &solverRun{assessor: a, problem: p, observer: observer, incumbentScore: math.Inf(-1)}
}

// aside returns a run that shares the evaluator and the goal of r, but not its trace.
func (r *solverRun) aside() *solverRun { return r.problem.newRun(r.assessor, nil) }

// record completes and stores a round that ended at x, the last forward point.
func (r *solverRun) record(round Round, x *point.Point) {
	metrics := metricsOf(r.assessor.Evaluator)
	round.Round, round.Evaluations, round.Objective = len(r.rounds)+1, r.assessor.Evaluator.Evaluations, r.assessor.Objective()
	round.MinSINRdB, round.MinSCNRdB = metrics.MinSINRdB(), metrics.MinSCNRdB()
	r.rounds = append(r.rounds, round)
	r.offer(x)
	if r.observer != nil {
		r.observer(round)
	}
}

// offer makes x, the last forward point, the incumbent if it is the best that falls short of nothing.
func (r *solverRun) offer(x *point.Point) {
	if r.assessor.Goal.Kind != assess.Floor && len(r.assessor.Constraints) == 0 || r.assessor.Shortfall() > 0 {
		return
	}
	if score := r.assessor.Alone().Score(); score > r.incumbentScore {
		r.incumbent, r.incumbentScore = x.Clone(), score
	}
}

// improve optimizes x as the scheme says, and leaves the evaluator at the result.
func (r *solverRun) improve(ctx context.Context, o optimizer, x *point.Point) error {
	var err error
	if r.problem.scheme.Alternate {
		err = r.alternate(ctx, o, x)
	} else {
		err = o.optimize(ctx, r, x, r.assessor.Free)
	}
	if err != nil {
		return err
	}
	r.settle(x)
	return nil
}

// settle brings x, the last forward point, within an antenna limit, and falls back on the incumbent
// if it still falls short. It leaves the evaluator at x.
func (r *solverRun) settle(x *point.Point) {
	r.assessor.TurnDown(x)
	if r.incumbent != nil && r.assessor.Shortfall() > 0 {
		x.Copy(r.incumbent)
		r.assessor.Forward(x, point.All)
	}
}

// solve runs an optimizer from each of its starts and returns the best.
func (p *Problem) solve(ctx context.Context, s Solver, o optimizer, observer Observer, starts int, start func(r *solverRun, index int) (*point.Point, error)) (*Result, error) {
	if p.parts != nil || p.objective.Kind == KindPower || p.objective.Kind == KindTerms {
		return nil, fmt.Errorf("%s does not solve joint problems and the objectives power and terms yet", s.Name())
	}
	a := p.newAssessor()
	a.Progress = progress.StartSolve(ctx, s.Name())
	defer a.Progress.Stop()
	if err := p.checkFunctions(); err != nil {
		return nil, err
	}
	var best *solverRun
	var bestAt *point.Point
	var bestScore float64
	bestSINR := 0.0
	for index := range starts {
		r := p.newRun(a, func(round Round) {
			a.Progress.EndRound(round.Round)
			if observer != nil {
				observer(round)
			}
		})
		x, err := r.reach(ctx, o, func(r *solverRun) (*point.Point, error) { return start(r, index) })
		if err != nil {
			return nil, err
		}
		if err := p.checkDefined(a); err != nil {
			return nil, err
		}
		bestSINR = max(bestSINR, num.Least(a.WeightedRatios[evaluate.UserSide]))
		if score := a.Alone().Score(); best == nil || score > bestScore {
			best, bestAt, bestScore = r, x, score
		}
	}
	if bestScore < -num.Huge { // it falls short
		a.Forward(bestAt, point.All)
		if miss, i := a.Violation(); miss > KKTTolerance {
			return nil, violatedConstraint{p.variant.functionName(a.Changes.Terms + i), a.Constraints[i]}
		}
		if a.FloorShortfall() > 0 {
			return nil, &UnreachableError{WantDB: p.objective.MinSINRdB, BestDB: DB(bestSINR)}
		}
	}
	return best.result(s, bestAt)
}

func (r *solverRun) result(s Solver, x *point.Point) (*Result, error) {
	result, err := r.problem.NewResult(s, r.problem.space.design(x))
	if err != nil {
		return nil, err
	}
	result.Evaluations, result.Rounds, result.Steps = r.assessor.Evaluator.Evaluations, slices.Clip(r.rounds), slices.Clip(r.steps)
	if n := len(r.rounds); r.unbounded && n > 0 && r.rounds[n-1].Violation > runaway*(1+math.Abs(result.Value)) {
		result.Status = Diverged
	}
	return result, nil
}

// runaway is the violation, relative to the objective, at which a run on an unbounded φ has diverged.
const runaway = 1e6
