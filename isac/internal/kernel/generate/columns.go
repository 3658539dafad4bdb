package main

import (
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

// A cursor walks down one vector-wide strip of a Mat.
type cursor struct{ at, stride, imag reg.Register }

// A strip is the state of a walk over the matrices named in overStrips.
type strip struct {
	isa
	column, rowsLeft reg.Register
	cursors          map[string]cursor
	order            []string
}

// overStrips emits body for each vector of columns of the parameter a.
func (s isa) overStrips(matrices []string, body func(strip)) {
	w := strip{isa: s, column: asm.GP64(), cursors: map[string]cursor{}, order: matrices}
	asm.XORQ(w.column, w.column)
	loop := newLabel()
	asm.Label(string(loop))
	for _, name := range matrices {
		m := param(name)
		c := cursor{copied(field(m, matData)), copied(field(m, matStride)), copied(field(m, matImag))}
		asm.LEAQ(indexed(c.at, w.column), c.at)
		w.cursors[name] = c
	}
	w.rowsLeft = copied(field(param("a"), matRows))
	body(w)
	asm.ADDQ(operand.U8(s.lanes), w.column)
	asm.CMPQ(w.column, field(param("a"), matCols))
	asm.JL(loop)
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

func (w strip) read(name string) complexVector {
	return w.loadComplex(w.cursors[name].at, w.cursors[name].imag, 0)
}

func (w strip) write(v complexVector) { v.store(w.cursors["dst"].at, w.cursors["dst"].imag, 0) }

// perColumn addresses the strip's part of a vector parameter.
func (w strip) perColumn(name string) operand.Mem { return indexed(param(name), w.column) }

// mix emits dst = a·x (+ b·y), with one factor a row or one a column.
func (s isa) mix(byRow bool, sources ...string) {
	s.overStrips(append([]string{"dst"}, sources...), func(w strip) {
		factors, pointers := make([]reg.VecVirtual, len(sources)), make([]reg.Register, len(sources))
		for i, name := range []string{"x", "y"}[:len(sources)] {
			if byRow {
				pointers[i] = param(name)
			} else {
				factors[i] = s.load(w.perColumn(name))
			}
		}
		w.overRows(func() {
			var sum complexVector
			for i, name := range sources {
				if byRow {
					factors[i] = s.broadcast(operand.Mem{Base: pointers[i]})
					asm.ADDQ(operand.U8(8), pointers[i])
				}
				if v := w.read(name); i == 0 {
					sum = v
					asm.VMULPD(factors[i], v.re, sum.re)
					asm.VMULPD(factors[i], v.im, sum.im)
				} else {
					asm.VFMADD231PD(factors[i], v.re, sum.re)
					asm.VFMADD231PD(factors[i], v.im, sum.im)
				}
			}
			w.write(sum)
		})
	})
}

func (s isa) mulColumns() {
	specialize(param("mode"), conjugate, add, func(mode int) {
		s.overStrips([]string{"dst", "a"}, func(w strip) {
			z := complexVector{s.load(w.perColumn("re")), s.load(w.perColumn("im"))}
			w.overRows(func() {
				var sum complexVector
				if mode&add != 0 {
					sum = w.read("dst")
				} else {
					sum = complexVector{s.zero(), s.zero()}
				}
				sum.multiplyAdd(z, w.read("a"), mode)
				w.write(sum)
			})
		})
	})
}

// innerProducts sums a·conj b down the strip; the imaginary part only on request.
func (w strip) innerProducts(imaginary bool) complexVector {
	rr, ii, ir, ri := w.zero(), w.zero(), w.zero(), w.zero()
	w.overRows(func() {
		a, b := w.read("a"), w.read("b")
		asm.VFMADD231PD(a.re, b.re, rr)
		asm.VFMADD231PD(a.im, b.im, ii)
		if imaginary {
			asm.VFMADD231PD(a.im, b.re, ir)
			asm.VFMADD231PD(a.re, b.im, ri)
		}
	})
	asm.VADDPD(ii, rr, rr)
	asm.VSUBPD(ri, ir, ir)
	return complexVector{rr, ir}
}

func (s isa) dotColumns() {
	s.overStrips([]string{"a", "b"}, func(w strip) {
		total := w.innerProducts(false).re
		sum := w.perColumn("sum")
		asm.VADDPD(sum, total, total)
		asm.VMOVUPD(total, sum)
	})
}

func (s isa) gramColumns() {
	s.overStrips([]string{"a", "b"}, func(w strip) {
		total := w.innerProducts(true)
		asm.VMOVUPD(total.re, w.perColumn("re"))
		asm.VMOVUPD(total.im, w.perColumn("im"))
	})
}
