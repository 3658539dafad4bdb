package isac

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// An augmented is the augmented Lagrangian of (16) on the logarithms of the ratios, with a and b
// minimized out. For a side with multipliers u on the simplex and losses ℓ = −log ratio it is
//
//	max over v on the simplex of  v·ℓ − (μ/2) Σ (vᵢ − uᵢ)²/reachᵢ
//
// a smooth stand-in for max ℓ that is exact at the right u. The maximizer v is the next u.
// Each reach follows its multiplier: a strong target needs little power and has a small multiplier
// and a steep logarithm, which would otherwise make the merit stiff.
type augmented struct {
	goal
	mu                float64
	multipliers, next perSide
	reach             perSide

	// At the last point:
	value  float64
	slopes perSide // by each ratio
	losses perSide
	shares [2]float64 // the derivative of value by each side's stand-in
}

func newAugmented(g goal, like perSide, mu float64) *augmented {
	a := &augmented{goal: g, mu: mu, multipliers: like.zeros(), next: like.zeros(), slopes: like.zeros(), losses: like.zeros(), reach: like.zeros()}
	for side, u := range a.multipliers {
		for i := range u {
			u[i], a.reach[side][i] = 1/float64(len(u)), 1/float64(len(u))
		}
	}
	return a
}

// floored reports whether a side's ratios are bounded by a floor. Its losses then count from the
// floor, and its multipliers need only not be negative.
func (a *augmented) floored(side int) bool { return a.Kind == KindFloor && side == userSide }

func (a *augmented) evaluate(ratios perSide) float64 {
	if a.Kind == kindSumRate {
		// The logarithm makes the tolerance relative, as the certificate's is.
		rate := max(-a.negativeSumRate(a.slopes, ratios), tinyRatio)
		a.value, a.shares = -math.Log(rate), [2]float64{}
		for _, slopes := range a.slopes {
			floats.Scale(1/rate, slopes)
		}
		return a.value
	}
	var worst [2]float64
	a.shares = a.weights
	for side := range ratios {
		if a.floored(side) {
			a.shares[side] = 1
		}
		if a.shares[side] > 0 {
			worst[side] = a.smoothWorst(side, ratios[side])
		}
	}
	a.value = a.shares[0]*worst[0] + a.shares[1]*worst[1]
	if a.Kind == KindLinear {
		users, targets := a.weights[0]*exp(-worst[0]), a.weights[1]*exp(-worst[1])
		a.value, a.shares = -math.Log(users+targets), [2]float64{users / (users + targets), targets / (users + targets)}
	}
	for side, share := range a.shares {
		for i, r := range ratios[side] {
			a.slopes[side][i] = -share * a.next[side][i] / max(r, tinyRatio)
		}
	}
	return a.value
}

func (a *augmented) smoothWorst(side int, ratios []float64) (sum float64) {
	u, v, losses, floor := a.multipliers[side], a.next[side], a.losses[side], 0.0
	if a.floored(side) {
		floor = (a.MinSINRdB + floorMargin) / dBPerLog
	}
	reach := a.reach[side]
	for i, r := range ratios {
		losses[i] = floor - logRatio(r)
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
func (a *augmented) gaps() (slackness, violation float64) {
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
func (a *augmented) update() {
	for side, v := range a.next {
		if a.shares[side] > 0 {
			copy(a.multipliers[side], v)
			for i := range v {
				a.reach[side][i] = max(min(v[i], 1)+0.1/float64(len(v)), 0.3*a.reach[side][i])
			}
		}
	}
}
