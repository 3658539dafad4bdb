package linalg

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// Cholesky is L of A = LLᵀ, row by row up to the diagonal.
type Cholesky [][]float64

// NewCholesky factors a, and reports whether it is positive definite.
func NewCholesky(a mat.Symmetric) (Cholesky, bool) {
	l := make(Cholesky, a.SymmetricDim())
	for i := range l {
		row := make([]float64, i+1)
		for j := range i {
			row[j] = a.At(j, i)
		}
		l[:i].forward(row)
		pivot := a.At(i, i) - elementary.Dot(row, row)
		if !(pivot > 0) {
			return nil, false
		}
		row[i], l[i] = math.Sqrt(pivot), row
	}
	return l, true
}

// forward replaces x by L⁻¹x.
func (l Cholesky) forward(x []float64) {
	for i, row := range l {
		x[i] = (x[i] - elementary.Dot(row[:i], x)) / row[i]
	}
}

// Solve replaces x by A⁻¹x.
func (l Cholesky) Solve(x []float64) {
	l.forward(x)
	for i := len(l) - 1; i >= 0; i-- {
		x[i] /= l[i][i]
		elementary.AddScaled(x[:i], -x[i], l[i])
	}
}

// Inverse returns A⁻¹, and reports whether any of its digits can be trusted: whether the traces of
// A and A⁻¹, whose product bounds the condition number, keep that below 10¹⁶.
func (l Cholesky) Inverse() (*mat.Dense, bool) {
	inverse := mat.NewDense(len(l), len(l), nil)
	var trace, inverseTrace float64
	for i, factor := range l {
		row := inverse.RawRowView(i)
		row[i] = 1
		l.Solve(row)
		trace, inverseTrace = trace+elementary.Dot(factor, factor), inverseTrace+row[i]
	}
	return inverse, trace*inverseTrace < 1e16
}
