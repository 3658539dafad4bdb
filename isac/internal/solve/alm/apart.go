package alm

import (
	"context"

	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/quasinewton"
)

// minimizeAlone improves the beams of subcarrier s, with the polarizations held. It returns the last
// outer iteration, with the inner iterations of all.
func (m *Method) minimizeAlone(ctx context.Context, s int, x point.Joint, budget Budget, tolerance float64) (last Round, err error) {
	alone := &Method{assessors: m.assessors.Parts[s].Alone(), parts: m.parts[s : s+1], unit: m.unit, unitHeld: m.unit > 0}
	err = alone.minimize(ctx, x[s:s+1], point.Beams, budget, tolerance, Trace{Step: func(quasinewton.Step) {}, Round: func(r Round, _ point.Joint) {
		r.Steps += last.Steps
		last = r
	}})
	return last, err
}

// minimizeApart is Minimize for subcarriers that share no free variable. Each converges faster with a
// line search and a memory of its own. The trace gets one outer iteration, for the end of all.
func (m *Method) minimizeApart(ctx context.Context, x point.Joint, budget Budget, trace Trace) error {
	last := make([]Round, len(x))
	err := m.assessors.Team.Try(func(s int) (err error) {
		last[s], err = m.minimizeAlone(ctx, s, x, budget, firstTolerance)
		return err
	})
	if err != nil {
		return err
	}
	all := last[0]
	for _, r := range last[1:] {
		all.Steps, all.Merit, all.Violation = max(all.Steps, r.Steps), all.Merit+r.Merit, max(all.Violation, r.Violation)
		all.GradientNorm, all.StepSize, all.Mu = max(all.GradientNorm, r.GradientNorm), min(all.StepSize, r.StepSize), min(all.Mu, r.Mu)
	}
	all.Merit /= float64(len(x))
	trace.Round(all, x)
	return nil
}

// catchUp gives a few outer iterations of their own to the subcarriers that are further from a KKT point
// than the mean. Otherwise all subcarriers would iterate for as long as the slowest one needs.
func (m *Method) catchUp(ctx context.Context, inner *quasinewton.Minimizer, watches []cycleWatch, budget Budget) error {
	residuals, mean := make([]float64, len(watches)), 0.0
	for s, watch := range watches {
		residuals[s] = max(watch.slackness, inner.BeamGradientNorm(s))
		mean += float64(residuals[s] / float64(len(watches)))
	}
	behind := max(mean, budget.Tolerance)
	budget.Rounds, budget.Tolerance = min(budget.Rounds, 8), max(mean/3, budget.Tolerance)
	return m.assessors.Team.Try(func(s int) (err error) {
		if residuals[s] > behind {
			_, err = m.minimizeAlone(ctx, s, inner.X, budget, max(budget.Tolerance, 0.3*residuals[s]))
		}
		return err
	})
}
