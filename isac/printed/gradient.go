package printed

import (
	"math/cmplx"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// Quotient returns the gradient of a ratio from the values and gradients of its two parts.
//
//	∇(f/g) = (∇f − (f/g)∇g) / g    (45)
func Quotient(f, g float64, gradF, gradG cmat.Matrix) cmat.Matrix {
	return cmat.Scale(1/g, cmat.Sub(gradF, cmat.Scale(f/g, gradG)))
}

// SINRGradientW returns ∇_W SINRₖ, whose column j is
//
//	(2/𝒟ₖ) hₖhₖᴴwₖ for j = k,  −(2 SINRₖ/𝒟ₖ) hₖhₖᴴwⱼ for j ≠ k    (46)
func (sys System) SINRGradientW(d *isac.Design, k int) cmat.Matrix {
	h := sys.EffectiveChannel(d, k)
	N, D := sys.SINRParts(d, k)
	columns := make([]cmat.Matrix, d.W.Cols)
	for j := range columns {
		factor := -2 * (N / D) / D
		if j == k {
			factor = 2 / D
		}
		columns[j] = cmat.Scale(factor, cmat.Mul(h, h.H(), d.W.Col(j)))
	}
	return cmat.Beside(columns...)
}

// SCNRPartsGradientW returns the gradients in W of the numerator and denominator of (14).
//
//	∇𝒩ₜʳ = 2 u_tt u_ttᴴ W,  ∇𝒟ₜʳ = Σ_q≠t 2 u_tq u_tqᴴ W    (47)
func (sys System) SCNRPartsGradientW(d *isac.Design, t int) (gradN, gradD cmat.Matrix) {
	term := func(q int) cmat.Matrix {
		u := sys.EffectiveResponse(d, t, q)
		return cmat.Scale(2, cmat.Mul(u, u.H(), d.W))
	}
	return term(t), sumExcept(len(sys.G), t, term)
}

// SCNRGradientW returns ∇_W SCNRₜ.
//
//	(2/𝒟ₜʳ) (u_tt u_ttᴴ W − SCNRₜ Σ_q≠t u_tq u_tqᴴ W)    (48)
func (sys System) SCNRGradientW(d *isac.Design, t int) cmat.Matrix {
	N, D := sys.SCNRParts(d, t)
	gradN, gradD := sys.SCNRPartsGradientW(d, t)
	return Quotient(N, D, gradN, gradD)
}

// Covariances returns the Mrx×Mrx matrices of (49), with S_q = Prxᵀ G_q Ptx W.
//
//	Aₜ = SₜSₜᴴ,  Bₜ = Σ_q≠t S_q S_qᴴ + σᵣ² I
func (sys System) Covariances(d *isac.Design, t int) (A, B cmat.Matrix) {
	term := func(q int) cmat.Matrix {
		S := cmat.Mul(rxOf(d).combiner().T(), sys.G[q], txOf(d).combiner(), d.W)
		return cmat.Mul(S, S.H())
	}
	return term(t), cmat.Add(sumExcept(len(sys.G), t, term), cmat.Scale(sys.RadarNoise, cmat.Identity(len(d.Prx))))
}

// Rayleigh returns SCNRₜ as a generalized Rayleigh quotient of the filter f.
//
//	fᴴAf / fᴴBf    (49)
func Rayleigh(f, A, B cmat.Matrix) float64 { return quadratic(f, A) / quadratic(f, B) }

func quadratic(f, A cmat.Matrix) float64 { return real(cmat.Mul(f.H(), A, f).Scalar()) }

// SCNRGradientFilter returns the gradient of SCNRₜ in its own filter, Mrx×1.
//
//	(2 / fₜᴴBₜfₜ) (Aₜfₜ − SCNRₜ Bₜfₜ)    (50)
func (sys System) SCNRGradientFilter(d *isac.Design, t int) cmat.Matrix {
	A, B := sys.Covariances(d, t)
	f := d.F.Col(t)
	return cmat.Scale(2/quadratic(f, B), cmat.Sub(cmat.Mul(A, f), cmat.Scale(Rayleigh(f, A, B), cmat.Mul(B, f))))
}

// SINRGradientUser returns the gradient of SINRₖ in the user's polarization, 2×1. With
// s_kj = Hₖ Ptx wⱼ and y_kj = pₖᵀ s_kj,
//
//	(2/𝒟ₖ) Re(y_kk* s_kk) − (2 SINRₖ/𝒟ₖ) Σⱼ≠ₖ Re(y_kj* s_kj)    (51)
func (sys System) SINRGradientUser(d *isac.Design, k int) cmat.Matrix {
	return sys.sinrRule(d, k, usersOf(d), func(j int) cmat.Matrix { return cmat.Mul(sys.H[k], txOf(d).combiner(), d.W.Col(j)) })
}

// SINRGradientTx returns the gradient of SINRₖ in transmit antenna m's polarization, 2×1. With
// η = (pₖᵀ H_km)ᵀ and H_km the antenna's 2×2 block of Hₖ,
//
//	(2/𝒟ₖ) Re(y_kk* η w_km) − (2 SINRₖ/𝒟ₖ) Σⱼ≠ₖ Re(y_kj* η w_jm)    (52)
func (sys System) SINRGradientTx(d *isac.Design, k, m int) cmat.Matrix {
	eta := cmat.Mul(usersOf(d).at(k).T(), sys.H[k].Block(0, 2*m, 2, 2)).T()
	return sys.sinrRule(d, k, txOf(d), func(j int) cmat.Matrix { return cmat.Scale(d.W.At(m, j), eta) })
}

// sinrRule is the form that (51) and (52) share, given ∂y_kj/∂p.
func (sys System) sinrRule(d *isac.Design, k int, of group, dy func(j int) cmat.Matrix) cmat.Matrix {
	y := cmat.Mul(sys.EffectiveChannel(d, k).H(), d.W)
	term := func(j int) cmat.Matrix { return of.gradient(cmat.Scale(2*cmplx.Conj(y.At(0, j)), dy(j))) }
	N, D := sys.SINRParts(d, k)
	return Quotient(N, D, term(k), sumExcept(d.W.Cols, k, term))
}

// SCNRGradientTx returns the gradient of SCNRₜ in transmit antenna m's polarization, 2×1. With
// z_tqj = u_tqᴴ wⱼ, d_tqm = (fₜᴴ Prxᵀ G_qm)ᵀ and G_qm the antenna's 2Mrx×2 block of G_q,
//
//	(2/𝒟ₜʳ) Re(Σⱼ z_ttj* d_ttm w_jm) − (2 SCNRₜ/𝒟ₜʳ) Σ_q≠t Re(Σⱼ z_tqj* d_tqm w_jm)    (53)
//
// This corrects the paper's definition of d; see [System.SCNRGradientTxMisprint].
func (sys System) SCNRGradientTx(d *isac.Design, t, m int) cmat.Matrix {
	return sys.scnrGradientTx(d, t, m, rxOf(d).combiner())
}

// SCNRGradientTxMisprint returns (53) with d as the paper defines it, d_tqm = (fₜᴴ Ptxᵀ G_qm)ᵀ.
// It is not the gradient, and unless Mtx = Mrx its shapes do not fit.
func (sys System) SCNRGradientTxMisprint(d *isac.Design, t, m int) cmat.Matrix {
	return sys.scnrGradientTx(d, t, m, txOf(d).combiner())
}

func (sys System) scnrGradientTx(d *isac.Design, t, m int, P cmat.Matrix) cmat.Matrix {
	return sys.scnrRule(d, t, txOf(d), func(q int) cmat.Matrix {
		dqm := cmat.Mul(d.F.Col(t).H(), P.T(), sys.G[q].Block(0, 2*m, sys.G[q].Rows, 2)).T()
		return cmat.Mul(dqm, d.W.Row(m))
	})
}

// SCNRGradientRx returns the gradient of SCNRₜ in receive antenna m's polarization, 2×1. With
// v_qmj column j of the antenna's two rows of V_q = G_q Ptx W,
//
//	(2/𝒟ₜʳ) Re(Σⱼ z_ttj* f_tm* v_tmj) − (2 SCNRₜ/𝒟ₜʳ) Σ_q≠t Re(Σⱼ z_tqj* f_tm* v_qmj)    (54)
func (sys System) SCNRGradientRx(d *isac.Design, t, m int) cmat.Matrix {
	return sys.scnrRule(d, t, rxOf(d), func(q int) cmat.Matrix {
		v := cmat.Mul(sys.G[q].Block(2*m, 0, 2, sys.G[q].Cols), txOf(d).combiner(), d.W)
		return cmat.Scale(cmplx.Conj(d.F.At(m, t)), v)
	})
}

// scnrRule is the form that (53) and (54) share. Column j of dz(q) is ∂z_tqj/∂p, so the product
// with zᴴ is the sum over j.
func (sys System) scnrRule(d *isac.Design, t int, of group, dz func(q int) cmat.Matrix) cmat.Matrix {
	term := func(q int) cmat.Matrix {
		z := cmat.Mul(sys.EffectiveResponse(d, t, q).H(), d.W)
		return of.gradient(cmat.Scale(2, cmat.Mul(dz(q), z.H())))
	}
	N, D := sys.SCNRParts(d, t)
	return Quotient(N, D, term(t), sumExcept(len(sys.G), t, term))
}
