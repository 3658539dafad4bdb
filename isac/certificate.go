package isac

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/kernel"
	"example.com/polarisac/isac/internal/nnls"
)

// KKTTolerance is the largest [Certificate] residual that counts as a KKT point.
const KKTTolerance = 1e-4

// Certificate measures the first-order conditions of (16) at a design. They are necessary for an
// optimum, and do not tell a local one from the global one.
//
// Every number is relative, so none depends on units, path loss or the length of a filter: a
// residual of 1e-4 means that moving the design by its own size gains 0.01%, to first order.
type Certificate struct {
	Objective Objective // that the design was held against

	Infeasibility float64 // the largest relative miss of the power, a unit norm or an SINR floor
	Stationarity  float64 // the norm of the Lagrangian's Riemannian gradient
	Slackness     float64 // Σ multiplier × how far that ratio lies above the minimum
	Residual      float64 // the largest of the three

	// Fitted by non-negative least squares. They sum to 1−ρ and ρ; under a floor the users' are
	// free, and for a sum rate they are the derivatives of its logarithm by theirs.
	UserMultipliers, TargetMultipliers []float64
}

// Holds reports whether the residual is within [KKTTolerance].
func (c Certificate) Holds() bool { return c.Objective.Kind != "" && c.Residual <= KKTTolerance }

// Verdict says in words what the certificate shows.
func (c Certificate) Verdict() string {
	switch {
	case c.Objective.Kind == "":
		return "The certificate is empty: Problem.Certify makes one."
	case c.Holds():
		return fmt.Sprintf("KKT point: feasible, and no direction improves it to first order (residual %.1e).", c.Residual)
	case c.Infeasibility > KKTTolerance:
		return fmt.Sprintf("Not feasible: the power, a polarization's norm or the SINR floor is off by %.1e, relatively.", c.Infeasibility)
	case c.Stationarity >= c.Slackness:
		return fmt.Sprintf("Feasible, but no KKT point: there is a direction that improves it (stationarity %.1e).", c.Stationarity)
	}
	return fmt.Sprintf("Feasible, but no KKT point: some are served beyond the minimum at a cost to the worst (slackness %.1e).", c.Slackness)
}

// Certify holds any design against the problem's scheme and objective; against [Linear] if the
// problem has none.
func (p *Problem) Certify(d *Design) (Certificate, error) {
	e, x, err := p.evaluate(d)
	if err != nil {
		return Certificate{}, err
	}
	for t := range e.targets {
		normalize(x.f.Row(t))
	}
	e.forward(x, blockF)
	l := newLagrangian(e, x, p.goal())
	if l.goal.Kind != kindSumRate {
		l.fit()
	}
	c := Certificate{Objective: l.goal.Objective, UserMultipliers: l.multipliers[userSide], TargetMultipliers: l.multipliers[targetSide]}
	c.Infeasibility = max(math.Abs(energy(d.W.Data)/e.power-1), l.goal.shortfall(e.ratios)/dBPerLog)
	for _, p := range slices.Concat(d.Ptx, d.Prx, d.Pu) {
		c.Infeasibility = max(c.Infeasibility, math.Abs(math.Sqrt(p.dot(p))-1))
	}
	c.Stationarity, c.Slackness = l.residuals()
	c.Residual = max(c.Infeasibility, c.Stationarity, c.Slackness)
	if !finite(c.Residual) {
		return Certificate{}, fmt.Errorf("the design is too far from feasible to certify: its power is %.3g W", energy(d.W.Data))
	}
	return c, nil
}

// A lagrangian is Σ multiplier·level over users and targets. A level is the logarithm of the ratio,
// or under the linear objective the ratio over the objective's value.
type lagrangian struct {
	*evaluator
	x    *iterate
	goal goal

	multipliers  perSide
	slope, slack perSide // d level / d ratio, and the level's height above the side's minimum
}

// newLagrangian starts with each side's weight on its worst ratio.
func newLagrangian(e *evaluator, x *iterate, g goal) *lagrangian {
	l := &lagrangian{e, x, g, e.ratios.zeros(), e.ratios.zeros(), e.ratios.zeros()}
	value := max(g.value(e.ratios), tinyRatio)
	for side, ratios := range e.ratios {
		lowest := least(ratios)
		if l.unweighted(side) {
			lowest = fromDB(g.MinSINRdB)
		}
		for i, r := range ratios {
			l.slope[side][i], l.slack[side][i] = 1/max(r, tinyRatio), math.Abs(logRatio(r)-logRatio(lowest))
			switch g.Kind {
			case KindLinear:
				l.slope[side][i], l.slack[side][i] = 1/value, (r-lowest)/value
			case kindSumRate:
				l.multipliers[side][i], l.slack[side][i] = g.weights[side]*r/(1+r)/value, 0
			}
		}
		if len(ratios) > 0 && g.Kind != kindSumRate {
			l.multipliers[side][floats.MinIdx(ratios)] = g.weights[side]
		}
	}
	return l
}

// unweighted reports whether a side is a constraint, whose multipliers have no fixed sum.
func (l *lagrangian) unweighted(side int) bool { return l.goal.Kind == KindFloor && side == userSide }

// gradientFor returns the Lagrangian's gradient for the given multipliers. Each array counts as
// one variable of unit size, as W and each filter do.
func (l *lagrangian) gradientFor(multipliers perSide) []float64 {
	weights, g := multipliers.zeros(), l.newTangent()
	for side := range weights {
		floats.MulTo(weights[side], multipliers[side], l.slope[side])
	}
	l.gradient(g, l.x, weights, l.free)
	floats.Scale(math.Sqrt(float64(l.tx.antennas)), g.turn[txGroup])
	floats.Scale(math.Sqrt(float64(l.rx.antennas)), g.turn[rxGroup])
	return g.data
}

func (l *lagrangian) residuals() (stationarity, slackness float64) {
	total, g := 0.0, l.gradientFor(l.multipliers)
	for side, multipliers := range l.multipliers {
		total += floats.Sum(multipliers)
		slackness += floats.Dot(multipliers, l.slack[side])
	}
	// A ratio of zero has no slope, but is a minimum: of the whole objective, or of a logarithm.
	worthless := l.goal.value(l.ratios) <= tinyRatio && (l.goal.Kind == KindLinear || l.goal.Kind == kindSumRate)
	for side, weight := range l.goal.weights {
		logarithmic := l.goal.Kind == KindDecibel || l.goal.Kind == KindFloor
		worthless = worthless || logarithmic && weight > 0 && least(l.ratios[side]) <= tinyRatio
	}
	if worthless {
		return 1, 0
	}
	if l.goal.Kind == kindSumRate {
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
	for side, ratios := range l.ratios {
		for i := range ratios {
			if l.goal.weights[side] > 0 || l.unweighted(side) {
				one := l.ratios.zeros()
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
			b[2*n+1+c.side] = heavy * l.goal.weights[c.side]
		}
		a.Set(n+j, j, 1e-10*(1+mat.Norm(a.ColView(j), 2))) // keeps the columns independent
	}
	if !finite(mat.Sum(a)) {
		return
	}
	fitted := l.ratios.zeros()
	for j, u := range nnls.Solve(a, b) {
		fitted[constraints[j].side][constraints[j].i] = u
	}
	for side, weight := range l.goal.weights {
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
		if !normalize(q) {
			continue
		}
		r.Set(i, i, norm)
		for j := i + 1; j < len(columns); j++ {
			r.Set(i, j, kernel.Dot(q, columns[j]))
			kernel.Combine(columns[j], 1, columns[j], -r.At(i, j), q, q)
		}
	}
}
