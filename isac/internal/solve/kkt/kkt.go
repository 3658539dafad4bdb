// Package kkt measures the first-order conditions of (16) at a point, with fitted multipliers.
package kkt

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// Conditions says how far a point is from a KKT point. Every number is relative.
type Conditions struct {
	Stationarity, Slackness float64
	Multipliers             []Multipliers // of each subcarrier
}

// Multipliers holds the Lagrange multipliers of one subcarrier.
type Multipliers struct {
	Ratios      evaluate.PerLink
	Constraints []float64 // of the scaled constraints
}

// Measure fits the multipliers at x, the last forward point, whose filters must have unit norm.
//
// For S subcarriers, the squared stationarity is the mean over the subcarriers of the squared gradient
// with respect to W and F, plus the square of the mean gradient with respect to the polarizations.
// The slackness is the mean of the subcarriers'.
func Measure(all *assess.Joint, x point.Joint) Conditions {
	parts, gradients, unit := make([]*lagrangian, len(x)), make([]*point.Tangent, len(x)), all.Unit()
	all.Team.Each(func(s int) {
		parts[s] = newLagrangian(all.Parts[s], x[s], unit)
		if len(x) == 1 {
			parts[s].fit(coupling{weight: 1})
		} else { // the other subcarriers can cancel this one's gradient with respect to the polarizations
			parts[s].fit(coupling{weight: 0})
		}
		gradients[s] = parts[s].gradientFor(parts[s].multipliers, true)
	})
	c := conditionsOf(parts, gradients)
	for sweeps := 0; len(x) > 1 && all.Parts[0].Free.Has(point.Polarizations) && sweeps < 3 && c.Stationarity > refitAbove; sweeps++ {
		refit(parts, gradients)
		c = conditionsOf(parts, gradients)
	}
	return c
}

// refitAbove is the stationarity above which the multipliers of subcarriers are fitted together. Any
// multipliers give an upper bound on the residual, so a small residual needs no better fit.
const refitAbove = 5e-5

// refit is one sweep of block coordinate descent on the joint residual: it fits the multipliers of each
// subcarrier in turn, with those of the others held.
func refit(parts []*lagrangian, gradients []*point.Tangent) {
	n := float64(len(parts))
	sum := make([]float64, len(gradients[0].Span(point.Polarizations)))
	point.MeanTurns(sum, gradients)
	floats.Scale(n, sum)
	for s, l := range parts {
		floats.Sub(sum, gradients[s].Span(point.Polarizations))
		l.fit(coupling{weight: 1 / math.Sqrt(n), others: sum})
		gradients[s] = l.gradientFor(l.multipliers, true)
		floats.Add(sum, gradients[s].Span(point.Polarizations))
	}
}

// conditionsOf returns the residuals, given the gradient of each subcarrier's Lagrangian.
func conditionsOf(parts []*lagrangian, gradients []*point.Tangent) (c Conditions) {
	shared := parts[0].assessor.Shape.NewTangent()
	mean := make([]float64, len(shared.Span(point.Polarizations)))
	point.MeanTurns(mean, gradients)
	var squares, totals float64
	degenerate := false
	for s, l := range parts {
		copy(shared.Data, gradients[s].Data)
		copy(shared.Span(point.Polarizations), mean)
		squares += kernel.Dot(shared.Data, shared.Data)
		slackness, total := l.slackness()
		c.Slackness, totals, degenerate = c.Slackness+slackness, totals+total, degenerate || l.degenerate()
		c.Multipliers = append(c.Multipliers, Multipliers{evaluate.PerLink(l.multipliers[:2]), l.multipliers[constraintSide]})
	}
	n := float64(len(parts))
	c.Stationarity, c.Slackness = math.Sqrt(squares/n)/(totals/n), c.Slackness/totals
	if degenerate {
		c.Stationarity, c.Slackness = 1, 0
	}
	return c
}
