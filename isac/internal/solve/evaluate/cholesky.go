package evaluate

import (
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// A smallSystem solves Ax = c for a Hermitian A that may be singular: an unknown that the earlier
// ones already account for, or whose row is zero, is left at zero.
type smallSystem struct {
	x     []complex128 // c, then L⁻¹c, then x
	lower []complex128 // the rows of L, with LLᴴ = A, and the inverse of its diagonal
}

func newSmallSystem(n int) smallSystem {
	return smallSystem{make([]complex128, n), make([]complex128, n*(n+1)/2)}
}

func (s *smallSystem) row(i int) []complex128 { return s.lower[i*(i+1)/2:][:i+1] }

// factor takes A from its entries with j ≤ i.
func (s *smallSystem) factor(entry func(i, j int) complex128) {
	for i := range s.x {
		row := s.row(i)
		for j := range row {
			above, whole := s.row(j), entry(i, j)
			rest := whole
			for k, z := range above[:j] {
				rest -= elementary.Mul(row[k], cmplx.Conj(z))
			}
			switch {
			case j < i:
				row[j] = num.Scaled(rest, real(above[j]))
			case real(rest) > 1e-12*real(whole) && real(whole) > 1e-290:
				row[j] = complex(1/math.Sqrt(real(rest)), 0)
			default:
				row[j] = 0
			}
		}
	}
}

// whiten replaces c by L⁻¹c, and returns cᴴA⁻¹c.
func (s *smallSystem) whiten() float64 {
	for i, rest := range s.x {
		row := s.row(i)
		for k, z := range row[:i] {
			rest -= elementary.Mul(z, s.x[k])
		}
		s.x[i] = num.Scaled(rest, real(row[i]))
	}
	return num.Energy(s.x)
}

// finish follows whiten, and leaves the solution.
func (s *smallSystem) finish() {
	for i := len(s.x) - 1; i >= 0; i-- {
		row := s.row(i)
		s.x[i] = num.Scaled(s.x[i], real(row[i]))
		for k, z := range row[:i] {
			s.x[k] -= elementary.Mul(cmplx.Conj(z), s.x[i])
		}
	}
}
