package isac

import "example.com/polarisac/isac/internal/numeric/num"

// The solvers and the certificate work on beams with ‖W‖ ≤ 1, and their tolerances suit beams of
// about that size. ‖W‖ = 1 normally means the power P. If a design needs far less, the functions here
// choose a smaller unit of power. A smaller unit is also a tighter power constraint, so it must stay
// above the power of the design.

// lowPower is the share of the unit power below which a problem with user-defined functions changes
// its unit.
const lowPower = 0.01

// withUnitPower returns the single-channel problem p, with ‖W‖ = 1 meaning the given power. That is
// never more than the unit of p, nor more than 200 dB below it.
func (p *Problem) withUnitPower(watts float64) (*Problem, error) {
	if !(watts < p.space.power) {
		return p, nil
	}
	scheme, err := p.scheme.on(p.channel)
	if err != nil {
		return nil, err
	}
	q := *p
	q.space, err = p.newDesignSpace(scheme, p.scenario.PowerDBm+DB(max(watts/Watts(p.scenario.PowerDBm), 1e-20)))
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
