package kkt

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// The sides of a lagrangian, after the users and the targets.
const (
	constraintSide = iota + 2
	powerSide      // ‖W‖² ≤ P, if less than full power is allowed
	sides
)

// perSide holds a number for each inequality.
type perSide [sides][]float64

func (p perSide) zeros() (zeros perSide) {
	for side := range p {
		zeros[side] = make([]float64, len(p[side]))
	}
	return zeros
}

// A lagrangian is the objective's terms plus Σ multiplier·level over all inequalities of one subcarrier.
// The level of a user or target is the logarithm of its ratio. Under the linear objective it is the ratio
// divided by the objective's value. The level of any other constraint is minus its scaled value.
type lagrangian struct {
	assessor *assess.Assessor
	x        *point.Point
	unit     float64 // of the objective, in which the residuals are measured

	multipliers  perSide
	slope, slack perSide // the derivative of each level, and its distance from the lowest allowed level
}

// newLagrangian starts with each side's weight on its worst ratio.
func newLagrangian(a *assess.Assessor, x *point.Point, unit float64) *lagrangian {
	like := perSide{a.WeightedRatios[evaluate.UserSide], a.WeightedRatios[evaluate.TargetSide], a.Constraints}
	if a.Shape.Spare {
		like[powerSide] = []float64{0}
	}
	l := &lagrangian{a, x, unit, like.zeros(), like.zeros(), like.zeros()}
	for side, ratios := range a.WeightedRatios {
		lowest := num.Least(ratios)
		if l.constraining(side) {
			lowest = num.FromDB(a.Goal.MinimumDB(side))
		}
		for i, r := range ratios {
			l.slope[side][i], l.slack[side][i] = 1/max(r, num.TinyRatio), math.Abs(num.LogRatio(r)-num.LogRatio(lowest))
			switch a.Goal.Kind {
			case assess.Linear:
				l.slope[side][i], l.slack[side][i] = 1/unit, (r-lowest)/unit
			case assess.SumRate:
				l.multipliers[side][i], l.slack[side][i] = a.Goal.SideWeights[side]*r/(1+r)/unit, 0
			}
		}
		if len(ratios) > 0 && a.Goal.Kind != assess.SumRate {
			l.multipliers[side][floats.MinIdx(ratios)] = a.Goal.SideWeights[side]
		}
	}
	for i, value := range a.Constraints {
		scale := a.ConstraintScale(i) // within the margin that the solvers keep, a constraint is active
		l.slope[constraintSide][i], l.slack[constraintSide][i] = -scale, max(0, math.Abs(float64(value*scale))-assess.ConstraintMargin)
	}
	if a.Shape.Spare {
		l.slack[powerSide][0] = *x.Spare() * *x.Spare()
	}
	return l
}

// constraining reports whether a side is a constraint, whose multipliers have no fixed sum.
func (l *lagrangian) constraining(side int) bool {
	return side >= constraintSide || l.assessor.Goal.Constrains(side)
}

// fitted reports whether a side's multipliers are unknown.
func (l *lagrangian) fitted(side int) bool {
	return l.constraining(side) || l.assessor.Goal.SideWeights[side] > 0 && l.assessor.Goal.Kind != assess.SumRate
}

// gradientFor returns the Lagrangian's gradient for the given multipliers, in the certificate's
// metric, with or without the terms.
func (l *lagrangian) gradientFor(multipliers perSide, terms bool) *point.Tangent {
	weights, g := multipliers.zeros(), l.assessor.Shape.NewTangent()
	for side := range weights {
		floats.MulTo(weights[side], multipliers[side], l.slope[side])
	}
	slopes, projected := assess.Slopes{Ratios: evaluate.PerLink(weights[:2]), Constraints: weights[constraintSide]}, l.assessor.Free
	if terms {
		slopes.Term = 1 / l.unit
	}
	l.assessor.Backward(g, l.x, &slopes, l.assessor.Free)
	if w := g.W.Flat(); l.assessor.Shape.Spare {
		projected &^= point.Beams
		kernel.Combine(w, 1, w, -2*multipliers[powerSide][0], l.x.W.Flat(), w)
	}
	g.Project(l.x, &l.assessor.Evaluator.ByPolarization, projected)
	for group, turn := range g.Turn {
		floats.Scale(math.Sqrt(l.assessor.Shape.TurnScale(group)), turn)
	}
	if !l.assessor.Free.Has(point.Filters) {
		clear(g.F.Flat())
	}
	return g
}

// slackness returns Σ multiplier·slack, and the total weight by which the residuals are divided: the
// sum of the multipliers of the ratios, plus 1 for an objective that is no minimum of ratios.
func (l *lagrangian) slackness() (slackness, total float64) {
	for side, multipliers := range l.multipliers {
		if side < constraintSide {
			total += elementary.Sum(multipliers)
		}
		slackness += elementary.Dot(multipliers, l.slack[side])
	}
	switch l.assessor.Goal.Kind {
	case assess.SumRate, assess.TermsOnly:
		total = 1
	case assess.Power:
		total++
	}
	return slackness, total
}

// degenerate reports whether a ratio of zero makes the gradient vanish. Such a point is a minimum of
// the objective, and must not pass as a KKT point.
func (l *lagrangian) degenerate() bool {
	a := l.assessor
	for side, weight := range a.Goal.SideWeights {
		if a.Goal.InDB() && weight > 0 && num.Least(a.WeightedRatios[side]) <= num.TinyRatio {
			return true
		}
	}
	return l.unit <= num.TinyRatio
}

// A coupling says how the gradient g with respect to the polarizations enters the fit of one
// subcarrier: as weight·(g + others).
type coupling struct {
	weight float64
	others []float64 // the sum of the other subcarriers' gradients; nil for none
}

// column returns a gradient as the fit sees it.
func (c coupling) column(g *point.Tangent) []float64 {
	floats.Scale(c.weight, g.Span(point.Polarizations))
	return g.Data
}

// fit minimizes stationarity² + slackness² over multipliers that are not negative and have the right
// sum on each side. The sums enter as heavily weighted rows, and are made exact afterwards.
func (l *lagrangian) fit(shared coupling) {
	type inequality struct{ side, i int }
	var unknowns []inequality
	var gradients [][]float64
	known := l.multipliers.zeros()
	for side, multipliers := range l.multipliers {
		if !l.fitted(side) {
			known[side] = multipliers
			continue
		}
		for i := range multipliers {
			one := l.multipliers.zeros()
			one[side][i] = 1
			unknowns, gradients = append(unknowns, inequality{side, i}), append(gradients, shared.column(l.gradientFor(one, false)))
		}
	}
	n := len(unknowns)
	if n == 0 {
		return
	}
	if l.assessor.HasTerms() || l.assessor.Goal.Kind == assess.SumRate || shared.others != nil {
		g := l.gradientFor(known, true)
		if shared.others != nil {
			floats.Add(g.Span(point.Polarizations), shared.others)
		}
		gradients = append(gradients, shared.column(g))
	}
	r := mat.NewDense(n+1, n+1, nil)
	triangularize(r, gradients)
	a, b := mat.NewDense(2*n+3, n, nil), make([]float64, 2*n+3)
	alone := conditionsOf([]*lagrangian{l}, []*point.Tangent{l.gradientFor(l.multipliers, true)})
	heavy := 30 * max(1, alone.Stationarity)
	for j, c := range unknowns {
		column := mat.Col(nil, j, r)[:n]
		for i, entry := range column {
			a.Set(i, j, entry)
		}
		b[j] = -r.At(j, n)
		a.Set(2*n, j, l.slack[c.side][c.i])
		if !l.constraining(c.side) {
			a.Set(2*n+1+c.side, j, heavy)
			b[2*n+1+c.side] = heavy * l.assessor.Goal.SideWeights[c.side]
		}
		a.Set(n+j, j, 1e-10*(1+elementary.Norm(mat.Col(nil, j, a)))) // keeps the columns independent
	}
	if !num.Finite(elementary.Sum(a.RawMatrix().Data) + elementary.Sum(b)) {
		return
	}
	solution := l.multipliers.zeros()
	for j, u := range nonNegativeLeastSquares(a, b) {
		solution[unknowns[j].side][unknowns[j].i] = u
	}
	for side, multipliers := range solution {
		if sum := elementary.Sum(multipliers); l.constraining(side) {
			l.multipliers[side] = multipliers
		} else if sum > 0 {
			floats.ScaleTo(l.multipliers[side], l.assessor.Goal.SideWeights[side]/sum, multipliers)
		}
	}
}

// triangularize stores R of columns = QR in the top of r, by modified Gram–Schmidt, which
// overwrites the columns.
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
