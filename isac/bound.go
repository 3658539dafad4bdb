package isac

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/solve/duality"
	"example.com/polarisac/isac/internal/solve/point"
)

// SINRBound returns the highest min SINR, as a linear ratio, that any transmit beamformer of power P
// can give when the polarizations are fixed. This is the global optimum for communication alone, and
// therefore an upper bound with sensing. It does not depend on the problem's objective.
//
// The scheme, the channel or [Variant.Hold] must fix the polarizations of the transmit array and of
// the users. For a robust design, the SINR includes the expected interference of the channel errors.
// The bound is computed by uplink-downlink duality, and shares no arithmetic with the solvers.
func (p *Problem) SINRBound() (float64, error) {
	if err := p.requireOneChannel(); err != nil {
		return 0, err
	}
	switch v := p.variant; {
	case p.space.free.Has(point.Tx) || p.space.free.Has(point.Users):
		return 0, errors.New("the SINR bound needs fixed polarizations: use the scheme wop or fp, an unpolarized channel, or Variant.Hold for Ptx and Pu")
	case len(v.UserWeights) > 0 || v.mayLeavePower():
		return 0, errors.New("the SINR bound takes no variant with user weights, an antenna limit, or user-defined terms or constraints")
	case p.scenario.Users == 0:
		return 0, errors.New("the SINR bound needs at least one user")
	}
	return duality.MaxMinSINR(p.userGram())
}

// userGram returns the Gram matrix of the users' channels at the fixed polarizations, scaled to unit
// transmit power and unit noise.
func (p *Problem) userGram() *mat.CDense {
	channel, noise, power := p.effectiveChannel(&p.space.held), p.noisePowers(), Watts(p.scenario.PowerDBm)
	rows := make([][]complex128, p.scenario.Users)
	for k := range rows {
		rows[k] = scaleVector(channel.user(k), math.Sqrt(power/noise[k].at(power)))
	}
	gram := mat.NewCDense(len(rows), len(rows), nil)
	for i := range rows {
		for j := range rows {
			gram.Set(i, j, elementary.Inner(rows[j], rows[i]))
		}
	}
	return gram
}
