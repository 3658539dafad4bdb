package point

import (
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Weights holds the weights of a group of antennas on their H and their V branch, padded, and
// applies them to matrices. It also serves as the gradient by such weights.
type Weights struct {
	Real [2][]float64

	branches kernel.Mat // a row each
	complex  bool
	scratch  []float64
}

// NewWeights returns zeros for the three groups.
func (s Shape) NewWeights() (all [3]Weights) {
	for group, n := range s.Antennas {
		w := &all[group]
		w.branches, w.complex = kernel.NewMat(2, n), s.Complex
		for branch := range w.Real {
			w.Real[branch], _ = w.branches.Parts(branch)
		}
	}
	return all
}

// Flat returns all the weights as one vector.
func (w *Weights) Flat() []float64 { return w.branches.Flat() }

// At returns the weights of antenna i.
func (w *Weights) At(i int) [2]complex128 {
	return [2]complex128{w.branches.At(0, i), w.branches.At(1, i)}
}

// Set stores the weights of antenna i; real weights take the real parts.
func (w *Weights) Set(i int, p [2]complex128) {
	if !w.complex {
		w.Real[0][i], w.Real[1][i] = real(p[0]), real(p[1])
		return
	}
	w.branches.Set(0, i, p[0])
	w.branches.Set(1, i, p[1])
}

// SetPerpendicular gives each antenna the direction in which it turns in another group: (−v*, h*).
func (w *Weights) SetPerpendicular(to *Weights) {
	for i := range w.Real[0] {
		p := to.At(i)
		w.Set(i, [2]complex128{-cmplx.Conj(p[1]), cmplx.Conj(p[0])})
	}
}

func (w *Weights) turn(from *Weights, rates []float64, step float64) {
	if !w.complex {
		kernel.Turn(w.Real[0], w.Real[1], from.Real[0], from.Real[1], rates, step)
		return
	}
	for i := range w.Real[0] {
		p, z := from.At(i), complex(step*rates[i], step*rates[len(rates)/2+i])
		h, v := p[0]-elementary.Mul(z, cmplx.Conj(p[1])), p[1]+elementary.Mul(z, cmplx.Conj(p[0]))
		scale := 1 / math.Sqrt(num.Abs2(h)+num.Abs2(v))
		w.Set(i, [2]complex128{num.Scaled(h, scale), num.Scaled(v, scale)})
	}
}

// project stores the part of a gradient that lies along each antenna's direction of turning.
func (w *Weights) project(rates []float64, gradient *Weights) {
	if w.complex {
		for i := range w.Real[0] {
			p, g := w.At(i), gradient.At(i)
			z := elementary.Mul(p[0], g[1]) - elementary.Mul(p[1], g[0])
			rates[i], rates[len(rates)/2+i] = real(z), imag(z)
		}
		return
	}
	h, v := w.Real[0][:len(rates)], w.Real[1][:len(rates)]
	dh, dv := gradient.Real[0][:len(rates)], gradient.Real[1][:len(rates)]
	for i := range rates {
		rates[i] = float64(h[i]*dv[i]) - float64(v[i]*dh[i])
	}
}

// room returns a matrix that lasts until the next call. It allocates only to grow.
func (w *Weights) room(rows, cols int) kernel.Mat {
	if len(w.scratch) < 2*rows*cols {
		w.scratch = kernel.Vector(2 * rows * cols)
	}
	return kernel.Over(w.scratch, rows, cols)
}

// ScaleColumns multiplies each column of a by its antenna's weight on one branch.
func (w *Weights) ScaleColumns(dst, a *kernel.Mat, branch int) {
	if w.complex {
		kernel.MulColumns(dst, a, &w.branches, branch, 0)
	} else {
		kernel.ScaleColumns(dst, a, w.Real[branch])
	}
}

// MixColumns weights each antenna's column of h and of v, and adds them. The mode may be Conjugate.
func (w *Weights) MixColumns(dst, h, v *kernel.Mat, mode kernel.Mode) {
	if !w.complex {
		kernel.MixColumns(dst, h, v, w.Real[0], w.Real[1])
		return
	}
	kernel.MulColumns(dst, h, &w.branches, 0, mode)
	kernel.MulColumns(dst, v, &w.branches, 1, mode|kernel.Add)
}

// MixRows is MixColumns for antennas that run along the rows.
func (w *Weights) MixRows(dst, h, v *kernel.Mat, mode kernel.Mode) {
	kernel.MixRows(dst, h, v, w.Real[0], w.Real[1])
	if !w.complex {
		return
	}
	room := w.room(dst.Rows+1, dst.Cols)
	imaginary := room.View(1, 0, dst.Rows, dst.Cols)
	_, hWeights := w.branches.Parts(0)
	_, vWeights := w.branches.Parts(1)
	kernel.MixRows(&imaginary, h, v, hWeights, vWeights)
	for j := range room.Cols {
		room.Set(0, j, 1i)
	}
	kernel.MulColumns(dst, &imaginary, &room, 0, mode|kernel.Add)
}

// CombineColumns is MixColumns on the two halves of the columns of ports.
func (w *Weights) CombineColumns(dst, ports *kernel.Mat, mode kernel.Mode) {
	h, v := ports.View(0, 0, dst.Rows, dst.Cols), ports.View(0, dst.Cols, dst.Rows, dst.Cols)
	w.MixColumns(dst, &h, &v, mode)
}

// CombineRows is MixRows on the two halves of the rows of ports.
func (w *Weights) CombineRows(dst, ports *kernel.Mat, mode kernel.Mode) {
	h, v := ports.View(0, 0, dst.Rows, dst.Cols), ports.View(dst.Rows, 0, dst.Rows, dst.Cols)
	w.MixRows(dst, &h, &v, mode)
}

// AddColumnProducts adds Σᵢ a[i,j]·conj b[i,j] to antenna j of one branch; its real part, if the
// weights are real.
func (w *Weights) AddColumnProducts(branch int, a, b *kernel.Mat) {
	if !w.complex {
		kernel.DotColumns(w.Real[branch], a, b)
		return
	}
	products, sum := w.room(1, a.Cols), w.branches.Row(branch)
	kernel.GramColumns(&products, 0, a, b)
	kernel.Combine(sum, 1, sum, 1, products.Row(0), sum)
}

// AddRowProducts is AddColumnProducts for antennas that run along the rows.
func (w *Weights) AddRowProducts(branch int, a, b *kernel.Mat) {
	re, im := w.branches.Parts(branch)
	for i := range a.Rows {
		if re[i] += kernel.Dot(a.Row(i), b.Row(i)); w.complex {
			im[i] += imag(RowProduct(a, i, b, i))
		}
	}
}

// RowProduct returns Σₖ a[i,k]·conj b[j,k].
func RowProduct(a *kernel.Mat, i int, b *kernel.Mat, j int) complex128 {
	ar, ai := a.Parts(i)
	br, bi := b.Parts(j)
	return complex(kernel.Dot(a.Row(i), b.Row(j)), kernel.Dot(ai, br)-kernel.Dot(ar, bi))
}
