package main

import (
	"fmt"
	"log"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set. All kernels are written once, in avo's x86 instructions; those for
// NEON are then translated.
type isa struct {
	name, arch       string
	lanes, registers int
	tiles            []tile // of a product, the largest first
	strips           []int  // widths in vectors of the column kernels, down to kernel.Lanes columns
}

// A tile is a number of rows, and the widths in vectors that the registers have room for.
type tile struct {
	rows   int
	widths []int
}

// isas lists the instruction sets of each architecture, the fastest last.
var isas = []isa{
	{"AVX2", "amd64", 4, 16, []tile{{3, []int{1}}, {2, []int{1}}, {1, []int{2}}}, []int{2}},
	{"AVX512", "amd64", 8, 32, []tile{{4, []int{2, 1}}, {1, []int{4, 2, 1}}}, []int{4, 2, 1}},
	{"NEON", "arm64", 2, 32, []tile{{4, []int{2}}, {1, []int{4}}}, []int{4}},
}

// bytes returns the size of so many vectors.
func (s isa) bytes(vectors int) int { return 8 * s.lanes * vectors }

func (s isa) vector() reg.VecVirtual {
	if s.registers == 32 {
		return asm.ZMM()
	}
	return asm.YMM()
}

func (s isa) zeros(n int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, n)
	for i := range vectors {
		vectors[i] = s.zero()
	}
	return vectors
}

func (s isa) zero() reg.VecVirtual {
	v := s.vector()
	asm.VXORPD(v, v, v)
	return v
}

func (s isa) load(from operand.Op) reg.VecVirtual {
	v := s.vector()
	asm.VMOVUPD(from, v)
	return v
}

func (s isa) broadcast(from operand.Op) reg.VecVirtual {
	v := s.vector()
	asm.VBROADCASTSD(from, v)
	return v
}

// A complexVector is a pair of registers.
type complexVector struct{ re, im reg.VecVirtual }

func (s isa) loadComplex(base, imag reg.Register, offset int) complexVector {
	return complexVector{s.load(operand.Mem{Base: base, Disp: offset}), s.load(indexed(base, imag).Offset(offset))}
}

func (c complexVector) store(base, imag reg.Register, offset int) {
	asm.VMOVUPD(c.re, operand.Mem{Base: base, Disp: offset})
	asm.VMOVUPD(c.im, indexed(base, imag).Offset(offset))
}

// multiplyAdd adds a·b to c, with a conjugated on request.
func (c complexVector) multiplyAdd(a, b complexVector, conjugated bool) {
	toRe, toIm := asm.VFNMADD231PD, asm.VFMADD231PD
	if conjugated {
		toRe, toIm = toIm, toRe
	}
	asm.VFMADD231PD(a.re, b.re, c.re)
	asm.VFMADD231PD(a.re, b.im, c.im)
	toRe(a.im, b.im, c.re)
	toIm(a.im, b.re, c.im)
}

// indexed addresses base[index] in a float64 array.
func indexed(base, index reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: 8}
}

func param(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

// address locates a parameter or result, for VEX instructions: asm.Load would emit legacy SSE.
func address(c gotypes.Component) operand.Mem {
	basic, err := c.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return basic.Addr
}

func copied(from operand.Op) reg.Register {
	r := asm.GP64()
	asm.MOVQ(from, r)
	return r
}

// local copies a word to the stack frame, to spare a register.
func local(from operand.Op) operand.Mem {
	slot := asm.AllocLocal(8)
	asm.MOVQ(copied(from), slot)
	return slot
}

var labels int

func newLabel() operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprintf("l%d", labels))
}

// consume emits: for left >= size { body(); left -= size }.
func consume(left operand.Op, size int, body func()) {
	loop, done := newLabel(), newLabel()
	asm.CMPQ(left, operand.U8(size))
	asm.JL(done)
	asm.Label(string(loop))
	body()
	asm.SUBQ(operand.U8(size), left)
	asm.CMPQ(left, operand.U8(size))
	asm.JGE(loop)
	asm.Label(string(done))
}

// branch emits body for both cases of whether the mode has one of the bits, and the jumps between them.
func branch(mode operand.Op, bits int, body func(set bool)) {
	unset, done := newLabel(), newLabel()
	asm.TESTQ(operand.U32(bits), mode)
	asm.JZ(unset)
	body(true)
	asm.JMP(done)
	asm.Label(string(unset))
	body(false)
	asm.Label(string(done))
}
