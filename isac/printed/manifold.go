package printed

import (
	"math"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// Constraints returns the equalities (15b)–(15e), all zero on the manifold (24): Tr(WWᴴ) − P,
// then ‖p‖² − 1 for each transmit, receive and user antenna.
func (sys System) Constraints(x *isac.Point) []float64 {
	c := []float64{x.W.SquaredNorm() - sys.Power}
	for _, g := range groupsOf(&x.Design) {
		for m := range g.re {
			c = append(c, g.at(m).SquaredNorm()-1)
		}
	}
	return c
}

// Project returns the part of v that is tangent at x. F, a and b pass unchanged.
//
//	v_W − Re Tr(v_W Wᴴ) W/P,  v_p − (pᵀv_p) p    (33)
//
// For a complex p, Re(pᴴv_p) stands for pᵀv_p.
func (sys System) Project(x, v *isac.Point) *isac.Point {
	out := v.Clone()
	out.W = cmat.Sub(v.W, cmat.Scale(real(cmat.Mul(v.W, x.W.H()).Trace())/sys.Power, x.W))
	eachPolarization(x, out, func(p, vp cmat.Matrix) cmat.Matrix { return cmat.Sub(vp, cmat.Scale(cmat.Inner(p, vp), p)) })
	return out
}

// Retract steps from x to x + v as in (34) and maps the result back onto the manifold. F, a and b
// are not constrained, so they keep their values after the step.
//
//	√P Ŵ/‖Ŵ‖,  p̂/‖p̂‖    (37)
func (sys System) Retract(x, v *isac.Point) *isac.Point {
	withNorm := func(norm float64, m cmat.Matrix) cmat.Matrix { return cmat.Scale(norm/m.Norm(), m) }
	out := v.Clone()
	out.W = withNorm(math.Sqrt(sys.Power), cmat.Add(x.W, v.W))
	eachPolarization(x, out, func(p, vp cmat.Matrix) cmat.Matrix { return withNorm(1, cmat.Add(p, vp)) })
	out.F, out.A, out.B = cmat.Add(x.F, v.F), x.A+v.A, x.B+v.B
	return out
}

// eachPolarization replaces each polarization of v by f of x's and v's.
func eachPolarization(x, v *isac.Point, f func(p, vp cmat.Matrix) cmat.Matrix) {
	imaginary := [3]*[]isac.Polarization{&v.PtxImag, &v.PrxImag, &v.PuImag}
	for i, from := range groupsOf(&x.Design) {
		if len(*imaginary[i]) == 0 && len(from.im) > 0 {
			*imaginary[i] = make([]isac.Polarization, len(from.im))
		}
		to := groupsOf(&v.Design)[i]
		for m := range from.re {
			to.set(m, f(from.at(m), to.at(m)))
		}
	}
}
