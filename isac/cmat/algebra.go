package cmat

import (
	"fmt"
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Mul returns the product of the factors, taken from left to right.
func Mul(a, b Matrix, more ...Matrix) Matrix {
	product := a
	for n, factor := range append([]Matrix{b}, more...) {
		if product.Cols != factor.Rows {
			reason := fmt.Sprintf("factor %d has height %d, and the product to its left has width %d", n+2, factor.Rows, product.Cols)
			panic(&ShapeError{"Mul", product.Shape(), factor.Shape(), reason})
		}
		product = multiply(product, factor)
	}
	return product
}

func multiply(a, b Matrix) Matrix {
	m := New(a.Rows, b.Cols)
	for i := range a.Rows {
		row := m.Data[i*m.Cols : (i+1)*m.Cols]
		for k, aik := range a.Data[i*a.Cols : (i+1)*a.Cols] {
			for j, bkj := range b.Data[k*b.Cols : (k+1)*b.Cols] {
				row[j] += elementary.Mul(aik, bkj)
			}
		}
	}
	return m
}

// Add returns the sum of matrices of one shape.
func Add(a Matrix, more ...Matrix) Matrix {
	sum := a.Clone()
	for _, b := range more {
		needSameShape("Add", a, b)
		for i, v := range b.Data {
			sum.Data[i] += v
		}
	}
	return sum
}

// Sub returns A − B.
func Sub(a, b Matrix) Matrix {
	needSameShape("Sub", a, b)
	return Add(a, b.apply(func(v complex128) complex128 { return -v }))
}

// Scale returns s·M for a real or complex s.
func Scale[S Number](s S, m Matrix) Matrix {
	c := toComplex(s)
	return m.apply(func(v complex128) complex128 { return elementary.Mul(c, v) })
}

// MulElem returns the element-wise product A ⊙ B: A .* B in MATLAB, and A * B in NumPy.
func MulElem(a, b Matrix) Matrix {
	needSameShape("MulElem", a, b)
	product := New(a.Rows, a.Cols)
	for i, v := range a.Data {
		product.Data[i] = elementary.Mul(v, b.Data[i])
	}
	return product
}

// Dot returns the complex inner product aᴴb of two vectors, and Tr(AᴴB) of two matrices. The first
// argument is conjugated, as in MATLAB's a'*b and NumPy's vdot(a, b).
func Dot(a, b Matrix) complex128 {
	needSameShape("Dot", a, b)
	return elementary.Inner(a.Data, b.Data)
}

// Abs2 returns |z|², the power of a complex amplitude. For example, |hᴴw|² is Abs2(Dot(h, w)).
func Abs2(z complex128) float64 { return num.Abs2(z) }

// Inner returns Re Tr(AᴴB), the real part of [Dot]. With this real inner product, the gradient with
// respect to a complex variable is ∂/∂Re + j ∂/∂Im.
func Inner(a, b Matrix) float64 {
	needSameShape("Inner", a, b)
	sum := 0.0
	for i, v := range a.Data {
		sum += float64(real(v)*real(b.Data[i])) + float64(imag(v)*imag(b.Data[i]))
	}
	return sum
}

// T returns the transpose Mᵀ.
func (m Matrix) T() Matrix {
	t := New(m.Cols, m.Rows)
	for i := range m.Rows {
		for j := range m.Cols {
			t.Set(j, i, m.At(i, j))
		}
	}
	return t
}

// H returns the Hermitian transpose Mᴴ.
func (m Matrix) H() Matrix { return m.T().Conj() }

// Conj returns the complex conjugate M*.
func (m Matrix) Conj() Matrix { return m.apply(cmplx.Conj) }

// Re returns the real part of each entry.
func (m Matrix) Re() Matrix {
	return m.apply(func(v complex128) complex128 { return complex(real(v), 0) })
}

// Im returns the imaginary part of each entry.
func (m Matrix) Im() Matrix {
	return m.apply(func(v complex128) complex128 { return complex(imag(v), 0) })
}

func (m Matrix) apply(f func(complex128) complex128) Matrix {
	out := New(m.Rows, m.Cols)
	for i, v := range m.Data {
		out.Data[i] = f(v)
	}
	return out
}

// Norm returns the Frobenius norm, which for a vector is the Euclidean norm.
func (m Matrix) Norm() float64 {
	norm := 0.0
	for _, v := range m.Data {
		norm = elementary.Hypot(norm, elementary.Abs(v)) // neither overflows nor underflows
	}
	return norm
}

// SquaredNorm returns Σ|mᵢⱼ|².
func (m Matrix) SquaredNorm() float64 { return Inner(m, m) }

// Trace returns the sum of the diagonal of a square matrix.
func (m Matrix) Trace() complex128 {
	if m.Rows != m.Cols {
		panic(&ShapeError{"Trace", m.Shape(), Shape{m.Rows, m.Rows}, "the matrix must be square"})
	}
	var sum complex128
	for i := range m.Rows {
		sum += m.At(i, i)
	}
	return sum
}

// Scalar returns the only entry of a 1×1 matrix, such as the product hᴴw.
func (m Matrix) Scalar() complex128 {
	if m.Rows != 1 || m.Cols != 1 {
		panic(&ShapeError{"Scalar", m.Shape(), Shape{1, 1}, "the matrix must have one entry"})
	}
	return m.Data[0]
}
