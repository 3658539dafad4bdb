// Package assess joins the evaluator to a goal: it says how good a point is, and in which direction
// it gets better. The solvers and the certificate see a problem through it alone.
package assess

import (
	"math"

	"example.com/polarisac/isac/internal/evaluate"
	"example.com/polarisac/isac/internal/num"
	"example.com/polarisac/isac/internal/point"
)

// Assessor holds the last forward point of an evaluator against a goal.
type Assessor struct {
	*evaluate.Evaluator
	Goal
	Shape point.Shape
	Free  point.Blocks // what a solver may change
}

// New returns an assessor with an evaluator of its own.
func New(l *evaluate.Links, g Goal, free point.Blocks) *Assessor {
	return &Assessor{Evaluator: evaluate.New(l), Goal: g, Shape: l.Shape(), Free: free}
}

// For returns an assessor of another goal, which always stands at the same point as a.
func (a *Assessor) For(g Goal) *Assessor {
	other := *a
	other.Goal = g
	return &other
}

// Gradient stores the wanted blocks of the Riemannian gradient of Σ slopes·ratios at x, the last
// forward point.
func (a *Assessor) Gradient(g *point.Tangent, x *point.Point, slopes evaluate.PerLink, wanted point.Blocks) {
	a.Backward(g, x, slopes, wanted)
	g.Project(x, &a.ByPolarization, wanted)
}

// Objective returns the goal's value.
func (a *Assessor) Objective() (sum float64) {
	for side, weight := range a.Weights {
		switch {
		case weight == 0:
		case a.Kind == SumRate:
			for _, r := range a.Ratios[side] {
				sum += weight * math.Log1p(r)
			}
		case a.Kind == Linear:
			sum += weight * num.Least(a.Ratios[side])
		default:
			sum += weight * num.DB(num.Least(a.Ratios[side]))
		}
	}
	return sum
}

// NegativeSumRate returns −Objective for a sum rate, and stores its derivative by each ratio.
func (a *Assessor) NegativeSumRate(slopes evaluate.PerLink) float64 {
	for side, weight := range a.Weights {
		for i, r := range a.Ratios[side] {
			slopes[side][i] = -weight / (1 + r)
		}
	}
	return -a.Objective()
}

// Shortfall returns how many dB the worst user lacks to a floor.
func (a *Assessor) Shortfall() float64 {
	if a.Kind != Floor {
		return 0
	}
	return max(0, a.FloorDB-num.DB(num.Least(a.Ratios[evaluate.UserSide])))
}

// Score ranks points: by the objective, with those that miss a floor below all others, nearest first.
func (a *Assessor) Score() float64 {
	if lack := a.Shortfall(); lack > 0 {
		return num.DB(0) - 1 - lack
	}
	return a.Objective()
}

// Minima returns the a and b of (16) that belong to the ratios.
func (a *Assessor) Minima() (levels [2]float64) {
	for side, ratios := range a.Ratios {
		if len(ratios) > 0 {
			levels[side], _ = a.InUnits(num.Least(ratios))
		}
	}
	return levels
}
