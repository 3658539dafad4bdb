// Package quasinewton holds L-BFGS on the product manifold. A [Minimizer] has a preconditioner and a
// line search, and a [Direction] has neither.
package quasinewton

import (
	"context"
	"math"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

// Merit is the function of one subcarrier that is minimized. It keeps the state of its last point.
type Merit interface {
	// MoveTo goes to x, which differs from the last point in the changed blocks only. It may set
	// the variables of x that the merit eliminates.
	MoveTo(x *point.Point, changed point.Blocks)
	// Value computes the merit at the last point.
	Value() float64
	// Gradient follows Value, and stores the Riemannian gradient with respect to the wanted blocks.
	Gradient(g *point.Tangent, x *point.Point, wanted point.Blocks)
}

// Preconditioner is P, the first guess at the inverse Hessian of the sum of the merits, up to a factor.
// Its vectors have one part for each subcarrier.
type Preconditioner interface {
	// Update adapts P to x, the merits' last point.
	Update(x point.Joint)
	// Apply replaces v by scale·Pv, in which all parts turn the polarizations alike.
	Apply(v []*point.Tangent, scale float64)
	// Reduce returns v·Pv, and overwrites v.
	Reduce(v []*point.Tangent) float64
}

// Step reports one iteration.
type Step struct {
	Backtracks   int
	Merit        float64 // the mean of the merits after the step
	GradientNorm float64 // before the step
	Size         float64 // 0 if the line search found nothing
}

// Minimizer minimizes the mean of the subcarriers' merits, over the beams of each and the polarizations
// that they share. The merits may change between its runs. It keeps its memory from run to run, since
// new multipliers hardly change the curvature.
//
// gonum's L-BFGS takes no preconditioner and forgets its memory between runs. On the same merit it is
// too slow for the sweeps (BenchmarkInnerLoop).
type Minimizer struct {
	X                      point.Joint // the current point
	GradientNorm, LastStep float64     // at X
	Failures               int         // line searches in a row that found nothing

	merits []Merit
	team   *team.Team
	shape  point.Shape
	free   point.Blocks
	memory *lbfgsMemory
	metric Preconditioner

	trial                              point.Joint
	gradient, trialGradient, direction tangents
	shared                             *point.Tangent // the mean gradient with respect to the polarizations
	total                              float64        // the sum of the merits at X
	scale                              float64        // H₀ is scale × the preconditioner
	age                                int            // steps taken
}

// tangents holds a tangent vector for each subcarrier, and their free blocks as one vector.
type tangents struct {
	parts []*point.Tangent
	free  vector
}

func newTangents(shape point.Shape, parts int, free point.Blocks) (t tangents) {
	for range parts {
		part := shape.NewTangent()
		t.parts, t.free = append(t.parts, part), append(t.free, part.Span(free))
	}
	return t
}

const (
	memoryPairs  = 8
	refreshEvery = 15 // steps between updates of the preconditioner
	rescaleEvery = 3  // steps between updates of its factor, which takes half an application
)

// WorstPart is how many times a tolerance on the mean over the subcarriers the worst subcarrier may have.
const WorstPart = 2.5

// NewMinimizer starts from a copy of x, and moves the merits there.
func NewMinimizer(t *team.Team, merits []Merit, metric Preconditioner, shape point.Shape, x point.Joint, free point.Blocks) *Minimizer {
	q := &Minimizer{X: x.Clone(), merits: merits, team: t, shape: shape, free: free, metric: metric, trial: x.Clone(), shared: shape.NewTangent(),
		gradient: newTangents(shape, len(x), free), trialGradient: newTangents(shape, len(x), free), direction: newTangents(shape, len(x), free)}
	q.memory = newLBFGSMemory(t, memoryPairs, q.gradient.free)
	t.Each(func(s int) { merits[s].MoveTo(q.X[s], point.All) })
	return q
}

// Merit returns the mean of the merits at X.
func (q *Minimizer) Merit() float64 { return q.total / float64(len(q.X)) }

// BeamGradientNorm returns the norm of the gradient with respect to the beams of subcarrier s, at X.
func (q *Minimizer) BeamGradientNorm(s int) float64 { return math.Sqrt(q.gradient.parts[s].BeamNorm2) }

// Minimize takes at most limit steps, until the gradient norm is within the tolerance, and returns
// their number. The merits' last point is X before and after. The caller may move X between runs.
func (q *Minimizer) Minimize(ctx context.Context, tolerance float64, limit int, report func(Step)) (int, error) {
	q.total = q.team.Sum(func(s int) float64 {
		value := q.merits[s].Value()
		q.merits[s].Gradient(q.gradient.parts[s], q.X[s], q.free)
		return value
	})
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

// measure computes the gradient norm in the certificate's metric. If one subcarrier is much further
// from stationary than the others, its gradient sets the norm instead.
func (q *Minimizer) measure() {
	sum, worst := beamNorms(q.gradient)
	sum /= float64(len(q.X))
	point.MeanTurns(q.shared.Span(point.Polarizations), q.gradient.parts)
	for group, turn := range q.shared.Turn {
		sum += float64(q.shape.TurnScale(group) * kernel.Dot(turn, turn))
	}
	q.GradientNorm = math.Sqrt(max(sum, worst/(WorstPart*WorstPart)))
}

// beamNorms returns the sum and the largest of the squared norms of the parts' beams.
func beamNorms(v tangents) (sum, largest float64) {
	for _, part := range v.parts {
		sum, largest = sum+part.BeamNorm2, max(largest, part.BeamNorm2)
	}
	return sum, largest
}

// step makes one iteration, and reports whether it found a lower point.
func (q *Minimizer) step(report func(Step)) bool {
	d, g := q.direction, q.gradient
	if q.memory.Len() == 0 {
		q.scale = 0.1
	}
	q.memory.Direction(d.free, g.free, func() { q.metric.Apply(d.parts, q.scale) })
	step, backtracks := q.search(q.team.Sum(q.projectDirection))
	report(Step{Backtracks: backtracks, Merit: q.Merit(), GradientNorm: q.GradientNorm, Size: step})
	if q.LastStep = step; step == 0 {
		q.Failures++
		return false
	}
	q.Failures = 0
	y, curvature := q.memory.Add(step, d.free, g.free, q.trialGradient.free)
	if curvature > 0 && (q.memory.Len() < rescaleEvery || q.age%rescaleEvery == 1) {
		q.team.Each(func(s int) { copy(q.direction.free[s], y[s]) })
		if form := q.metric.Reduce(d.parts); form > 0 {
			q.scale = curvature / form
		}
	}
	q.X, q.trial, q.gradient, q.trialGradient = q.trial, q.X, q.trialGradient, q.gradient
	q.measure()
	return true
}

// projectDirection makes part s of the direction tangent at X, and returns the slope of its merit.
func (q *Minimizer) projectDirection(s int) float64 {
	if q.free.Has(point.Beams) {
		q.direction.parts[s].ProjectBeams(q.X[s])
	}
	return kernel.Dot(q.direction.free[s], q.gradient.free[s])
}

// search finds a step that meets the weak Wolfe conditions, or failing that lowers the merit, and
// leaves it in trial with its gradient. If there is none, it returns 0 and moves the merits back to X.
func (q *Minimizer) search(slope float64) (step float64, backtracks int) {
	const decrease, flattening, mostTrials = 1e-4, 0.9, 20
	value, rounding := q.total, 1e-9*float64(len(q.X))
	_, longestBeams := beamNorms(q.direction)
	longest := 1 / math.Sqrt(max(longestBeams, 1e-12)) // turns the beams by 45°
	step, growing, newSlope := min(1, longest), true, 0.0
	for ; backtracks < mostTrials && slope < 0; backtracks++ {
		q.total = q.try(step)
		rise := q.total - value
		lower := rise <= decrease*step*slope
		if lower || math.Abs(rise) <= rounding {
			newSlope = q.trialSlope()
			lower = lower || newSlope <= -0.5*slope && newSlope >= flattening*slope // within rounding, the slopes decide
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
	q.total = q.team.Sum(func(s int) float64 {
		q.merits[s].MoveTo(q.X[s], q.free)
		return q.merits[s].Value()
	})
	return 0, backtracks
}

// try moves the merits to the trial point of a step, and returns their sum. Most trials are accepted, so
// with several subcarriers it computes each gradient at once, while that subcarrier is in the cache.
func (q *Minimizer) try(step float64) float64 {
	return q.team.Sum(func(s int) float64 {
		q.trial[s].Retract(q.X[s], q.direction.parts[s], step, step, q.free)
		q.merits[s].MoveTo(q.trial[s], q.free)
		value := q.merits[s].Value()
		if len(q.X) > 1 {
			q.merits[s].Gradient(q.trialGradient.parts[s], q.trial[s], q.free)
		}
		return value
	})
}

// trialSlope follows try. It completes the gradient at the trial point, and returns the slope there.
func (q *Minimizer) trialSlope() float64 {
	if len(q.X) == 1 {
		q.merits[0].Gradient(q.trialGradient.parts[0], q.trial[0], q.free)
	}
	return dot(q.team, q.direction.free, q.trialGradient.free)
}
