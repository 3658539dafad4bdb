// Package alm holds the method of multipliers behind the solver of that name.
package alm

import (
	"context"
	"math"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/quasinewton"
)

// Budget bounds a run.
type Budget struct {
	Rounds, Steps int     // outer iterations, and inner iterations in each
	Tolerance     float64 // on the KKT residual
}

// innerLimit returns the most inner iterations of an outer iteration, which is counted from 1.
//
// With many subcarriers, the data of a joint iteration do not fit in the processor's cache, and it costs
// about twice as much as the same work in catchUp. The first outer iterations are therefore short, so
// that catchUp and the updates of the multipliers do more of the work. The later ones have the full
// length, which ill-conditioned problems need to converge.
func (b Budget) innerLimit(outer, subcarriers int) int {
	const manySubcarriers, short = 9, 10
	if subcarriers >= manySubcarriers && outer <= b.Rounds/10 {
		return min(b.Steps, short)
	}
	return b.Steps
}

// Round reports an outer iteration. Over subcarriers, Merit is the mean, Violation the largest and Mu
// the smallest.
type Round struct {
	Steps                                        int
	Merit, Violation, GradientNorm, StepSize, Mu float64
}

// Trace is told of each inner iteration, and of each outer iteration with the point where it ended.
type Trace struct {
	Step  func(quasinewton.Step)
	Round func(Round, point.Joint)
}

// Method is the method of multipliers on the mean of the subcarriers' augmented Lagrangians. It keeps
// the multipliers from one call of Minimize to the next.
type Method struct {
	assessors *assess.Joint
	parts     []*Lagrangian
	unit      float64 // of the objective
	unitHeld  bool    // for one subcarrier of a joint problem, which keeps the unit of the whole
}

// New starts with the penalty coefficient 1/mu, and with equal multipliers on the ratios.
func New(assessors *assess.Joint, mu float64) *Method {
	m := &Method{assessors: assessors}
	for _, a := range assessors.Parts {
		m.parts = append(m.parts, newLagrangian(a, mu, len(assessors.Parts) > 1))
	}
	return m
}

// Continue takes over the multipliers and the penalty coefficients of a method of the same sizes.
func (m *Method) Continue(from *Method) {
	for s, part := range m.parts {
		part.continueFrom(from.parts[s])
	}
}

// Minimize improves the free blocks of x in place: it minimizes the augmented Lagrangian, updates the
// multipliers, and repeats. It leaves the assessors at x.
func (m *Method) Minimize(ctx context.Context, x point.Joint, free point.Blocks, budget Budget, trace Trace) error {
	if len(x) > 1 && !free.Has(point.Polarizations) {
		return m.minimizeApart(ctx, x, budget, trace)
	}
	return m.minimize(ctx, x, free, budget, firstTolerance, trace)
}

// firstTolerance is that of the first inner loop, on the gradient norm.
const firstTolerance = 1e-2

func (m *Method) minimize(ctx context.Context, x point.Joint, free point.Blocks, budget Budget, tolerance float64, trace Trace) error {
	inner, wanted := m.NewMinimizer(x, free), budget.Tolerance
	watches := make([]cycleWatch, len(x))
	for s := range watches {
		watches[s].mark = num.Huge
	}
	for left := budget.Rounds - 1; left >= 0; left-- {
		steps, err := inner.Minimize(ctx, tolerance, budget.innerLimit(budget.Rounds-left, len(x)), trace.Step)
		if err != nil {
			return err
		}
		round := Round{Steps: steps, Merit: inner.Merit(), GradientNorm: inner.GradientNorm, StepSize: inner.LastStep, Mu: math.Inf(1)}
		var sum, worst float64
		for s, part := range m.parts {
			slackness, violation := part.gaps()
			watches[s].slackness, sum, worst = slackness, sum+slackness, max(worst, slackness)
			round.Violation, round.Mu = max(round.Violation, violation), min(round.Mu, part.mu)
		}
		slackness := max(sum/float64(len(x)), worst/quasinewton.WorstPart)
		trace.Round(round, inner.X)
		if max(inner.GradientNorm, slackness) <= wanted && m.assessors.Shortfall() == 0 || inner.Failures >= 10 {
			break
		}
		for s, part := range m.parts {
			part.update()
			if part.assessor.FreeSomePower(inner.X[s]) {
				part.MoveTo(inner.X[s], point.All)
			}
			if watches[s].stuck(max(inner.GradientNorm/(10*part.assessor.Evaluator.Stiffness()), wanted)) {
				part.mu = max(part.mu/2, 1e-3)
			}
		}
		m.rescale()
		tolerance = max(wanted, min(0.7*tolerance, 0.6*slackness))
		if len(x) > 1 && left > 0 {
			if err := m.catchUp(ctx, inner, watches, budget); err != nil {
				return err
			}
		}
	}
	x.Copy(inner.X)
	return nil
}

// A cycleWatch notices multipliers that cycle, as they can on a problem that is not convex.
type cycleWatch struct {
	slackness, mark float64 // now, and when the wait began
	waited          int
}

// stuck reports whether the slackness has neither halved nor fallen below the given level in three
// outer iterations. The level covers the slackness that an inexact inner loop explains.
func (w *cycleWatch) stuck(level float64) bool {
	w.waited++
	progress := w.slackness < max(w.mark/2, level)
	stuck := !progress && w.waited == 3
	if progress || stuck {
		w.mark, w.waited = w.slackness, 0
	}
	return stuck
}

// rescale takes the units of the objective and of the constraints from the last point.
func (m *Method) rescale() {
	if !m.unitHeld {
		m.unit = max(m.assessors.Unit(), 0.7*m.unit) // an outer iteration that overshoots must not magnify the next
	}
	for _, part := range m.parts {
		part.rescale(m.unit)
	}
}

// Merit returns the augmented Lagrangian of subcarrier s.
func (m *Method) Merit(s int) *Lagrangian { return m.parts[s] }

// NewMinimizer returns the inner loop, at x.
func (m *Method) NewMinimizer(x point.Joint, free point.Blocks) *quasinewton.Minimizer {
	free &^= point.Filters
	merits, metrics := make([]quasinewton.Merit, len(x)), make([]*evaluate.Preconditioner, len(x))
	for s, a := range m.assessors.Parts {
		merits[s], metrics[s] = m.parts[s], a.Evaluator.NewPreconditioner(free, *a.Movable, a.Free.Has(point.Filters))
	}
	t := m.assessors.Team
	inner := quasinewton.NewMinimizer(t, merits, nullMetric{evaluate.JoinPreconditioners(t, metrics), m.parts}, m.assessors.Parts[0].Shape, x, free)
	m.rescale()
	return inner
}

// A nullMetric is the evaluator's preconditioner, weighted by the derivatives of the Lagrangians.
type nullMetric struct {
	*evaluate.JointPreconditioner
	merits []*Lagrangian
}

// Update adapts the preconditioner to x, the Lagrangians' last point.
func (m nullMetric) Update(x point.Joint) {
	m.JointPreconditioner.Update(x, func(s int) evaluate.PerLink { return m.merits[s].nullWeights() })
}
