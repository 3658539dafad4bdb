package quasinewton

import (
	"context"
	"errors"
	"math"
	"testing"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/team"
)

var shape = point.Shape{Streams: 1, TxWidth: 8, RxWidth: 8, Antennas: [3]int{1, 1, 1}}

const free = point.Beams | point.Tx

// A bowl is a Rayleigh quotient of the beam, with its minimum at the given entry, plus a linear function of
// the transmit polarization.
type bowl struct {
	entry int
	pull  [2]float64
	at    *point.Point
}

func (b *bowl) curvature(i int) float64 { return 1 + float64((i-b.entry)*(i-b.entry)) }

func (b *bowl) MoveTo(x *point.Point, _ point.Blocks) { b.at = x }

func (b *bowl) Value() (sum float64) {
	for i, w := range b.at.Sphere {
		sum += b.curvature(i) * w * w
	}
	p := b.at.Polarization[point.TxGroup].Real
	return sum - b.pull[0]*p[0][0] - b.pull[1]*p[1][0]
}

func (b *bowl) Gradient(g *point.Tangent, x *point.Point, wanted point.Blocks) {
	for i, w := range x.Sphere {
		g.Sphere[i] = 2 * b.curvature(i) * w
	}
	weights := shape.NewWeights()
	weights[point.TxGroup].Set(0, [2]complex128{complex(-b.pull[0], 0), complex(-b.pull[1], 0)})
	g.Project(x, &weights, wanted)
}

// plainMetric is the identity on the vectors whose parts turn alike.
type plainMetric struct{}

func (plainMetric) Update(point.Joint) {}

func (plainMetric) Apply(v []*point.Tangent, scale float64) {
	point.MeanTurns(v[0].Span(point.Polarizations), v)
	for _, part := range v[1:] {
		copy(part.Span(point.Polarizations), v[0].Span(point.Polarizations))
	}
	for _, part := range v {
		point.Scale(part.Data, scale)
	}
}

func (m plainMetric) Reduce(v []*point.Tangent) (form float64) {
	m.Apply(v, 1)
	for _, part := range v {
		form += kernel.Dot(part.Data, part.Data)
	}
	return form
}

func newBowls(bowls ...*bowl) *Minimizer {
	var x point.Joint
	var merits []Merit
	for _, b := range bowls {
		start := shape.NewPoint()
		for i := range start.Sphere {
			start.Sphere[i] = 0.25
		}
		x, merits = append(x, start), append(merits, b)
	}
	return NewMinimizer(team.New(len(x), 1), merits, plainMetric{}, shape, x, free)
}

func TestEachPartFindsItsOwnBeamAndAllFindOnePolarization(t *testing.T) {
	q, last := newBowls(&bowl{entry: 2, pull: [2]float64{3, 0}}, &bowl{entry: 9, pull: [2]float64{0, 4}}), math.Inf(1)
	steps, err := q.Minimize(t.Context(), 1e-7, 300, func(s Step) {
		if s.Merit > last+1e-9 {
			t.Errorf("the merit rose from %v to %v", last, s.Merit)
		}
		last = s.Merit
	})
	if err != nil || q.GradientNorm > 1e-7 || math.Abs(q.Merit()-(1-2.5)) > 1e-12 {
		t.Errorf("after %d steps the merit is %v and the gradient norm %v; error %v", steps, q.Merit(), q.GradientNorm, err)
	}
	for s, entry := range []int{2, 9} {
		if p := q.X[s].Polarization[point.TxGroup].At(0); math.Abs(real(p[0])-0.6) > 1e-6 || math.Abs(q.X[s].Sphere[entry]) < 1-1e-9 {
			t.Errorf("part %d has the polarization %v and the beam %v", s, p, q.X[s].Sphere)
		}
	}
}

func TestMinimizeStopsAtItsLimitAndWithItsContext(t *testing.T) {
	q := newBowls(&bowl{entry: 2})
	if steps, err := q.Minimize(t.Context(), 0, 3, func(Step) {}); steps != 3 || err != nil {
		t.Errorf("%d steps, error %v", steps, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if steps, err := q.Minimize(ctx, 0, 100, func(Step) { cancel() }); steps != 1 || !errors.Is(err, context.Canceled) {
		t.Errorf("%d steps, error %v", steps, err)
	}
	cancel()
}
