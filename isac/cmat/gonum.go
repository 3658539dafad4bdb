package cmat

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/elementary"
	"example.com/polarisac/isac/internal/linalg"
)

// CDense returns a copy of m as gonum's complex matrix. A matrix without entries becomes the
// empty CDense, since gonum has no shape such as 4×0.
func (m Matrix) CDense() *mat.CDense {
	if len(m.Data) == 0 {
		return &mat.CDense{}
	}
	return mat.NewCDense(m.Rows, m.Cols, slices.Clone(m.Data))
}

// FromGonum returns a copy of one of gonum's complex matrices, such as a *mat.CDense.
func FromGonum(a mat.CMatrix) Matrix {
	m := New(a.Dims())
	for i := range m.Rows {
		for j := range m.Cols {
			m.Set(i, j, a.At(i, j))
		}
	}
	return m
}

// SingularValues returns the min(Rows, Cols) singular values, largest first. It fails if an
// entry is not finite.
func (m Matrix) SingularValues() ([]float64, error) {
	if len(m.Data) == 0 {
		return nil, nil
	}
	// The real matrix [Re −Im; Im Re] has the same values, each twice.
	embedded := mat.NewDense(2*m.Rows, 2*m.Cols, nil)
	for n, v := range m.Data {
		i, j := n/m.Cols, n%m.Cols
		if size := elementary.Abs(v); math.IsNaN(size) || math.IsInf(size, 0) {
			return nil, fmt.Errorf("cmat.SingularValues: entry (%d, %d) is %v", i, j, v)
		}
		embedded.Set(i, j, real(v))
		embedded.Set(i, m.Cols+j, -imag(v))
		embedded.Set(m.Rows+i, j, imag(v))
		embedded.Set(m.Rows+i, m.Cols+j, real(v))
	}
	twice := linalg.SingularValues(embedded)
	values := make([]float64, len(twice)/2)
	for i := range values {
		values[i] = twice[2*i]
	}
	return values, nil
}
