package isac

import (
	"context"
	"math"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

// The solvers and the certificate work on beams with ‖W‖ ≤ 1, and their tolerances suit beams of
// about that size. ‖W‖ = 1 normally means the power P. If a design needs far less, the functions here
// choose a smaller unit of power. A smaller unit is also a tighter power constraint, so it must stay
// above the power of the design.

// lowPower is the share of the unit power below which a problem with user-defined functions changes
// its unit.
const lowPower = 0.01

// leastUnit is the smallest unit of power, as a share of P.
const leastUnit = 1e-25

// withUnitPower returns the single-channel problem p, with ‖W‖ = 1 meaning the given power. That is
// never more than the unit of p.
func (p *Problem) withUnitPower(watts float64) (*Problem, error) {
	if !(watts < p.space.power) {
		return p, nil
	}
	scheme, err := p.scheme.on(p.channel)
	if err != nil {
		return nil, err
	}
	q := *p
	q.space, err = p.newDesignSpace(scheme, p.scenario.PowerDBm+DB(max(watts/Watts(p.scenario.PowerDBm), leastUnit)))
	return &q, err
}

// scaledFor returns the single-channel problem p with the unit of power in which d is certified.
func (p *Problem) scaledFor(d *Design) (*Problem, error) {
	power := num.Energy(d.W.Data)
	if p.objective.Kind == KindPower || p.variant.hasFunctions() && power < lowPower*p.space.power {
		return p.withUnitPower(2 * power)
	}
	return p, nil
}

// withUnitPowers is withUnitPower for each subcarrier.
func (p *Problem) withUnitPowers(watts []float64) (*Problem, error) {
	parts := make([]*Problem, len(watts))
	for s, part := range p.subcarriers() {
		var err error
		if parts[s], err = part.withUnitPower(watts[s]); err != nil {
			return nil, err
		}
	}
	if p.joint == nil {
		return parts[0], nil
	}
	q := *p
	q.joint = &jointParts{parts}
	return &q, nil
}

// scaledForSolving returns p with the unit of power in which a solve begins.
func (p *Problem) scaledForSolving(ctx context.Context, e *effort) (*Problem, error) {
	if p.objective.Kind != KindPower {
		return p, nil
	}
	watts := make([]float64, p.Subcarriers())
	for s, part := range p.subcarriers() {
		var err error
		if watts[s], err = part.sufficientPower(ctx, e); err != nil {
			return nil, err
		}
	}
	return p.withUnitPowers(watts)
}

// sufficientPower returns a power, at most P, at which a rough design of a single channel exceeds the
// minimum SINR and SCNR by 0 to 3 dB. It starts from the power that links without interference would
// need, and corrects that by the margin of a few iterations.
func (p *Problem) sufficientPower(ctx context.Context, e *effort) (float64, error) {
	alone := &effort{team: team.New(1, 1), progress: e.progress}
	defer func() { e.evaluators = append(e.evaluators, alone.evaluators...) }()
	watts, boost := min(p.powerWithoutInterference(), p.space.power), 1.0
	var x point.Joint
	for range 12 {
		scaled, err := p.withUnitPower(watts)
		if err != nil {
			return 0, err
		}
		r := scaled.newRunWithin(alone, nil).towards(p.marginGoal())
		if x == nil {
			x = point.Joint{scaled.candidate(r.assessor, 0)}
		}
		if err := r.improve(ctx, ALM{Rounds: 2, Steps: 15, Tolerance: 1e-3}.method(), x); err != nil {
			return 0, err
		}
		marginDB := r.all.Objective()
		if marginDB >= 0 && marginDB <= 3 || marginDB < 0 && watts == p.space.power || math.IsNaN(marginDB) {
			break
		}
		if marginDB > 0 {
			boost = 1
		}
		watts = min(watts*num.FromDB(boost*(1-marginDB)), p.space.power)
		boost *= 1.5 // where interference limits the links, the margin grows more slowly than the power
	}
	return watts, nil
}

// powerWithoutInterference estimates the watts with which every link reaches its minimum if it is alone.
func (p *Problem) powerWithoutInterference() (watts float64) {
	c, s, v := p.channel, p.scenario, p.variant
	ports := float64(c.ArrayPorts() * c.UserPorts())
	for k, h := range c.h {
		watts += float64(weightAt(v.UserWeights, k) * ports * Watts(s.UserNoiseDBm+p.objective.MinSINRdB) / num.Energy(h.Data))
	}
	for t := range c.targets {
		watts += float64(weightAt(v.TargetWeights, t) * ports * Watts(s.RadarNoiseDBm+p.objective.MinSCNRdB) / c.echoEnergy(t))
	}
	return watts
}

// adaptUnitPower follows a run of p that ended at x. While the unit of power does not suit x, it
// optimizes again from x in a better unit. It returns the best run and its point, with the assessors there.
func (p *Problem) adaptUnitPower(ctx context.Context, o optimizer, r *solverRun, x point.Joint) (*solverRun, point.Joint, error) {
	for range 8 {
		watts, changed := p.betterUnitPowers(r)
		if !changed {
			break
		}
		scaled, err := p.withUnitPowers(watts)
		if err != nil {
			return nil, nil, err
		}
		next, y := scaled.newRunWithin(r.effort, r.observer), x.Clone()
		next.appendTrace(r)
		for s, part := range scaled.subcarriers() {
			point.Scale(y[s].W.Flat(), math.Sqrt(r.problem.Subcarrier(s).space.power/part.space.power))
			y[s].FillSpare()
		}
		y, err = next.reach(ctx, o, func(*solverRun) (point.Joint, optimizer, error) { return y.Clone(), o, nil })
		if err != nil {
			return nil, nil, err
		}
		// Two feasible runs can end at the same optimum, which the better unit resolves more exactly.
		if !(next.all.Score() > r.all.Score()-float64(KKTTolerance*r.all.Unit())) {
			break
		}
		r, x = next, y
	}
	return r, x, nil
}

// betterUnitPowers returns a unit of power for each subcarrier that suits the last point of a run of p,
// and whether any differs from the unit of the run.
func (p *Problem) betterUnitPowers(r *solverRun) (watts []float64, changed bool) {
	low := lowPower
	if p.objective.Kind == KindPower {
		low = 1.0 / 16
	} else if !p.variant.hasFunctions() {
		return nil, false
	}
	for s, a := range r.all.Parts {
		unit, limit := r.problem.Subcarrier(s).space.power, p.Subcarrier(s).space.power
		better, used := unit, a.Evaluator.Power
		switch {
		case a.FloorShortfall() > 0 && unit < limit:
			better = min(100*unit, limit)
		case a.FloorShortfall() > 0:
		case used < low:
			better = max(4*used*unit, leastUnit*Watts(p.scenario.PowerDBm))
		case unit < limit && (used > 0.95 || a.Shortfall() > 0):
			better = min(10*unit, limit)
		}
		watts, changed = append(watts, better), changed || math.Abs(better/unit-1) > 1e-9
	}
	return watts, changed
}
