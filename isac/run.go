package isac

import (
	"context"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/progress"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

// An optimizer is the part of a solver that schemes, constraints and multiple starts build on.
type optimizer interface {
	// optimize improves the free blocks of x in place, and may use its whole budget.
	optimize(ctx context.Context, r *solverRun, x point.Joint, free point.Blocks) error
	// alternation returns the largest number of sweeps of block ascent, and an optimizer for each block.
	alternation(r *solverRun) (sweeps int, forBlock map[point.Blocks]optimizer)
	// brief returns an optimizer for a short run from a point that is near an optimum.
	brief() optimizer
}

// A starter returns the initial point of a run, and the optimizer that goes on from there.
type starter func(r *solverRun) (point.Joint, optimizer, error)

// A solverRun holds the state and the trace of one optimization from one initial point.
type solverRun struct {
	problem   *Problem
	all       *assess.Joint    // an assessor for each subcarrier
	assessor  *assess.Assessor // the first of them, and the only one of a single channel
	effort    *effort
	observer  Observer
	rounds    []Round
	steps     []Step
	unbounded bool // whether φ had no minimum in some outer iteration

	// For a problem with constraints: the best feasible point at the end of any outer iteration. The last
	// point may be infeasible.
	incumbent      point.Joint
	incumbentScore float64
}

// An effort holds what all runs of one solve share.
type effort struct {
	team       *team.Team
	progress   *progress.Solve
	evaluators []*evaluate.Evaluator // all that were used
}

func (e *effort) evaluations() (sum int) {
	for _, evaluator := range e.evaluators {
		sum += evaluator.Evaluations
	}
	return sum
}

// newRun returns a run on one thread.
func (p *Problem) newRun(observer Observer) *solverRun {
	return p.newRunWithin(&effort{team: team.New(p.Subcarriers(), 1)}, observer)
}

// newRunWithin returns a run with new assessors, as part of a solve.
func (p *Problem) newRunWithin(e *effort, observer Observer) *solverRun {
	all := p.newAssessors(e.team)
	for _, a := range all.Parts {
		a.Progress, e.evaluators = e.progress, append(e.evaluators, a.Evaluator)
	}
	return &solverRun{problem: p, all: all, assessor: all.Parts[0], effort: e, observer: observer, incumbentScore: math.Inf(-1)}
}

// with returns a run of the same solve that has the given problem and assessors, and an empty trace.
func (r *solverRun) with(p *Problem, all *assess.Joint) *solverRun {
	return &solverRun{problem: p, all: all, assessor: all.Parts[0], effort: r.effort, incumbentScore: math.Inf(-1)}
}

// aside returns a run that shares the evaluators and the goal of r, but not its trace.
func (r *solverRun) aside() *solverRun { return r.with(r.problem, r.all) }

// towards returns a run that shares the evaluators of r, and has another goal.
func (r *solverRun) towards(g assess.Goal) *solverRun { return r.with(r.problem, r.all.For(g)) }

// record completes and stores an outer iteration that ended at x, the last forward point.
func (r *solverRun) record(round Round, x ...*point.Point) {
	round.Round, round.Evaluations, round.Objective = len(r.rounds)+1, r.effort.evaluations(), r.all.Objective()
	round.MinSINRdB = r.all.Mean(func(a *assess.Assessor) float64 { return metricsOf(a.Evaluator).MinSINRdB() })
	round.MinSCNRdB = r.all.Mean(func(a *assess.Assessor) float64 { return metricsOf(a.Evaluator).MinSCNRdB() })
	r.rounds = append(r.rounds, round)
	r.offer(x)
	if r.observer != nil {
		r.observer(round)
	}
}

// appendTrace continues the trace of r with that of another run.
func (r *solverRun) appendTrace(other *solverRun) {
	for _, step := range other.steps {
		step.Round += len(r.rounds)
		r.steps = append(r.steps, step)
	}
	for _, round := range other.rounds {
		round.Round = len(r.rounds) + 1
		r.rounds = append(r.rounds, round)
	}
}

// offer makes x, the last forward point, the incumbent if it is the best feasible point so far.
func (r *solverRun) offer(x point.Joint) {
	if !r.assessor.Goal.Constrains(evaluate.UserSide) && len(r.assessor.Constraints) == 0 || r.all.Shortfall() > 0 {
		return
	}
	if score := r.all.Score(); score > r.incumbentScore {
		r.incumbent, r.incumbentScore = x.Clone(), score
	}
}

// improve optimizes x, jointly or block by block as the scheme says. It leaves the assessors at x.
func (r *solverRun) improve(ctx context.Context, o optimizer, x point.Joint) error {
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

// settle scales x, the last forward point, down to an antenna limit. If x is still infeasible, the
// incumbent replaces it. It leaves the assessors at x.
func (r *solverRun) settle(x point.Joint) {
	for s, a := range r.all.Parts {
		a.TurnDown(x[s])
	}
	if r.incumbent != nil && r.all.Shortfall() > 0 {
		x.Copy(r.incumbent)
		r.all.Forward(x)
	}
}

// finish improves x with the optimizer first, and then quantizes its polarizations with the optimizer o
// if the scheme asks for that.
func (r *solverRun) finish(ctx context.Context, first, o optimizer, x point.Joint) error {
	if err := r.improve(ctx, first, x); err != nil || r.problem.scheme.PolarizationBits == 0 {
		return err
	}
	return r.switchAntennas(ctx, o, x)
}

// solve runs an optimizer from each of its starts and returns the best result.
func (p *Problem) solve(ctx context.Context, s Solver, o optimizer, observer Observer, starts int, start func(index int) starter) (*Result, error) {
	if err := p.Subcarrier(0).checkFunctions(); err != nil {
		return nil, err
	}
	e := &effort{team: p.newTeam(ctx), progress: progress.StartSolve(ctx, s.Name())}
	defer e.team.Stop()
	defer e.progress.Stop()
	scaled, err := p.scaledForSolving(ctx, e)
	if err != nil {
		return nil, err
	}
	first := scaled.newRunWithin(e, nil)
	var best *solverRun
	var bestAt point.Joint
	bestScore, bestSINR := 0.0, 0.0
	for index := range starts {
		r := first.aside()
		r.observer = func(round Round) {
			if e.progress.EndRound(round.Round); observer != nil {
				observer(round)
			}
		}
		x, err := r.reach(ctx, o, start(index))
		if err == nil {
			r, x, err = p.adaptUnitPower(ctx, o, r, x)
		}
		if err != nil {
			return nil, err
		}
		lowest := math.Inf(1)
		for i, a := range r.all.Parts {
			if err := p.checkDefined(a); err != nil {
				return nil, p.onSubcarrier(i, err)
			}
			lowest = min(lowest, num.Least(a.WeightedRatios[evaluate.UserSide]))
		}
		bestSINR = max(bestSINR, lowest)
		if score := r.all.Score(); best == nil || score > bestScore {
			best, bestAt, bestScore = r, x, score
		}
	}
	if bestScore < -num.Huge { // see Joint.Score
		best.all.Forward(bestAt)
		if err := best.infeasibility(bestSINR); err != nil {
			return nil, err
		}
	}
	return best.resultFor(p, s, bestAt)
}

// result returns the result of the run at x.
func (r *solverRun) result(s Solver, x ...*point.Point) (*Result, error) {
	return r.resultFor(r.problem, s, x)
}

// resultFor returns the result for p, which differs from the problem of the run in its unit of power at most.
func (r *solverRun) resultFor(p *Problem, s Solver, x point.Joint) (*Result, error) {
	result, err := p.newResult(r.effort.team, s, r.designs(x))
	if err != nil {
		return nil, err
	}
	result.Evaluations, result.Rounds, result.Steps = r.effort.evaluations(), slices.Clip(r.rounds), slices.Clip(r.steps)
	if n := len(r.rounds); r.unbounded && n > 0 && r.rounds[n-1].Violation > runaway*(1+math.Abs(result.Value)) {
		result.Status = Diverged
	}
	return result, nil
}

func (r *solverRun) designs(x point.Joint) []*Design {
	designs := make([]*Design, len(x))
	for s, part := range r.problem.subcarriers() {
		designs[s] = part.space.design(x[s])
	}
	return designs
}

// runaway is the violation, relative to the objective, at which a run on an unbounded φ has diverged.
const runaway = 1e6
