package alm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// Lagrangian is the augmented Lagrangian of (16) for one subcarrier, on the logarithms of the ratios,
// with the auxiliary variables a and b minimized out. For a side with multipliers u on the simplex and
// losses ℓ = −log ratio, it is
//
//	max over v on the simplex of  v·ℓ − (μ/2) Σ (vᵢ − uᵢ)²/factorᵢ
//
// This is a smooth approximation of max ℓ, and exact at the right u. The maximizer v is the next u.
// The penalty coefficient of constraint i is factorᵢ/μ, and its scale factor follows its multiplier. A
// strong target needs little power, so it has a small multiplier and a steep logarithm. With equal
// coefficients it would make the merit ill-conditioned.
//
// If a side has a minimum SINR or SCNR, its losses count from that minimum, and its multipliers only
// have to be non-negative. The other constraints are a third such side, whose losses are their scaled values.
type Lagrangian struct {
	assessor *assess.Assessor
	mu       float64
	sides    [3]side
	links    side      // the users and then the targets as one side, in the same memory
	scales   []float64 // of the constraints
	unit     float64   // of the objective, if it is additive
	additive bool      // whether the objective is added to terms, or to the objectives of other subcarriers

	// At the last point:
	slopes assess.Slopes
}

const constraintSide = 2

type side struct {
	bounded                            bool // whether each loss must be at most 0; otherwise the largest is minimized
	multipliers, next, factors, losses []float64
	share                              float64 // the derivative of the merit with respect to this side's part
}

func newSide(n int) side {
	return side{multipliers: make([]float64, n), next: make([]float64, n), factors: make([]float64, n), losses: make([]float64, n)}
}

func (s side) slice(from, to int) side {
	return side{multipliers: s.multipliers[from:to], next: s.next[from:to], factors: s.factors[from:to], losses: s.losses[from:to]}
}

func (s side) equalize() {
	for i := range s.multipliers {
		s.multipliers[i], s.factors[i] = 1/float64(len(s.factors)), 1/float64(len(s.factors))
	}
}

func newLagrangian(a *assess.Assessor, mu float64, joint bool) *Lagrangian {
	users, targets := len(a.WeightedRatios[evaluate.UserSide]), len(a.WeightedRatios[evaluate.TargetSide])
	l := &Lagrangian{assessor: a, mu: mu, links: newSide(users + targets), slopes: a.NewSlopes(), scales: make([]float64, len(a.Constraints)),
		additive: joint || a.HasTerms()}
	l.sides = [3]side{l.links.slice(0, users), l.links.slice(users, users+targets), newSide(len(a.Constraints))}
	for i := range l.sides {
		l.sides[i].equalize()
		l.sides[i].bounded = i == constraintSide || a.Goal.Constrains(i)
	}
	if a.Goal.Kind == assess.Margin {
		l.links.equalize()
	}
	clear(l.sides[constraintSide].multipliers)
	return l
}

// continueFrom takes over the multipliers and the penalty coefficients of a Lagrangian of the same sizes.
func (l *Lagrangian) continueFrom(from *Lagrangian) {
	l.mu = from.mu
	copy(l.scales, from.scales)
	for i, s := range from.sides {
		copy(l.sides[i].multipliers, s.multipliers)
		copy(l.sides[i].factors, s.factors)
	}
}

// rescale takes the unit of the objective, and the units of the constraints from the last point.
func (l *Lagrangian) rescale(unit float64) {
	l.unit = unit
	for i, was := range l.scales {
		l.scales[i] = l.assessor.NextConstraintScale(i, was)
		l.sides[constraintSide].multipliers[i] *= min(was/l.scales[i], 2)
	}
}

// MoveTo goes to x, and gives it its best filters.
func (l *Lagrangian) MoveTo(x *point.Point, changed point.Blocks) {
	l.assessor.ForwardFiltered(x, changed)
}

// Gradient stores the Riemannian gradient at x. It follows Value.
func (l *Lagrangian) Gradient(g *point.Tangent, x *point.Point, wanted point.Blocks) {
	l.assessor.Gradient(g, x, &l.slopes, wanted)
}

// Value computes the Lagrangian at the last forward point.
func (l *Lagrangian) Value() float64 {
	a, value := l.assessor, l.ofRatios()
	if a.HasTerms() {
		value, l.slopes.Term = value-a.Term()/l.unit, -1/l.unit
	}
	if s := &l.sides[constraintSide]; len(l.scales) > 0 {
		for i, scale := range l.scales {
			s.losses[i] = float64(scale*a.Constraints[i]) + assess.ConstraintMargin
			l.slopes.Constraints[i] = scale
			// A term can reward a violation far more than the first penalty costs. The cube keeps the
			// first iterations near the feasible set, and changes neither that set nor the multipliers.
			if loss := s.losses[i]; loss > 0 && i < a.OwnConstraints() {
				s.losses[i], l.slopes.Constraints[i] = loss+float64(loss*loss*loss), scale*(1+float64(3*loss*loss))
			}
		}
		value, s.share = value+s.smoothWorst(l.mu), 1
		floats.Mul(l.slopes.Constraints, s.next)
	}
	return value
}

// ofRatios returns the part of the Lagrangian that depends on the SINRs and SCNRs.
func (l *Lagrangian) ofRatios() float64 {
	a, goal := l.assessor, &l.assessor.Goal
	if goal.Kind == assess.SumRate {
		value, slope := l.relative(-a.NegativeSumRate(l.slopes.Ratios))
		for _, slopes := range l.slopes.Ratios {
			floats.Scale(slope, slopes)
		}
		return value
	}
	var worst [2]float64
	for i, ratios := range a.WeightedRatios {
		s, minimum := &l.sides[i], 0.0
		if s.share = goal.SideWeights[i]; len(ratios) > 0 && (s.bounded || goal.Kind == assess.Margin) {
			s.share, minimum = 1, (goal.MinimumDB(i)+assess.FloorMargin)/num.DBPerLog
		}
		if s.share > 0 {
			for j, r := range ratios {
				s.losses[j] = minimum - num.LogRatio(r)
			}
			if goal.Kind != assess.Margin {
				worst[i] = s.smoothWorst(l.mu)
			}
		}
	}
	users, targets := &l.sides[evaluate.UserSide], &l.sides[evaluate.TargetSide]
	value := float64(users.share*worst[0]) + float64(targets.share*worst[1])
	switch goal.Kind {
	case assess.Margin:
		value, l.links.share = l.links.smoothWorst(l.mu), 1
	case assess.Linear:
		var slope float64
		users.share, targets.share = float64(goal.SideWeights[0]*elementary.Exp(-worst[0])), float64(goal.SideWeights[1]*elementary.Exp(-worst[1]))
		value, slope = l.relative(users.share + targets.share)
		users.share, targets.share = slope*users.share, slope*targets.share
	}
	for i, ratios := range a.WeightedRatios {
		for j, r := range ratios {
			l.slopes.Ratios[i][j] = -l.sides[i].share * l.sides[i].next[j] / max(r, num.TinyRatio)
		}
	}
	return value
}

// relative turns an objective that is not in dB into a merit whose tolerance is relative, as the
// certificate's is. It also returns minus the merit's derivative. The negative logarithm is such a
// merit, but it would change the optimum of a sum.
func (l *Lagrangian) relative(objective float64) (merit, slope float64) {
	if l.additive {
		return -objective / l.unit, 1 / l.unit
	}
	return -num.LogRatio(objective), 1 / max(objective, num.TinyRatio)
}

// nullWeights returns the derivatives with respect to the evaluator's ratios, for the preconditioner.
// Deep nulls get some weight even if their link lies above the minimum, because one long step would
// bring it below.
func (l *Lagrangian) nullWeights() evaluate.PerLink {
	a := l.assessor
	weights := a.WeightedRatios.Zeros()
	for side, slopes := range l.slopes.Ratios {
		for i, slope := range slopes {
			if weights[side][i] = slope; a.Evaluator.DeepNulls() {
				weights[side][i] -= 0.3 * l.sides[side].share * l.sides[side].factors[i] / max(a.WeightedRatios[side][i], num.TinyRatio)
			}
		}
	}
	return a.Unweighted(weights)
}

// smoothWorst returns the smooth approximation of the largest loss, or the penalty of a bounded side.
// It also finds the next multipliers.
func (s *side) smoothWorst(mu float64) (sum float64) {
	u, v, factors := s.multipliers, s.next, s.factors
	for i, loss := range s.losses {
		v[i] = u[i] + loss*factors[i]/mu
	}
	shift := 0.0
	if !s.bounded {
		shift = simplexShift(v, factors)
	}
	for i, loss := range s.losses {
		v[i] = max(0, v[i]-float64(shift*factors[i]))
		sum += float64(v[i]*loss) - mu/2*(v[i]-u[i])*(v[i]-u[i])/factors[i]
	}
	return sum
}

// simplexShift returns the θ for which max(0, v − θ·factors) sums to 1, by Michelot's iteration.
func simplexShift(v, factors []float64) float64 {
	shift := math.Inf(-1)
	for kept := len(v) + 1; ; {
		sum, total, count := -1.0, 0.0, 0
		for i, x := range v {
			if x > shift*factors[i] {
				sum, total, count = sum+x, total+factors[i], count+1
			}
		}
		if count == 0 || count >= kept {
			return shift
		}
		shift, kept = sum/total, count
	}
}

// gaps returns, at the last point, the slackness of the next multipliers, and the violation: how
// far the worst loss lies above the level that the multipliers average to, or above 0 on a bounded side.
func (l *Lagrangian) gaps() (slackness, violation float64) {
	sides := l.sides
	if l.assessor.Goal.Kind == assess.Margin {
		sides[evaluate.UserSide], sides[evaluate.TargetSide] = l.links, side{}
	}
	slackness = l.assessor.Overpowered()
	for which, s := range sides {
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

// update takes the next multipliers. A scale factor stays positive and falls gradually. It has an upper
// bound, because the multipliers of an infeasible constraint would otherwise grow exponentially.
func (l *Lagrangian) update() {
	for _, s := range l.sides {
		if s.share > 0 {
			copy(s.multipliers, s.next)
			for i, v := range s.next {
				s.factors[i] = max(min(v, 1)+0.1/float64(len(s.next)), 0.3*s.factors[i])
			}
		}
	}
}
