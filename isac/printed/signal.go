package printed

import (
	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// Precode returns the signal at the RF chains. Each column of s holds the K+Lr symbols of one
// symbol period.
//
//	x̂ = W s    (1)
func Precode(W, s cmat.Matrix) cmat.Matrix { return cmat.Mul(W, s) }

// Combiner returns the 2M×M polarization combining matrix of an array with real weights.
//
//	P = blkdiag(p₁, …, p_M)    (2)
func Combiner(p []isac.Polarization) cmat.Matrix { return group{re: p}.combiner() }

// Combiners returns (2) for both arrays of a design, with the imaginary parts of an elliptical one.
func Combiners(d *isac.Design) (Ptx, Prx cmat.Matrix) { return txOf(d).combiner(), rxOf(d).combiner() }

// Transmit returns the signal at the 2Mtx ports.
//
//	x = Ptx W s    (3)
func Transmit(d *isac.Design, s cmat.Matrix) cmat.Matrix {
	return cmat.Mul(txOf(d).combiner(), Precode(d.W, s))
}

// UserSignal returns what user k receives, given a row of noise samples n.
//
//	yₖ = pₖᵀ Hₖ Ptx (wₖsₖ + Σⱼ≠ₖ wⱼsⱼ) + nₖ    (4)
func (sys System) UserSignal(d *isac.Design, k int, s, n cmat.Matrix) cmat.Matrix {
	return cmat.Add(cmat.Mul(usersOf(d).at(k).T(), sys.H[k], Transmit(d, s)), n)
}

// Echo returns the signal at the Mrx receive chains, given noise n with that many rows.
//
//	yᵣ = Prxᵀ (Σₜ Gₜ + Σᵢ Gᵢ) Ptx W s + nᵣ    (5)
func (sys System) Echo(d *isac.Design, s, n cmat.Matrix) cmat.Matrix {
	total := cmat.Add(cmat.New(2*len(d.Prx), 2*len(d.Ptx)), sys.G...)
	return cmat.Add(cmat.Mul(rxOf(d).combiner().T(), total, Transmit(d, s)), n)
}

// FilterOutput returns the echo y after target t's receive filter.
//
//	rₜ = fₜᴴ yᵣ    (13)
func FilterOutput(d *isac.Design, t int, y cmat.Matrix) cmat.Matrix {
	return cmat.Mul(d.F.Col(t).H(), y)
}
