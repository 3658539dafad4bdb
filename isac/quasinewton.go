package isac

import (
	"context"
	"math"

	"example.com/polarisac/isac/internal/kernel"
	"example.com/polarisac/isac/internal/lbfgs"
)

// A quasiNewton minimizes the augmented Lagrangian by L-BFGS on the manifold. It keeps its memory
// from round to round, since new multipliers hardly change the curvature.
//
// gonum's L-BFGS takes no preconditioner and forgets between rounds; on the same merit it misses
// the speed that the sweeps need (BenchmarkInnerLoop).
type quasiNewton struct {
	job    *job
	merit  *augmented
	free   blocks
	memory *lbfgs.Memory
	metric *preconditioner

	x, trial                           *iterate
	gradient, trialGradient, direction *tangent
	gradientNorm, lastStep             float64
	scale                              float64 // H₀ is scale × the preconditioner
	age                                int     // steps taken
	failures                           int     // line searches in a row that found nothing
}

const (
	memoryPairs  = 8
	refreshEvery = 15 // steps between updates of the preconditioner
)

func newQuasiNewton(j *job, merit *augmented, x *iterate, free blocks) *quasiNewton {
	q := &quasiNewton{job: j, merit: merit, free: free, x: j.clone(x), trial: j.clone(x), metric: newPreconditioner(j.evaluator, free),
		gradient: j.newTangent(), trialGradient: j.newTangent(), direction: j.newTangent()}
	q.memory = lbfgs.New(memoryPairs, len(q.gradient.span(free)))
	j.forwardFiltered(q.x, allBlocks)
	return q
}

// minimize takes steps until the gradient norm is within the tolerance, and returns their number.
// The evaluator and the merit stand at x before and after.
func (q *quasiNewton) minimize(ctx context.Context, tolerance float64, limit int) (int, error) {
	q.merit.evaluate(q.job.ratios)
	q.job.gradient(q.gradient, q.x, q.merit.slopes, q.free)
	q.measure()
	steps := 0
	for ; steps < limit && q.gradientNorm > tolerance; steps++ {
		if err := ctx.Err(); err != nil {
			return steps, err
		}
		if q.age%refreshEvery == 0 {
			q.metric.update(q.x, q.merit.slopes)
		}
		q.age++
		fresh := q.memory.Len() == 0
		if !q.step() {
			q.memory.Reset()
			if fresh {
				return steps + 1, nil
			}
		}
	}
	return steps, ctx.Err()
}

// measure takes the gradient norm in the certificate's metric.
func (q *quasiNewton) measure() {
	g, sum := q.gradient, q.gradient.beamNorm2
	for group, weight := range [3]int{q.job.tx.antennas, q.job.rx.antennas, 1} {
		sum += float64(weight) * kernel.Dot(g.turn[group], g.turn[group])
	}
	q.gradientNorm = math.Sqrt(sum)
}

// step makes one iteration, and reports whether it found a lower point.
func (q *quasiNewton) step() bool {
	d, g := q.direction.span(q.free), q.gradient.span(q.free)
	if q.memory.Len() == 0 {
		q.scale = 0.1
	}
	q.memory.Direction(d, g, func() { q.metric.apply(q.direction, q.scale) })
	if q.free.has(blockW) {
		q.direction.projectBeams(q.x)
	}
	step, backtracks := q.search(kernel.Dot(d, g))
	q.job.steps = append(q.job.steps, Step{Round: len(q.job.rounds) + 1, Backtracks: backtracks, Merit: q.merit.value,
		GradientNorm: q.gradientNorm, StepSize: step})
	if q.lastStep = step; step == 0 {
		q.failures++
		return false
	}
	q.failures = 0
	if y, curvature := q.memory.Add(step, d, g, q.trialGradient.span(q.free)); curvature > 0 {
		copy(d, y)
		if form := q.metric.reduce(q.direction); form > 0 {
			q.scale = curvature / form
		}
	}
	q.x, q.trial, q.gradient, q.trialGradient = q.trial, q.x, q.trialGradient, q.gradient
	q.measure()
	return true
}

// search finds a step that meets the weak Wolfe conditions, or failing that lowers the merit, and
// leaves it in trial with its gradient. It returns 0, with everything back at x, if there is none.
func (q *quasiNewton) search(slope float64) (step float64, backtracks int) {
	const decrease, flattening, rounding, mostTrials = 1e-4, 0.9, 1e-9, 20
	value, d := q.merit.value, q.direction.span(q.free)
	longest := 1 / math.Sqrt(max(q.direction.beamNorm2, 1e-12)) // turns the beams by 45°
	step, growing, newSlope := min(1, longest), true, 0.0
	for ; backtracks < mostTrials && slope < 0; backtracks++ {
		q.trial.retract(q.x, q.direction, step, step, q.free)
		q.job.forwardFiltered(q.trial, q.free)
		rise := q.merit.evaluate(q.job.ratios) - value
		lower := rise <= decrease*step*slope
		if lower || math.Abs(rise) <= rounding {
			q.job.gradient(q.trialGradient, q.trial, q.merit.slopes, q.free)
			newSlope = kernel.Dot(d, q.trialGradient.span(q.free))
			lower = lower || newSlope <= -0.5*slope && newSlope >= flattening*slope // the slopes still tell
		}
		if !lower {
			shrink := -slope * step / (2 * (rise - slope*step)) // the minimum of the parabola
			if !(shrink > 0.1) {
				shrink = 0.1
			}
			step, growing = step*min(shrink, 0.5), false
			continue
		}
		if !growing || backtracks >= 5 || 4*step > longest || newSlope >= flattening*slope {
			return step, backtracks
		}
		step *= 4
	}
	q.job.forwardFiltered(q.x, q.free)
	q.merit.evaluate(q.job.ratios)
	return 0, backtracks
}
