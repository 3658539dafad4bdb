// Package quasinewton holds L-BFGS on the product manifold: a [Minimizer] with a preconditioner and
// a line search, and a bare [Direction].
package quasinewton

import (
	"context"
	"math"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/point"
)

// Merit is a function to minimize. It stands at one point at a time.
type Merit interface {
	// MoveTo goes to x, which differs from the last point in the changed blocks only. It may set
	// the variables of x that the merit eliminates.
	MoveTo(x *point.Point, changed point.Blocks)
	// Value computes the merit where it stands.
	Value() float64
	// Gradient follows Value, and stores the Riemannian gradient by the wanted blocks.
	Gradient(g *point.Tangent, x *point.Point, wanted point.Blocks)
}

// Preconditioner is P, the first guess at the inverse Hessian, up to a factor.
type Preconditioner interface {
	// Update adapts P to x, where the merit stands.
	Update(x *point.Point)
	// Apply replaces v by scale·Pv.
	Apply(v *point.Tangent, scale float64)
	// Reduce returns v·Pv, and uses v up.
	Reduce(v *point.Tangent) float64
}

// Step reports one iteration.
type Step struct {
	Backtracks   int
	Merit        float64 // after the step
	GradientNorm float64 // before it
	Size         float64 // 0 if the line search found nothing
}

// Minimizer minimizes a merit that may change between its runs. It keeps its memory from run to
// run, since new multipliers hardly change the curvature.
//
// gonum's L-BFGS takes no preconditioner and forgets between runs; on the same merit it misses
// the speed that the sweeps need (BenchmarkInnerLoop).
type Minimizer struct {
	X                             *point.Point // the current point
	Value, GradientNorm, LastStep float64      // at X
	Failures                      int          // line searches in a row that found nothing

	merit  Merit
	shape  point.Shape
	free   point.Blocks
	memory *lbfgsMemory
	metric Preconditioner

	trial                              *point.Point
	gradient, trialGradient, direction *point.Tangent
	scale                              float64 // H₀ is scale × the preconditioner
	age                                int     // steps taken
}

const (
	memoryPairs  = 8
	refreshEvery = 15 // steps between updates of the preconditioner
	rescaleEvery = 3  // and of its factor, which takes half an application
)

// NewMinimizer starts from a copy of x, and moves the merit there.
func NewMinimizer(merit Merit, metric Preconditioner, shape point.Shape, x *point.Point, free point.Blocks) *Minimizer {
	q := &Minimizer{X: x.Clone(), merit: merit, shape: shape, free: free, metric: metric, trial: x.Clone(),
		gradient: shape.NewTangent(), trialGradient: shape.NewTangent(), direction: shape.NewTangent()}
	q.memory = newLBFGSMemory(memoryPairs, len(q.gradient.Span(free)))
	merit.MoveTo(q.X, point.All)
	return q
}

// Minimize takes at most limit steps, until the gradient norm is within the tolerance, and returns
// their number. The merit stands at X before and after.
func (q *Minimizer) Minimize(ctx context.Context, tolerance float64, limit int, report func(Step)) (int, error) {
	q.Value = q.merit.Value()
	q.merit.Gradient(q.gradient, q.X, q.free)
	q.measure()
	steps := 0
	for ; steps < limit && q.GradientNorm > tolerance; steps++ {
		if err := ctx.Err(); err != nil {
			return steps, err
		}
		if q.age%refreshEvery == 0 {
			q.metric.Update(q.X)
		}
		q.age++
		fresh := q.memory.Len() == 0
		if !q.step(report) {
			q.memory.Reset()
			if fresh {
				return steps + 1, nil
			}
		}
	}
	return steps, ctx.Err()
}

// measure takes the gradient norm in the certificate's metric.
func (q *Minimizer) measure() {
	g, sum := q.gradient, q.gradient.BeamNorm2
	for group, turn := range g.Turn {
		sum += float64(q.shape.TurnScale(group) * kernel.Dot(turn, turn))
	}
	q.GradientNorm = math.Sqrt(sum)
}

// step makes one iteration, and reports whether it found a lower point.
func (q *Minimizer) step(report func(Step)) bool {
	d, g := q.direction.Span(q.free), q.gradient.Span(q.free)
	if q.memory.Len() == 0 {
		q.scale = 0.1
	}
	q.memory.Direction(d, g, func() { q.metric.Apply(q.direction, q.scale) })
	if q.free.Has(point.Beams) {
		q.direction.ProjectBeams(q.X)
	}
	step, backtracks := q.search(kernel.Dot(d, g))
	report(Step{Backtracks: backtracks, Merit: q.Value, GradientNorm: q.GradientNorm, Size: step})
	if q.LastStep = step; step == 0 {
		q.Failures++
		return false
	}
	q.Failures = 0
	y, curvature := q.memory.Add(step, d, g, q.trialGradient.Span(q.free))
	if curvature > 0 && (q.memory.Len() < rescaleEvery || q.age%rescaleEvery == 1) {
		copy(d, y)
		if form := q.metric.Reduce(q.direction); form > 0 {
			q.scale = curvature / form
		}
	}
	q.X, q.trial, q.gradient, q.trialGradient = q.trial, q.X, q.trialGradient, q.gradient
	q.measure()
	return true
}

// search finds a step that meets the weak Wolfe conditions, or failing that lowers the merit, and
// leaves it in trial with its gradient. It returns 0, with everything back at x, if there is none.
func (q *Minimizer) search(slope float64) (step float64, backtracks int) {
	const decrease, flattening, rounding, mostTrials = 1e-4, 0.9, 1e-9, 20
	value, d := q.Value, q.direction.Span(q.free)
	longest := 1 / math.Sqrt(max(q.direction.BeamNorm2, 1e-12)) // turns the beams by 45°
	step, growing, newSlope := min(1, longest), true, 0.0
	for ; backtracks < mostTrials && slope < 0; backtracks++ {
		q.trial.Retract(q.X, q.direction, step, step, q.free)
		q.merit.MoveTo(q.trial, q.free)
		q.Value = q.merit.Value()
		rise := q.Value - value
		lower := rise <= decrease*step*slope
		if lower || math.Abs(rise) <= rounding {
			q.merit.Gradient(q.trialGradient, q.trial, q.free)
			newSlope = kernel.Dot(d, q.trialGradient.Span(q.free))
			lower = lower || newSlope <= -0.5*slope && newSlope >= flattening*slope // the slopes still tell
		}
		if !lower {
			shrink := -slope * step / (2 * (rise - float64(slope*step))) // the minimum of the parabola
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
	q.merit.MoveTo(q.X, q.free)
	q.Value = q.merit.Value()
	return 0, backtracks
}
