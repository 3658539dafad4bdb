package isac

import (
	"fmt"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/kkt"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

// KKTTolerance is the largest [Certificate] residual that counts as a KKT point.
const KKTTolerance = 1e-4

// Certificate measures the first-order (KKT) conditions of (16) at a design. They are necessary for an
// optimum, but they do not distinguish a local optimum from the global one.
//
// Every number is relative, so none depends on units, path loss or the length of a filter. A residual
// of 1e-4 means that a change of the design by its own size gains 0.01%, to first order.
type Certificate struct {
	Objective Objective // for which the conditions were tested

	// Infeasibility is the largest relative violation of any constraint: the power, the unit norms, a
	// minimum SINR or SCNR, or a constraint of the variant. A user-defined constraint counts by its value,
	// divided by a size that is the same for all designs; [Result.Constraints] has the value itself.
	Infeasibility float64

	Stationarity float64 // the norm of the Riemannian gradient of the Lagrangian
	Slackness    float64 // the complementary slackness: Σ multiplier × distance of its constraint from equality
	Residual     float64 // the largest of the three

	// The Lagrange multipliers of the users and of the targets, fitted by non-negative least squares. They
	// sum to 1−ρ and to ρ. Those of a side with a minimum SINR or SCNR have no fixed sum. For a sum rate
	// they are the derivatives of its logarithm with respect to the logarithms of the ratios.
	// In a joint problem, the multipliers of the subcarriers follow one another, here and below.
	UserMultipliers, TargetMultipliers []float64

	// ConstraintMultipliers holds the multipliers of the user-defined constraints, and then of each
	// antenna's power limit. Each is the rate at which the objective would rise if its constraint were
	// relaxed: per unit of the user's function, or per watt.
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
		return fmt.Sprintf("Not feasible: the largest relative violation of a constraint is %.1e.", c.Infeasibility)
	case c.Stationarity >= c.Slackness:
		return fmt.Sprintf("Feasible, but not a KKT point: there is a direction that improves it (stationarity %.1e).", c.Stationarity)
	}
	return fmt.Sprintf("Feasible, but not a KKT point: some users or targets get more than they need, which costs the objective (complementary slackness %.1e).", c.Slackness)
}

func (c Certificate) status() Status {
	if c.Holds() {
		return Converged
	}
	return Stalled
}

// Certify measures the KKT conditions of the problem's scheme and objective at any design. A problem
// without an objective gets [Linear]. Quantized polarization angles count as held.
func (p *Problem) Certify(d *Design) (Certificate, error) {
	if err := p.requireOneChannel(); err != nil {
		return Certificate{}, err
	}
	return p.CertifyJoint([]*Design{d})
}

// CertifyJoint is [Problem.Certify] for any number of subcarriers. It takes one design for each
// subcarrier, all with equal polarizations. A joint problem without an objective gets [Decibel].
//
// The gradient with respect to each subcarrier's W and F must vanish, and so must the mean of the
// subcarriers' gradients with respect to the polarizations. The stationarity is the root mean square
// over the subcarriers, the slackness is the mean, and the infeasibility is the largest.
func (p *Problem) CertifyJoint(designs []*Design) (Certificate, error) {
	if p.Subcarriers() > 1 && !p.sharesVariables() { // one subcarrier at a time, since there may be thousands
		r, err := p.NewJointResult(ALM{}, designs)
		if err != nil {
			return Certificate{}, err
		}
		return r.Certificate, nil
	}
	e, err := p.evaluateAll(team.New(p.Subcarriers(), 1), designs)
	if err != nil {
		return Certificate{}, err
	}
	return e.certify()
}

// An evaluation is a problem with one design for each subcarrier, and assessors at those designs.
type evaluation struct {
	problem *Problem   // with an objective
	parts   []*Problem // its subcarriers, each with a unit of power that suits its design
	designs []*Design
	points  point.Joint
	all     *assess.Joint
}

func (p *Problem) evaluateAll(t *team.Team, designs []*Design) (*evaluation, error) {
	if err := p.checkDesigns(designs); err != nil {
		return nil, err
	}
	if p.objective.Kind == "" {
		objective := Linear()
		if p.joint != nil {
			objective = Decibel()
		}
		var err error
		if p, err = p.With(WithObjective(objective)); err != nil {
			return nil, err
		}
	}
	n := len(designs)
	e := &evaluation{p, make([]*Problem, n), designs, make(point.Joint, n), &assess.Joint{Parts: make([]*assess.Assessor, n), Team: t}}
	return e, t.Try(func(s int) (err error) {
		if e.parts[s], err = p.Subcarrier(s).scaledFor(designs[s]); err == nil {
			e.all.Parts[s], e.points[s], err = e.parts[s].evaluate(designs[s])
		}
		return p.onSubcarrier(s, err)
	})
}

// certify normalizes the filters of the points, and so may change the last bits of the ratios.
func (e *evaluation) certify() (Certificate, error) {
	p := e.problem
	e.all.Team.Each(func(s int) {
		a := e.all.Parts[s]
		if a.NormalizeFilters(e.points[s]); p.scheme.PolarizationBits > 0 {
			a.Free &^= point.Polarizations
		}
	})
	conditions, unit := kkt.Measure(e.all, e.points), e.all.Unit()
	c := Certificate{Objective: p.objective, Stationarity: conditions.Stationarity, Slackness: conditions.Slackness,
		UserMultipliers: []float64{}, TargetMultipliers: []float64{}}
	if p.scheme.SumRate {
		c.Objective.Kind = "sum rate"
	}
	for s, multipliers := range conditions.Multipliers {
		part, a := e.parts[s], e.all.Parts[s]
		c.UserMultipliers = append(c.UserMultipliers, multipliers.Ratios[evaluate.UserSide]...)
		c.TargetMultipliers = append(c.TargetMultipliers, multipliers.Ratios[evaluate.TargetSide]...)
		for i, multiplier := range multipliers.Constraints {
			if multiplier *= unit * a.ConstraintScale(i); i >= a.OwnConstraints() {
				multiplier /= part.space.power
			}
			c.ConstraintMultipliers = append(c.ConstraintMultipliers, multiplier)
		}
		miss, _ := part.worstMiss(e.designs[s], a)
		c.Infeasibility = max(c.Infeasibility, miss)
	}
	c.Residual = max(c.Infeasibility, c.Stationarity, c.Slackness)
	if !num.Finite(c.Residual) {
		var power float64
		for _, d := range e.designs {
			power = max(power, num.Energy(d.W.Data))
		}
		return Certificate{}, fmt.Errorf("the design is too far from feasible to certify: its power is %.3g W", power)
	}
	return c, nil
}
