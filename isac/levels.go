package isac

import (
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// exactLevel returns the auxiliary variable that minimizes φ, for the users or the targets. It is
// the root a of
//
//	Σᵢ σ((a − rᵢ)/μ) = n,   0 ≤ n < len(r)
//
// which is (55) set to zero, with n = (1−ρ)/λ or ρ/λ. It overwrites r, the SINRs or SCNRs.
//
// Measured from the ⌈n⌉-th lowest value r₀, each term is t/(t + cᵢ) with t = e^((a−r₀)/μ). The sum
// is concave in t, so Newton's method climbs to the root from any t below it.
func exactLevel(r []float64, n, mu float64) float64 {
	slices.Sort(r)
	if n < 1e-100 { // no weight: any value far below all ratios will do
		return r[0] - float64(2*negligibleTail*mu)
	}
	below := int(math.Ceil(n)) - 1
	origin, rest := r[below], n-float64(below)
	for i, ratio := range r {
		r[i] = elementary.Exp(max(-negligibleTail, min((ratio-origin)/mu, negligibleTail)))
	}
	t := rest / (float64(len(r)-below) - rest)
	for range 200 {
		var sum, slope float64
		for _, c := range r {
			share := 1 / (t + c)
			sum, slope = sum+float64(t*share), slope+float64(c*share*share)
		}
		if n-sum <= 1e-13*n {
			break
		}
		t += (n - sum) / slope
	}
	return origin + float64(mu*elementary.Log(t))
}
