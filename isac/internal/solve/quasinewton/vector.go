package quasinewton

import (
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/team"
)

// A vector has one slice for each subcarrier, all of one length that is a multiple of kernel.Lanes.
//
// Each slice has its own block for the shared polarizations. In a direction these blocks are equal. In
// a gradient they are the gradients of the subcarriers' merits. The sum of the slices' inner products
// is then the derivative of the total merit along the direction, and so L-BFGS needs no special case.
type vector [][]float64

func newVector(parts, n int) vector {
	v := make(vector, parts)
	for s := range v {
		v[s] = kernel.Vector(n)
	}
	return v
}

// combine computes dst = a·x + b·y and returns dst·z.
func combine(t *team.Team, dst vector, a float64, x vector, b float64, y, z vector) float64 {
	if len(dst) == 1 { // without the closure's allocation
		return kernel.Combine(dst[0], a, x[0], b, y[0], z[0])
	}
	return t.Sum(func(s int) float64 { return kernel.Combine(dst[s], a, x[s], b, y[s], z[s]) })
}

// dot returns x·y.
func dot(t *team.Team, x, y vector) float64 {
	if len(x) == 1 {
		return kernel.Dot(x[0], y[0])
	}
	return t.Sum(func(s int) float64 { return kernel.Dot(x[s], y[s]) })
}
