package isac

import (
	"errors"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/quasinewton"
)

// Descent is a run of [EPPRMGD] that the caller advances. Make one with [EPPRMGD.Begin].
type Descent struct {
	settings EPPRMGD
	run      *solverRun
	free     point.Blocks
	phi      *exactPenalty

	x, trial, roundStart *point.Point
	gradient             *point.Tangent
	gradientNorm         float64
	direction            *quasinewton.Direction // nil for the negative gradient

	tolerance, allowed float64 // ε and ς
	first, lastStep    float64
	rounds, steps      int // outer iterations that have ended, and inner iterations in the current one
	done               bool
}

// guardMargin is the paper's λ⁰ over the smallest λ for which φ is bounded below: 0.08 / (0.5/8).
const guardMargin = 1.28

func newDescent(s EPPRMGD, r *solverRun, x *point.Point, free point.Blocks) *Descent {
	d := &Descent{settings: s, run: r, free: free, tolerance: s.Tolerance, allowed: s.Violation,
		phi: newExactPenalty(r.assessor, s.Penalty, s.Smoothing),
		x:   x, trial: x.Clone(), roundStart: r.assessor.Shape.NewPoint(), gradient: r.assessor.Shape.NewTangent()}
	for side, weight := range r.assessor.Goal.SideWeights {
		switch n := float64(len(r.assessor.WeightedRatios[side])); {
		case n == 0:
		case s.Unguarded:
			r.unbounded = r.unbounded || s.Penalty*n < weight
		default:
			d.phi.lambda = max(d.phi.lambda, guardMargin*weight/n)
			if s.isEPLBFGS() && r.assessor.Goal.Kind == assess.Linear {
				// With a smaller λ, φ is lowest where a user or a target gets no power, and ep-lbfgs is
				// fast enough to get there before Algorithm 2 has raised λ.
				d.phi.lambda = max(d.phi.lambda, weight)
			}
		}
	}
	if s.LBFGS || s.UnitBlocks {
		d.direction = quasinewton.NewDirection(r.assessor.Shape, free, s.blockWeights(r.assessor.Shape, x), s.LBFGS)
	}
	r.steps = slices.Grow(r.steps, min(s.Rounds*s.Steps, 1<<16))
	r.assessor.Forward(x, point.All)
	d.beginRound()
	return d
}

// blockWeights returns what each block's gradient is multiplied by: under UnitBlocks, the block's
// squared norm at x. Otherwise only W needs a weight, because x holds it at unit power.
func (s EPPRMGD) blockWeights(shape point.Shape, x *point.Point) map[point.Blocks]float64 {
	if !s.UnitBlocks {
		return map[point.Blocks]float64{point.Beams: 1 / s.Power, point.Tx: 1, point.Rx: 1, point.Users: 1, point.Filters: 1}
	}
	n := shape.Antennas
	return map[point.Blocks]float64{point.Beams: 1, point.Tx: float64(n[point.TxGroup]), point.Rx: float64(n[point.RxGroup]),
		point.Users: float64(n[point.UserGroup]), point.Filters: kernel.Dot(x.F.Flat(), x.F.Flat())}
}

// Step takes one inner iteration (Algorithm 1). If that ends the outer iteration, it also makes the
// updates of Algorithm 2. It returns false once the run has ended.
func (d *Descent) Step() (Step, bool) {
	if d == nil || d.run == nil || d.done {
		return Step{}, false
	}
	search := d.search()
	step := Step{Round: d.rounds + 1, Backtracks: search.Backtracks, Merit: search.Value, GradientNorm: d.gradientNorm, StepSize: search.Step}
	d.run.steps = append(d.run.steps, step)
	d.steps, d.first, d.lastStep = d.steps+1, search.Next, search.Step
	if search.OK {
		d.x, d.trial = d.trial, d.x
		d.differentiate()
		if d.direction != nil {
			d.direction.Learn(search.Step)
		}
	} else {
		d.run.assessor.Forward(d.x, d.free)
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
		if fall := d.direction.Update(d.x); fall > 0 {
			search = armijo.search(d.phiAfter, value, d.gradientNorm, fall/d.gradientNorm, d.first)
		}
		if search.OK || !d.direction.Forget() {
			return search
		}
	}
}

// Round runs to the end of the current outer iteration. It returns false once the run has ended.
func (d *Descent) Round() (Round, bool) {
	if d == nil || d.run == nil || d.done {
		return Round{}, false
	}
	for ended := d.rounds; d.rounds == ended; {
		d.Step()
	}
	return d.run.rounds[len(d.run.rounds)-1], true
}

// Point returns a copy of the current Ψ, and nil for a zero Descent.
func (d *Descent) Point() *Point {
	if d == nil || d.run == nil {
		return nil
	}
	return &Point{*d.run.problem.space.design(d.x), d.phi.level(d.x.Levels, evaluate.UserSide), d.x.Levels[evaluate.TargetSide]}
}

// Result returns the result of stopping here. The descent can go on afterwards.
func (d *Descent) Result() (*Result, error) {
	if d == nil || d.run == nil {
		return nil, errors.New("the descent is empty: make it with EPPRMGD.Begin")
	}
	return d.run.result(d.settings, d.x)
}

// maxStep keeps the iterate finite where φ is unbounded and (39) doubles the step for ever.
const maxStep = 1e50

// phiAfter returns φ(Ret(Ψ + step·d)), where the paper has d = −grad φ. The point holds W at unit
// power, and the algorithm holds it at Power. So the gradient of W and the move of W are both √Power
// times too long, and the step size of W is divided by Power.
func (d *Descent) phiAfter(step float64) float64 {
	if step > maxStep {
		return math.Inf(1)
	}
	if d.direction != nil {
		d.trial.Retract(d.x, d.direction.Tangent, step, step, d.free)
	} else {
		d.trial.Retract(d.x, d.gradient, -step, -step/d.settings.Power, d.free)
	}
	d.run.assessor.Forward(d.trial, d.free)
	return d.phiAt(d.trial)
}

// phiAt returns φ at x, where the assessor was last evaluated. With ExactLevels it first sets a and b.
func (d *Descent) phiAt(x *point.Point) float64 {
	if !d.settings.ExactLevels {
		return d.phi.evaluate(x.Levels)
	}
	x.Levels = d.phi.minimizeLevels()
	d.phi.evaluate(x.Levels)
	d.phi.levelSlopes = [2]float64{}
	return d.phi.value
}

// differentiate computes grad φ (31) at the point where φ was last evaluated.
func (d *Descent) differentiate() {
	g := d.gradient
	d.run.assessor.Gradient(g, d.x, &d.phi.slopes, d.free)
	g.Levels = d.phi.levelSlopes
	rest := g.Span(d.free &^ point.Beams)
	d.gradientNorm = math.Sqrt(g.BeamNorm2/d.settings.Power + kernel.Dot(rest, rest) + float64(g.Levels[0]*g.Levels[0]) + float64(g.Levels[1]*g.Levels[1]))
	if d.direction != nil {
		d.direction.SetGradient(g)
	}
}

func (d *Descent) beginRound() {
	if d.run.assessor.FreeSomePower(d.x) {
		d.run.assessor.Forward(d.x, d.free)
	}
	d.phi.rescale()
	d.roundStart.Copy(d.x)
	d.first, d.steps = d.settings.FirstStep, 0
	d.phiAt(d.x)
	d.differentiate()
}

// endRound is lines 4 to 14 of Algorithm 2.
func (d *Descent) endRound() {
	s, violation := &d.settings, d.phi.violation(d.x.Levels)
	d.run.record(Round{Steps: d.steps, Merit: d.phi.value, Violation: max(violation, d.phi.constraintViolation()), GradientNorm: d.gradientNorm,
		StepSize: d.lastStep, Penalty: d.phi.lambda, Smoothing: d.phi.mu}, d.x)
	d.phi.mu = max(s.MinSmoothing, d.phi.mu*s.SmoothingDecay)
	d.tolerance = max(s.MinTolerance, d.tolerance*s.ToleranceDecay)
	d.allowed = max(s.MinViolation, d.allowed*s.ViolationDecay)
	if violation > d.allowed {
		d.phi.lambda = min(num.Huge, d.phi.lambda/s.PenaltyDecay)
	}
	if d.phi.constraintViolation() > 0 {
		d.phi.constraintWeight = min(num.Huge, d.phi.constraintWeight/(s.PenaltyDecay*s.PenaltyDecay))
	}
	d.rounds++
	d.done = d.rounds >= s.Rounds ||
		d.phi.mu == s.MinSmoothing && d.allowed == s.MinViolation && d.x.Distance(d.roundStart, s.Power) <= s.MoveTolerance
	if !d.done {
		d.beginRound()
	}
}
