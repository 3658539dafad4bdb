package alm

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/property"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/quasinewton"
	"example.com/polarisac/isac/internal/solve/solvetest"
)

func TestTheSmoothMaximumLiesBetweenTheMeanAndTheMaximum(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		losses := rapid.SliceOfN(rapid.Float64Range(-50, 50), 1, 12).Draw(t, "losses")
		s := newSide(len(losses))
		s.equalize()
		copy(s.losses, losses)
		value := s.smoothWorst(rapid.Float64Range(1e-3, 10).Draw(t, "mu"))
		if value > slices.Max(losses)+1e-8 || value < floats.Dot(s.multipliers, losses)-1e-8 || slices.Min(s.next) < 0 || !solvetest.Near(floats.Sum(s.next), 1, 1e-9) {
			t.Fatalf("the value is %v, with the multipliers %v", value, s.next)
		}
	})
}

func TestTheLagrangiansGradientMeetsFiniteDifferences(t *testing.T) {
	const free = point.All &^ point.Filters
	for _, kind := range []assess.Kind{assess.Linear, assess.Decibel, assess.Floor, assess.SumRate, assess.Power, assess.Margin} {
		for _, joint := range []bool{false, true} {
			random, ports, goal := rand.New(rand.NewPCG(1, 0)), solvetest.Ports(), assess.Goal{Kind: kind, FloorDB: 3, SCNRFloorDB: 20}
			if ports.Spare = kind == assess.Power; kind != assess.Power && kind != assess.Margin {
				goal.SideWeights = [2]float64{0.3, 0.7}
			}
			a := solvetest.Assessor(random, ports, goal, assess.Changes{})
			l, x, g := newLagrangian(a, 2, joint), solvetest.Point(random, a.Shape), a.Shape.NewTangent()
			l.rescale(3)
			value := func(y *point.Point) float64 {
				l.MoveTo(y, point.All)
				return l.Value()
			}
			value(x)
			l.Gradient(g, x, free)
			v := solvetest.Tangent(random, a.Shape, x)
			if got, want := kernel.Dot(g.Span(free), v.Span(free)), solvetest.Slope(value, x, v, free); !solvetest.Near(got, want, 1e-6) {
				t.Errorf("kind %d, joint %v: the gradient gives %v, a finite difference %v", kind, joint, got, want)
			}
		}
	}
}

// Orthogonal users with the gains 10 and 40 reach an SINR of 8 each at unit power, and of 1 at a power of 1/8.
func TestMinimizeReachesOptimaInClosedForm(t *testing.T) {
	for want, goal := range map[float64]assess.Goal{
		8:       {Kind: assess.Linear, SideWeights: [2]float64{1, 0}},
		7.0309:  {Kind: assess.Margin, FloorDB: 2},
		-0.9691: {Kind: assess.Power, UnitPowerDBm: 10},
	} {
		powers := []float64{0.1, 0.9}
		if goal.Kind == assess.Power {
			powers[1] = 0.5
		}
		a, x := solvetest.Orthogonal([]float64{10, 40}, powers, goal)
		m := New(a.Alone(), 0.5)
		if err := m.Minimize(t.Context(), point.Joint{x}, a.Free, Budget{100, 50, 1e-6}, Trace{func(quasinewton.Step) {}, func(Round, point.Joint) {}}); err != nil {
			t.Fatal(err)
		}
		if multipliers := m.parts[0].sides[0].next; !solvetest.Near(a.Objective(), want, 2e-4) || a.Shortfall() > 0 || !floats.EqualApprox(multipliers, []float64{0.8, 0.2}, 1e-4) {
			t.Errorf("kind %d: the objective is %v, not %v; the multipliers are %v", goal.Kind, a.Objective(), want, multipliers)
		}
	}
}

func TestThePenaltyGrowsOnlyAfterThreeIterationsWithoutProgress(t *testing.T) {
	w := cycleWatch{mark: 10}
	var got []bool
	for _, slackness := range []float64{1, 0.9, 0.4, 0.39, 0.38, 0.37, 0.36, 0.01, 0.01, 0.01, 0.01} {
		w.slackness = slackness
		got = append(got, w.stuck(0.02))
	}
	if slices.Index(got, true) != 5 || slices.Contains(got[6:], true) {
		t.Errorf("got %v", got)
	}
}
