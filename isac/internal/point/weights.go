package point

import "example.com/polarisac/isac/internal/kernel"

// Weights holds the weights of a group of antennas on their H and their V branch, padded, and
// applies them to matrices. It also serves as the gradient by such weights.
type Weights struct {
	Real [2][]float64

	branches kernel.Mat // a row each
}

// NewWeights returns zeros for the three groups.
func (s Shape) NewWeights() (all [3]Weights) {
	for group, n := range s.Antennas {
		w := &all[group]
		w.branches = kernel.NewMat(2, n)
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

// Set stores the weights of antenna i.
func (w *Weights) Set(i int, p [2]complex128) {
	w.branches.Set(0, i, p[0])
	w.branches.Set(1, i, p[1])
}

// SetPerpendicular gives each antenna the direction in which it turns in another group: (−v, h).
func (w *Weights) SetPerpendicular(to *Weights) {
	for i := range w.Real[0] {
		p := to.At(i)
		w.Set(i, [2]complex128{-p[1], p[0]})
	}
}

func (w *Weights) turn(from *Weights, rates []float64, step float64) {
	kernel.Turn(w.Real[0], w.Real[1], from.Real[0], from.Real[1], rates, step)
}

// project stores the part of a gradient that lies along each antenna's direction of turning.
func (w *Weights) project(rates []float64, gradient *Weights) {
	h, v := w.Real[0][:len(rates)], w.Real[1][:len(rates)]
	dh, dv := gradient.Real[0][:len(rates)], gradient.Real[1][:len(rates)]
	for i := range rates {
		rates[i] = h[i]*dv[i] - v[i]*dh[i]
	}
}

// ScaleColumns multiplies each column of a by its antenna's weight on one branch.
func (w *Weights) ScaleColumns(dst, a *kernel.Mat, branch int) {
	kernel.ScaleColumns(dst, a, w.Real[branch])
}

// MixColumns weights each antenna's column of h and of v, and adds them. The mode may be Conjugate.
func (w *Weights) MixColumns(dst, h, v *kernel.Mat, _ kernel.Mode) {
	kernel.MixColumns(dst, h, v, w.Real[0], w.Real[1])
}

// MixRows is MixColumns for antennas that run along the rows.
func (w *Weights) MixRows(dst, h, v *kernel.Mat, _ kernel.Mode) {
	kernel.MixRows(dst, h, v, w.Real[0], w.Real[1])
}

// CombineColumns is MixColumns on the two halves of the columns of ports.
func (w *Weights) CombineColumns(dst, ports *kernel.Mat, mode kernel.Mode) {
	h, v := ports.View(0, 0, dst.Rows, dst.Cols), ports.View(0, dst.Cols, dst.Rows, dst.Cols)
	w.MixColumns(dst, &h, &v, mode)
}

// CombineRows is MixRows on the two halves of the rows of ports.
func (w *Weights) CombineRows(dst, ports *kernel.Mat) {
	h, v := ports.View(0, 0, dst.Rows, dst.Cols), ports.View(dst.Rows, 0, dst.Rows, dst.Cols)
	w.MixRows(dst, &h, &v, 0)
}

// AddColumnProducts adds Σᵢ a[i,j]·conj b[i,j] to antenna j of one branch.
func (w *Weights) AddColumnProducts(branch int, a, b *kernel.Mat) {
	kernel.DotColumns(w.Real[branch], a, b)
}

// AddRowProducts adds Σⱼ a[i,j]·conj b[i,j] to antenna i of one branch.
func (w *Weights) AddRowProducts(branch int, a, b *kernel.Mat) {
	for i := range a.Rows {
		w.Real[branch][i] += kernel.Dot(a.Row(i), b.Row(i))
	}
}
