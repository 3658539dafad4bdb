package evaluate

import (
	"math"
	"slices"

	"example.com/polarisac/isac/internal/kernel"
	"example.com/polarisac/isac/internal/num"
	"example.com/polarisac/isac/internal/point"
)

// BestUserPolarizations gives each user the real unit p that maximizes its SINR, pᵀAp / pᵀBp, with
// A = Re(sₖsₖᴴ), B = I + Σⱼ≠ₖ Re(sⱼsⱼᴴ), and sⱼ what its two branches get of stream j.
func (e *Evaluator) BestUserPolarizations(x *point.Point) {
	d := &e.downlink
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
	hh, hv, vv := kernel.Vector(d.users), kernel.Vector(d.users), kernel.Vector(d.users)
	kernel.DotColumns(hh, &others[0], &others[0])
	kernel.DotColumns(hv, &others[0], &others[1])
	kernel.DotColumns(vv, &others[1], &others[1])
	for k := range d.users {
		// With B = LLᵀ, p is L⁻ᵀ times the leading eigenvector of L⁻¹AL⁻ᵀ.
		l00 := math.Sqrt(1 + hh[k])
		l10 := hv[k] / l00
		l11 := math.Sqrt(1 + max(0, vv[k]-l10*l10))
		h := num.Scaled(own[0][k], 1/l00)
		v := num.Scaled(own[1][k]-num.Scaled(h, l10), 1/l11)
		first, second := leading2(num.Abs2(h), num.Abs2(v), complex(real(h)*real(v)+imag(h)*imag(v), 0))
		pv := real(second) / l11
		sin, cos := math.Sincos(math.Atan2(pv, (real(first)-l10*pv)/l00))
		pu.Set(k, [2]complex128{complex(cos, 0), complex(sin, 0)})
	}
}
