package point_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/property"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/solvetest"
)

func drawPoint(t *rapid.T) (point.Shape, *point.Point, *point.Tangent) {
	size := rapid.IntRange(1, 8)
	shape := point.Shape{Streams: size.Draw(t, "streams"), Targets: 2, TxWidth: 8, RxWidth: 8, Antennas: [3]int{size.Draw(t, "tx"), size.Draw(t, "rx"), size.Draw(t, "users")},
		Complex: rapid.Bool().Draw(t, "complex"), Spare: rapid.Bool().Draw(t, "spare")}
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	x := solvetest.Point(random, shape)
	return shape, x, solvetest.Tangent(random, shape, x)
}

func TestARetractionStaysOnTheManifold(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		shape, x, v := drawPoint(t)
		y, step := x.Clone(), rapid.Float64Range(-1e3, 1e3).Draw(t, "step")
		y.Retract(x, v, step, step, point.All)
		norms := []float64{kernel.Dot(y.Sphere, y.Sphere)}
		for group, n := range shape.Antennas {
			for i := range n {
				p := y.Polarization[group].At(i)
				norms = append(norms, num.Energy(p[:]))
			}
		}
		if slices.Min(norms) < 1-1e-12 || slices.Max(norms) > 1+1e-12 {
			t.Fatalf("the squared norms are %v", norms)
		}
	})
}

func TestAShortRetractionMovesByTheLengthOfItsTangent(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		_, x, v := drawPoint(t)
		y, block := x.Clone(), rapid.SampledFrom(point.Order[:]).Draw(t, "block")
		y.Retract(x, v, 1e-6, 1e-6, block)
		if got, want := y.Distance(x, 1), 1e-6*math.Sqrt(kernel.Dot(v.Span(block), v.Span(block))); !solvetest.Near(got, want, 1e-5) {
			t.Fatalf("it moved by %v, not %v", got, want)
		}
	})
}

// The Euclidean gradient of the linear function ⟨c, x⟩ is c.
func TestProjectTurnsAEuclideanGradientIntoTheRiemannianOne(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		shape, x, v := drawPoint(t)
		c, g := solvetest.Point(rand.New(rand.NewPCG(1, 1)), shape), shape.NewTangent()
		copy(g.Sphere, c.Sphere)
		g.Project(x, &c.Polarization, point.All)
		slope := solvetest.Slope(func(y *point.Point) float64 {
			sum := kernel.Dot(c.Sphere, y.Sphere)
			for group := range y.Polarization {
				sum += kernel.Dot(c.Polarization[group].Flat(), y.Polarization[group].Flat())
			}
			return sum
		}, x, v, point.All)
		if got := kernel.Dot(g.Data, v.Data); math.Abs(got-slope) > 1e-7 || math.Abs(kernel.Dot(g.Sphere, x.Sphere)) > 1e-12 {
			t.Fatalf("the slope is %v, and the gradient gives %v", slope, got)
		}
	})
}

func TestMeanTurnsMayOverwriteTheFirstPart(t *testing.T) {
	shape := point.Shape{Streams: 1, TxWidth: 8, RxWidth: 8, Antennas: [3]int{1, 1, 1}}
	a, b := shape.NewTangent(), shape.NewTangent()
	a.Turn[point.UserGroup][0], b.Turn[point.UserGroup][0], b.Sphere[0] = 1, 4, 7
	if point.MeanTurns(a.Span(point.Polarizations), []*point.Tangent{a, b}); a.Turn[point.UserGroup][0] != 2.5 || a.Sphere[0] != 0 {
		t.Errorf("the mean is %v", a.Data)
	}
}
