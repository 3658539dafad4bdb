package isac

import (
	"math"

	"example.com/polarisac/isac/internal/kernel"
)

// branches holds the H and the V weights of a group of antennas, padded.
type branches [2][]float64

// polarizations holds the transmit, receive and user groups.
type polarizations [3]branches

func (m *model) groupSizes() [3]int { return [3]int{m.tx.antennas, m.rx.antennas, m.users} }

func (m *model) newPolarizations() (p polarizations) {
	for group, n := range m.groupSizes() {
		p[group] = branches{kernel.Vector(n), kernel.Vector(n)}
	}
	return p
}

func (b branches) at(i int) Polarization { return Polarization{b[0][i], b[1][i]} }

func (b branches) set(i int, p Polarization) { b[0][i], b[1][i] = p[0], p[1] }

// An iterate is Ψ as the solvers hold it: one beam or filter a row, at unit power.
type iterate struct {
	w            kernel.Mat // Wᵀ/√P
	f            kernel.Mat // Fᴴ
	polarization polarizations
	levels       [2]float64 // a and b
}

// newIterate returns zero beams and filters, with the scheme's fixed polarization everywhere.
func (m *model) newIterate() *iterate {
	x := &iterate{w: kernel.NewMat(m.streams, m.tx.width()), f: kernel.NewMat(m.targets, m.rx.width()),
		polarization: m.newPolarizations()}
	for _, group := range x.polarization {
		for i := range group[0] {
			group.set(i, m.fixed)
		}
	}
	for k, p := range m.fixedUsers {
		x.polarization[userGroup].set(k, p)
	}
	return x
}

func (m *model) clone(x *iterate) *iterate {
	y := m.newIterate()
	y.copy(x)
	return y
}

func (x *iterate) copy(from *iterate) {
	copy(x.w.Flat(), from.w.Flat())
	copy(x.f.Flat(), from.f.Flat())
	for group, b := range from.polarization {
		copy(x.polarization[group][0], b[0])
		copy(x.polarization[group][1], b[1])
	}
	x.levels = from.levels
}

// A tangent is a tangent vector (27)–(30). On a circle it is one number, the rate of turning.
type tangent struct {
	data   []float64 // w, the turns and f, in this order
	w, f   kernel.Mat
	turn   [3][]float64
	levels [2]float64

	beamNorm2 float64 // ‖w‖², set by projectBeams
}

func (m *model) newTangent() *tangent {
	size := 2 * (m.streams*m.tx.width() + m.targets*m.rx.width())
	for _, n := range m.groupSizes() {
		size += kernel.Pad(n)
	}
	t := &tangent{data: kernel.Vector(size)}
	t.w = kernel.Over(t.data, m.streams, m.tx.width())
	rest := t.data[len(t.w.Flat()):]
	for group, n := range m.groupSizes() {
		t.turn[group], rest = rest[:kernel.Pad(n)], rest[kernel.Pad(n):]
	}
	t.f = kernel.Over(rest, m.targets, m.rx.width())
	return t
}

// blockOrder is that of a tangent's data.
var blockOrder = [...]blocks{blockW, blockTx, blockRx, blockUsers, blockF}

// span returns the shortest part of data that holds the given blocks.
func (t *tangent) span(of blocks) []float64 {
	from, to, at := len(t.data), 0, 0
	for i, n := range [...]int{len(t.w.Flat()), len(t.turn[0]), len(t.turn[1]), len(t.turn[2]), len(t.f.Flat())} {
		if of.has(blockOrder[i]) {
			from, to = min(from, at), at+n
		}
		at += n
	}
	return t.data[min(from, to):to]
}

// projectBeams removes the part of w along the beams of x, as in (33).
func (t *tangent) projectBeams(x *iterate) {
	w := t.w.Flat()
	t.beamNorm2 = kernel.Combine(w, 1, w, -kernel.Dot(x.w.Flat(), w), x.w.Flat(), w)
}

// retract sets the free blocks of x to Ret(from + step·v) of (34)–(37). The beams, on which v
// must have been projected, move by beamStep.
func (x *iterate) retract(from *iterate, v *tangent, step, beamStep float64, free blocks) {
	if w := x.w.Flat(); free.has(blockW) {
		// Pythagoras gives the norm beforehand, which saves a pass; a second one stops drift.
		scale := 1 / math.Sqrt(1+beamStep*beamStep*v.beamNorm2)
		if norm2 := kernel.Combine(w, scale, from.w.Flat(), scale*beamStep, v.w.Flat(), w); math.Abs(norm2-1) > 1e-14 {
			normalize(w)
		}
	}
	for group, p := range from.polarization {
		if free.hasGroup(group) {
			kernel.Turn(x.polarization[group][0], x.polarization[group][1], p[0], p[1], v.turn[group], step)
		}
	}
	if f := x.f.Flat(); free.has(blockF) {
		kernel.Combine(f, 1, from.f.Flat(), step, v.f.Flat(), f)
	}
	for side, level := range from.levels {
		x.levels[side] = level + step*v.levels[side]
	}
}

// distance returns ‖x − y‖, with the beams at the given power.
func (x *iterate) distance(y *iterate, power float64) float64 {
	squared := func(a, b []float64) (sum float64) {
		for i := range a {
			sum += (a[i] - b[i]) * (a[i] - b[i])
		}
		return sum
	}
	sum := power*squared(x.w.Flat(), y.w.Flat()) + squared(x.f.Flat(), y.f.Flat()) + squared(x.levels[:], y.levels[:])
	for group, p := range x.polarization {
		sum += squared(p[0], y.polarization[group][0]) + squared(p[1], y.polarization[group][1])
	}
	return math.Sqrt(sum)
}
