// Package nnls solves small non-negative least-squares problems, which gonum does not offer.
package nnls

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Solve minimizes ‖Ax − b‖ over x ≥ 0 by the active-set method of Lawson and Hanson. A must have
// full column rank. It starts with every variable free, which is near the answer when most
// multipliers are positive.
func Solve(a *mat.Dense, b []float64) []float64 {
	_, n := a.Dims()
	free := slices.Repeat([]bool{true}, n)
	x := leastSquares(a, b, free)
	for holdNonPositive(free, x) {
		x = leastSquares(a, b, free)
	}
	refused := make([]bool, n)
	for range 5 * n {
		entering := steepest(a, b, x, free, refused)
		if entering < 0 {
			break
		}
		free[entering] = true
		z := leastSquares(a, b, free)
		if z[entering] <= 0 { // its slope was rounding
			free[entering], refused[entering] = false, true
			continue
		}
		for approach(x, z, free) {
			z = leastSquares(a, b, free)
		}
		clear(refused)
	}
	return x
}

// holdNonPositive holds the free variables that are not positive, and reports whether there were any.
func holdNonPositive(free []bool, x []float64) (changed bool) {
	for j := range x {
		if free[j] && !(x[j] > 0) {
			free[j], x[j], changed = false, 0, true
		}
	}
	return changed
}

// approach moves x towards z as far as x ≥ 0 allows, and reports whether a bound stopped it.
func approach(x, z []float64, free []bool) bool {
	share, blocking := 1.0, -1
	for j := range x {
		if free[j] && z[j] < 0 && x[j]/(x[j]-z[j]) < share {
			share, blocking = x[j]/(x[j]-z[j]), j
		}
	}
	for j := range x {
		x[j] += share * (z[j] - x[j])
	}
	if blocking >= 0 {
		x[blocking] = 0
	}
	return holdNonPositive(free, x)
}

// steepest returns the held variable along which the residual falls fastest, or −1.
func steepest(a *mat.Dense, b, x []float64, free, refused []bool) int {
	residual := make([]float64, len(b))
	for i := range residual {
		residual[i] = b[i] - floats.Dot(a.RawRowView(i), x)
	}
	best, bestSlope := -1, 0.0
	for j := range x {
		if free[j] || refused[j] {
			continue
		}
		column := mat.Col(nil, j, a)
		if slope := floats.Dot(column, residual) / floats.Norm(column, 2); slope > bestSlope {
			best, bestSlope = j, slope
		}
	}
	return best
}

// leastSquares solves for the free variables, with the others at zero.
func leastSquares(a *mat.Dense, b []float64, free []bool) []float64 {
	var columns []int
	for j := range free {
		if free[j] {
			columns = append(columns, j)
		}
	}
	x := make([]float64, len(free))
	if len(columns) == 0 {
		return x
	}
	part := mat.NewDense(len(b), len(columns), nil)
	for i, j := range columns {
		part.SetCol(i, mat.Col(nil, j, a))
	}
	var solution mat.VecDense
	// The only error is a warning about the condition; the caller measures the residual itself.
	_ = solution.SolveVec(part, mat.NewVecDense(len(b), b))
	for i, j := range columns {
		x[j] = solution.AtVec(i)
	}
	return x
}
