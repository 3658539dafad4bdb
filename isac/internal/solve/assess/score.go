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

// Term returns what the terms add to the objective.
func (a *Assessor) Term() (sum float64) {
	for _, value := range a.values[:a.Changes.Terms] {
		sum += value
	}
	return float64(sum * a.Goal.TermWeight)
}

// OfRatios returns the goal's value without the terms.
func (a *Assessor) OfRatios() (sum float64) {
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

// Unit returns the change of the objective that a relative change of 1 stands for.
func (a *Assessor) Unit() float64 {
	if a.Goal.InDB() {
		return num.DBPerLog
	}
	return max(a.OfRatios(), math.Abs(a.Term()), num.TinyRatio)
}

// NegativeSumRate returns −OfRatios for a sum rate, and stores its derivative by each ratio.
func (a *Assessor) NegativeSumRate(slopes evaluate.PerLink) float64 {
	for side, weight := range a.Goal.SideWeights {
		for i, r := range a.WeightedRatios[side] {
			slopes[side][i] = -weight / (1 + r)
		}
	}
	return -a.OfRatios()
}

// Minima returns the a and b of (16) that belong to the ratios.
func (a *Assessor) Minima() (levels [2]float64) {
	for side, ratios := range a.WeightedRatios {
		if len(ratios) > 0 {
			levels[side], _ = a.Goal.InUnits(num.Least(ratios))
		}
	}
	return levels
}

// ConstraintScale returns the factor that frees constraint i of its unit: it makes the gradient as
// long as that of log ‖W‖², or far from the boundary makes the value ±2.
func (a *Assessor) ConstraintScale(i int) float64 {
	var norm float64
	if own := a.ownCount() - a.Changes.Terms; i < own {
		norm = a.Changes.Own.GradientNorm(a.Changes.Terms + i)
	} else {
		norm = a.Changes.Limit.GradientNorm(i - own)
	}
	if size := max(norm, math.Abs(a.Constraints[i])); size > 1e-290 {
		return 2 / size
	}
	return 1
}

// Violation returns the most by which a scaled constraint exceeds 0, and which one does.
func (a *Assessor) Violation() (worst float64, which int) {
	for i, value := range a.Constraints {
		if miss := value * a.ConstraintScale(i); miss > worst {
			worst, which = miss, i
		}
	}
	return worst, which
}

// FloorShortfall returns how many dB the worst user lacks to a floor.
func (a *Assessor) FloorShortfall() float64 {
	if a.Goal.Kind != Floor {
		return 0
	}
	return max(0, a.Goal.FloorDB-num.DB(num.Least(a.WeightedRatios[evaluate.UserSide])))
}

// Shortfall adds to FloorShortfall a violation beyond 1e-6, on the same scale.
func (a *Assessor) Shortfall() float64 {
	violation, _ := a.Violation()
	return a.FloorShortfall() + float64(num.DBPerLog*max(0, violation-1e-6))
}

// Score ranks points: by the objective, with those that fall short below all others, nearest first.
func (a *Assessor) Score() float64 {
	if lack := a.Shortfall(); lack > 0 {
		return -1e200 * lack
	}
	return a.Objective()
}

// Undefined returns the first term or constraint that has no value, or −1.
func (a *Assessor) Undefined() int { return slices.IndexFunc(a.values, math.IsNaN) }
