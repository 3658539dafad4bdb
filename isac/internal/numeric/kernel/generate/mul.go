package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of kernel.product, in order.
const (
	fieldC = iota
	fieldA
	fieldB
	fieldCRow
	fieldCImag
	fieldARow
	fieldACol
	fieldAImag
	fieldBRow
	fieldBImag
	fieldM
	fieldN
	fieldK
	fieldMode
)

func field(base reg.Register, i int) operand.Mem { return operand.Mem{Base: base, Disp: 8 * i} }

// mul covers C with the largest tiles that fit the registers.
func (s isa) mul() {
	p := param("p")
	rowsLeft, c, a := local(field(p, fieldM)), local(field(p, fieldC)), local(field(p, fieldA))
	colsLeft := asm.AllocLocal(8)
	branch(field(p, fieldMode), conjugate, func(conjugated bool) {
		for _, t := range s.tiles {
			consume(rowsLeft, t.rows, func() {
				column := asm.GP64() // in bytes
				asm.XORQ(column, column)
				asm.MOVQ(copied(field(p, fieldN)), colsLeft)
				for _, vectors := range t.widths {
					consume(colsLeft, vectors*s.lanes, func() {
						sums := s.sumTile(p, column, a, t.rows, vectors, conjugated)
						s.storeTile(p, column, c, sums, vectors)
						asm.ADDQ(operand.U32(s.bytes(vectors)), column)
					})
				}
				advance(c, field(p, fieldCRow), t.rows)
				advance(a, field(p, fieldARow), t.rows)
			})
		}
	})
}

func advance(pointer, stride operand.Mem, rows int) {
	bytes := asm.GP64()
	asm.IMUL3Q(operand.U8(8*rows), stride, bytes)
	asm.ADDQ(bytes, pointer)
}

// sumTile returns rows×vectors of A·B, row by row. It keeps mulPortable's three sums of each entry
// in registers while k runs: A is broadcast, B is loaded.
func (s isa) sumTile(p, column reg.Register, a operand.Mem, rows, vectors int, conjugated bool) []complexVector {
	plus, minus := asm.VADDPD, asm.VSUBPD // of an imaginary part of A
	if conjugated {
		plus, minus = minus, plus
	}
	n := rows * vectors
	reals, imags, mixed := s.zeros(n), s.zeros(n), s.zeros(n)
	aRe, aIm, aCol := copied(a), copied(field(p, fieldAImag)), copied(field(p, fieldACol))
	asm.LEAQ(indexed(aRe, aIm), aIm)
	oneRow, threeRows := copied(field(p, fieldARow)), asm.GP64()
	asm.SHLQ(operand.U8(3), oneRow)
	asm.LEAQ(operand.Mem{Base: oneRow, Index: oneRow, Scale: 2}, threeRows)
	entry := func(base reg.Register, i int) operand.Mem {
		return []operand.Mem{{Base: base}, {Base: base, Index: oneRow, Scale: 1},
			{Base: base, Index: oneRow, Scale: 2}, {Base: base, Index: threeRows, Scale: 1}}[i]
	}
	b, bRow, bImag := copied(field(p, fieldB)), copied(field(p, fieldBRow)), copied(field(p, fieldBImag))
	asm.ADDQ(column, b)
	consume(copied(field(p, fieldK)), 1, func() {
		loaded, both := make([]complexVector, vectors), make([]reg.VecVirtual, vectors)
		for j := range vectors {
			loaded[j], both[j] = s.loadComplex(b, bImag, s.bytes(j)), s.vector()
			asm.VADDPD(loaded[j].im, loaded[j].re, both[j])
		}
		for i := range rows {
			re, im := s.broadcast(entry(aRe, i)), s.broadcast(entry(aIm, i))
			for j := range vectors {
				asm.VFMADD231PD(re, loaded[j].re, reals[i*vectors+j])
				asm.VFMADD231PD(im, loaded[j].im, imags[i*vectors+j])
			}
			plus(im, re, re)
			for j := range vectors {
				asm.VFMADD231PD(re, both[j], mixed[i*vectors+j])
			}
		}
		asm.LEAQ(indexed(aRe, aCol), aRe)
		asm.LEAQ(indexed(aIm, aCol), aIm)
		asm.LEAQ(indexed(b, bRow), b)
	})
	sums := make([]complexVector, n)
	for i := range sums {
		asm.VSUBPD(reals[i], mixed[i], mixed[i])
		minus(imags[i], reals[i], reals[i])
		minus(imags[i], mixed[i], mixed[i])
		sums[i] = complexVector{reals[i], mixed[i]}
	}
	return sums
}

// storeTile overwrites C with the sums, or adds or subtracts them, as the mode says.
func (s isa) storeTile(p, column reg.Register, c operand.Mem, sums []complexVector, vectors int) {
	row, stride, imag := copied(c), copied(field(p, fieldCRow)), copied(field(p, fieldCImag))
	asm.ADDQ(column, row)
	store := func(join func(...operand.Op)) {
		for i, sum := range sums {
			if i > 0 && i%vectors == 0 {
				asm.LEAQ(indexed(row, stride), row)
			}
			if join != nil {
				old := s.loadComplex(row, imag, s.bytes(i%vectors))
				join(sum.re, old.re, sum.re)
				join(sum.im, old.im, sum.im)
			}
			sum.store(row, imag, s.bytes(i%vectors))
		}
	}
	branch(field(p, fieldMode), add|subtract, func(joining bool) {
		if !joining {
			store(nil)
			return
		}
		branch(field(p, fieldMode), subtract, func(subtracting bool) {
			if subtracting {
				store(asm.VSUBPD)
			} else {
				store(asm.VADDPD)
			}
		})
	})
}
