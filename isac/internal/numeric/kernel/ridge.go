package kernel

import "math"

// Ridge solves (ZᴴZ + δI) X = B through the Cholesky factor UᴴU. gonum has no complex LAPACK.
type Ridge struct {
	// B holds the right-hand sides before Factor, and U⁻ᴴB after it.
	B Mat

	n       int
	work    Mat // [U | B]
	inverse []float64
}

// NewRidge returns a solver for n unknowns and the given number of right-hand sides.
func NewRidge(n, sides int) *Ridge {
	r := &Ridge{n: n, work: NewMat(n, Pad(n)+Pad(sides)), inverse: make([]float64, n)}
	r.B = r.work.View(0, Pad(n), n, Pad(sides))
	return r
}

// Factor computes U from the first n columns of z and δ > 0, and replaces B by U⁻ᴴB.
func (r *Ridge) Factor(z *Mat, delta float64) {
	n, work := r.n, &r.work
	for i := 0; i < n; i += Lanes {
		upper, right := work.View(i, i, min(Lanes, n-i), Pad(n)-i), z.View(0, i, z.Rows, Pad(n)-i)
		MulAt(&upper, z, 0, i, &right, Transpose|Conjugate)
	}
	for i := range n {
		first := i &^ (Lanes - 1)
		row, above := work.View(i, first, 1, work.Cols-first), work.View(0, first, i, work.Cols-first)
		MulAt(&row, work, 0, i, &above, Transpose|Conjugate|Subtract)
		// In exact arithmetic a pivot is at least δ, so a smaller one is a rounding error.
		r.inverse[i] = 1 / math.Sqrt(max(real(work.At(i, i)), 0)+delta)
		scaleRows(&row, &row, &r.inverse[i])
	}
}

// Finish replaces the n rows of y by U⁻¹y. On B it completes the solution.
func (r *Ridge) Finish(y *Mat) {
	if y.empty() {
		return
	}
	for i := r.n - 1; i >= 0; i-- {
		row, below := y.View(i, 0, 1, y.Cols), y.View(i+1, 0, r.n-i-1, y.Cols)
		MulAt(&row, &r.work, i, i+1, &below, Subtract)
		scaleRows(&row, &row, &r.inverse[i])
	}
}
