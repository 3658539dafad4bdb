package cmat

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/linalg"
	"example.com/polarisac/isac/internal/numeric/num"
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
	embedded, err := m.embed()
	if err != nil {
		return nil, fmt.Errorf("cmat.SingularValues: %w", err)
	}
	twice := linalg.SingularValues(embedded)
	values := make([]float64, len(twice)/2)
	for i := range values {
		values[i] = twice[2*i]
	}
	return values, nil
}

// HermitianInverse returns the inverse of a Hermitian, positive definite matrix such as a
// covariance, and fails for any other.
func (m Matrix) HermitianInverse() (Matrix, error) {
	if m.Rows != m.Cols || len(m.Data) == 0 {
		return Matrix{}, fmt.Errorf("cmat.HermitianInverse: a %v matrix has no inverse", m.Shape())
	}
	embedded, err := m.embed()
	if err != nil {
		return Matrix{}, fmt.Errorf("cmat.HermitianInverse: %w", err)
	}
	var inverse *mat.Dense
	factor, ok := linalg.NewCholesky(mat.NewSymDense(2*m.Rows, embedded.RawMatrix().Data))
	if ok {
		inverse, ok = factor.Inverse()
	}
	if !ok || Sub(m, m.H()).Norm() > 1e-9*m.Norm() {
		return Matrix{}, errors.New("cmat.HermitianInverse: the matrix is not Hermitian and positive definite")
	}
	out := New(m.Rows, m.Cols)
	for n := range out.Data {
		i, j := n/m.Cols, n%m.Cols
		out.Data[n] = complex(inverse.At(i, j), inverse.At(m.Rows+i, j))
	}
	return out, nil
}

// embed returns the real matrix [Re −Im; Im Re], which multiplies as m does and has each of its
// singular values twice.
func (m Matrix) embed() (*mat.Dense, error) {
	embedded := mat.NewDense(2*m.Rows, 2*m.Cols, nil)
	for n, v := range m.Data {
		i, j := n/m.Cols, n%m.Cols
		if size := elementary.Abs(v); !num.Finite(size) {
			return nil, fmt.Errorf("entry (%d, %d) is %v", i, j, v)
		}
		embedded.Set(i, j, real(v))
		embedded.Set(i, m.Cols+j, -imag(v))
		embedded.Set(m.Rows+i, j, imag(v))
		embedded.Set(m.Rows+i, m.Cols+j, real(v))
	}
	return embedded, nil
}
