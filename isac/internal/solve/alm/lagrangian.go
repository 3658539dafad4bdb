package alm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// Lagrangian is the augmented Lagrangian of (16) on the logarithms of the ratios, with a and b
// minimized out. For a side with multipliers u on the simplex and losses ℓ = −log ratio it is
//
//	max over v on the simplex of  v·ℓ − (μ/2) Σ (vᵢ − uᵢ)²/reachᵢ
//
// a smooth stand-in for max ℓ that is exact at the right u. The maximizer v is the next u.
// Each reach follows its multiplier: a strong target needs little power and has a small multiplier
// and a steep logarithm, which would otherwise make the merit stiff.
//
// Under a floor the users' losses count from the floor, and their multipliers need only not be
// negative. A problem's constraints are a third such side, whose losses are their scaled values.
type Lagrangian struct {
	*assess.Assessor
	mu     float64
	sides  [3]side
	scales []float64 // of the constraints
	unit   float64   // of the objective, where it has terms

	// At the last point:
	value  float64
	slopes assess.Slopes
}

const constraintSide = 2

type side struct {
	bounded                          bool // whether each loss is to be at most 0, not their largest small
	multipliers, next, reach, losses []float64
	share                            float64 // the derivative of the value by this side's stand-in
}

// NewLagrangian starts with the softness μ, and equal multipliers on the ratios.
func NewLagrangian(at *assess.Assessor, mu float64) *Lagrangian {
	a := &Lagrangian{Assessor: at, mu: mu, slopes: at.NewSlopes(), scales: make([]float64, len(at.Constraints))}
	for i, n := range [...]int{len(at.WeightedRatios[evaluate.UserSide]), len(at.WeightedRatios[evaluate.TargetSide]), len(at.Constraints)} {
		equal := slices.Repeat([]float64{1 / float64(n)}, n)
		a.sides[i] = side{multipliers: slices.Clone(equal), next: make([]float64, n), reach: equal, losses: make([]float64, n)}
	}
	a.sides[evaluate.UserSide].bounded, a.sides[constraintSide].bounded = a.Goal.Kind == assess.Floor, true
	clear(a.sides[constraintSide].multipliers)
	return a
}

// Continue takes over the multipliers and the softness of a Lagrangian of the same sizes.
func (a *Lagrangian) Continue(from *Lagrangian) {
	a.mu = from.mu
	copy(a.scales, from.scales)
	for i, s := range from.sides {
		copy(a.sides[i].multipliers, s.multipliers)
		copy(a.sides[i].reach, s.reach)
	}
}

// rescale takes the units of the objective and the constraints from the last point.
func (a *Lagrangian) rescale() {
	a.unit = max(a.Unit(), 0.7*a.unit) // a round that overshoots must not magnify the next
	for i, was := range a.scales {
		a.scales[i] = a.ConstraintScale(i)
		a.sides[constraintSide].multipliers[i] *= min(was/a.scales[i], 2)
	}
}

// MoveTo goes to x, and gives it its best filters.
func (a *Lagrangian) MoveTo(x *point.Point, changed point.Blocks) { a.ForwardFiltered(x, changed) }

// Gradient stores the Riemannian gradient at x. It follows Value.
func (a *Lagrangian) Gradient(g *point.Tangent, x *point.Point, wanted point.Blocks) {
	a.Assessor.Gradient(g, x, &a.slopes, wanted)
}

// Value computes the Lagrangian at the last forward point.
func (a *Lagrangian) Value() float64 {
	a.value = a.ofRatios()
	if a.Changes.Terms > 0 {
		a.value, a.slopes.Term = a.value-a.Term()/a.unit, -1/a.unit
	}
	if s := &a.sides[constraintSide]; len(a.scales) > 0 {
		for i, scale := range a.scales {
			s.losses[i] = float64(scale*a.Constraints[i]) + assess.ConstraintMargin
		}
		a.value, s.share = a.value+s.smoothWorst(a.mu), 1
		for i, scale := range a.scales {
			a.slopes.Constraints[i] = s.next[i] * scale
		}
	}
	return a.value
}

// ofRatios returns the part that stands for the objective without its terms.
func (a *Lagrangian) ofRatios() float64 {
	if a.Goal.Kind == assess.SumRate {
		value, slope := a.relative(-a.NegativeSumRate(a.slopes.Ratios))
		for _, slopes := range a.slopes.Ratios {
			floats.Scale(slope, slopes)
		}
		return value
	}
	var worst [2]float64
	for i, ratios := range a.WeightedRatios {
		s, floor := &a.sides[i], 0.0
		if s.share = a.Goal.SideWeights[i]; s.bounded {
			s.share, floor = 1, (a.Goal.FloorDB+assess.FloorMargin)/num.DBPerLog
		}
		if s.share > 0 {
			for j, r := range ratios {
				s.losses[j] = floor - num.LogRatio(r)
			}
			worst[i] = s.smoothWorst(a.mu)
		}
	}
	users, targets := &a.sides[evaluate.UserSide], &a.sides[evaluate.TargetSide]
	value := float64(users.share*worst[0]) + float64(targets.share*worst[1])
	if a.Goal.Kind == assess.Linear {
		var slope float64
		users.share, targets.share = float64(a.Goal.SideWeights[0]*elementary.Exp(-worst[0])), float64(a.Goal.SideWeights[1]*elementary.Exp(-worst[1]))
		value, slope = a.relative(users.share + targets.share)
		users.share, targets.share = slope*users.share, slope*targets.share
	}
	for i, ratios := range a.WeightedRatios {
		for j, r := range ratios {
			a.slopes.Ratios[i][j] = -a.sides[i].share * a.sides[i].next[j] / max(r, num.TinyRatio)
		}
	}
	return value
}

// relative turns an objective that is not in dB into a merit on which the tolerance is relative, as
// the certificate's is, and returns how fast that falls. A logarithm does so, unless terms are added.
func (a *Lagrangian) relative(objective float64) (merit, slope float64) {
	if a.Changes.Terms > 0 {
		return -objective / a.unit, 1 / a.unit
	}
	return -num.LogRatio(objective), 1 / max(objective, num.TinyRatio)
}

// smoothWorst returns the stand-in for the largest loss, and finds the next multipliers.
func (s *side) smoothWorst(mu float64) (sum float64) {
	u, v, reach := s.multipliers, s.next, s.reach
	for i, loss := range s.losses {
		v[i] = u[i] + loss*reach[i]/mu
	}
	shift := 0.0
	if !s.bounded {
		shift = simplexShift(v, reach)
	}
	for i, loss := range s.losses {
		v[i] = max(0, v[i]-float64(shift*reach[i]))
		sum += float64(v[i]*loss) - mu/2*(v[i]-u[i])*(v[i]-u[i])/reach[i]
	}
	return sum
}

// simplexShift returns the θ for which max(0, v − θ·reach) sums to 1, by Michelot's iteration.
func simplexShift(v, reach []float64) float64 {
	shift := math.Inf(-1)
	for kept := len(v) + 1; ; {
		sum, total, count := -1.0, 0.0, 0
		for i, x := range v {
			if x > shift*reach[i] {
				sum, total, count = sum+x, total+reach[i], count+1
			}
		}
		if count == 0 || count >= kept {
			return shift
		}
		shift, kept = sum/total, count
	}
}

// gaps returns, at the last point, the slackness of the next multipliers, and the violation: how
// far the worst loss lies above the level that the multipliers average to, or above the floor.
func (a *Lagrangian) gaps() (slackness, violation float64) {
	slackness = a.Overpowered()
	for which, s := range a.sides {
		share, losses, v := s.share, s.losses, s.next
		if share == 0 {
			continue
		}
		worst := floats.Max(losses)
		if s.bounded {
			total := 1.0 // as the certificate has it
			if which != constraintSide {
				total += elementary.Sum(v)
			}
			for i, loss := range losses {
				slackness += v[i] * math.Abs(loss) / total
			}
			violation = max(violation, worst)
			continue
		}
		gap := max(0, worst-elementary.Dot(v, losses))
		slackness, violation = slackness+float64(share*gap), max(violation, share*gap)
	}
	return slackness, violation
}

// update takes the next multipliers. A reach stays positive and falls gradually; it is bounded, or
// the multipliers of a floor that cannot be met would grow exponentially.
func (a *Lagrangian) update() {
	for _, s := range a.sides {
		if s.share > 0 {
			copy(s.multipliers, s.next)
			for i, v := range s.next {
				s.reach[i] = max(min(v, 1)+0.1/float64(len(s.next)), 0.3*s.reach[i])
			}
		}
	}
}
