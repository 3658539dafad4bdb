// Package kkt measures the first-order conditions of (16) at a point, with fitted multipliers.
package kkt

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/assess"
	"example.com/polarisac/isac/internal/evaluate"
	"example.com/polarisac/isac/internal/kernel"
	"example.com/polarisac/isac/internal/nnls"
	"example.com/polarisac/isac/internal/num"
	"example.com/polarisac/isac/internal/point"
)

// Conditions says how far a point is from stationary. Every number is relative.
type Conditions struct {
	Stationarity, Slackness float64
	Multipliers             evaluate.PerLink
}

// Measure fits the multipliers at x, the assessor's last forward point, whose filters have unit norm.
func Measure(a *assess.Assessor, x *point.Point) Conditions {
	l := newLagrangian(a, x)
	if l.Kind != assess.SumRate {
		l.fit()
	}
	stationarity, slackness := l.residuals()
	return Conditions{stationarity, slackness, l.multipliers}
}

// A lagrangian is Σ multiplier·level over users and targets. A level is the logarithm of the ratio,
// or under the linear objective the ratio over the objective's value.
type lagrangian struct {
	*assess.Assessor
	x *point.Point

	multipliers  evaluate.PerLink
	slope, slack evaluate.PerLink // d level / d ratio, and the level's height above the side's minimum
}

// newLagrangian starts with each side's weight on its worst ratio.
func newLagrangian(a *assess.Assessor, x *point.Point) *lagrangian {
	g := a.Goal
	l := &lagrangian{a, x, a.Ratios.Zeros(), a.Ratios.Zeros(), a.Ratios.Zeros()}
	value := max(a.Objective(), num.TinyRatio)
	for side, ratios := range a.Ratios {
		lowest := num.Least(ratios)
		if l.unweighted(side) {
			lowest = num.FromDB(g.FloorDB)
		}
		for i, r := range ratios {
			l.slope[side][i], l.slack[side][i] = 1/max(r, num.TinyRatio), math.Abs(num.LogRatio(r)-num.LogRatio(lowest))
			switch g.Kind {
			case assess.Linear:
				l.slope[side][i], l.slack[side][i] = 1/value, (r-lowest)/value
			case assess.SumRate:
				l.multipliers[side][i], l.slack[side][i] = g.Weights[side]*r/(1+r)/value, 0
			}
		}
		if len(ratios) > 0 && g.Kind != assess.SumRate {
			l.multipliers[side][floats.MinIdx(ratios)] = g.Weights[side]
		}
	}
	return l
}

// unweighted reports whether a side is a constraint, whose multipliers have no fixed sum.
func (l *lagrangian) unweighted(side int) bool {
	return l.Kind == assess.Floor && side == evaluate.UserSide
}

// gradientFor returns the Lagrangian's gradient for the given multipliers. Each array counts as
// one variable of unit size, as W and each filter do.
func (l *lagrangian) gradientFor(multipliers evaluate.PerLink) []float64 {
	weights, g := multipliers.Zeros(), l.Shape.NewTangent()
	for side := range weights {
		floats.MulTo(weights[side], multipliers[side], l.slope[side])
	}
	l.Gradient(g, l.x, weights, l.Free)
	floats.Scale(math.Sqrt(float64(l.Shape.Antennas[point.TxGroup])), g.Turn[point.TxGroup])
	floats.Scale(math.Sqrt(float64(l.Shape.Antennas[point.RxGroup])), g.Turn[point.RxGroup])
	return g.Data
}

func (l *lagrangian) residuals() (stationarity, slackness float64) {
	total, g := 0.0, l.gradientFor(l.multipliers)
	for side, multipliers := range l.multipliers {
		total += floats.Sum(multipliers)
		slackness += floats.Dot(multipliers, l.slack[side])
	}
	// A ratio of zero has no slope, but is a minimum: of the whole objective, or of a logarithm.
	worthless := l.Objective() <= num.TinyRatio && (l.Kind == assess.Linear || l.Kind == assess.SumRate)
	for side, weight := range l.Weights {
		logarithmic := l.Kind == assess.Decibel || l.Kind == assess.Floor
		worthless = worthless || logarithmic && weight > 0 && num.Least(l.Ratios[side]) <= num.TinyRatio
	}
	if worthless {
		return 1, 0
	}
	if l.Kind == assess.SumRate {
		total = 1
	}
	return math.Sqrt(kernel.Dot(g, g)) / total, slackness / total
}

// fit minimizes stationarity² + slackness² over multipliers that are not negative and have each
// side's sum. The sums enter as heavy rows, and are made exact afterwards.
func (l *lagrangian) fit() {
	type constraint struct{ side, i int }
	var constraints []constraint
	var gradients [][]float64
	for side, ratios := range l.Ratios {
		for i := range ratios {
			if l.Weights[side] > 0 || l.unweighted(side) {
				one := l.Ratios.Zeros()
				one[side][i] = 1
				constraints, gradients = append(constraints, constraint{side, i}), append(gradients, l.gradientFor(one))
			}
		}
	}
	n := len(constraints)
	a, b := mat.NewDense(2*n+3, n, nil), make([]float64, 2*n+3)
	triangularize(a, gradients)
	stationarity, _ := l.residuals()
	heavy := 30 * max(1, stationarity)
	for j, c := range constraints {
		a.Set(2*n, j, l.slack[c.side][c.i])
		if !l.unweighted(c.side) {
			a.Set(2*n+1+c.side, j, heavy)
			b[2*n+1+c.side] = heavy * l.Weights[c.side]
		}
		a.Set(n+j, j, 1e-10*(1+mat.Norm(a.ColView(j), 2))) // keeps the columns independent
	}
	if !num.Finite(mat.Sum(a)) {
		return
	}
	fitted := l.Ratios.Zeros()
	for j, u := range nnls.Solve(a, b) {
		fitted[constraints[j].side][constraints[j].i] = u
	}
	for side, weight := range l.Weights {
		if sum := floats.Sum(fitted[side]); l.unweighted(side) {
			l.multipliers[side] = fitted[side]
		} else if sum > 0 {
			floats.ScaleTo(l.multipliers[side], weight/sum, fitted[side])
		}
	}
}

// triangularize stores R of columns = QR in the top of r, by modified Gram–Schmidt, which uses
// the columns up.
func triangularize(r *mat.Dense, columns [][]float64) {
	for i, q := range columns {
		norm := math.Sqrt(kernel.Dot(q, q))
		if !point.Normalize(q) {
			continue
		}
		r.Set(i, i, norm)
		for j := i + 1; j < len(columns); j++ {
			r.Set(i, j, kernel.Dot(q, columns[j]))
			kernel.Combine(columns[j], 1, columns[j], -r.At(i, j), q, q)
		}
	}
}
