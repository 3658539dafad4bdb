package assess_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/solvetest"
	"example.com/polarisac/isac/internal/solve/team"
)

var usersOnly = [2]float64{1, 0}

func TestObjectivesAndShortfallsOfKnownRatios(t *testing.T) {
	for _, test := range []struct {
		goal                 assess.Goal
		objective, shortfall float64
	}{
		{assess.Goal{Kind: assess.Linear, SideWeights: [2]float64{0.5, 0}}, 5, 0},
		{assess.Goal{Kind: assess.Decibel, SideWeights: usersOnly, FloorDB: 30}, 10, 0},
		{assess.Goal{Kind: assess.SumRate, SideWeights: usersOnly}, math.Log(11 * 101), 0},
		{assess.Goal{Kind: assess.Margin, FloorDB: 13, SCNRFloorDB: 99}, -3, 0},
		{assess.Goal{Kind: assess.Power, FloorDB: 13, SCNRFloorDB: 99, UnitPowerDBm: 30}, -20, 3},
		{assess.Goal{Kind: assess.Power, FloorDB: 7, UnitPowerDBm: 30}, -20, 0},
	} {
		a, _ := solvetest.Orthogonal([]float64{200, 2000}, []float64{0.05, 0.05}, test.goal) // SINRs of 10 and 100
		if !solvetest.Near(a.Objective(), test.objective, 1e-12) || !solvetest.Near(a.Shortfall(), test.shortfall, 1e-12) {
			t.Errorf("%+v: the objective is %v and the shortfall %v", test.goal, a.Objective(), a.Shortfall())
		}
	}
}

func TestAJointScoreIsTheMeanUnlessAnyPartIsInfeasible(t *testing.T) {
	score := func(powers ...float64) float64 {
		var parts []*assess.Assessor
		for _, power := range powers {
			a, _ := solvetest.Orthogonal([]float64{1000}, []float64{power}, assess.Goal{Kind: assess.Power, FloorDB: 5})
			parts = append(parts, a)
		}
		return assess.NewJoint(parts, team.New(len(parts), 1)).Score()
	}
	if feasible, near, far := score(0.1, 0.01), score(0.1, 0.003), score(0.001, 0.01); !solvetest.Near(feasible, 15, 1e-12) || near > -1e100 || far >= near {
		t.Errorf("the scores are %v, %v and %v", feasible, near, far)
	}
}

func limited(random *rand.Rand, goal assess.Goal) (*assess.Assessor, *point.Point) {
	ports := solvetest.Ports()
	ports.Spare = true
	shape := solvetest.Assessor(random, ports, goal, assess.Changes{}).Shape
	a := solvetest.Assessor(random, ports, goal, assess.Changes{LinkWeights: evaluate.PerLink{{1, 2, 3}, {4, 5}},
		Limit: assess.NewAntennaLimit(0.05, evaluate.Layout{Antennas: ports.TxAntennas}, shape)})
	x := solvetest.Point(random, shape)
	a.Forward(x, point.All)
	return a, x
}

func TestTheGradientCoversWeightsPowerAndLimits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	a, x := limited(random, assess.Goal{Kind: assess.Power})
	slopes := assess.Slopes{Ratios: evaluate.PerLink{{1, 2, -1}, {3, 1}}, Term: 0.3, Constraints: []float64{1, 2, 3, 4, 5}}
	g, v := a.Shape.NewTangent(), solvetest.Tangent(random, a.Shape, x)
	a.Gradient(g, x, &slopes, point.All)
	want := solvetest.Slope(func(y *point.Point) float64 {
		a.Forward(y, point.All)
		return floats.Dot(slices.Concat(slopes.Ratios[:]...), slices.Concat(a.WeightedRatios[:]...)) + slopes.Term*a.Term() + floats.Dot(slopes.Constraints, a.Constraints)
	}, x, v, point.All)
	if got := kernel.Dot(g.Data, v.Data); !solvetest.Near(got, want, 1e-6) {
		t.Errorf("the gradient gives %v, a finite difference %v", got, want)
	}
}

func TestTurnDownMeetsTheAntennaLimitExactly(t *testing.T) {
	a, x := limited(rand.New(rand.NewPCG(2, 0)), assess.Goal{Kind: assess.Decibel, SideWeights: usersOnly})
	if violation, which := a.Violation(); violation <= 0 || which != floats.MaxIdx(a.Constraints) {
		t.Fatalf("constraint %d of %v has the violation %v", which, a.Constraints, violation)
	}
	if a.TurnDown(x); math.Abs(slices.Max(a.Constraints)) > 1e-15 || a.Shortfall() > 0 || !solvetest.Near(kernel.Dot(x.Sphere, x.Sphere), 1, 1e-12) {
		t.Errorf("the constraints are %v", a.Constraints)
	}
}
