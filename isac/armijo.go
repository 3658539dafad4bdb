package isac

import (
	"cmp"
	"math"
)

// Armijo is the backtracking rule (38)–(39). A zero field takes its default.
type Armijo struct {
	C    float64 `json:"c"`    // the fraction of the first-order decrease that is required; 1e-4
	Beta float64 `json:"beta"` // the factor by which a rejected step size shrinks; 0.5
}

// LineSearch is the outcome of [Armijo.Search].
type LineSearch struct {
	Step       float64 // τ; 0 if none was found
	Value      float64 // φ after the step
	Next       float64 // the first step size to try in the next iteration, by (39)
	Backtracks int     // m
	OK         bool    // whether a step met (38)
}

func (a Armijo) withDefaults() Armijo { return Armijo{cmp.Or(a.C, 1e-4), cmp.Or(a.Beta, 0.5)} }

// Search finds the smallest m for which τ = first·βᵐ meets
//
//	φ(τ) ≤ φ(0) − c·τ·‖grad φ‖²    (38)
//
// where phiAt(τ) is φ(Ret(Ψ − τ·grad φ)) and value is φ(0). It gives up once τ has shrunk by 2⁶⁰.
func (a Armijo) Search(phiAt func(step float64) float64, value, gradientNorm, first float64) LineSearch {
	return a.search(phiAt, value, gradientNorm, gradientNorm, first)
}

// search is Search along any direction d of descent, for which −⟨grad φ, d⟩ = gradientNorm·along.
func (a Armijo) search(phiAt func(step float64) float64, value, gradientNorm, along, first float64) LineSearch {
	a = a.withDefaults()
	m := 0
	for step := first; step > first/(1<<60) && a.Beta < 1; step *= a.Beta {
		if trial := phiAt(step); trial <= value-float64(a.C*step*gradientNorm*along) && !math.IsInf(trial, 0) {
			return LineSearch{step, trial, step * [...]float64{2, 1, 0.5}[min(m, 2)], m, true}
		}
		m++
	}
	return LineSearch{Value: value, Next: first, Backtracks: m}
}
