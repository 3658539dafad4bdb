package main

import (
	"slices"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of kernel.Mat, in words.
const (
	matData   = 0
	matRows   = 3
	matCols   = 4
	matStride = 5
	matImag   = 6
)

// A cursor walks down one strip of a Mat.
type cursor struct{ at, stride, imag reg.Register }

// A strip is the state of a walk over the matrices named in overStrips, so many vectors wide.
type strip struct {
	isa
	vectors          int
	column, rowsLeft reg.Register
	cursors          map[string]cursor
	order            []string
}

// overStrips covers the columns of the parameter a with strips, the widest first, and emits body for each.
func (s isa) overStrips(matrices []string, body func(strip)) {
	w := strip{isa: s, column: asm.GP64(), cursors: map[string]cursor{}, order: matrices}
	asm.XORQ(w.column, w.column)
	colsLeft := local(field(param("a"), matCols))
	for _, w.vectors = range s.strips {
		consume(colsLeft, w.vectors*s.lanes, func() {
			for _, name := range matrices {
				m := param(name)
				c := cursor{copied(field(m, matData)), copied(field(m, matStride)), copied(field(m, matImag))}
				asm.LEAQ(indexed(c.at, w.column), c.at)
				w.cursors[name] = c
			}
			w.rowsLeft = copied(field(param("a"), matRows))
			body(w)
			asm.ADDQ(operand.U8(w.vectors*s.lanes), w.column)
		})
	}
}

func (w strip) overRows(body func()) {
	loop := newLabel()
	asm.Label(string(loop))
	body()
	for _, name := range w.order {
		c := w.cursors[name]
		asm.LEAQ(indexed(c.at, c.stride), c.at)
	}
	asm.DECQ(w.rowsLeft)
	asm.JNZ(loop)
}

func (w strip) read(name string, j int) complexVector {
	return w.loadComplex(w.cursors[name].at, w.cursors[name].imag, w.bytes(j))
}

func (w strip) write(v complexVector, j int) {
	v.store(w.cursors["dst"].at, w.cursors["dst"].imag, w.bytes(j))
}

// perColumn addresses the strip's part of a vector parameter.
func (w strip) perColumn(name string) operand.Mem { return indexed(param(name), w.column) }

func (w strip) loadPerColumn(name string) []reg.VecVirtual {
	from, loaded := w.perColumn(name), make([]reg.VecVirtual, w.vectors)
	for j := range loaded {
		loaded[j] = w.load(from.Offset(w.bytes(j)))
	}
	return loaded
}

// mix emits dst = a·x (+ b·y), with one factor a row or one a column.
func (s isa) mix(byRow bool, sources ...string) {
	s.overStrips(append([]string{"dst"}, sources...), func(w strip) {
		factors, pointers := make([][]reg.VecVirtual, len(sources)), []reg.Register{}
		for i, name := range []string{"x", "y"}[:len(sources)] {
			if byRow {
				pointers = append(pointers, param(name))
			} else {
				factors[i] = w.loadPerColumn(name)
			}
		}
		w.overRows(func() {
			for i, pointer := range pointers {
				factors[i] = slices.Repeat([]reg.VecVirtual{s.broadcast(operand.Mem{Base: pointer})}, w.vectors)
				asm.ADDQ(operand.U8(8), pointer)
			}
			for j := range w.vectors {
				sum := w.read("a", j)
				asm.VMULPD(factors[0][j], sum.re, sum.re)
				asm.VMULPD(factors[0][j], sum.im, sum.im)
				if len(sources) > 1 {
					b := w.read("b", j)
					asm.VFMADD231PD(factors[1][j], b.re, sum.re)
					asm.VFMADD231PD(factors[1][j], b.im, sum.im)
				}
				w.write(sum, j)
			}
		})
	})
}

func (s isa) mulColumns() {
	branch(param("mode"), conjugate, func(conjugated bool) {
		branch(param("mode"), add, func(adding bool) {
			s.overStrips([]string{"dst", "a"}, func(w strip) {
				re, im := w.loadPerColumn("re"), w.loadPerColumn("im")
				w.overRows(func() {
					for j := range w.vectors {
						var sum complexVector
						if adding {
							sum = w.read("dst", j)
						} else {
							sum = complexVector{s.zero(), s.zero()}
						}
						sum.multiplyAdd(complexVector{re[j], im[j]}, w.read("a", j), conjugated)
						w.write(sum, j)
					}
				})
			})
		})
	})
}

// innerProducts sums a·conj b down the strip; the imaginary part only on request.
func (w strip) innerProducts(imaginary bool) []complexVector {
	rr, ii := w.zeros(w.vectors), w.zeros(w.vectors)
	var ir, ri []reg.VecVirtual
	if imaginary {
		ir, ri = w.zeros(w.vectors), w.zeros(w.vectors)
	}
	w.overRows(func() {
		for j := range w.vectors {
			a, b := w.read("a", j), w.read("b", j)
			asm.VFMADD231PD(a.re, b.re, rr[j])
			asm.VFMADD231PD(a.im, b.im, ii[j])
			if imaginary {
				asm.VFMADD231PD(a.im, b.re, ir[j])
				asm.VFMADD231PD(a.re, b.im, ri[j])
			}
		}
	})
	totals := make([]complexVector, w.vectors)
	for j := range totals {
		asm.VADDPD(ii[j], rr[j], rr[j])
		if totals[j].re = rr[j]; imaginary {
			asm.VSUBPD(ri[j], ir[j], ir[j])
			totals[j].im = ir[j]
		}
	}
	return totals
}

func (s isa) dotColumns() {
	s.overStrips([]string{"a", "b"}, func(w strip) {
		totals, sums := w.innerProducts(false), w.perColumn("sum")
		for j, total := range totals {
			sum := sums.Offset(s.bytes(j))
			asm.VADDPD(s.load(sum), total.re, total.re)
			asm.VMOVUPD(total.re, sum)
		}
	})
}

func (s isa) gramColumns() {
	s.overStrips([]string{"a", "b"}, func(w strip) {
		totals, re, im := w.innerProducts(true), w.perColumn("re"), w.perColumn("im")
		for j, total := range totals {
			asm.VMOVUPD(total.re, re.Offset(s.bytes(j)))
			asm.VMOVUPD(total.im, im.Offset(s.bytes(j)))
		}
	})
}
