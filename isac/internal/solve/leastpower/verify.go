package leastpower

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/numeric/num"
)

// makeFeasible shrinks y > 0 until it meets every matrix inequality whatever rounding did.
//
// It does not trust the barrier's slacks: it forms each matrix S and factors S + δI. If that
// succeeds, S ⪰ −(δ+ε)I, where ε bounds the rounding of the sums and of the factor, and what reduce
// dropped. S is I plus a term linear in y, so y/(1+δ+ε) is feasible.
func (b *barrier) makeFeasible(y []float64) bool {
	mass, lost, longest := float64(b.size), 0.0, 0
	for i, l := range b.links {
		longest = max(longest, l.end-l.first)
		for a := l.first; a < l.end; a++ {
			weight := float64(y[i] * math.Abs(b.weight[a]))
			if a < b.users {
				weight += y[i]
			}
			mass, lost = mass+float64(weight*num.Energy(b.rows[a])), lost+float64(weight*b.lost[a])
		}
	}
	const unit = 0x1p-52 // of rounding, in a complex multiply-add
	epsilon := lost + float64(unit*float64(2*b.size+longest+len(y)+8)*mass)
	for delta := epsilon; delta < math.MaxFloat32; delta *= 10 {
		if b.definite(y, delta-epsilon) {
			floats.Scale(1/(1+delta), y)
			return true
		}
	}
	return false
}

// definite reports whether Z and every user's matrix factor after adding shift·I.
func (b *barrier) definite(y []float64, shift float64) bool {
	for k := -1; k < b.users; k++ {
		b.assemble(y, shift, k)
		if _, ok := b.factor(0); !ok {
			return false
		}
	}
	return true
}
