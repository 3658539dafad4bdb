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

// mul covers C with the largest tiles that fit the registers: four rows at a time, then one.
func (s isa) mul() {
	tiles := map[int][]int{4: {2, 1}, 1: {4, 2, 1}} // rows → widths in vectors
	if s.lanes == 4 {
		tiles = map[int][]int{4: {1}, 1: {4, 2}}
	}
	p := param("p")
	rowsLeft, colsLeft, c, a := asm.AllocLocal(8), asm.AllocLocal(8), asm.AllocLocal(8), asm.AllocLocal(8)
	asm.MOVQ(copied(field(p, fieldM)), rowsLeft)
	asm.MOVQ(copied(field(p, fieldC)), c)
	asm.MOVQ(copied(field(p, fieldA)), a)
	specialize(field(p, fieldMode), conjugate, subtract, func(mode int) {
		for _, rows := range []int{4, 1} {
			consume(rowsLeft, rows, func() {
				column := asm.GP64() // in bytes
				asm.XORQ(column, column)
				asm.MOVQ(copied(field(p, fieldN)), colsLeft)
				for _, vectors := range tiles[rows] {
					consume(colsLeft, vectors*s.lanes, func() {
						s.tile(p, column, c, a, rows, vectors, mode)
						asm.ADDQ(operand.U32(8*vectors*s.lanes), column)
					})
				}
				advance(c, field(p, fieldCRow), rows)
				advance(a, field(p, fieldARow), rows)
			})
		}
	})
}

func advance(pointer, stride operand.Mem, rows int) {
	bytes := asm.GP64()
	asm.IMUL3Q(operand.U8(8*rows), stride, bytes)
	asm.ADDQ(bytes, pointer)
}

// tile keeps rows×vectors of C in registers while k runs: A is broadcast, B is loaded.
func (s isa) tile(p, column reg.Register, c, a operand.Mem, rows, vectors, mode int) {
	sums := make([]complexVector, rows*vectors)
	for i := range sums {
		sums[i] = complexVector{s.zero(), s.zero()}
	}
	overC := func(visit func(sum complexVector, row, imag reg.Register, offset int)) {
		row, stride, imag := copied(c), copied(field(p, fieldCRow)), copied(field(p, fieldCImag))
		asm.ADDQ(column, row)
		for i := range rows {
			for j := range vectors {
				visit(sums[i*vectors+j], row, imag, 8*j*s.lanes)
			}
			asm.LEAQ(indexed(row, stride), row)
		}
	}
	fresh := newLabel()
	asm.TESTQ(operand.U32(add|subtract), field(p, fieldMode))
	asm.JZ(fresh)
	overC(func(sum complexVector, row, imag reg.Register, offset int) {
		asm.VMOVUPD(operand.Mem{Base: row, Disp: offset}, sum.re)
		asm.VMOVUPD(indexed(row, imag).Offset(offset), sum.im)
	})
	asm.Label(string(fresh))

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
		loaded := make([]complexVector, vectors)
		for i := range rows {
			coefficient := complexVector{s.broadcast(entry(aRe, i)), s.broadcast(entry(aIm, i))}
			for j := range vectors {
				if i == 0 {
					loaded[j] = s.loadComplex(b, bImag, 8*j*s.lanes)
				}
				sums[i*vectors+j].multiplyAdd(coefficient, loaded[j], mode)
			}
		}
		asm.LEAQ(indexed(aRe, aCol), aRe)
		asm.LEAQ(indexed(aIm, aCol), aIm)
		asm.LEAQ(indexed(b, bRow), b)
	})
	overC(complexVector.store)
}
