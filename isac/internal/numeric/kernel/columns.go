package kernel

import (
	"math"
	"unsafe"
)

// ScaleColumns computes dst[i,j] = a[i,j]·x[j].
func ScaleColumns(dst, a *Mat, x []float64) {
	require(dst.shaped(a) && len(x) >= a.Cols)
	if !a.empty() {
		scaleColumns(dst, a, &x[0])
	}
}

// MixColumns computes dst[i,j] = a[i,j]·x[j] + b[i,j]·y[j].
func MixColumns(dst, a, b *Mat, x, y []float64) {
	require(dst.shaped(a) && b.shaped(a) && min(len(x), len(y)) >= a.Cols)
	if !a.empty() {
		mixColumns(dst, a, b, &x[0], &y[0])
	}
}

// ScaleRows computes dst[i,j] = a[i,j]·x[i].
func ScaleRows(dst, a *Mat, x []float64) {
	require(dst.shaped(a) && len(x) >= a.Rows)
	if !a.empty() {
		scaleRows(dst, a, &x[0])
	}
}

// MixRows computes dst[i,j] = a[i,j]·x[i] + b[i,j]·y[i].
func MixRows(dst, a, b *Mat, x, y []float64) {
	require(dst.shaped(a) && b.shaped(a) && min(len(x), len(y)) >= a.Rows)
	if !a.empty() {
		mixRows(dst, a, b, &x[0], &y[0])
	}
}

// MulColumns computes dst[i,j] ← a[i,j]·z[row,j], under the modes Conjugate and Add.
func MulColumns(dst, a, z *Mat, row int, mode Mode) {
	require(dst.shaped(a) && z.Cols == a.Cols && row < z.Rows)
	if !a.empty() {
		at := row * z.stride
		mulColumns(dst, a, &z.data[at], &z.data[at+z.imag], mode)
	}
}

// DotColumns adds Σᵢ Re(a[i,j]·conj b[i,j]) to sum[j].
func DotColumns(sum []float64, a, b *Mat) {
	require(b.shaped(a) && len(sum) >= a.Cols)
	if !a.empty() {
		dotColumns(a, b, &sum[0])
	}
}

// GramColumns computes dst[row,j] = Σᵢ a[i,j]·conj b[i,j], for at least one row of a.
func GramColumns(dst *Mat, row int, a, b *Mat) {
	require(b.shaped(a) && dst.Cols == a.Cols && row < dst.Rows && !a.empty())
	at := row * dst.stride
	gramColumns(a, b, &dst.data[at], &dst.data[at+dst.imag])
}

func scaleColumnsPortable(dst, a *Mat, px *float64) {
	for i := range a.Rows {
		dr, di := dst.Parts(i)
		ar, ai := a.Parts(i)
		for j, x := range unsafe.Slice(px, a.Cols) {
			dr[j], di[j] = ar[j]*x, ai[j]*x
		}
	}
}

func scaleRowsPortable(dst, a *Mat, px *float64) {
	for i, x := range unsafe.Slice(px, a.Rows) {
		dr, di := dst.Parts(i)
		ar, ai := a.Parts(i)
		for j := range dr {
			dr[j], di[j] = ar[j]*x, ai[j]*x
		}
	}
}

func mixColumnsPortable(dst, a, b *Mat, x, y *float64) {
	mixPortable(dst, a, b, unsafe.Slice(x, a.Cols), unsafe.Slice(y, a.Cols), 0, 1)
}

func mixRowsPortable(dst, a, b *Mat, x, y *float64) {
	mixPortable(dst, a, b, unsafe.Slice(x, a.Rows), unsafe.Slice(y, a.Rows), 1, 0)
}

func mixPortable(dst, a, b *Mat, x, y []float64, perRow, perColumn int) {
	for i := range a.Rows {
		dr, di := dst.Parts(i)
		ar, ai := a.Parts(i)
		br, bi := b.Parts(i)
		for j := range dr {
			at := i*perRow + j*perColumn
			dr[j], di[j] = math.FMA(br[j], y[at], ar[j]*x[at]), math.FMA(bi[j], y[at], ai[j]*x[at])
		}
	}
}

func mulColumnsPortable(dst, a *Mat, re, im *float64, mode Mode) {
	zr, zi, sign := unsafe.Slice(re, a.Cols), unsafe.Slice(im, a.Cols), 1.0
	if mode&Conjugate != 0 {
		sign = -1
	}
	for i := range a.Rows {
		dr, di := dst.Parts(i)
		ar, ai := a.Parts(i)
		if mode&Add == 0 {
			clear(dr)
			clear(di)
		}
		for j := range dr {
			dr[j], di[j] = multiplyAdd(zr[j], sign*zi[j], ar[j], ai[j], dr[j], di[j])
		}
	}
}

func dotColumnsPortable(a, b *Mat, psum *float64) {
	sum := unsafe.Slice(psum, a.Cols)
	for j := range sum {
		var rr, ii float64
		for i := range a.Rows {
			x, y := a.At(i, j), b.At(i, j)
			rr, ii = math.FMA(real(x), real(y), rr), math.FMA(imag(x), imag(y), ii)
		}
		sum[j] += rr + ii
	}
}

func gramColumnsPortable(a, b *Mat, pre, pim *float64) {
	re, im := unsafe.Slice(pre, a.Cols), unsafe.Slice(pim, a.Cols)
	for j := range re {
		var rr, ii, ir, ri float64
		for i := range a.Rows {
			x, y := a.At(i, j), b.At(i, j)
			rr, ii = math.FMA(real(x), real(y), rr), math.FMA(imag(x), imag(y), ii)
			ir, ri = math.FMA(imag(x), real(y), ir), math.FMA(real(x), imag(y), ri)
		}
		re[j], im[j] = rr+ii, ir-ri
	}
}

// multiplyAdd returns a·b + c for complex operands, in the order of the assembly.
func multiplyAdd(ar, ai, br, bi, cr, ci float64) (re, im float64) {
	return math.FMA(-ai, bi, math.FMA(ar, br, cr)), math.FMA(ai, br, math.FMA(ar, bi, ci))
}
