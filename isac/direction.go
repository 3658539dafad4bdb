package isac

import (
	"math"

	"example.com/polarisac/isac/internal/kernel"
	"example.com/polarisac/isac/internal/lbfgs"
)

// A searchDirection is d = −H·grad φ, for the settings of [EPPRMGD] that replace −grad φ. H is
// a diagonal D with one weight a block, or the L-BFGS update of γD. The vectors are packed: the
// free blocks of a tangent vector, then a and b. The memory lasts from round to round.
type searchDirection struct {
	tangent *tangent // d, unpacked
	free    blocks
	weights []blockWeight // D
	memory  *lbfgs.Memory // nil without L-BFGS
	gamma   float64

	packed, gradient, lastGradient []float64
}

// A blockWeight is D on the next so many entries of a packed vector.
type blockWeight struct {
	entries int
	weight  float64
}

func newSearchDirection(s EPPRMGD, m *model, x *iterate, free blocks) *searchDirection {
	d := &searchDirection{tangent: m.newTangent(), free: free, gamma: 1}
	sizes := m.groupSizes()
	squaredNorms := map[blocks]float64{blockW: 1, blockTx: float64(sizes[txGroup]), blockRx: float64(sizes[rxGroup]),
		blockUsers: float64(sizes[userGroup]), blockF: kernel.Dot(x.f.Flat(), x.f.Flat())}
	n := kernel.Lanes
	for _, block := range blockOrder {
		weight := 1.0
		if s.UnitBlocks {
			weight = squaredNorms[block]
		} else if block == blockW {
			weight = 1 / s.Power
		}
		if entries := len(d.tangent.span(block)); free.has(block) {
			d.weights, n = append(d.weights, blockWeight{entries, weight}), n+entries
		}
	}
	d.weights = append(d.weights, blockWeight{kernel.Lanes, 1})
	d.packed, d.gradient, d.lastGradient = kernel.Vector(n), kernel.Vector(n), kernel.Vector(n)
	if s.LBFGS {
		d.memory = lbfgs.New(memoryPairs, n)
	}
	return d
}

// setGradient takes the gradient at the current point.
func (d *searchDirection) setGradient(g *tangent) {
	d.gradient, d.lastGradient = d.lastGradient, d.gradient
	rest := d.gradient
	for _, block := range blockOrder {
		if d.free.has(block) {
			rest = rest[copy(rest, g.span(block)):]
		}
	}
	copy(rest, g.levels[:])
}

// learn records that a step along the last direction led to the current point.
func (d *searchDirection) learn(step float64) {
	if d.memory == nil {
		return
	}
	y, curvature := d.memory.Add(step, d.packed, d.lastGradient, d.gradient)
	if form := d.form(y); curvature > 0 && form > 0 {
		d.gamma = curvature / form
	}
}

// forget drops what L-BFGS has learnt, and reports whether there was anything.
func (d *searchDirection) forget() bool {
	if d.memory == nil || d.memory.Len() == 0 {
		return false
	}
	d.memory.Reset()
	return true
}

// update computes d at x, and returns the rate −⟨grad φ, d⟩ at which φ falls along it.
func (d *searchDirection) update(x *iterate) float64 {
	if d.memory == nil {
		kernel.Combine(d.packed, -1, d.gradient, 0, d.gradient, d.gradient)
		d.weigh()
	} else {
		if d.memory.Len() == 0 { // a first step is at most 1 long
			d.gamma = 1 / max(1, math.Sqrt(d.form(d.gradient)))
		}
		d.memory.Direction(d.packed, d.gradient, d.weigh)
	}
	rest := d.packed
	for _, block := range blockOrder {
		if d.free.has(block) {
			rest = rest[copy(d.tangent.span(block), rest):]
		}
	}
	copy(d.tangent.levels[:], rest)
	if d.free.has(blockW) {
		d.tangent.projectBeams(x)
		copy(d.packed, d.tangent.w.Flat())
	}
	return -kernel.Dot(d.packed, d.gradient)
}

// weigh multiplies the packed direction by γD.
func (d *searchDirection) weigh() {
	rest := d.packed
	for _, b := range d.weights {
		v := rest[:b.entries]
		kernel.Combine(v, d.gamma*b.weight, v, 0, v, v)
		rest = rest[b.entries:]
	}
}

// form returns v·Dv.
func (d *searchDirection) form(v []float64) (sum float64) {
	for _, b := range d.weights {
		sum += b.weight * kernel.Dot(v[:b.entries], v[:b.entries])
		v = v[b.entries:]
	}
	return sum
}
