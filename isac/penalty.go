package isac

import (
	"fmt"
	"math"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// Softplus returns S(z) = μ·log(1 + e^(z/μ)), which smooths max(0, z) as in (19). It never overflows.
func Softplus(z, mu float64) float64 {
	if mu == 0 {
		return max(z, 0)
	}
	return max(z, 0) + float64(mu*elementary.Log1p(elementary.Exp(-math.Abs(z/mu))))
}

// sigmoidFrom returns σ(z) = 1/(1 + e⁻ᶻ) from tail = exp(−|z|), so it never overflows.
// The derivative of S(z) is σ(z/μ).
func sigmoidFrom(z, tail float64) float64 {
	if z >= 0 {
		return 1 / (1 + tail)
	}
	return tail / (1 + tail)
}

// Phi returns the smoothed penalty function for the penalty parameter λ and the smoothing parameter μ:
//
//	φ = (ρ−1)a − ρb + λ[Σₖ S(a − SINRₖ) + Σₜ S(b − SCNRₜ) + S(−a) + S(−b)]    (26)
//
// Under [Decibel], the SINRs, the SCNRs, a and b are in dB, and the last two terms are left out.
// [SINRFloor] also holds a at the minimum SINR. For a sum-rate scheme, φ is the negative sum rate.
// A [Variant] divides the SINRs and SCNRs by its weights, subtracts its terms, and adds an S for each
// constraint, which is scaled at x. φ is not defined for several subcarriers, [LeastPower] or [TermsOnly].
func (p *Problem) Phi(x *Point, penalty, smoothing float64) (float64, error) {
	_, phi, err := p.evaluatePhi(x, penalty, smoothing)
	if err != nil {
		return 0, err
	}
	return phi.value, nil
}

// PhiGradient returns the Euclidean gradient of [Problem.Phi], by (43)–(55).
func (p *Problem) PhiGradient(x *Point, penalty, smoothing float64) (*Point, error) {
	at, phi, err := p.evaluatePhi(x, penalty, smoothing)
	if err != nil {
		return nil, err
	}
	d, err := p.gradientDesign(phi.assessor.Evaluator, func(g *point.Tangent) { phi.assessor.Backward(g, at, &phi.slopes, point.All&^p.space.wired) })
	if err != nil {
		return nil, err
	}
	return &Point{*d, phi.levelSlopes[evaluate.UserSide], phi.levelSlopes[evaluate.TargetSide]}, nil
}

func (p *Problem) evaluatePhi(x *Point, lambda, mu float64) (*point.Point, *exactPenalty, error) {
	if err := x.checkLevels(); err != nil {
		return nil, nil, err
	}
	if err := checkSettings([]setting{{"penalty", nil, &lambda, 0, num.Huge}, {"smoothing", nil, &mu, 1 / num.Huge, num.Huge}}); err != nil {
		return nil, nil, err
	}
	a, at, err := p.evaluate(&x.Design)
	if err != nil {
		return nil, nil, err
	}
	if err := p.checkPenaltyApplies(); err != nil {
		return nil, nil, err
	}
	phi := newExactPenalty(a, lambda, mu)
	phi.evaluate([2]float64{x.A, x.B})
	return at, phi, nil
}

// checkPenaltyApplies refuses a problem that φ (26) does not describe.
func (p *Problem) checkPenaltyApplies() error {
	if n := p.Subcarriers(); n > 1 {
		return fmt.Errorf("the penalty function φ is defined for one channel, and this problem has %d subcarriers: use the solver alm, or Problem.Subcarrier(s)", n)
	}
	if kind := p.objective.Kind; kind == KindPower || kind == KindTerms {
		return fmt.Errorf("the penalty function φ is not defined for the objective %q: use the solver alm", kind)
	}
	return nil
}

// exactPenalty is φ as a function of a and b, at the design where the assessor was last evaluated.
type exactPenalty struct {
	assessor   *assess.Assessor
	lambda, mu float64
	scratch    []float64 // for minimizeLevels

	// A variant's constraints c ≤ 0 add constraintWeight·unit·Σ S(scale·c). The scales and the unit
	// are set at the start of an outer iteration, and make scale·c about the dB by which a limit is exceeded.
	// The unit never falls. Otherwise an iteration with a starved user or target would switch the constraints off.
	constraintWeight, unit float64
	scales, rawScales      []float64 // the second are those of the assessor

	// At the last point: φ and its derivatives, which are −αₖ and −βₜ of (44), and (55).
	value       float64
	slopes      assess.Slopes
	levelSlopes [2]float64
}

func newExactPenalty(a *assess.Assessor, lambda, mu float64) *exactPenalty {
	p := &exactPenalty{assessor: a, lambda: lambda, mu: mu, slopes: a.NewSlopes(), scales: make([]float64, len(a.Constraints)),
		constraintWeight: 2 / float64(max(1, len(a.Constraints)))}
	p.slopes.Term, p.rawScales = -1, make([]float64, len(p.scales))
	p.rescale()
	return p
}

func (p *exactPenalty) rescale() {
	for i := range p.scales {
		p.rawScales[i] = p.assessor.NextConstraintScale(i, p.rawScales[i])
		p.scales[i], p.unit = p.rawScales[i]*num.DBPerLog*math.Sqrt(float64(len(p.scales))), max(p.unit, p.assessor.Unit()/num.DBPerLog)
	}
}

// evaluate returns φ for the given a and b.
func (p *exactPenalty) evaluate(levels [2]float64) float64 {
	p.value = p.ofRatios(levels) - p.assessor.Term()
	margin := float64(assess.ConstraintMargin * num.DBPerLog * math.Sqrt(float64(len(p.scales))))
	for i, scale := range p.scales {
		sum, weight := softplusSum{mu: p.mu, product: 1}, p.constraintWeight*p.unit
		p.slopes.Constraints[i] = weight * scale * sum.add(float64(scale*p.assessor.Constraints[i])+margin)
		p.value += float64(weight * sum.total())
	}
	return p.value
}

// constraintViolation returns the largest scale·c, or 0.
func (p *exactPenalty) constraintViolation() (worst float64) {
	for i, scale := range p.scales {
		worst = max(worst, scale*p.assessor.Constraints[i])
	}
	return worst
}

func (p *exactPenalty) held(side int) bool {
	return p.assessor.Goal.Kind == assess.Floor && side == evaluate.UserSide
}

func (p *exactPenalty) level(levels [2]float64, side int) float64 {
	if p.held(side) {
		return p.assessor.Goal.FloorDB + assess.FloorMargin
	}
	return levels[side]
}

// ofRatios is (26).
func (p *exactPenalty) ofRatios(levels [2]float64) (value float64) {
	if p.assessor.Goal.Kind == assess.SumRate {
		return p.assessor.NegativeSumRate(p.slopes.Ratios)
	}
	p.levelSlopes = [2]float64{}
	for side, weight := range p.assessor.Goal.SideWeights {
		if len(p.assessor.WeightedRatios[side]) == 0 {
			continue
		}
		level, sum, slope := p.level(levels, side), softplusSum{mu: p.mu, product: 1}, 0.0
		for i, ratio := range p.assessor.WeightedRatios[side] {
			ratio, chain := p.assessor.Goal.InUnits(ratio)
			sigma := sum.add(level - ratio)
			p.slopes.Ratios[side][i] = -p.lambda * sigma * chain
			slope += sigma
		}
		if p.assessor.Goal.Kind == assess.Linear {
			slope -= sum.add(-level)
		}
		value += float64(p.lambda*sum.total()) - float64(weight*level)
		if !p.held(side) {
			p.levelSlopes[side] = float64(p.lambda*slope) - weight
		}
	}
	return value
}

// minimizeLevels returns the a and b that minimize φ at the current design.
func (p *exactPenalty) minimizeLevels() (levels [2]float64) {
	for side, weight := range p.assessor.Goal.SideWeights {
		if len(p.assessor.WeightedRatios[side]) == 0 || p.held(side) || p.assessor.Goal.Kind == assess.SumRate {
			continue
		}
		r, n := p.scratch[:0], weight/p.lambda
		for _, ratio := range p.assessor.WeightedRatios[side] {
			ratio, _ = p.assessor.Goal.InUnits(ratio)
			r = append(r, ratio)
		}
		if p.assessor.Goal.Kind == assess.Linear { // S(−a) has the slope σ(a/μ) − 1: like one more SINR or SCNR of zero
			r, n = append(r, 0), n+1
		}
		p.scratch, levels[side] = r, exactLevel(r, n, p.mu)
	}
	return levels
}

// violation returns V_max of (40).
func (p *exactPenalty) violation(levels [2]float64) (worst float64) {
	for side := range p.assessor.WeightedRatios {
		if len(p.assessor.WeightedRatios[side]) == 0 || p.assessor.Goal.Kind == assess.SumRate {
			continue
		}
		lowest, _ := p.assessor.Goal.InUnits(num.Least(p.assessor.WeightedRatios[side]))
		worst = max(worst, p.level(levels, side)-lowest)
		if p.assessor.Goal.Kind == assess.Linear {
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
		tail = elementary.Exp(-size)
	}
	s.linear += max(z, 0)
	s.product = float64(s.product * (1 + tail))
	return sigmoidFrom(z, tail)
}

func (s *softplusSum) total() float64 { return s.linear + float64(s.mu*elementary.Log(s.product)) }
