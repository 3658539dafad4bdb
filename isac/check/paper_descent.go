package check

import (
	"slices"

	"example.com/polarisac/isac"
)

func (f fixture) manifold() []Result {
	sys, optimized := f.sys, f.problem.Manifold()
	g := f.phiGradient(f.x)
	tangent := sys.Project(f.x, g)
	// On the manifold, the Euclidean gradient of φ after (37) is the Riemannian gradient of φ.
	zero := scaled(0, f.x)
	pulledBack := func(x *isac.Point) float64 { return f.phi(sys.Retract(x, zero)) }
	return slices.Concat(
		[]Result{Gradient("(31) Riemannian gradient", pulledBack, func(x *isac.Point) *isac.Point { return sys.Project(x, f.phiGradient(x)) }, f.x)},
		Projection("(33)", sys.Project, sys.Constraints, f.x),
		[]Result{Equal("(32), (33) projection", optimizedCode, tangent, must(optimized.Project(f.x, g)), algebraTolerance)},
		Retraction("(37)", sys.Retract, sys.Constraints, f.x),
		[]Result{Equal("(34)–(37) retraction", optimizedCode, sys.Retract(f.x, scaled(-0.7, tangent)), must(optimized.Retract(f.x, tangent, -0.7)), algebraTolerance)},
	)
}

func scaled(t float64, x *isac.Point) *isac.Point { return join[*isac.Point](split(x).times(t)) }

// The paper's constants, and our assumption for c in (38).
const (
	firstPenalty, penaltyDecay     = 0.08, 0.75
	firstSmoothing, smoothingDecay = 1.5, 0.5
	firstTolerance, toleranceDecay = 1e-2, 0.6
	firstLimit, limitDecay         = 0.1, 0.7
	armijoC                        = 1e-4
)

// algorithms compares a few outer iterations of the solver with a dense Algorithm 2. The run is short
// because gradient descent amplifies rounding errors.
func (f fixture) algorithms() []Result {
	const rounds, steps, tolerance = 3, 5, 1e-7
	f = f.with(func(s *isac.Scenario) { s.PowerDBm = 30 }) // the solver works at P = 1
	descent := must(isac.EPPRMGD{Rounds: rounds, Steps: steps, Unguarded: true, From: f.x}.Begin(f.problem))
	var points, violations, penalties, decreases []Result
	x, epsilon, limit := f.x, firstTolerance, firstLimit
	f.lambda, f.mu = firstPenalty, firstSmoothing
	for range rounds {
		before := f.phi(descent.Point())
		var guaranteed float64
		x, guaranteed = f.algorithm1(x, epsilon, steps)
		round, _ := descent.Round()
		points = append(points, Equal("(38), (39) Algorithm 1", optimizedCode, x, descent.Point(), tolerance))
		violations = append(violations, Equal("(40) violation", optimizedCode, f.sys.Violation(x), round.Violation, tolerance))
		penalties = append(penalties, Equal("(61) λ and μ of Algorithm 2", optimizedCode, []float64{f.lambda, f.mu}, []float64{round.Penalty, round.Smoothing}, tolerance))
		shortfall := max(0, ratio(guaranteed-(before-f.phi(descent.Point())), guaranteed))
		decreases = append(decreases, named("(56), (57) Theorem 1's decrease", "c Σ τ‖grad φ‖²", within(shortfall, tolerance, "holds", "φ decreased too little")))

		f.mu, epsilon, limit = f.mu*smoothingDecay, epsilon*toleranceDecay, limit*limitDecay
		if f.sys.Violation(x) > limit {
			f.lambda /= penaltyDecay
		}
	}
	return []Result{worst(points), worst(violations), worst(penalties), worst(decreases)}
}

// algorithm1 returns the last iterate and the decrease that (38) guarantees for the steps taken.
func (f fixture) algorithm1(x *isac.Point, epsilon float64, steps int) (_ *isac.Point, guaranteed float64) {
	first := 1.0
	for range steps {
		g := f.sys.Project(x, f.phiGradient(x))
		norm := split(g).norm()
		if norm <= epsilon {
			break
		}
		tau, backtracks := first, 0
		for f.phi(f.sys.Retract(x, scaled(-tau, g))) > f.phi(x)-armijoC*tau*norm*norm {
			if tau, backtracks = tau/2, backtracks+1; backtracks > 60 {
				giveUp("no step satisfies (38)")
			}
		}
		x, guaranteed = f.sys.Retract(x, scaled(-tau, g)), guaranteed+armijoC*tau*norm*norm
		first = tau * []float64{2, 1, 0.5}[min(backtracks, 2)]
	}
	return x, guaranteed
}
