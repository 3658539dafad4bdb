package isac

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// Solver designs the system for a problem. To plug in your own, compute a [Design] and return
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

// Observer is called with each outer round as it ends, on the solver's goroutine.
type Observer func(Round)

// huge bounds the hyperparameters that have no natural limit.
const huge = 1e100

// A method is the part of a solver that schemes, floors and several starts build on.
type method interface {
	// optimize improves the free blocks of x in place, on the whole budget.
	optimize(ctx context.Context, j *job, x *iterate, free blocks) error
	// alternation returns the most sweeps of block ascent, and a method for each block.
	alternation(j *job) (sweeps int, forBlock map[blocks]method)
}

// A job is one run of a method: the evaluator, the goal and the trace.
type job struct {
	*evaluator
	goal      goal
	observer  Observer
	rounds    []Round
	steps     []Step
	unbounded bool // whether φ had no minimum in some round

	// Under a floor: the best round's end that meets it, since the last one may not.
	incumbent      *iterate
	incumbentScore float64
}

func newJob(e *evaluator, g goal, observer Observer) *job {
	return &job{evaluator: e, goal: g, observer: observer, incumbentScore: math.Inf(-1)}
}

// record completes and stores a round that ended at x, the last forward point.
func (j *job) record(r Round, x *iterate) Round {
	metrics := Metrics{j.ratios[userSide], j.ratios[targetSide]}
	r.Round, r.Evaluations, r.Objective = len(j.rounds)+1, j.evaluations, j.goal.value(j.ratios)
	r.MinSINRdB, r.MinSCNRdB = metrics.MinSINRdB(), metrics.MinSCNRdB()
	j.rounds = append(j.rounds, r)
	j.offer(x)
	if j.observer != nil {
		j.observer(r)
	}
	return r
}

// offer makes x, the last forward point, the incumbent if it is the best that meets a floor.
func (j *job) offer(x *iterate) {
	if j.goal.Kind != KindFloor || j.goal.shortfall(j.ratios) > 0 {
		return
	}
	if score := j.goal.score(j.ratios); score > j.incumbentScore {
		j.incumbent, j.incumbentScore = j.clone(x), score
	}
}

// run optimizes x as the scheme says, and leaves the evaluator at the result.
func (j *job) run(ctx context.Context, m method, scheme Scheme, x *iterate) error {
	var err error
	if scheme.Alternate {
		err = j.alternate(ctx, m, x)
	} else {
		err = m.optimize(ctx, j, x, j.free)
	}
	if err != nil {
		return err
	}
	j.settle(x)
	return nil
}

// settle falls back on the incumbent if x misses the floor, and leaves the evaluator at x.
func (j *job) settle(x *iterate) {
	if j.incumbent != nil && j.goal.shortfall(j.ratios) > 0 {
		x.copy(j.incumbent)
		j.forward(x, allBlocks)
	}
}

// solve runs a method from each of its starts and returns the best.
func solve(ctx context.Context, p *Problem, s Solver, m method, observer Observer, starts int, start func(j *job, index int) (*iterate, error)) (*Result, error) {
	e := newEvaluator(p.model)
	var best *job
	var bestAt *iterate
	var bestScore float64
	bestSINR := 0.0
	for index := range starts {
		j := newJob(e, p.goal(), observer)
		x, err := j.reach(ctx, m, p.scheme, func(j *job) (*iterate, error) { return start(j, index) })
		if err != nil {
			return nil, err
		}
		if err := e.checkFinite(); err != nil {
			return nil, err
		}
		bestSINR = max(bestSINR, least(e.ratios[userSide]))
		if score := j.goal.score(e.ratios); best == nil || score > bestScore {
			best, bestAt, bestScore = j, x, score
		}
	}
	if bestScore < DB(0)-1 {
		return nil, &UnreachableError{WantDB: p.objective.MinSINRdB, BestDB: DB(bestSINR)}
	}
	return best.result(p, s, bestAt)
}

func (j *job) result(p *Problem, s Solver, x *iterate) (*Result, error) {
	r, err := p.NewResult(s, j.design(x))
	if err != nil {
		return nil, err
	}
	r.Evaluations, r.Rounds, r.Steps = j.evaluations, slices.Clip(j.rounds), slices.Clip(j.steps)
	if n := len(r.Rounds); j.unbounded && n > 0 && r.Rounds[n-1].Violation > runaway*(1+math.Abs(r.Value)) {
		r.Status = Diverged
	}
	return r, nil
}

// runaway is the violation, relative to the objective, at which a run on an unbounded φ has diverged.
const runaway = 1e6
