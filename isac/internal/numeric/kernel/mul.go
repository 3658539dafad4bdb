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

// mulPortable takes three real products for a complex one, as Gauss did: with R = Σ Re a·Re b and
// I = Σ Im a·Im b, an entry is R − I + (Σ (Re a + Im a)(Re b + Im b) − R − I)·i. The error is relative
// to Σ|a||b|, as with four, and many processors do the extra additions beside the products.
func mulPortable(p *product) {
	const tile = 4
	c := unsafe.Slice(p.c, (p.m-1)*p.cRow+p.cImag+p.n)
	var a, b []float64
	if p.k > 0 {
		a = unsafe.Slice(p.a, (p.m-1)*p.aRow+(p.k-1)*p.aCol+p.aImag+1)
		b = unsafe.Slice(p.b, (p.k-1)*p.bRow+p.bImag+p.n)
	}
	sign := 1.0
	if p.mode&Conjugate != 0 {
		sign = -1
	}
	store := func(at int, reals, imags, mixed float64) {
		imags = float64(sign * imags)
		switch re, im := reals-imags, mixed-reals-imags; {
		case p.mode&Subtract != 0:
			c[at], c[at+p.cImag] = c[at]-re, c[at+p.cImag]-im
		case p.mode&Add != 0:
			c[at], c[at+p.cImag] = c[at]+re, c[at+p.cImag]+im
		default:
			c[at], c[at+p.cImag] = re, im
		}
	}
	for i := range p.m {
		for j := 0; j < p.n; j += tile {
			var r0, r1, r2, r3, i0, i1, i2, i3, m0, m1, m2, m3 float64
			for k, inA, inB := p.k, i*p.aRow, j; k > 0; k, inA, inB = k-1, inA+p.aCol, inB+p.bRow {
				ar, ai := a[inA], a[inA+p.aImag]
				br, bi, both := (*[tile]float64)(b[inB:]), (*[tile]float64)(b[inB+p.bImag:]), ar+float64(sign*ai)
				r0, i0, m0 = math.FMA(ar, br[0], r0), math.FMA(ai, bi[0], i0), math.FMA(both, br[0]+bi[0], m0)
				r1, i1, m1 = math.FMA(ar, br[1], r1), math.FMA(ai, bi[1], i1), math.FMA(both, br[1]+bi[1], m1)
				r2, i2, m2 = math.FMA(ar, br[2], r2), math.FMA(ai, bi[2], i2), math.FMA(both, br[2]+bi[2], m2)
				r3, i3, m3 = math.FMA(ar, br[3], r3), math.FMA(ai, bi[3], i3), math.FMA(both, br[3]+bi[3], m3)
			}
			store(i*p.cRow+j, r0, i0, m0)
			store(i*p.cRow+j+1, r1, i1, m1)
			store(i*p.cRow+j+2, r2, i2, m2)
			store(i*p.cRow+j+3, r3, i3, m3)
		}
	}
}
