package printed

import (
	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// EffectiveChannel returns the Mtx×1 vector hₖ of Appendix A.
//
//	hₖᴴ = pₖᵀ Hₖ Ptx
func (sys System) EffectiveChannel(d *isac.Design, k int) cmat.Matrix {
	return cmat.Mul(usersOf(d).at(k).T(), sys.H[k], txOf(d).combiner()).H()
}

// EffectiveResponse returns the Mtx×1 vector u of Appendix A: the response of object q after
// target t's receive filter.
//
//	u_tqᴴ = fₜᴴ Prxᵀ G_q Ptx
func (sys System) EffectiveResponse(d *isac.Design, t, q int) cmat.Matrix {
	return cmat.Mul(d.F.Col(t).H(), rxOf(d).combiner().T(), sys.G[q], txOf(d).combiner()).H()
}

// SINRParts returns the numerator 𝒩ₖ and the denominator 𝒟ₖ of (12), in watts.
func (sys System) SINRParts(d *isac.Design, k int) (N, D float64) {
	h := sys.EffectiveChannel(d, k)
	return splitPower(d.W.Cols, k, sys.UserNoise, func(j int) cmat.Matrix { return cmat.Mul(h.H(), d.W.Col(j)) })
}

// SINR returns user k's signal-to-interference-plus-noise ratio, as a linear ratio.
//
//	|pₖᵀHₖPtx wₖ|² / (Σⱼ≠ₖ |pₖᵀHₖPtx wⱼ|² + σₖ²)    (12)
func (sys System) SINR(d *isac.Design, k int) float64 {
	N, D := sys.SINRParts(d, k)
	return N / D
}

// SCNRParts returns the numerator 𝒩ₜʳ and the denominator 𝒟ₜʳ of (14), in watts.
func (sys System) SCNRParts(d *isac.Design, t int) (N, D float64) {
	noise := sys.RadarNoise * d.F.Col(t).SquaredNorm()
	return splitPower(len(sys.G), t, noise, func(q int) cmat.Matrix { return cmat.Mul(sys.EffectiveResponse(d, t, q).H(), d.W) })
}

// SCNR returns target t's signal-to-clutter-plus-noise ratio, as a linear ratio.
//
//	‖fₜᴴPrxᵀGₜPtxW‖² / (Σ_q≠t ‖fₜᴴPrxᵀG_qPtxW‖² + σᵣ²‖fₜ‖²)    (14)
//
// The echoes add in power. That follows from (13) only on average over independent phases of the
// objects' gains, since all echoes carry the same symbols.
func (sys System) SCNR(d *isac.Design, t int) float64 {
	N, D := sys.SCNRParts(d, t)
	return N / D
}

// splitPower returns the power of the desired signal among n, and the power of the others plus the noise.
func splitPower(n, wanted int, noise float64, signal func(int) cmat.Matrix) (N, D float64) {
	D = noise
	for i := range n {
		if i != wanted {
			D += signal(i).SquaredNorm()
		}
	}
	return signal(wanted).SquaredNorm(), D
}
