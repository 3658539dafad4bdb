package check

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Curve is the Taylor remainder along one direction v, for a log-log plot:
//
//	|f(x + tv) − f(x) − t⟨∇f, v⟩|
//
// It falls as t² if the gradient is right, and as t if it is wrong.
type Curve struct {
	Block      string    // the block that v perturbs; v has the norm of that block
	Steps      []float64 // t, ascending
	Remainders []float64
	Floor      float64 // the measured rounding error of f
	From, To   float64 // the range of t over which the slope is fitted; 0 if the remainder is only rounding error
	Slope      float64 // 0 if the remainder is only rounding error
}

const (
	epsilon        = 0x1p-52
	stepsPerDecade = 4
	decades        = 14   // t runs from 1e-14 to 1
	windowLength   = 6    // points in the fit
	clearance      = 100  // the factor by which a remainder must exceed the rounding error to be fitted
	leastSlope     = 1.75 // what counts as second order
	negligible     = 1e-9 // a relative error of the linear term that counts as rounding error
)

// traceCurve samples a remainder up to the first step where it is undefined, and fits its slope.
// linear is the size of the first-order term at t = 1.
//
// The slope is fitted at the smallest steps whose remainder is well above the rounding error. Fitting
// the straightest part would miss errors: a gradient that is wrong by 1e-4 has slope 2 at large steps.
func traceCurve(name string, floor, linear float64, remainder func(t float64) float64) Curve {
	c := Curve{Block: name, Floor: floor}
	for i := -decades * stepsPerDecade; i <= 0; i++ {
		t, r := math.Pow(10, float64(i)/stepsPerDecade), 0.0
		if !optional(func() { r = remainder(t) }) {
			break
		}
		c.Steps, c.Remainders = append(c.Steps, t), append(c.Remainders, r)
	}
	var logSteps, logRemainders []float64
	for i, t := range c.Steps {
		if r := c.Remainders[i]; r > clearance*floor+negligible*linear*t {
			logSteps, logRemainders = append(logSteps, math.Log(t)), append(logRemainders, math.Log(r))
		} else {
			logSteps, logRemainders = nil, nil
		}
		if n := len(logSteps); n == windowLength || n >= 3 && i == len(c.Steps)-1 {
			first := i + 1 - n
			_, slope := stat.LinearRegression(logSteps, logRemainders, nil, false)
			// With a wrong gradient, the remainder rises above the rounding error with slope 1. A
			// remainder that jumps and then flattens comes from a distant kink of f, not from this point.
			jumps := first >= stepsPerDecade && c.Remainders[first-stepsPerDecade] < c.Remainders[first]/30
			if slope >= leastSlope || !jumps {
				c.From, c.To, c.Slope = c.Steps[first], t, slope
			}
			break
		}
	}
	return c
}

func (c Curve) fitted() bool { return c.To > 0 }

func (c Curve) secondOrder() bool { return !c.fitted() || c.Slope >= leastSlope }

// noiseFloor measures the rounding noise of f near 0 from fourth differences, which remove its
// smooth part (see Moré and Wild, "Estimating computational noise", 2011). It can far exceed ε|f|, as when f is a small
// difference of large terms. The spacing widens until f moves, and is uneven because rounding
// errors on an even grid can line up and cancel.
func noiseFloor(f func(t float64) float64) float64 {
	const samples, stencil = 16, 5
	rng, center := newRand(), f(0)
	nodes := collect(samples, func(i int) float64 { return float64(i) + 0.5 + rng.Float64()/2 })
	floor := epsilon * math.Abs(center)
	for spacing := 1e-13; spacing < 1e-3; spacing *= 10 {
		var values []float64
		if !optional(func() { values = collect(samples, func(i int) float64 { return f(nodes[i]*spacing) - center }) }) {
			break
		}
		for i := range samples - stencil + 1 {
			floor = max(floor, 2*math.Abs(unitDifference(nodes[i:i+stencil], values[i:i+stencil])))
		}
		if len(slices.Compact(values)) > samples/2 {
			break
		}
	}
	return floor
}

// unitDifference returns the highest divided difference of the values, scaled so that independent
// noise in them comes out at its own size.
func unitDifference(nodes, values []float64) float64 {
	weights := collect(len(nodes), func(j int) float64 {
		weight := 1.0
		for k, node := range nodes {
			if k != j {
				weight /= nodes[j] - node
			}
		}
		return weight
	})
	return floats.Dot(weights, values) / floats.Norm(weights, 2)
}

// derivative returns f′(0) by central differences, at the step where truncation and rounding
// together are least, with an estimate of its error. It leaves the range of small steps at the
// first sign of truncation, since over a wide step a bounded f looks deceptively flat.
func derivative(f func(t float64) float64, floor float64) (value, uncertainty float64) {
	uncertainty = math.Inf(1)
	for t := 1e-12; t < 1; t *= 4 {
		var narrow, wide float64
		if !optional(func() { narrow, wide = (f(t)-f(-t))/(2*t), (f(2*t)-f(-2*t))/(4*t) }) {
			break
		}
		truncation, rounding := math.Abs(wide-narrow), floor/t
		if truncation+rounding < uncertainty {
			value, uncertainty = narrow+(narrow-wide)/3, truncation+rounding
		}
		if truncation > clearance*rounding {
			break
		}
	}
	return value, uncertainty
}
