package printed

import (
	"math"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// Inequalities returns the constraints (16b)–(16d) in the form gₘ ≤ 0 of Appendix C: a − SINRₖ
// for each user, b − SCNRₜ for each target, then −a and −b.
func (sys System) Inequalities(x *isac.Point) []float64 {
	var g []float64
	for k := range sys.H {
		g = append(g, x.A-sys.SINR(&x.Design, k))
	}
	for t := range sys.Targets {
		g = append(g, x.B-sys.SCNR(&x.Design, t))
	}
	return append(g, -x.A, -x.B)
}

// ExactPenalty returns the objective of (18).
//
//	(ρ−1)a − ρb + λ Σₘ max(0, gₘ)    (18)
func (sys System) ExactPenalty(x *isac.Point, lambda float64) float64 {
	return sys.penalized(x, lambda, func(g float64) float64 { return max(0, g) })
}

// Violation returns V_max, the left side of (40).
//
//	max{0, −a, −b, maxₖ(a − SINRₖ), maxₜ(b − SCNRₜ)}    (40)
func (sys System) Violation(x *isac.Point) float64 { return max(0, slices.Max(sys.Inequalities(x))) }

// Smooth returns 𝒮(z), the right side of (19) at m = 0 and n = z.
//
//	𝒮(z) = μ log(1 + e^(z/μ))
func Smooth(z, mu float64) float64 {
	if z/mu > 700 { // e^(z/μ) would overflow, and 𝒮(z) − z is far below rounding
		return z
	}
	return mu * math.Log1p(math.Exp(z/mu))
}

// Logistic returns σ(z) = 1/(1 + e^(−z)). The derivative of 𝒮 at z is σ(z/μ), which is γ in (65).
func Logistic(z float64) float64 { return 1 / (1 + math.Exp(-z)) }

// Phi returns the smoothed objective, which the paper also prints as (20), (26) and (60).
//
//	φ = (ρ−1)a − ρb + λ Σₖ 𝒮(a − SINRₖ) + λ Σₜ 𝒮(b − SCNRₜ) + λ𝒮(−a) + λ𝒮(−b)    (42)
func (sys System) Phi(x *isac.Point, lambda, mu float64) float64 {
	return sys.penalized(x, lambda, func(g float64) float64 { return Smooth(g, mu) })
}

func (sys System) penalized(x *isac.Point, lambda float64, cost func(float64) float64) float64 {
	value := (sys.Rho-1)*x.A - sys.Rho*x.B
	for _, g := range sys.Inequalities(x) {
		value += lambda * cost(g)
	}
	return value
}

// PhiGradient returns the Euclidean gradient of φ: (55) for a and b, and for each design variable
//
//	∇φ = −Σₖ αₖ ∇SINRₖ − Σₜ βₜ ∇SCNRₜ    (43)
func (sys System) PhiGradient(x *isac.Point, lambda, mu float64) *isac.Point {
	d := &x.Design
	g := &isac.Point{Design: isac.Design{
		W:   cmat.New(d.W.Rows, d.W.Cols),
		F:   cmat.New(d.F.Rows, d.F.Cols),
		Ptx: make([]isac.Polarization, len(d.Ptx)),
		Prx: make([]isac.Polarization, len(d.Prx)),
		Pu:  make([]isac.Polarization, len(d.Pu)),

		PtxImag: make([]isac.Polarization, len(d.PtxImag)),
		PrxImag: make([]isac.Polarization, len(d.PrxImag)),
		PuImag:  make([]isac.Polarization, len(d.PuImag)),
	}}
	subtract := func(from group, m int, weight float64, gradient cmat.Matrix) {
		from.set(m, cmat.Sub(from.at(m), cmat.Scale(weight, gradient)))
	}
	tx, rx, users := txOf(&g.Design), rxOf(&g.Design), usersOf(&g.Design)
	alpha, beta := sys.Weights(x, lambda, mu)
	for k := range alpha {
		g.W = cmat.Sub(g.W, cmat.Scale(alpha[k], sys.SINRGradientW(d, k)))
		subtract(users, k, alpha[k], sys.SINRGradientUser(d, k))
		for m := range d.Ptx {
			subtract(tx, m, alpha[k], sys.SINRGradientTx(d, k, m))
		}
	}
	for t := range beta {
		g.W = cmat.Sub(g.W, cmat.Scale(beta[t], sys.SCNRGradientW(d, t)))
		for m, v := range cmat.Scale(-beta[t], sys.SCNRGradientFilter(d, t)).Data {
			g.F.Set(m, t, v)
		}
		for m := range d.Ptx {
			subtract(tx, m, beta[t], sys.SCNRGradientTx(d, t, m))
		}
		for m := range d.Prx {
			subtract(rx, m, beta[t], sys.SCNRGradientRx(d, t, m))
		}
	}
	g.A, g.B = sys.AuxiliaryGradient(x, lambda, mu)
	return g
}

// Weights returns the weights of the chain rule (43).
//
//	αₖ = λ σ((a − SINRₖ)/μ),  βₜ = λ σ((b − SCNRₜ)/μ)    (44)
func (sys System) Weights(x *isac.Point, lambda, mu float64) (alpha, beta []float64) {
	for k := range sys.H {
		alpha = append(alpha, lambda*Logistic((x.A-sys.SINR(&x.Design, k))/mu))
	}
	for t := range sys.Targets {
		beta = append(beta, lambda*Logistic((x.B-sys.SCNR(&x.Design, t))/mu))
	}
	return alpha, beta
}

// AuxiliaryGradient returns the derivatives of φ in a and b.
//
//	∇ₐφ = (ρ−1) + Σₖ αₖ − λσ(−a/μ),  ∇_bφ = −ρ + Σₜ βₜ − λσ(−b/μ)    (55)
func (sys System) AuxiliaryGradient(x *isac.Point, lambda, mu float64) (da, db float64) {
	alpha, beta := sys.Weights(x, lambda, mu)
	da, db = sys.Rho-1-lambda*Logistic(-x.A/mu), -sys.Rho-lambda*Logistic(-x.B/mu)
	for _, weight := range alpha {
		da += weight
	}
	for _, weight := range beta {
		db += weight
	}
	return da, db
}
