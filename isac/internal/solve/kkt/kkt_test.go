package kkt_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/kkt"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/solvetest"
	"example.com/polarisac/isac/internal/solve/team"
)

var (
	gains   = []float64{10, 40}
	decibel = assess.Goal{Kind: assess.Decibel, SideWeights: [2]float64{1, 0}}
)

// measure takes the powers of two orthogonal users on each subcarrier.
func measure(goal assess.Goal, powers ...[]float64) kkt.Conditions {
	var parts []*assess.Assessor
	var x point.Joint
	for _, p := range powers {
		a, at := solvetest.Orthogonal(gains, p, goal)
		parts, x = append(parts, a), append(x, at)
	}
	return kkt.Measure(assess.NewJoint(parts, team.New(len(x), 1)), x)
}

// For orthogonal users, the multiplier of each logarithm is that user's share of the power.
func TestOptimaInClosedFormHaveNoResidual(t *testing.T) {
	for name, c := range map[string]kkt.Conditions{
		"dB":          measure(decibel, []float64{0.8, 0.2}),
		"linear":      measure(assess.Goal{Kind: assess.Linear, SideWeights: decibel.SideWeights}, []float64{0.8, 0.2}),
		"least power": measure(assess.Goal{Kind: assess.Power}, []float64{0.1, 0.025}),
	} {
		if multipliers := c.Multipliers[0].Ratios[0]; max(c.Stationarity, c.Slackness) > 1e-8 || !floats.EqualApprox(multipliers, []float64{0.8, 0.2}, 1e-8) {
			t.Errorf("%s: %+v", name, c)
		}
	}
	waterFilling := measure(assess.Goal{Kind: assess.SumRate, SideWeights: decibel.SideWeights}, []float64{0.4625, 0.5375})
	if waterFilling.Stationarity > 1e-12 {
		t.Errorf("water filling: %+v", waterFilling)
	}
}

func TestOtherPointsHaveAResidual(t *testing.T) {
	for name, c := range map[string]kkt.Conditions{
		"unequal SINRs":  measure(decibel, []float64{0.79, 0.21}),
		"a user is off":  measure(decibel, []float64{1, 0}),
		"too much power": measure(assess.Goal{Kind: assess.Power}, []float64{0.11, 0.025}),
		"equal powers":   measure(assess.Goal{Kind: assess.SumRate, SideWeights: decibel.SideWeights}, []float64{0.5, 0.5}),
	} {
		if max(c.Stationarity, c.Slackness) < 0.01 {
			t.Errorf("%s: %+v", name, c)
		}
	}
}

func TestSubcarriersEnterByTheirMean(t *testing.T) {
	optimal, poor := []float64{0.8, 0.2}, []float64{0.5, 0.5}
	alone, joint := measure(decibel, poor), measure(decibel, optimal, poor)
	if !solvetest.Near(joint.Stationarity, alone.Stationarity/math.Sqrt2, 1e-6) || !solvetest.Near(joint.Slackness, alone.Slackness/2, 1e-6) || alone.Slackness == 0 {
		t.Errorf("alone %+v, joint %+v", alone, joint)
	}
}
