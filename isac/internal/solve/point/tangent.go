package point

import "example.com/polarisac/isac/internal/numeric/kernel"

// Tangent is a tangent vector (27)–(30). For a real polarization it is one number, its turn: the rate
// at which the angle changes.
// Complex weights p turn at a complex rate z, as z·(−v*, h*); their common phase is left to the beams
// and filters. A group then holds the real parts of its rates, and after them the imaginary parts.
type Tangent struct {
	Data   []float64 // the blocks, in their Order
	W, F   kernel.Mat
	Sphere []float64 // as in a Point
	Turn   [3][]float64
	Levels [2]float64

	BeamNorm2 float64 // ‖Sphere‖², set by ProjectBeams
}

// Order is that of the blocks in a tangent's data.
var Order = [...]Blocks{Beams, Tx, Rx, Users, Filters}

// NewTangent returns the zero vector.
func (s Shape) NewTangent() *Tangent {
	size := s.sphereSize() + 2*s.Targets*s.RxWidth
	for group := range s.Antennas {
		size += s.TurnSize(group)
	}
	t := &Tangent{Data: kernel.Vector(size)}
	t.Sphere, t.W = t.Data[:s.sphereSize()], kernel.Over(t.Data, s.Streams, s.TxWidth)
	rest := t.Data[len(t.Sphere):]
	for group := range t.Turn {
		t.Turn[group], rest = rest[:s.TurnSize(group)], rest[s.TurnSize(group):]
	}
	t.F = kernel.Over(rest, s.Targets, s.RxWidth)
	return t
}

// TurnSize returns the length of a group's turns.
func (s Shape) TurnSize(group int) int {
	if s.Complex {
		return 2 * kernel.Pad(s.Antennas[group])
	}
	return kernel.Pad(s.Antennas[group])
}

// TurnScale is the weight of a group's squared gradient in the certificate's metric, where each
// array counts as one variable of unit size, as W and each user's antenna do.
func (s Shape) TurnScale(group int) float64 {
	if group == UserGroup {
		return 1
	}
	return float64(s.Antennas[group])
}

// Rate returns that of antenna i among a group's turns.
func (s Shape) Rate(turns []float64, i int) complex128 {
	if s.Complex {
		return complex(turns[i], turns[len(turns)/2+i])
	}
	return complex(turns[i], 0)
}

// SetRate stores it.
func (s Shape) SetRate(turns []float64, i int, z complex128) {
	if turns[i] = real(z); s.Complex {
		turns[len(turns)/2+i] = imag(z)
	}
}

// ScaleByTurns multiplies each column of a by its antenna's rate.
func (s Shape) ScaleByTurns(dst, a *kernel.Mat, turns []float64) {
	if !s.Complex {
		kernel.ScaleColumns(dst, a, turns)
		return
	}
	rates := kernel.Over(turns, 1, a.Cols)
	kernel.MulColumns(dst, a, &rates, 0, 0)
}

// ColumnProducts stores Σᵢ a[i,j]·conj b[i,j] as the rate of antenna j, at the start of turns.
func (s Shape) ColumnProducts(turns []float64, a, b *kernel.Mat) {
	if clear(turns); !s.Complex || a.Cols == 0 {
		kernel.DotColumns(turns, a, b)
		return
	}
	rates := kernel.Over(turns, 1, a.Cols)
	kernel.GramColumns(&rates, 0, a, b)
}

// Span returns the shortest part of Data that holds the given blocks.
func (t *Tangent) Span(of Blocks) []float64 {
	from, to, at := len(t.Data), 0, 0
	for i, n := range [...]int{len(t.Sphere), len(t.Turn[0]), len(t.Turn[1]), len(t.Turn[2]), len(t.F.Flat())} {
		if of.Has(Order[i]) {
			from, to = min(from, at), at+n
		}
		at += n
	}
	return t.Data[min(from, to):to]
}

// Project completes the wanted blocks of a gradient at x, as in (33): it projects the beams, and
// takes the turns from the Euclidean gradient by the polarizations.
func (t *Tangent) Project(x *Point, byPolarization *[3]Weights, wanted Blocks) {
	t.BeamNorm2 = 0
	if wanted.Has(Beams) {
		t.ProjectBeams(x)
	}
	for group, turn := range t.Turn {
		if wanted.HasGroup(group) {
			x.Polarization[group].project(turn, &byPolarization[group])
		}
	}
}

// ProjectBeams removes the part of the beams that lies along those of x.
func (t *Tangent) ProjectBeams(x *Point) {
	w := t.Sphere
	t.BeamNorm2 = kernel.Combine(w, 1, w, -kernel.Dot(x.Sphere, w), x.Sphere, w)
}
