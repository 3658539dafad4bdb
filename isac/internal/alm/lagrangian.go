package alm

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/assess"
	"example.com/polarisac/isac/internal/evaluate"
	"example.com/polarisac/isac/internal/num"
	"example.com/polarisac/isac/internal/point"
)

// Lagrangian is the augmented Lagrangian of (16) on the logarithms of the ratios, with a and b
// minimized out. For a side with multipliers u on the simplex and losses ℓ = −log ratio it is
//
//	max over v on the simplex of  v·ℓ − (μ/2) Σ (vᵢ − uᵢ)²/reachᵢ
//
// a smooth stand-in for max ℓ that is exact at the right u. The maximizer v is the next u.
// Each reach follows its multiplier: a strong target needs little power and has a small multiplier
// and a steep logarithm, which would otherwise make the merit stiff.
type Lagrangian struct {
	*assess.Assessor
	mu                float64
	multipliers, next evaluate.PerLink
	reach             evaluate.PerLink

	// At the last point:
	value  float64
	slopes evaluate.PerLink // by each ratio
	losses evaluate.PerLink
	shares [2]float64 // the derivative of value by each side's stand-in
}

// NewLagrangian starts with equal multipliers, and the softness μ.
func NewLagrangian(at *assess.Assessor, mu float64) *Lagrangian {
	like := at.Ratios
	a := &Lagrangian{Assessor: at, mu: mu, multipliers: like.Zeros(), next: like.Zeros(), slopes: like.Zeros(), losses: like.Zeros(), reach: like.Zeros()}
	for side, u := range a.multipliers {
		for i := range u {
			u[i], a.reach[side][i] = 1/float64(len(u)), 1/float64(len(u))
		}
	}
	return a
}

// floored reports whether a side's ratios are bounded by a floor. Its losses then count from the
// floor, and its multipliers need only not be negative.
func (a *Lagrangian) floored(side int) bool {
	return a.Kind == assess.Floor && side == evaluate.UserSide
}

// MoveTo goes to x, and gives it its best filters.
func (a *Lagrangian) MoveTo(x *point.Point, changed point.Blocks) { a.ForwardFiltered(x, changed) }

// Gradient stores the Riemannian gradient at x. It follows Value.
func (a *Lagrangian) Gradient(g *point.Tangent, x *point.Point, wanted point.Blocks) {
	a.Assessor.Gradient(g, x, a.slopes, wanted)
}

// Value computes the Lagrangian at the last forward point.
func (a *Lagrangian) Value() float64 {
	ratios := a.Ratios
	if a.Kind == assess.SumRate {
		// The logarithm makes the tolerance relative, as the certificate's is.
		rate := max(-a.NegativeSumRate(a.slopes), num.TinyRatio)
		a.value, a.shares = -math.Log(rate), [2]float64{}
		for _, slopes := range a.slopes {
			floats.Scale(1/rate, slopes)
		}
		return a.value
	}
	var worst [2]float64
	a.shares = a.Weights
	for side := range ratios {
		if a.floored(side) {
			a.shares[side] = 1
		}
		if a.shares[side] > 0 {
			worst[side] = a.smoothWorst(side, ratios[side])
		}
	}
	a.value = a.shares[0]*worst[0] + a.shares[1]*worst[1]
	if a.Kind == assess.Linear {
		users, targets := a.Weights[0]*num.Exp(-worst[0]), a.Weights[1]*num.Exp(-worst[1])
		a.value, a.shares = -math.Log(users+targets), [2]float64{users / (users + targets), targets / (users + targets)}
	}
	for side, share := range a.shares {
		for i, r := range ratios[side] {
			a.slopes[side][i] = -share * a.next[side][i] / max(r, num.TinyRatio)
		}
	}
	return a.value
}

func (a *Lagrangian) smoothWorst(side int, ratios []float64) (sum float64) {
	u, v, losses, floor := a.multipliers[side], a.next[side], a.losses[side], 0.0
	if a.floored(side) {
		floor = (a.FloorDB + assess.FloorMargin) / num.DBPerLog
	}
	reach := a.reach[side]
	for i, r := range ratios {
		losses[i] = floor - num.LogRatio(r)
		v[i] = u[i] + losses[i]*reach[i]/a.mu
	}
	shift := 0.0
	if !a.floored(side) {
		shift = simplexShift(v, reach)
	}
	for i := range v {
		v[i] = max(0, v[i]-shift*reach[i])
		sum += v[i]*losses[i] - a.mu/2*(v[i]-u[i])*(v[i]-u[i])/reach[i]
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
	for side, share := range a.shares {
		if share == 0 {
			continue
		}
		losses, v := a.losses[side], a.next[side]
		worst := floats.Max(losses)
		if a.floored(side) {
			for i, loss := range losses {
				slackness += v[i] * math.Abs(loss) / (1 + floats.Sum(v))
			}
			violation = max(violation, worst)
			continue
		}
		gap := max(0, worst-floats.Dot(v, losses))
		slackness, violation = slackness+share*gap, max(violation, share*gap)
	}
	return slackness, violation
}

// update takes the next multipliers. A reach stays positive and falls gradually; it is bounded, or
// the multipliers of a floor that cannot be met would grow exponentially.
func (a *Lagrangian) update() {
	for side, v := range a.next {
		if a.shares[side] > 0 {
			copy(a.multipliers[side], v)
			for i := range v {
				a.reach[side][i] = max(min(v[i], 1)+0.1/float64(len(v)), 0.3*a.reach[side][i])
			}
		}
	}
}
