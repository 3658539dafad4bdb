// Package solvetest makes small random problems for the tests of the packages beside it.
package solvetest

import (
	"math"
	"math/rand/v2"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/echo"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// Ports returns 5 transmit and 4 receive antennas with reconfigurable polarizations, and 5 streams.
func Ports() evaluate.Ports { return evaluate.Ports{TxAntennas: 5, RxAntennas: 4, Streams: 5} }

// Channel returns a Gaussian channel for Ports, with 3 users, 2 targets, a clutter source and echoes of
// rank 2. gain is √(P/σ²). It also returns each G.
func Channel(random *rand.Rand, gain float64) (c evaluate.Channel, G []cmat.Matrix) {
	c = evaluate.Channel{Targets: 2, UserGain: gain, EchoGain: gain}
	for range 3 {
		g := cmat.Mul(cmat.Gaussian(random, 8, 2), cmat.Gaussian(random, 2, 10))
		e, _ := echo.Factor(g, 2)
		c.Users, c.Echoes, G = append(c.Users, cmat.Gaussian(random, 2, 10)), append(c.Echoes, e), append(G, g)
	}
	return c, G
}

// Assessor returns an assessor of a random Channel, with all blocks free.
func Assessor(random *rand.Rand, ports evaluate.Ports, goal assess.Goal, changes assess.Changes) *assess.Assessor {
	c, _ := Channel(random, 1)
	return assess.New(evaluate.NewLinks(c, ports), goal, point.All, changes)
}

// Orthogonal returns an assessor of users with orthogonal channels and fixed polarizations, and a point
// that gives user k the power powers[k]. User k then has the SINR gains[k]·powers[k].
func Orthogonal(gains, powers []float64, goal assess.Goal) (*assess.Assessor, *point.Point) {
	n, c := len(gains), evaluate.Channel{UserGain: 1}
	for k, gain := range gains {
		c.Users = append(c.Users, cmat.New(2, 2*n))
		c.Users[k].Set(0, 2*k, complex(math.Sqrt(gain), 0))
	}
	spare := goal.Kind == assess.Power
	ports := evaluate.Ports{Wiring: evaluate.Fixed, Fixed: [2]float64{1, 0}, TxAntennas: n, RxAntennas: n, Streams: n, Spare: spare}
	a := assess.New(evaluate.NewLinks(c, ports), goal, point.Beams, assess.Changes{})
	x := a.Shape.NewPoint()
	for k, power := range powers {
		x.W.Set(k, k, complex(math.Sqrt(power), 0))
	}
	if spare {
		x.FillSpare()
	}
	a.Forward(x, point.All)
	return a, x
}

// Point returns a random point. The shape must have at most 8 antennas in each array.
func Point(random *rand.Rand, shape point.Shape) *point.Point {
	x := shape.NewPoint()
	x.W.Set(0, 0, 1)
	x.Retract(x.Clone(), Tangent(random, shape, x), 3, 3, point.All)
	return x
}

// Tangent returns a random tangent vector at x.
func Tangent(random *rand.Rand, shape point.Shape, x *point.Point) *point.Tangent {
	v := shape.NewTangent()
	gaussian := func() complex128 { return complex(random.Float64()-0.5, random.Float64()-0.5) }
	for group, vectors := range []*kernel.Mat{&v.W, &v.F, {}} {
		for i := range shape.Antennas[group] {
			shape.SetRate(v.Turn[group], i, gaussian())
			for row := range vectors.Rows {
				vectors.Set(row, i, gaussian())
			}
		}
	}
	if shape.Spare {
		v.Sphere[len(v.W.Flat())] = 0.5
	}
	v.ProjectBeams(x)
	return v
}

// Slope returns the central difference of f at x along the given blocks of v.
func Slope(f func(*point.Point) float64, x *point.Point, v *point.Tangent, blocks point.Blocks) float64 {
	const step = 1e-6
	ahead, behind := x.Clone(), x.Clone()
	ahead.Retract(x, v, step, step, blocks)
	behind.Retract(x, v, -step, -step, blocks)
	return (f(ahead) - f(behind)) / (2 * step)
}

// Near reports whether got is within a relative tolerance of want.
func Near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }
