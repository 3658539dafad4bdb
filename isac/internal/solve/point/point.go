// Package point holds Ψ and its tangent vectors on the kernels' layout, with the projection (33)
// and the retraction (34)–(37). The beams have unit power, and each beam or filter is a row.
package point

import (
	"math"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
)

// The three groups of polarizations, as indices.
const (
	TxGroup = iota
	RxGroup
	UserGroup
)

// Blocks is a set of groups of variables.
type Blocks uint8

// The blocks: the three groups of polarizations in their order, then W and F.
const (
	Tx Blocks = 1 << iota
	Rx
	Users
	Beams
	Filters
	All Blocks = 1<<iota - 1

	Polarizations = Tx | Rx | Users
)

// Has reports whether b holds any of some.
func (b Blocks) Has(some Blocks) bool { return b&some != 0 }

// HasGroup reports whether b holds a group of polarizations.
func (b Blocks) HasGroup(group int) bool { return b.Has(1 << group) }

// Shape gives the sizes of a point.
type Shape struct {
	Streams, Targets int    // rows of W and of F
	TxWidth, RxWidth int    // their padded lengths
	Antennas         [3]int // in each group

	Complex bool // whether the polarizations' weights are
	Spare   bool // whether some of the power may stay unused
}

// Point is Ψ.
type Point struct {
	shape        Shape
	W            kernel.Mat // Wᵀ/√P
	F            kernel.Mat // Fᴴ
	Polarization [3]Weights
	Levels       [2]float64 // the auxiliary variables a and b

	Sphere []float64 // what has unit norm: W, then with Spare the root of the unused power
}

// NewPoint returns zero beams and filters, with every antenna at H.
func (s Shape) NewPoint() *Point {
	x := &Point{shape: s, F: kernel.NewMat(s.Targets, s.RxWidth), Polarization: s.NewWeights(), Sphere: kernel.Vector(s.sphereSize())}
	x.W = kernel.Over(x.Sphere, s.Streams, s.TxWidth)
	for _, group := range x.Polarization {
		for i := range group.Real[0] {
			group.Real[0][i] = 1
		}
	}
	return x
}

func (s Shape) sphereSize() int {
	if s.Spare {
		return 2*s.Streams*s.TxWidth + kernel.Lanes
	}
	return 2 * s.Streams * s.TxWidth
}

// Spare returns the root of the unused power, in a point whose shape has one.
func (x *Point) Spare() *float64 { return &x.Sphere[len(x.W.Flat())] }

// FillSpare makes the unused power what the beams leave of the unit power.
func (x *Point) FillSpare() { *x.Spare() = math.Sqrt(max(0, 1-kernel.Dot(x.W.Flat(), x.W.Flat()))) }

// Clone returns a copy that shares nothing with x.
func (x *Point) Clone() *Point {
	y := x.shape.NewPoint()
	y.Copy(x)
	return y
}

// Copy makes x equal to another point of its shape.
func (x *Point) Copy(from *Point) {
	copy(x.Sphere, from.Sphere)
	copy(x.F.Flat(), from.F.Flat())
	for group := range x.Polarization {
		copy(x.Polarization[group].Flat(), from.Polarization[group].Flat())
	}
	x.Levels = from.Levels
}

// Retract sets the free blocks of x to Ret(from + step·v). The beams, on which v must have been
// projected, move by beamStep.
func (x *Point) Retract(from *Point, v *Tangent, step, beamStep float64, free Blocks) {
	if w := x.Sphere; free.Has(Beams) {
		// Pythagoras gives the norm beforehand, which saves a pass; a second one stops drift.
		scale := 1 / math.Sqrt(1+float64(beamStep*beamStep*v.BeamNorm2))
		if norm2 := kernel.Combine(w, scale, from.Sphere, scale*beamStep, v.Sphere, w); math.Abs(norm2-1) > 1e-14 {
			Normalize(w)
		}
	}
	for group := range x.Polarization {
		if free.HasGroup(group) {
			x.Polarization[group].turn(&from.Polarization[group], v.Turn[group], step)
		}
	}
	if f := x.F.Flat(); free.Has(Filters) {
		kernel.Combine(f, 1, from.F.Flat(), step, v.F.Flat(), f)
	}
	for side, level := range from.Levels {
		x.Levels[side] = level + float64(step*v.Levels[side])
	}
}

// Distance returns ‖x − y‖, with the beams at the given power.
func (x *Point) Distance(y *Point, power float64) float64 {
	squared := func(a, b []float64) (sum float64) {
		for i := range a {
			sum += float64((a[i] - b[i]) * (a[i] - b[i]))
		}
		return sum
	}
	sum := float64(power*squared(x.Sphere, y.Sphere)) + squared(x.F.Flat(), y.F.Flat()) + squared(x.Levels[:], y.Levels[:])
	for group := range x.Polarization {
		sum += squared(x.Polarization[group].Flat(), y.Polarization[group].Flat())
	}
	return math.Sqrt(sum)
}

// Normalize scales v to unit norm and reports whether it could.
func Normalize(v []float64) bool { return ScaleTo(v, 1) }

// ScaleTo scales v to the given squared norm and reports whether it could.
func ScaleTo(v []float64, norm2 float64) bool {
	now := kernel.Dot(v, v)
	if !(now > 1e-290 && num.Finite(now)) {
		return false
	}
	Scale(v, math.Sqrt(norm2/now))
	return true
}

// Scale multiplies a padded vector by a factor.
func Scale(v []float64, factor float64) { kernel.Combine(v, factor, v, 0, v, v) }
