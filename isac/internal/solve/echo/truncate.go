package echo

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// Spectrum holds the singular value decomposition of an echo channel.
type Spectrum struct {
	// Shares holds the squared singular values divided by their sum, largest first. It is empty for a zero G.
	Shares []float64

	g     cmat.Matrix
	rows  kernel.Mat // σᵢvᵢᴴ, in any order
	order []int
}

// Decompose rotates pairs of rows of g until all are orthogonal (one-sided Jacobi). gonum has no
// complex SVD, and this method finds small singular values with a small relative error.
func Decompose(g cmat.Matrix) Spectrum {
	s := Spectrum{g: g, rows: kernel.NewMat(g.Rows, g.Cols)}
	largest := 0.0
	for _, z := range g.Data {
		largest = max(largest, math.Abs(real(z)), math.Abs(imag(z)))
	}
	if largest < 1e-300 {
		return s
	}
	for i, z := range g.Data {
		s.rows.Set(i/g.Cols, i%g.Cols, num.Scaled(z, 1/largest))
	}
	point.Normalize(s.rows.Flat())
	pair, rotation := kernel.NewMat(2, g.Cols), kernel.NewMat(2, 2)
	for sweep, rotated := 0, true; rotated && sweep < 60; sweep++ {
		rotated = false
		for i := range g.Rows {
			for j := range i {
				rotated = s.orthogonalize(j, i, &pair, &rotation) || rotated
			}
		}
	}
	share := func(i int) float64 { return kernel.Dot(s.rows.Row(i), s.rows.Row(i)) }
	for i := range g.Rows {
		s.order = append(s.order, i)
	}
	slices.SortStableFunc(s.order, func(i, j int) int { return cmp.Compare(share(j), share(i)) })
	for _, i := range s.order[:min(g.Rows, g.Cols)] {
		s.Shares = append(s.Shares, share(i))
	}
	return s
}

// orthogonalize rotates two rows, and reports whether they needed it.
func (s *Spectrum) orthogonalize(i, j int, pair, rotation *kernel.Mat) bool {
	a, b := kernel.Dot(s.rows.Row(i), s.rows.Row(i)), kernel.Dot(s.rows.Row(j), s.rows.Row(j))
	c := point.RowProduct(&s.rows, i, &s.rows, j)
	if min(a, b) < 1e-30 || num.Abs2(c) <= 1e-28*a*b {
		return false
	}
	h, v := num.Leading2(a, b, c)
	scale := 1 / math.Sqrt(num.Abs2(h)+num.Abs2(v))
	h, v = num.Scaled(h, scale), num.Scaled(v, scale)
	rotation.Set(0, 0, cmplx.Conj(h))
	rotation.Set(0, 1, cmplx.Conj(v))
	rotation.Set(1, 0, -v)
	rotation.Set(1, 1, h)
	copy(pair.Row(0), s.rows.Row(i))
	copy(pair.Row(1), s.rows.Row(j))
	for from, to := range [2]int{i, j} {
		row := s.rows.View(to, 0, 1, s.rows.Cols)
		kernel.MulAt(&row, rotation, from, 0, pair, 0)
	}
	return true
}

// Nearest returns the matrix of that rank that is nearest to G: Σ (Gvᵢ)vᵢᴴ.
func (s Spectrum) Nearest(rank int) cmat.Matrix {
	nearest := cmat.New(s.g.Rows, s.g.Cols)
	for i, share := range s.Shares[:rank] {
		for r := range s.g.Rows {
			var along complex128
			for c := range s.g.Cols {
				along += elementary.Mul(s.g.At(r, c), cmplx.Conj(s.rows.At(s.order[i], c)))
			}
			along = num.Scaled(along, 1/share)
			for c := range s.g.Cols {
				nearest.Data[r*s.g.Cols+c] += elementary.Mul(along, s.rows.At(s.order[i], c))
			}
		}
	}
	return nearest
}

// Decompose returns the spectrum of an echo without forming G. The transmit vectors are orthogonal,
// so G = B·Q, where Q has the normalized transmit vectors as rows, and B has the singular values of G.
// The spectrum is that of Bᵀ, which has only Rank rows.
func (e Echo) Decompose() Spectrum {
	if e.Rank() == 0 {
		return Spectrum{}
	}
	transposed := cmat.New(len(e.Tx), len(e.Rx[0]))
	for j, tx := range e.Tx {
		row, norm := transposed.Data[j*transposed.Cols:][:transposed.Cols], math.Sqrt(num.Energy(tx))
		for i, rx := range e.Rx {
			elementary.AddMultiple(row, num.Scaled(e.Core.At(i, j), norm), rx)
		}
	}
	return Decompose(transposed)
}

// Nearest returns the echo of that rank that is nearest to e. The spectrum must be e.Decompose().
func (e Echo) Nearest(s Spectrum, rank int) Echo {
	nearest, _ := Factor(s.Nearest(rank).T(), rank)
	for i, coefficients := range nearest.Tx { // multiply by Q
		nearest.Tx[i] = make([]complex128, len(e.Tx[0]))
		for j, tx := range e.Tx {
			elementary.AddMultiple(nearest.Tx[i], num.Scaled(coefficients[j], 1/math.Sqrt(num.Energy(tx))), tx)
		}
	}
	return nearest
}
