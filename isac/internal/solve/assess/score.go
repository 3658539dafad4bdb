package assess

import (
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/evaluate"
)

// Objective returns the goal's value, with the terms.
func (a *Assessor) Objective() float64 { return a.OfRatios() + a.Term() }

// HasTerms reports whether the objective has a part that is no function of the ratios: user-defined
// terms, or the transmit power.
func (a *Assessor) HasTerms() bool { return a.Changes.Terms > 0 || a.Goal.Kind == Power }

// Term returns that part of the objective.
func (a *Assessor) Term() (sum float64) {
	for _, value := range a.TermValues() {
		sum += value
	}
	if sum = float64(sum * a.Goal.TermWeight); a.Goal.Kind == Power {
		sum -= num.DB(a.Evaluator.Power) + a.Goal.UnitPowerDBm
	}
	return sum
}

// TermValues returns the value of each user-defined term.
func (a *Assessor) TermValues() []float64 { return a.values[:a.Changes.Terms] }

// MarginDB returns how far the worst ratio of a side lies above the goal's minimum for that side.
// It is +Inf for a side that is absent.
func (a *Assessor) MarginDB(side int) float64 {
	return num.DB(num.Least(a.WeightedRatios[side])) - a.Goal.MinimumDB(side)
}

// OfRatios returns the goal's value without the terms.
func (a *Assessor) OfRatios() (sum float64) {
	if a.Goal.Kind == Margin {
		return min(a.MarginDB(evaluate.UserSide), a.MarginDB(evaluate.TargetSide))
	}
	for side, weight := range a.Goal.SideWeights {
		switch {
		case weight == 0:
		case a.Goal.Kind == SumRate:
			for _, r := range a.WeightedRatios[side] {
				sum += float64(weight * elementary.Log1p(r))
			}
		case a.Goal.Kind == Linear:
			sum += float64(weight * num.Least(a.WeightedRatios[side]))
		default:
			sum += float64(weight * num.DB(num.Least(a.WeightedRatios[side])))
		}
	}
	return sum
}

// Unit returns the change of the objective that counts as a relative change of 1.
func (a *Assessor) Unit() float64 {
	if a.Goal.InDB() {
		return num.DBPerLog
	}
	least := num.TinyRatio
	for i := 0; i < a.Changes.Terms && a.Goal.Kind == TermsOnly; i++ { // terms can be 0 at their optimum
		least = max(least, 1e-3*a.Changes.Own.TypicalSize(i))
	}
	return max(a.OfRatios(), math.Abs(a.Term()), least)
}

// NegativeSumRate returns −OfRatios for a sum rate, and stores its derivative with respect to each ratio.
func (a *Assessor) NegativeSumRate(slopes evaluate.PerLink) float64 {
	for side, weight := range a.Goal.SideWeights {
		for i, r := range a.WeightedRatios[side] {
			slopes[side][i] = -weight / (1 + r)
		}
	}
	return -a.OfRatios()
}

// Minima returns the optimal auxiliary variables a and b of (16): the two smallest ratios.
func (a *Assessor) Minima() (levels [2]float64) {
	for side, ratios := range a.WeightedRatios {
		if len(ratios) > 0 {
			levels[side], _ = a.Goal.InUnits(num.Least(ratios))
		}
	}
	return levels
}

// OwnConstraints returns the number of user-defined constraints, which come first in Constraints.
func (a *Assessor) OwnConstraints() int { return a.ownCount() - a.Changes.Terms }

// ConstraintScale returns the factor that removes the unit of constraint i at the last point. The
// scaled gradient is as long as that of log ‖W‖². Far from the boundary, the scaled value is ±2 instead.
func (a *Assessor) ConstraintScale(i int) float64 {
	var norm float64
	if own := a.OwnConstraints(); i < own {
		norm = a.Changes.Own.GradientNorm(a.Changes.Terms + i)
	} else {
		norm = a.Changes.Limit.GradientNorm(i - own)
	}
	if size := max(norm, math.Abs(a.Constraints[i])); size > 1e-290 {
		return 2 / size
	}
	return 1
}

// NextConstraintScale returns the scale of constraint i for a solver's next outer iteration, given its
// scale in the last one, or 0. The gradient of a user-defined constraint can grow without bound with
// its violation, as that of a logarithm does, and ConstraintScale would then switch the constraint
// off. So its scale never falls while it is violated, and otherwise falls by at most half.
func (a *Assessor) NextConstraintScale(i int, last float64) float64 {
	switch scale := a.ConstraintScale(i); {
	case i >= a.OwnConstraints():
		return scale
	case a.Constraints[i] > 0:
		return max(scale, last)
	default:
		return max(scale, last/2)
	}
}

// Violations returns two measures of constraint i that have no unit, and are positive if it is
// violated. The first is the scaled value: to first order, the distance to the boundary. The second is
// the value over a size that is the same at every point, so it always grows with the value.
func (a *Assessor) Violations(i int) (scaled, relative float64) {
	scaled = a.Constraints[i] * a.ConstraintScale(i)
	if i < a.OwnConstraints() {
		if size := a.Changes.Own.TypicalSize(a.Changes.Terms + i); size > 0 {
			return scaled, a.Constraints[i] / size
		}
	}
	return scaled, scaled
}

// Violation returns the largest violation of any constraint by either measure, and that constraint.
func (a *Assessor) Violation() (worst float64, which int) {
	for i := range a.Constraints {
		if miss := math.Max(a.Violations(i)); miss > worst {
			worst, which = miss, i
		}
	}
	return worst, which
}

// FloorShortfall returns by how many dB the worst ratio misses a minimum SINR or SCNR, or 0.
func (a *Assessor) FloorShortfall() (worst float64) {
	for side := range a.WeightedRatios {
		if a.Goal.Constrains(side) {
			worst = max(worst, -a.MarginDB(side))
		}
	}
	return worst
}

// Shortfall adds to FloorShortfall a violation beyond 1e-6, on the same scale.
func (a *Assessor) Shortfall() float64 {
	violation, _ := a.Violation()
	return a.FloorShortfall() + float64(num.DBPerLog*max(0, violation-1e-6))
}

// Undefined returns the first term or constraint that has no value, or −1.
func (a *Assessor) Undefined() int { return slices.IndexFunc(a.values, math.IsNaN) }
