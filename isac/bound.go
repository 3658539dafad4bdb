package isac

import (
	"errors"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/duality"
	"example.com/polarisac/isac/internal/solve/evaluate"
)

// SINRBound returns the highest min SINR, as a linear ratio, that any beams can give when the
// polarizations are fixed. It is the global optimum for communication alone, and so an upper
// bound with sensing. The scheme must be [FixedPolarized], or the channel unpolarized.
//
// It rests on uplink-downlink duality, and shares no arithmetic with the solvers.
func (p *Problem) SINRBound() (float64, error) {
	switch {
	case p == nil || p.space == nil:
		return 0, errNoProblem
	case p.space.tx.Wiring != evaluate.Fixed:
		return 0, errors.New("the SINR bound needs fixed polarizations: use the scheme wop or fp, or an unpolarized channel")
	case !p.variant.IsZero():
		return 0, errors.New("the SINR bound is that of the plain problem: it takes no variant")
	case p.scenario.Users == 0:
		return 0, errors.New("the SINR bound needs at least one user")
	}
	return duality.MaxMinSINR(p.userGram())
}

// userGram returns hhᴴ·P/σ² for the users' channels at the fixed polarization.
func (p *Problem) userGram() *mat.CDense {
	fixed, gain := Polarized(p.scheme.Angle), num.FromDB(p.scenario.PowerDBm-p.scenario.UserNoiseDBm)
	h := make([][]complex128, p.scenario.Users)
	for k, ports := range p.channel.h {
		user := p.space.held.Pu[k]
		h[k] = make([]complex128, p.space.tx.Antennas)
		for i := range 2 * len(h[k]) {
			h[k][i/2] += num.Scaled(ports.At(0, i), user[0]*fixed[i%2]) + num.Scaled(ports.At(1, i), user[1]*fixed[i%2])
		}
	}
	gram := mat.NewCDense(len(h), len(h), nil)
	for i := range h {
		for j := range h {
			var sum complex128
			for m, z := range h[i] {
				sum += elementary.Mul(z, cmplx.Conj(h[j][m]))
			}
			gram.Set(i, j, num.Scaled(sum, gain))
		}
	}
	return gram
}
