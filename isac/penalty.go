package isac

import "math"

// Softplus returns S(z) = μ·log(1 + e^(z/μ)), which smooths max(0, z) as in (19). It never overflows.
func Softplus(z, mu float64) float64 {
	if mu == 0 {
		return max(z, 0)
	}
	return max(z, 0) + mu*math.Log1p(exp(-math.Abs(z/mu)))
}

// sigmoidFrom returns σ(z) = 1/(1 + e⁻ᶻ) from tail = exp(−|z|), so it never overflows.
// The derivative of S(z) is σ(z/μ).
func sigmoidFrom(z, tail float64) float64 {
	if z >= 0 {
		return 1 / (1 + tail)
	}
	return tail / (1 + tail)
}

// Phi returns the smoothed penalty function for the penalty λ and the smoothing μ:
//
//	φ = (ρ−1)a − ρb + λ[Σₖ S(a − SINRₖ) + Σₜ S(b − SCNRₜ) + S(−a) + S(−b)]    (26)
//
// Under [Decibel] the ratios and levels are in dB, and the last two terms go; [SINRFloor] also
// holds a at the floor. For a sum-rate scheme φ is the negative sum rate.
func (p *Problem) Phi(x *Point, penalty, smoothing float64) (float64, error) {
	_, _, phi, err := p.evaluatePhi(x, penalty, smoothing)
	if err != nil {
		return 0, err
	}
	return phi.value, nil
}

// PhiGradient returns the Euclidean gradient of [Problem.Phi], by (43)–(55).
func (p *Problem) PhiGradient(x *Point, penalty, smoothing float64) (*Point, error) {
	e, at, phi, err := p.evaluatePhi(x, penalty, smoothing)
	if err != nil {
		return nil, err
	}
	d, err := e.designGradient(at, phi.slopes)
	if err != nil {
		return nil, err
	}
	return &Point{*d, phi.levelSlopes[userSide], phi.levelSlopes[targetSide]}, nil
}

func (p *Problem) evaluatePhi(x *Point, lambda, mu float64) (*evaluator, *iterate, *exactPenalty, error) {
	if err := x.checkLevels(); err != nil {
		return nil, nil, nil, err
	}
	if err := checkSettings([]setting{{"penalty", nil, &lambda, 0, huge}, {"smoothing", nil, &mu, 1 / huge, huge}}); err != nil {
		return nil, nil, nil, err
	}
	e, at, err := p.evaluate(&x.Design)
	if err != nil {
		return nil, nil, nil, err
	}
	phi := &exactPenalty{goal: p.goal(), lambda: lambda, mu: mu, slopes: e.ratios.zeros()}
	phi.evaluate(e.ratios, [2]float64{x.A, x.B})
	return e, at, phi, nil
}

// exactPenalty is φ as a function of the ratios and levels.
type exactPenalty struct {
	goal
	lambda, mu float64
	scratch    []float64 // for minimizeLevels

	// At the last point: φ and its derivatives, which are −αₖ and −βₜ of (44), and (55).
	value       float64
	slopes      perSide
	levelSlopes [2]float64
}

// inUnits returns a ratio in the unit of the levels, and the derivative of that by the ratio.
func (g goal) inUnits(ratio float64) (value, slope float64) {
	if g.Kind == KindLinear {
		return ratio, 1
	}
	return DB(ratio), dBPerLog / max(ratio, tinyRatio)
}

func (p *exactPenalty) held(side int) bool { return p.Kind == KindFloor && side == userSide }

func (p *exactPenalty) level(levels [2]float64, side int) float64 {
	if p.held(side) {
		return p.MinSINRdB + floorMargin
	}
	return levels[side]
}

func (p *exactPenalty) evaluate(ratios perSide, levels [2]float64) float64 {
	if p.Kind == kindSumRate {
		p.value = p.negativeSumRate(p.slopes, ratios)
		return p.value
	}
	p.value, p.levelSlopes = 0, [2]float64{}
	for side, weight := range p.weights {
		if len(ratios[side]) == 0 {
			continue
		}
		level, sum, slope := p.level(levels, side), softplusSum{mu: p.mu, product: 1}, 0.0
		for i, ratio := range ratios[side] {
			ratio, chain := p.inUnits(ratio)
			sigma := sum.add(level - ratio)
			p.slopes[side][i] = -p.lambda * sigma * chain
			slope += sigma
		}
		if p.Kind == KindLinear {
			slope -= sum.add(-level)
		}
		p.value += p.lambda*sum.total() - weight*level
		if !p.held(side) {
			p.levelSlopes[side] = p.lambda*slope - weight
		}
	}
	return p.value
}

// minimizeLevels returns the a and b at which φ is least for the given ratios.
func (p *exactPenalty) minimizeLevels(ratios perSide) (levels [2]float64) {
	for side, weight := range p.weights {
		if len(ratios[side]) == 0 || p.held(side) || p.Kind == kindSumRate {
			continue
		}
		r, n := p.scratch[:0], weight/p.lambda
		for _, ratio := range ratios[side] {
			ratio, _ = p.inUnits(ratio)
			r = append(r, ratio)
		}
		if p.Kind == KindLinear { // S(−a) has the slope σ(a/μ) − 1: one more ratio, at zero
			r, n = append(r, 0), n+1
		}
		p.scratch, levels[side] = r, exactLevel(r, n, p.mu)
	}
	return levels
}

// violation returns V_max of (40).
func (p *exactPenalty) violation(ratios perSide, levels [2]float64) (worst float64) {
	for side := range ratios {
		if len(ratios[side]) == 0 || p.Kind == kindSumRate {
			continue
		}
		lowest, _ := p.inUnits(least(ratios[side]))
		worst = max(worst, p.level(levels, side)-lowest)
		if p.Kind == KindLinear {
			worst = max(worst, -levels[side])
		}
	}
	return worst
}

// negligibleTail is the |z|/μ beyond which e^(−|z|/μ) counts as zero: its square would be a slow
// subnormal number.
const negligibleTail = 300

// softplusSum adds up S(z) with one logarithm for all terms. The product stays below 2^257.
type softplusSum struct{ mu, linear, product float64 }

// add takes in S(z) and returns σ(z/μ).
func (s *softplusSum) add(z float64) float64 {
	var tail float64
	if size := math.Abs(z) / s.mu; size < negligibleTail {
		tail = exp(-size)
	}
	s.linear += max(z, 0)
	s.product *= 1 + tail
	return sigmoidFrom(z, tail)
}

func (s *softplusSum) total() float64 { return s.linear + s.mu*math.Log(s.product) }
