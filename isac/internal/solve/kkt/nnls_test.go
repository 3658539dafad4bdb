package kkt

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// The problem is convex, so x ≥ 0 is optimal exactly when the gradient is zero where x is
// positive and not negative elsewhere.
func TestNonNegativeLeastSquaresMeetsTheOptimalityConditions(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for trial := range 300 {
		n := 1 + r.IntN(10)
		a, b := mat.NewDense(n+r.IntN(3), n, nil), make([]float64, 0)
		a.Apply(func(_, _ int, _ float64) float64 { return r.NormFloat64() + float64(trial%3) }, a)
		for range a.RawMatrix().Rows {
			b = append(b, r.NormFloat64()+1)
		}
		x := nonNegativeLeastSquares(a, b)
		var residual, gradient mat.VecDense
		residual.MulVec(a, mat.NewVecDense(n, x))
		residual.SubVec(&residual, mat.NewVecDense(len(b), b))
		gradient.MulVec(a.T(), &residual)
		for j, v := range x {
			if g := gradient.AtVec(j); !(v >= 0 && g > -1e-8 && math.Abs(v*g) < 1e-7) {
				t.Fatalf("trial %d: x[%d] = %g with gradient %g", trial, j, v, g)
			}
		}
	}
}
