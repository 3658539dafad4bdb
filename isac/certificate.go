package isac

import (
	"cmp"
	"fmt"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/kkt"
	"example.com/polarisac/isac/internal/solve/point"
)

// KKTTolerance is the largest [Certificate] residual that counts as a KKT point.
const KKTTolerance = 1e-4

// Certificate measures the first-order conditions of (16) at a design. They are necessary for an
// optimum, and do not tell a local one from the global one.
//
// Every number is relative, so none depends on units, path loss or the length of a filter: a
// residual of 1e-4 means that moving the design by its own size gains 0.01%, to first order.
type Certificate struct {
	Objective Objective // that the design was held against

	Infeasibility float64 // the largest relative miss of the power, a unit norm, an SINR floor or a variant
	Stationarity  float64 // the norm of the Lagrangian's Riemannian gradient
	Slackness     float64 // Σ multiplier × how far that ratio lies above the minimum
	Residual      float64 // the largest of the three

	// Fitted by non-negative least squares. They sum to 1−ρ and ρ; under a floor the users' are
	// free, and for a sum rate they are the derivatives of its logarithm by theirs.
	UserMultipliers, TargetMultipliers []float64

	// Those of a variant's own constraints and then of each antenna's limit: how fast the objective
	// would rise, in its unit, with the 0 or the watts that each must not exceed.
	ConstraintMultipliers []float64
}

// Holds reports whether the residual is within [KKTTolerance].
func (c Certificate) Holds() bool { return c.Objective.Kind != "" && c.Residual <= KKTTolerance }

// Verdict says in words what the certificate shows.
func (c Certificate) Verdict() string {
	switch {
	case c.Objective.Kind == "":
		return "The certificate is empty: Problem.Certify makes one."
	case c.Holds():
		return fmt.Sprintf("KKT point: feasible, and no direction improves it to first order (residual %.1e).", c.Residual)
	case c.Infeasibility > KKTTolerance:
		return fmt.Sprintf("Not feasible: the power, a polarization, the SINR floor or a constraint is off by %.1e, relatively.", c.Infeasibility)
	case c.Stationarity >= c.Slackness:
		return fmt.Sprintf("Feasible, but no KKT point: there is a direction that improves it (stationarity %.1e).", c.Stationarity)
	}
	return fmt.Sprintf("Feasible, but no KKT point: some are served beyond the minimum at a cost to the worst (slackness %.1e).", c.Slackness)
}

// Certify holds any design against the problem's scheme and objective; against [Linear] if the
// problem has none. The angles of switched antennas count as held.
func (p *Problem) Certify(d *Design) (Certificate, error) {
	a, x, err := p.evaluate(d)
	if err != nil {
		return Certificate{}, err
	}
	for t := range x.F.Rows {
		point.Normalize(x.F.Row(t))
	}
	a.Forward(x, point.Filters)
	if p.scheme.PolarizationBits > 0 {
		a.Free &^= point.Polarizations
	}
	conditions := kkt.Measure(a, x)
	c := Certificate{Objective: p.objective, Stationarity: conditions.Stationarity, Slackness: conditions.Slackness,
		UserMultipliers: conditions.Multipliers[evaluate.UserSide], TargetMultipliers: conditions.Multipliers[evaluate.TargetSide]}
	if c.Objective.Kind = cmp.Or(c.Objective.Kind, KindLinear); p.scheme.SumRate {
		c.Objective.Kind = "sum rate"
	}
	for i, multiplier := range conditions.ConstraintMultipliers {
		if multiplier *= a.Unit() * a.ConstraintScale(i); i >= len(p.variant.Constraints) {
			multiplier /= p.space.power
		}
		c.ConstraintMultipliers = append(c.ConstraintMultipliers, multiplier)
	}
	c.Infeasibility, _ = p.worstMiss(d, a)
	c.Residual = max(c.Infeasibility, c.Stationarity, c.Slackness)
	if !num.Finite(c.Residual) {
		return Certificate{}, fmt.Errorf("the design is too far from feasible to certify: its power is %.3g W", num.Energy(d.W.Data))
	}
	return c, nil
}
