package kernel

import (
	"math"
	"unsafe"
)

// Mode selects the variant of a product. The zero Mode overwrites the destination.
type Mode uint

// The parts of a Mode.
const (
	Conjugate Mode = 1 << iota // conjugate the coefficients
	Subtract                   // subtract from the destination (Mul only)
	Add                        // add to the destination
	Transpose                  // transpose the coefficients (Mul only)
)

// product describes C (m×n) ← A (m×k) B (k×n) by strides. The assembly reads the fields by offset.
type product struct {
	c, a, b           *float64
	cRow, cImag       int
	aRow, aCol, aImag int
	bRow, bImag       int
	m, n, k           int
	mode              Mode
}

// Mul computes c ← op(a)·b. The inner dimension is b.Rows; a may be larger than the part read.
func Mul(c, a, b *Mat, mode Mode) { MulAt(c, a, 0, 0, b, mode) }

// MulAt is Mul on the block of a that starts at entry (i, j), which need not be aligned.
func MulAt(c, a *Mat, i, j int, b *Mat, mode Mode) {
	if c.empty() {
		return
	}
	var p product
	p.m, p.n, p.k, p.mode = c.Rows, c.Cols, b.Rows, mode
	rows, cols := p.m, p.k
	p.aRow, p.aCol, p.aImag = a.stride, 1, a.imag
	if mode&Transpose != 0 {
		rows, cols, p.aRow, p.aCol = cols, rows, 1, a.stride
	}
	require(b.Cols == c.Cols && i+rows <= a.Rows && j+cols <= a.Cols)
	p.c, p.cRow, p.cImag = &c.data[0], c.stride, c.imag
	if p.k > 0 {
		p.a = &a.data[i*a.stride+j]
		p.b, p.bRow, p.bImag = &b.data[0], b.stride, b.imag
	}
	mul(&p)
}

func mulPortable(p *product) {
	const tile = 4
	c := unsafe.Slice(p.c, (p.m-1)*p.cRow+p.cImag+p.n)
	var a, b []float64
	if p.k > 0 {
		a = unsafe.Slice(p.a, (p.m-1)*p.aRow+(p.k-1)*p.aCol+p.aImag+1)
		b = unsafe.Slice(p.b, (p.k-1)*p.bRow+p.bImag+p.n)
	}
	reSign, imSign := 1.0, 1.0
	if p.mode&Conjugate != 0 {
		imSign = -1
	}
	if p.mode&Subtract != 0 {
		reSign, imSign = -1, -imSign
	}
	for i := range p.m {
		for j := 0; j < p.n; j += tile {
			re, im := (*[tile]float64)(c[i*p.cRow+j:]), (*[tile]float64)(c[i*p.cRow+p.cImag+j:])
			var r0, r1, r2, r3, i0, i1, i2, i3 float64
			if p.mode&(Add|Subtract) != 0 {
				r0, r1, r2, r3, i0, i1, i2, i3 = re[0], re[1], re[2], re[3], im[0], im[1], im[2], im[3]
			}
			for k := range p.k {
				ar, ai := reSign*a[i*p.aRow+k*p.aCol], imSign*a[i*p.aRow+k*p.aCol+p.aImag]
				br, bi := (*[tile]float64)(b[k*p.bRow+j:]), (*[tile]float64)(b[k*p.bRow+p.bImag+j:])
				r0, i0 = multiplyAdd(ar, ai, br[0], bi[0], r0, i0)
				r1, i1 = multiplyAdd(ar, ai, br[1], bi[1], r1, i1)
				r2, i2 = multiplyAdd(ar, ai, br[2], bi[2], r2, i2)
				r3, i3 = multiplyAdd(ar, ai, br[3], bi[3], r3, i3)
			}
			*re, *im = [tile]float64{r0, r1, r2, r3}, [tile]float64{i0, i1, i2, i3}
		}
	}
}

// multiplyAdd returns a·b + c for complex operands, in the order of the assembly.
func multiplyAdd(ar, ai, br, bi, cr, ci float64) (re, im float64) {
	return math.FMA(-ai, bi, math.FMA(ar, br, cr)), math.FMA(ai, br, math.FMA(ar, bi, ci))
}
