// Package assess combines the evaluator with a goal. It computes the objective and the constraints at a
// point, and their gradients. The solvers and the certificate see a problem only through this package.
package assess

import (
	"math"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/progress"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// Changes is what a problem adds to its goal. The zero value adds nothing.
type Changes struct {
	LinkWeights evaluate.PerLink // by which the ratios are divided; a side may be empty
	Limit       *AntennaLimit
	Own         Functions // the user-defined terms, and then the user-defined constraints
	Terms       int       // the number of terms in Own
}

// Assessor holds the objective and the constraints at the last forward point: the point at which its
// evaluator last computed the ratios.
type Assessor struct {
	Evaluator *evaluate.Evaluator
	Goal      Goal
	Changes   Changes
	Shape     point.Shape
	Free      point.Blocks // what a solver may change
	Movable   *evaluate.Movable
	Progress  *progress.Solve // is told of every evaluation

	// At the last forward point:
	WeightedRatios evaluate.PerLink // each SINR and SCNR, divided by its weight
	Constraints    []float64        // the user-defined ones, then the antenna limits; each must be at most 0

	values, valueSlopes []float64 // the terms, and then the constraints
	ratioSlopes         evaluate.PerLink
	outward             float64 // the last gradient's part along the beams
}

// Slopes holds the derivatives of a merit with respect to the ratios, the terms and the constraints.
type Slopes struct {
	Ratios      evaluate.PerLink
	Term        float64
	Constraints []float64
}

// New returns an assessor with an evaluator of its own.
func New(l *evaluate.Links, g Goal, free point.Blocks, c Changes) *Assessor {
	a := &Assessor{Evaluator: evaluate.New(l), Goal: g, Changes: c, Shape: l.Shape(), Free: free, Movable: &evaluate.Movable{}}
	a.WeightedRatios, a.ratioSlopes = a.Evaluator.Ratios, a.Evaluator.Ratios.Zeros()
	for side, weights := range c.LinkWeights {
		if len(weights) > 0 {
			a.WeightedRatios[side] = make([]float64, len(weights))
		}
	}
	n := a.ownCount()
	if c.Limit != nil {
		n += c.Limit.Len()
	}
	a.values, a.valueSlopes = make([]float64, n), make([]float64, n)
	a.Constraints = a.values[c.Terms:]
	return a
}

func (a *Assessor) ownCount() int {
	if a.Changes.Own == nil {
		return 0
	}
	return a.Changes.Own.Len()
}

// For returns an assessor of another goal, which is always at the same point as a.
func (a *Assessor) For(g Goal) *Assessor {
	other := *a
	other.Goal = g
	return &other
}

// NewSlopes returns zeros.
func (a *Assessor) NewSlopes() Slopes {
	return Slopes{Ratios: a.WeightedRatios.Zeros(), Constraints: make([]float64, len(a.Constraints))}
}

// Forward goes to x, which differs from the last point in the changed blocks only.
func (a *Assessor) Forward(x *point.Point, changed point.Blocks) {
	a.Evaluator.Forward(x, changed)
	a.measure(x)
}

// ForwardFiltered is Forward after giving x its best filters, unless they are held.
func (a *Assessor) ForwardFiltered(x *point.Point, changed point.Blocks) {
	if !a.Free.Has(point.Filters) {
		a.Forward(x, changed)
		return
	}
	a.Evaluator.ForwardFiltered(x, changed)
	a.measure(x)
}

// NormalizeFilters gives the filters of x, the last forward point, unit norm. No term or constraint
// depends on the length of a filter, so they are not evaluated again.
func (a *Assessor) NormalizeFilters(x *point.Point) {
	for t := range x.F.Rows {
		point.Normalize(x.F.Row(t))
	}
	a.Evaluator.Forward(x, point.Filters)
	a.weighRatios()
}

func (a *Assessor) weighRatios() {
	for side, weights := range a.Changes.LinkWeights {
		for i, weight := range weights {
			a.WeightedRatios[side][i] = a.Evaluator.Ratios[side][i] / weight
		}
	}
}

func (a *Assessor) measure(x *point.Point) {
	a.Progress.Evaluated(a.Evaluator.Evaluations)
	a.weighRatios()
	if a.Changes.Own != nil {
		a.Changes.Own.Evaluate(a.values[:a.ownCount()], x)
	}
	if a.Changes.Limit != nil {
		a.Changes.Limit.Evaluate(a.values[a.ownCount():], x)
	}
}

// Unweighted turns derivatives with respect to the weighted ratios into derivatives with respect to the
// evaluator's ratios. The result is valid until the next call.
func (a *Assessor) Unweighted(slopes evaluate.PerLink) evaluate.PerLink {
	for side, weights := range a.Changes.LinkWeights {
		for i, weight := range weights {
			a.ratioSlopes[side][i] = slopes[side][i] / weight
		}
		if len(weights) > 0 {
			slopes[side] = a.ratioSlopes[side]
		}
	}
	return slopes
}

// Backward stores the Euclidean gradient of a merit at x, the last forward point, as the evaluator does.
func (a *Assessor) Backward(g *point.Tangent, x *point.Point, slopes *Slopes, wanted point.Blocks) {
	a.Evaluator.Backward(g, x, a.Unweighted(slopes.Ratios), wanted)
	if w := g.W.Flat(); a.Goal.Kind == Power && slopes.Term != 0 {
		kernel.Combine(w, 1, w, -2*num.DBPerLog*slopes.Term/max(a.Evaluator.Power, num.TinyRatio), x.W.Flat(), w)
	}
	for i := range a.Changes.Terms {
		a.valueSlopes[i] = slopes.Term * a.Goal.TermWeight
	}
	copy(a.valueSlopes[a.Changes.Terms:], slopes.Constraints)
	if a.Changes.Own != nil {
		a.Changes.Own.AddGradient(g, &a.Evaluator.ByPolarization, x, a.valueSlopes[:a.ownCount()])
	}
	if a.Changes.Limit != nil {
		a.Changes.Limit.AddGradient(&g.W, x, a.valueSlopes[a.ownCount():])
	}
}

// Gradient stores the wanted blocks of the Riemannian gradient.
func (a *Assessor) Gradient(g *point.Tangent, x *point.Point, slopes *Slopes, wanted point.Blocks) {
	a.Backward(g, x, slopes, wanted)
	if a.outward = 0; a.Shape.Spare && wanted.Has(point.Beams) {
		a.outward = kernel.Dot(g.Sphere, x.Sphere)
	}
	g.Project(x, &a.Evaluator.ByPolarization, wanted)
	for group, movable := range a.Movable {
		for i, can := range movable {
			g.Turn[group][i] *= can
		}
	}
}

// Overpowered returns how fast the merit of the last gradient rises with the amplitude of the beams,
// if the problem allows less than full power, and otherwise 0.
func (a *Assessor) Overpowered() float64 { return max(0, a.outward) }

// FreeSomePower lowers the power a little if x is at full power and the merit would fall with less. On
// the sphere, the gradient towards less power is zero there. It reports whether it changed x.
func (a *Assessor) FreeSomePower(x *point.Point) bool {
	if a.Overpowered() < 3e-5 || math.Abs(*x.Spare()) > 1e-3 {
		return false
	}
	*x.Spare() = 0.02
	return point.Normalize(x.Sphere)
}

// TurnDown scales the beams of x, the last forward point, until every antenna meets the limit.
func (a *Assessor) TurnDown(x *point.Point) {
	if excess := a.Changes.Limit.Excess(); excess > 1 {
		point.Scale(x.W.Flat(), 1/math.Sqrt(excess))
		x.FillSpare()
		a.Forward(x, point.All)
	}
}
