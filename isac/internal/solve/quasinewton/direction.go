package quasinewton

import (
	"math"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

// Direction is d = −H·grad φ, for a descent that makes its own line search. H is
// a diagonal D with one weight for each block, or the L-BFGS update of γD. The vectors are packed: the
// free blocks of a tangent vector, then a and b. The memory lasts from one outer iteration to the next.
type Direction struct {
	Tangent *point.Tangent // d, unpacked
	free    point.Blocks
	weights []blockWeight // D
	memory  *lbfgsMemory  // nil without L-BFGS
	gamma   float64

	packed, gradient, lastGradient vector // each with one part
}

// A blockWeight is the value of D on a run of entries of a packed vector.
type blockWeight struct {
	entries int
	weight  float64
}

// NewDirection returns a direction in the free blocks, with each block's weight in D; a and b have
// the weight 1.
func NewDirection(shape point.Shape, free point.Blocks, weights map[point.Blocks]float64, withLBFGS bool) *Direction {
	d := &Direction{Tangent: shape.NewTangent(), free: free, gamma: 1}
	n := kernel.Lanes
	for _, block := range point.Order {
		if entries := len(d.Tangent.Span(block)); free.Has(block) {
			d.weights, n = append(d.weights, blockWeight{entries, weights[block]}), n+entries
		}
	}
	d.weights = append(d.weights, blockWeight{kernel.Lanes, 1})
	d.packed, d.gradient, d.lastGradient = newVector(1, n), newVector(1, n), newVector(1, n)
	if withLBFGS {
		d.memory = newLBFGSMemory(team.New(1, 1), memoryPairs, d.packed)
	}
	return d
}

// SetGradient takes the gradient at the current point.
func (d *Direction) SetGradient(g *point.Tangent) {
	d.gradient, d.lastGradient = d.lastGradient, d.gradient
	rest := d.gradient[0]
	for _, block := range point.Order {
		if d.free.Has(block) {
			rest = rest[copy(rest, g.Span(block)):]
		}
	}
	copy(rest, g.Levels[:])
}

// Learn records that a step along the last direction led to the current point.
func (d *Direction) Learn(step float64) {
	if d.memory == nil {
		return
	}
	y, curvature := d.memory.Add(step, d.packed, d.lastGradient, d.gradient)
	if form := d.form(y[0]); curvature > 0 && form > 0 {
		d.gamma = curvature / form
	}
}

// Forget drops what L-BFGS has learnt, and reports whether there was anything.
func (d *Direction) Forget() bool {
	if d.memory == nil || d.memory.Len() == 0 {
		return false
	}
	d.memory.Reset()
	return true
}

// Update computes d at x, and returns the rate −⟨grad φ, d⟩ at which φ falls along it.
func (d *Direction) Update(x *point.Point) float64 {
	if d.memory == nil {
		kernel.Combine(d.packed[0], -1, d.gradient[0], 0, d.gradient[0], d.gradient[0])
		d.weigh()
	} else {
		if d.memory.Len() == 0 { // a first step is at most 1 long
			d.gamma = 1 / max(1, math.Sqrt(d.form(d.gradient[0])))
		}
		d.memory.Direction(d.packed, d.gradient, d.weigh)
	}
	rest := d.packed[0]
	for _, block := range point.Order {
		if d.free.Has(block) {
			rest = rest[copy(d.Tangent.Span(block), rest):]
		}
	}
	copy(d.Tangent.Levels[:], rest)
	if d.free.Has(point.Beams) {
		d.Tangent.ProjectBeams(x)
		copy(d.packed[0], d.Tangent.Sphere)
	}
	return -kernel.Dot(d.packed[0], d.gradient[0])
}

// weigh multiplies the packed direction by γD.
func (d *Direction) weigh() {
	rest := d.packed[0]
	for _, b := range d.weights {
		v := rest[:b.entries]
		point.Scale(v, d.gamma*b.weight)
		rest = rest[b.entries:]
	}
}

// form returns v·Dv.
func (d *Direction) form(v []float64) (sum float64) {
	for _, b := range d.weights {
		sum += float64(b.weight * kernel.Dot(v[:b.entries], v[:b.entries]))
		v = v[b.entries:]
	}
	return sum
}
