package isac

import (
	"math"
	"slices"

	"example.com/polarisac/isac/internal/kernel"
)

// Descent is a run of [EPPRMGD] that advances when told to. Make one with [EPPRMGD.Begin].
type Descent struct {
	settings EPPRMGD
	problem  *Problem
	job      *job
	free     blocks
	phi      exactPenalty

	x, trial, roundStart *iterate
	gradient             *tangent
	gradientNorm         float64
	direction            *searchDirection // nil for the negative gradient

	tolerance, allowed float64 // ε and ς
	first, lastStep    float64
	rounds, steps      int // rounds ended, and steps in this one
	done               bool
}

// guardMargin is how far above the bound of boundedness the paper's own λ⁰ lies: 0.08 / (0.5/8).
const guardMargin = 1.28

func newDescent(s EPPRMGD, j *job, x *iterate, free blocks) *Descent {
	d := &Descent{settings: s, job: j, free: free, tolerance: s.Tolerance, allowed: s.Violation,
		phi: exactPenalty{goal: j.goal, lambda: s.Penalty, mu: s.Smoothing, slopes: j.ratios.zeros()},
		x:   x, trial: j.clone(x), roundStart: j.newIterate(), gradient: j.newTangent()}
	for side, weight := range j.goal.weights {
		switch n := float64(len(j.ratios[side])); {
		case n == 0:
		case s.Unguarded:
			j.unbounded = j.unbounded || s.Penalty*n < weight
		default:
			d.phi.lambda = max(d.phi.lambda, guardMargin*weight/n)
		}
	}
	if s.LBFGS || s.UnitBlocks {
		d.direction = newSearchDirection(s, j.model, x, free)
	}
	j.steps = slices.Grow(j.steps, min(s.Rounds*s.Steps, 1<<16))
	j.forward(x, allBlocks)
	d.beginRound()
	return d
}

// Step takes one iteration of Algorithm 1, and the update of Algorithm 2 if that ends the round.
// It returns false once the run has ended.
func (d *Descent) Step() (Step, bool) {
	if d.done || d.job == nil {
		return Step{}, false
	}
	search := d.search()
	step := Step{Round: d.rounds + 1, Backtracks: search.Backtracks, Merit: search.Value, GradientNorm: d.gradientNorm, StepSize: search.Step}
	d.job.steps = append(d.job.steps, step)
	d.steps, d.first, d.lastStep = d.steps+1, search.Next, search.Step
	if search.OK {
		d.x, d.trial = d.trial, d.x
		d.differentiate()
		if d.direction != nil {
			d.direction.learn(search.Step)
		}
	} else {
		d.job.forward(d.x, d.free)
		d.phiAt(d.x)
	}
	if !search.OK || d.gradientNorm <= d.tolerance || d.steps >= d.settings.Steps {
		d.endRound()
	}
	return step, true
}

// search finds the next step by (38). An L-BFGS direction has a length of its own, so its search
// starts from τ = 1 instead of (39), and is repeated without the memory if it finds nothing.
func (d *Descent) search() LineSearch {
	armijo, value := d.settings.Armijo, d.phi.value
	if d.direction == nil {
		return armijo.Search(d.phiAfter, value, d.gradientNorm, d.first)
	}
	if d.settings.LBFGS {
		d.first = 1
	}
	for search := (LineSearch{Value: value, Next: d.first}); ; {
		if fall := d.direction.update(d.x); fall > 0 {
			search = armijo.search(d.phiAfter, value, d.gradientNorm, fall/d.gradientNorm, d.first)
		}
		if search.OK || !d.direction.forget() {
			return search
		}
	}
}

// Round runs to the end of the current round. It returns false once the run has ended.
func (d *Descent) Round() (Round, bool) {
	if d.done || d.job == nil {
		return Round{}, false
	}
	for ended := d.rounds; d.rounds == ended; {
		d.Step()
	}
	return d.job.rounds[len(d.job.rounds)-1], true
}

// Point returns a copy of the current Ψ.
func (d *Descent) Point() *Point {
	return &Point{*d.job.design(d.x), d.phi.level(d.x.levels, userSide), d.x.levels[targetSide]}
}

// Result returns the result of stopping here. The descent can go on afterwards.
func (d *Descent) Result() (*Result, error) { return d.job.result(d.problem, d.settings, d.x) }

// maxStep keeps the iterate finite where φ is unbounded and (39) doubles the step for ever.
const maxStep = 1e50

// phiAfter returns φ(Ret(Ψ + step·d)), where the paper has d = −grad φ. With
// the beams at unit power where the algorithm has
// them at Power, their gradient is √Power too long and their move √Power too far.
func (d *Descent) phiAfter(step float64) float64 {
	if step > maxStep {
		return math.Inf(1)
	}
	if d.direction != nil {
		d.trial.retract(d.x, d.direction.tangent, step, step, d.free)
	} else {
		d.trial.retract(d.x, d.gradient, -step, -step/d.settings.Power, d.free)
	}
	d.job.forward(d.trial, d.free)
	return d.phiAt(d.trial)
}

// phiAt returns φ at x, the last forward point. With ExactLevels it first sets a and b.
func (d *Descent) phiAt(x *iterate) float64 {
	if !d.settings.ExactLevels {
		return d.phi.evaluate(d.job.ratios, x.levels)
	}
	x.levels = d.phi.minimizeLevels(d.job.ratios)
	d.phi.evaluate(d.job.ratios, x.levels)
	d.phi.levelSlopes = [2]float64{}
	return d.phi.value
}

// differentiate computes grad φ (31) at the point where φ was last evaluated.
func (d *Descent) differentiate() {
	g := d.gradient
	d.job.gradient(g, d.x, d.phi.slopes, d.free)
	g.levels = d.phi.levelSlopes
	rest := g.span(d.free &^ blockW)
	d.gradientNorm = math.Sqrt(g.beamNorm2/d.settings.Power + kernel.Dot(rest, rest) + g.levels[0]*g.levels[0] + g.levels[1]*g.levels[1])
	if d.direction != nil {
		d.direction.setGradient(g)
	}
}

func (d *Descent) beginRound() {
	d.roundStart.copy(d.x)
	d.first, d.steps = d.settings.FirstStep, 0
	d.phiAt(d.x)
	d.differentiate()
}

// endRound is lines 4 to 14 of Algorithm 2.
func (d *Descent) endRound() {
	s, violation := &d.settings, d.phi.violation(d.job.ratios, d.x.levels)
	d.job.record(Round{Steps: d.steps, Merit: d.phi.value, Violation: violation, GradientNorm: d.gradientNorm,
		StepSize: d.lastStep, Penalty: d.phi.lambda, Smoothing: d.phi.mu}, d.x)
	d.phi.mu = max(s.MinSmoothing, d.phi.mu*s.SmoothingDecay)
	d.tolerance = max(s.MinTolerance, d.tolerance*s.ToleranceDecay)
	d.allowed = max(s.MinViolation, d.allowed*s.ViolationDecay)
	if violation > d.allowed {
		d.phi.lambda = min(huge, d.phi.lambda/s.PenaltyDecay)
	}
	d.rounds++
	d.done = d.rounds >= s.Rounds ||
		d.phi.mu == s.MinSmoothing && d.allowed == s.MinViolation && d.x.distance(d.roundStart, s.Power) <= s.MoveTolerance
	if !d.done {
		d.beginRound()
	}
}
