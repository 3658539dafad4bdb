package linalg

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// A tridiagonal matrix T is symmetric; beside[i] is its entry (i, i−1), and beside[0] is zero.
type tridiagonal struct{ diagonal, beside []float64 }

// pivots stores D of shift·I − T = LDLᵀ, and counts its negative entries: the eigenvalues above
// shift. A pivot smaller than least is replaced by that.
func (t tridiagonal) pivots(d []float64, shift, least float64) (above int) {
	last := 1.0
	for i, e := range t.beside {
		if last = shift - t.diagonal[i] - float64(e*e/last); math.Abs(last) < least {
			last = least
		}
		if d[i] = last; last < 0 {
			above++
		}
	}
	return above
}

// eigenvalue finds by bisection the least number ≥ low with at most the given count of eigenvalues above it.
// T must come from a matrix with entries below 1 and at most size rows and columns.
func (t tridiagonal) eigenvalue(above int, low, size float64) float64 {
	d, high := make([]float64, len(t.diagonal)), size+1
	for range 100 {
		middle := float64((low + high) / 2)
		if t.pivots(d, middle, 0x1p-500) > above {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// SingularValues returns the singular values of a finite matrix, largest first. Their absolute error
// is about the rounding error of the largest one.
func SingularValues(a mat.Matrix) []float64 {
	if rows, cols := a.Dims(); rows < cols {
		a = a.T()
	}
	rest, exponent := scaledColumns(a)
	values, size := make([]float64, len(rest)), float64(len(rest[0]))
	// Reflections from both sides leave two diagonals. Interleaved beside a diagonal of zeros, they
	// make a matrix whose eigenvalues are ± the singular values.
	t := tridiagonal{make([]float64, 2*len(rest)), make([]float64, 2*len(rest))}
	for i := 1; len(rest) > 0; i += 2 {
		if t.beside[i], rest = eliminate(rest); len(rest) > 0 {
			var u reflector
			u, t.beside[i+1] = newReflector(popFirstEntries(rest))
			u.applyAcross(rest)
		}
	}
	for i := range values {
		if value := t.eigenvalue(i, 0, size); value > 0x1p-80 { // less is the bisection's last step
			values[i] = math.Ldexp(value, exponent)
		}
	}
	return values
}
