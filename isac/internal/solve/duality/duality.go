// Package duality solves max-min beamforming for communication alone, by uplink-downlink duality.
package duality

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/linalg"
	"example.com/polarisac/isac/internal/numeric/num"
)

// MaxMinSINR returns the highest min SINR that unit power can give, from the Gram matrix of the
// users' channels at unit noise. It equals the optimum of the uplink with MMSE receivers. For any uplink
// powers that sum to 1, the optimum lies between the lowest and the highest SINR. The powers are
// balanced until those two meet, and the highest is returned.
func MaxMinSINR(gram *mat.CDense) (float64, error) {
	users, _ := gram.Dims()
	powers, bound := make([]float64, users), math.Inf(1)
	for k := range powers {
		if real(gram.At(k, k)) == 0 {
			return 0, nil
		}
		powers[k] = 1 / real(gram.At(k, k))
	}
	for range 2000 {
		floats.Scale(1/elementary.Sum(powers), powers)
		sinr, ok := uplinkSINR(gram, powers)
		if !ok {
			return 0, errors.New("the users' channels are too nearly dependent, at this power, to compute the SINR bound")
		}
		if bound = min(bound, floats.Max(sinr)); bound <= floats.Min(sinr)*(1+1e-10) {
			break
		}
		for k := range powers {
			powers[k] /= elementary.Pow(sinr[k]/bound, 0.75) // a full step can oscillate
		}
	}
	return bound, nil
}

// uplinkSINR returns [(I+A)⁻¹A]ₖₖ / [(I+A)⁻¹]ₖₖ for A = Q^½·gram·Q^½, in the real form of A.
func uplinkSINR(gram *mat.CDense, powers []float64) ([]float64, bool) {
	n := len(powers)
	a := realForm(n, func(i, j int) complex128 { return num.Scaled(gram.At(i, j), math.Sqrt(powers[i]*powers[j])) })
	shifted := mat.NewSymDense(2*n, nil)
	shifted.CopySym(a)
	for i := range 2 * n {
		shifted.SetSym(i, i, a.At(i, i)+1)
	}
	cholesky, ok := linalg.NewCholesky(shifted)
	if !ok {
		return nil, false
	}
	inverse, ok := cholesky.Inverse()
	if !ok {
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

// realForm returns [Re A, −Im A; Im A, Re A] for an n×n Hermitian A, given by its upper triangle.
// With it, a real factorization can be used for a complex matrix.
func realForm(n int, entry func(i, j int) complex128) *mat.SymDense {
	form := mat.NewSymDense(2*n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			z := entry(i, j)
			form.SetSym(i, j, real(z))
			form.SetSym(n+i, n+j, real(z))
			if i < j {
				form.SetSym(i, n+j, -imag(z))
				form.SetSym(j, n+i, imag(z))
			}
		}
	}
	return form
}
