package isac

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// SINRBound returns the highest min SINR, as a linear ratio, that any beams can give when the
// polarizations are fixed. It is the global optimum for communication alone, and so an upper
// bound with sensing. The scheme must be [FixedPolarized], or the channel unpolarized.
//
// It shares no arithmetic with the solvers. By uplink-downlink duality the optimum is that of the
// uplink with MMSE receivers, where for any powers that sum to P the lowest and the highest SINR
// enclose it. The powers are balanced until the two meet, and the highest is returned.
func (p *Problem) SINRBound() (float64, error) {
	switch {
	case p == nil || p.model == nil:
		return 0, errNoProblem
	case p.model.tx.kind != FixedPolarized:
		return 0, errors.New("the SINR bound needs fixed polarizations: use the scheme wop or fp, or an unpolarized channel")
	case p.scenario.Users == 0:
		return 0, errors.New("the SINR bound needs at least one user")
	}
	gram, users := p.userGram(), p.scenario.Users
	powers, bound := make([]float64, users), math.Inf(1)
	for k := range powers {
		if real(gram.At(k, k)) == 0 {
			return 0, nil
		}
		powers[k] = 1 / real(gram.At(k, k))
	}
	for range 2000 {
		floats.Scale(1/floats.Sum(powers), powers)
		sinr, ok := uplinkSINR(gram, powers)
		if !ok {
			return 0, errors.New("the users' channels are too nearly dependent, at this power, to compute the SINR bound")
		}
		if bound = min(bound, floats.Max(sinr)); bound <= floats.Min(sinr)*(1+1e-10) {
			break
		}
		for k := range powers {
			powers[k] /= math.Pow(sinr[k]/bound, 0.75) // a full step can oscillate
		}
	}
	return bound, nil
}

// userGram returns hhᴴ·P/σ² for the users' channels at the fixed polarization.
func (p *Problem) userGram() *mat.CDense {
	fixed, gain := p.model.fixed, fromDB(p.scenario.PowerDBm-p.scenario.UserNoiseDBm)
	h := make([][]complex128, p.scenario.Users)
	for k, ports := range p.channel.h {
		user := p.model.fixedUsers[k]
		h[k] = make([]complex128, p.model.tx.antennas)
		for i := range 2 * len(h[k]) {
			h[k][i/2] += scaled(ports.At(0, i), user[0]*fixed[i%2]) + scaled(ports.At(1, i), user[1]*fixed[i%2])
		}
	}
	gram := mat.NewCDense(len(h), len(h), nil)
	for i := range h {
		for j := range h {
			var sum complex128
			for m, z := range h[i] {
				sum += z * cmplx.Conj(h[j][m])
			}
			gram.Set(i, j, scaled(sum, gain))
		}
	}
	return gram
}

// uplinkSINR returns [(I+A)⁻¹A]ₖₖ / [(I+A)⁻¹]ₖₖ for A = Q^½·gram·Q^½, in the real form of A.
func uplinkSINR(gram *mat.CDense, powers []float64) ([]float64, bool) {
	n := len(powers)
	a := realForm(n, func(i, j int) complex128 { return scaled(gram.At(i, j), math.Sqrt(powers[i]*powers[j])) })
	shifted := mat.NewSymDense(2*n, nil)
	shifted.CopySym(a)
	for i := range 2 * n {
		shifted.SetSym(i, i, a.At(i, i)+1)
	}
	var cholesky mat.Cholesky
	var inverse mat.SymDense
	if !cholesky.Factorize(shifted) || cholesky.InverseTo(&inverse) != nil {
		return nil, false
	}
	sinr := make([]float64, n)
	for k := range sinr {
		for j := range 2 * n {
			sinr[k] += inverse.At(k, j) * a.At(j, k) / inverse.At(k, k)
		}
	}
	return sinr, floats.Min(sinr) > 0
}
