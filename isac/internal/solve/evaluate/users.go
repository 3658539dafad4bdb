package evaluate

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// BestUserPolarizations gives each user the unit p that maximizes its SINR, pᵀAp* / pᵀBp*, with
// A = sₖsₖᴴ, B = σ²I + Σⱼ≠ₖ sⱼsⱼᴴ, and sⱼ what its two branches get of stream j. For real weights, A
// and B are their real parts.
func (e *Evaluator) BestUserPolarizations(x *point.Point) {
	d := &e.downlink
	e.measurePower(x)
	pu := &x.Polarization[point.UserGroup]
	var others [2]kernel.Mat
	var own [2][]complex128
	for branch := range 2 {
		var only [2]complex128
		only[branch] = 1
		for k := range d.users {
			pu.Set(k, only)
		}
		d.forward(x, point.All)
		others[branch], own[branch] = kernel.NewMat(d.streams, d.users), slices.Clone(d.own)
		kernel.Copy(&others[branch], &d.y)
	}
	hh, hv, vv := kernel.Vector(d.users), kernel.Vector(2*kernel.Pad(d.users)), kernel.Vector(d.users)
	kernel.DotColumns(hh, &others[0], &others[0])
	d.shape.ColumnProducts(hv, &others[1], &others[0])
	kernel.DotColumns(vv, &others[1], &others[1])
	for k := range d.users {
		// With B = LLᴴ, p* is L⁻ᴴ times the leading eigenvector of L⁻¹AL⁻ᴴ.
		l00 := math.Sqrt(d.noiseOf(k) + hh[k])
		l10 := num.Scaled(d.shape.Rate(hv, k), 1/l00)
		l11 := math.Sqrt(d.noiseOf(k) + max(0, vv[k]-num.Abs2(l10)))
		h := num.Scaled(own[0][k], 1/l00)
		v := num.Scaled(own[1][k]-elementary.Mul(l10, h), 1/l11)
		cross := elementary.Mul(h, cmplx.Conj(v))
		if !d.shape.Complex {
			cross = complex(real(cross), 0)
		}
		first, second := num.Leading2(num.Abs2(h), num.Abs2(v), cross)
		pv := num.Scaled(cmplx.Conj(second), 1/l11)
		ph := num.Scaled(cmplx.Conj(first)-elementary.Mul(l10, pv), 1/l00)
		scale := 1 / math.Sqrt(num.Abs2(ph)+num.Abs2(pv))
		pu.Set(k, [2]complex128{num.Scaled(ph, scale), num.Scaled(pv, scale)})
	}
}
