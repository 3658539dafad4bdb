package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sumProducts returns the sum of the products of the pairs that term yields, in dotPortable's order.
func (s isa) sumProducts(term func(at func(reg.Register) operand.Mem) (reg.VecVirtual, operand.Mem)) {
	sums := s.zeros(32 / s.lanes)
	left, index := param("n"), asm.GP64()
	asm.XORQ(index, index)
	for _, size := range []int{32, 8} {
		consume(left, size, func() {
			for i := range size / s.lanes {
				x, y := term(func(base reg.Register) operand.Mem { return indexed(base, index).Offset(s.bytes(i)) })
				asm.VFMADD231PD(s.load(y), x, sums[i])
			}
			asm.ADDQ(operand.U8(size), index)
		})
	}
	for half := len(sums) / 2; half > 0; half /= 2 {
		for i := range half {
			asm.VADDPD(sums[i+half], sums[i], sums[i])
		}
	}
	total, upper := sums[0], s.vector()
	if s.lanes == 8 {
		asm.VEXTRACTF64X4(operand.U8(1), total, upper.AsY())
		asm.VADDPD(upper.AsY(), total.AsY(), total.AsY())
	}
	if s.lanes >= 4 {
		asm.VEXTRACTF128(operand.U8(1), total.AsY(), upper.AsX())
		asm.VADDPD(upper.AsX(), total.AsX(), total.AsX())
	}
	asm.VUNPCKHPD(total.AsX(), total.AsX(), upper.AsX())
	asm.VADDSD(upper.AsX(), total.AsX(), total.AsX())
	asm.VMOVSD(total.AsX(), address(asm.ReturnIndex(0)))
}

func (s isa) dot() {
	x, y := param("x"), param("y")
	s.sumProducts(func(at func(reg.Register) operand.Mem) (reg.VecVirtual, operand.Mem) {
		return s.load(at(x)), at(y)
	})
}

func (s isa) combine() {
	dst, x, y, z := param("dst"), param("x"), param("y"), param("z")
	a, b := s.broadcast(address(asm.Param("a"))), s.broadcast(address(asm.Param("b")))
	s.sumProducts(func(at func(reg.Register) operand.Mem) (reg.VecVirtual, operand.Mem) {
		v := s.load(at(x))
		asm.VMULPD(v, a, v)
		asm.VFMADD231PD(s.load(at(y)), b, v)
		asm.VMOVUPD(v, at(dst))
		return v, at(z)
	})
}

func (s isa) turn() {
	dstH, dstV, ph, pv, pt := param("dstH"), param("dstV"), param("h"), param("v"), param("t")
	step, index := s.broadcast(address(asm.Param("step"))), asm.GP64()
	asm.XORQ(index, index)
	consume(param("n"), s.lanes, func() {
		t, norm := s.load(indexed(pt, index)), s.vector()
		x, y := s.load(indexed(ph, index)), s.load(indexed(pv, index))
		asm.VMULPD(t, step, t)
		asm.VFNMADD231PD(y, t, x)
		asm.VFMADD231PD(s.load(indexed(ph, index)), t, y)
		asm.VMULPD(x, x, norm)
		asm.VFMADD231PD(y, y, norm)
		asm.VSQRTPD(norm, norm)
		asm.VDIVPD(norm, x, x)
		asm.VDIVPD(norm, y, y)
		asm.VMOVUPD(x, indexed(dstH, index))
		asm.VMOVUPD(y, indexed(dstV, index))
		asm.ADDQ(operand.U8(s.lanes), index)
	})
}
