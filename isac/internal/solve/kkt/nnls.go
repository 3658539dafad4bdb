package kkt

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/linalg"
)

// nonNegativeLeastSquares minimizes ‖Ax − b‖ over x ≥ 0, which gonum does not offer, by the
// active-set method of Lawson and Hanson. A must have full column rank. It starts with every
// variable free, which is near the answer when most multipliers are positive.
func nonNegativeLeastSquares(a *mat.Dense, b []float64) []float64 {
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
		x[j] += float64(share * (z[j] - x[j]))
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
		residual[i] = b[i] - elementary.Dot(a.RawRowView(i), x)
	}
	best, bestSlope := -1, 0.0
	for j := range x {
		if free[j] || refused[j] {
			continue
		}
		column := mat.Col(nil, j, a)
		if slope := elementary.Dot(column, residual) / elementary.Norm(column); slope > bestSlope {
			best, bestSlope = j, slope
		}
	}
	return best
}

// leastSquares solves for the free variables, with the others at zero.
func leastSquares(a *mat.Dense, b []float64, free []bool) []float64 {
	var columns [][]float64
	for j := range free {
		if free[j] {
			columns = append(columns, mat.Col(nil, j, a))
		}
	}
	x, solution := make([]float64, len(free)), linalg.LeastSquares(columns, b)
	for j := range free {
		if free[j] {
			x[j], solution = solution[0], solution[1:]
		}
	}
	return x
}
