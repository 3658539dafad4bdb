// Package alm holds the method of multipliers behind the solver of that name.
package alm

import (
	"context"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/quasinewton"
)

// Budget bounds a run.
type Budget struct {
	Rounds, Steps int
	Tolerance     float64 // on the KKT residual
}

// Round reports an outer iteration.
type Round struct {
	Steps                                        int
	Merit, Violation, GradientNorm, StepSize, Mu float64
}

// Trace is told of each step, and of each round with the point where it ended.
type Trace struct {
	Step  func(quasinewton.Step)
	Round func(Round, *point.Point)
}

// Minimize improves the free blocks of x in place: it minimizes the Lagrangian, updates its
// multipliers, and repeats.
func (a *Lagrangian) Minimize(ctx context.Context, x *point.Point, free point.Blocks, budget Budget, trace Trace) error {
	inner, wanted := a.NewMinimizer(x, free), budget.Tolerance
	tolerance, mark, waited := 1e-2, num.Huge, 0
	for range budget.Rounds {
		steps, err := inner.Minimize(ctx, tolerance, budget.Steps, trace.Step)
		if err != nil {
			return err
		}
		slackness, violation := a.gaps()
		trace.Round(Round{steps, a.value, violation, inner.GradientNorm, inner.LastStep, a.mu}, inner.X)
		if max(inner.GradientNorm, slackness) <= wanted && a.Shortfall() == 0 || inner.Failures >= 10 {
			break
		}
		a.update()
		if a.FreeSomePower(inner.X) {
			a.MoveTo(inner.X, point.All)
		}
		a.rescale()
		// Multipliers can cycle on a problem that is not convex. If the slackness has not halved
		// in three rounds, and the inner loop is not to blame, stiffen the merit.
		if waited++; slackness < max(mark/2, inner.GradientNorm/(10*a.Evaluator.Stiffness()), wanted) {
			mark, waited = slackness, 0
		} else if waited == 3 {
			a.mu, mark, waited = max(a.mu/2, 1e-3), slackness, 0
		}
		tolerance = max(wanted, min(0.7*tolerance, 0.6*slackness))
	}
	x.Copy(inner.X)
	return nil
}

// NewMinimizer returns the inner loop, at x.
func (a *Lagrangian) NewMinimizer(x *point.Point, free point.Blocks) *quasinewton.Minimizer {
	free &^= point.Filters
	inner := quasinewton.NewMinimizer(a, nullMetric{a.Evaluator.NewPreconditioner(free, *a.Movable, a.Free.Has(point.Filters)), a, a.WeightedRatios.Zeros()}, a.Shape, x, free)
	a.rescale()
	return inner
}

// A nullMetric is the evaluator's preconditioner, weighted by a Lagrangian's slopes.
type nullMetric struct {
	*evaluate.Preconditioner
	merit  *Lagrangian
	slopes evaluate.PerLink
}

// Update gives some weight to deep nulls even if their link lies above the minimum: one careless
// step would bring it below.
func (m nullMetric) Update(x *point.Point) {
	a := m.merit
	for side, slopes := range a.slopes.Ratios {
		for i, slope := range slopes {
			if m.slopes[side][i] = slope; a.Evaluator.DeepNulls() {
				m.slopes[side][i] -= 0.3 * a.sides[side].share * a.sides[side].reach[i] / max(a.WeightedRatios[side][i], num.TinyRatio)
			}
		}
	}
	m.Preconditioner.Update(x, a.Unweighted(m.slopes))
}
