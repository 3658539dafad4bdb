// Package linalg factors small real matrices, with the same bits on every processor.
//
// gonum's LAPACK does the same jobs, but its rounding depends on the architecture, and the solvers
// depend on these results. gonum's matrices serve as storage, and its results as the tests' reference.
package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// A reflector is I − 2uuᵀ, for a unit or zero u. It acts on the last len(u) entries of a vector.
type reflector []float64

// newReflector returns the reflector that takes x to (first, 0, …, 0).
func newReflector(x []float64) (u reflector, first float64) {
	u = slices.Clone(x)
	if len(x) == 1 || elementary.Norm(x[1:]) == 0 {
		clear(u)
		return u, x[0]
	}
	first = -math.Copysign(elementary.Norm(x), x[0])
	u[0] -= first
	normalize(u)
	return u, first
}

func (u reflector) apply(x []float64) {
	x = x[len(x)-len(u):]
	elementary.AddScaled(x, -2*elementary.Dot(u, x), u)
}

// applyAcross reflects the rows of a matrix whose columns are the lines, or the reverse.
func (u reflector) applyAcross(lines [][]float64) {
	along := make([]float64, len(lines[0]))
	for i, line := range lines {
		elementary.AddScaled(along, u[i], line)
	}
	for i, line := range lines {
		elementary.AddScaled(line, -2*u[i], along)
	}
}

// eliminate reflects all lines so that the first is zero but for its first entry, which it returns
// with the other lines.
func eliminate(lines [][]float64) (first float64, rest [][]float64) {
	u, first := newReflector(lines[0])
	for _, line := range lines[1:] {
		u.apply(line)
	}
	return first, lines[1:]
}

// popFirstEntries removes the first entry of each line, and returns those entries.
func popFirstEntries(lines [][]float64) []float64 {
	heads := make([]float64, len(lines))
	for i, line := range lines {
		heads[i], lines[i] = line[0], line[1:]
	}
	return heads
}

func normalize(x []float64) {
	norm := elementary.Norm(x)
	for i := range x {
		x[i] /= norm
	}
}

// scaledColumns returns the columns of a, divided by the 2^exponent that brings all entries below 1.
func scaledColumns(a mat.Matrix) (columns [][]float64, exponent int) {
	_, n := a.Dims()
	largest := 0.0
	for j := range n {
		columns = append(columns, mat.Col(nil, j, a))
		largest = max(largest, slices.Max(columns[j]), -slices.Min(columns[j]))
	}
	_, exponent = math.Frexp(largest)
	for _, column := range columns {
		for i, v := range column {
			column[i] = math.Ldexp(v, -exponent)
		}
	}
	return columns, exponent
}

// LeastSquares minimizes ‖Ax − b‖ by Householder's QR, given the columns of A, which must be independent.
func LeastSquares(columns [][]float64, b []float64) []float64 {
	n := len(columns)
	var rest [][]float64
	for _, column := range append(columns[:n:n], b) {
		rest = append(rest, slices.Clone(column))
	}
	diagonal, rows := make([]float64, n), make([][]float64, n) // of [R | Qᵀb]
	for i := range n {
		diagonal[i], rest = eliminate(rest)
		rows[i] = popFirstEntries(rest)
	}
	x := make([]float64, n)
	for i := n - 1; i >= 0; i-- {
		x[i] = (rows[i][n-1-i] - elementary.Dot(x[i+1:], rows[i])) / diagonal[i]
	}
	return x
}
