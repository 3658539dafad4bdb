package isac

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/point"
)

// EPPRMGD is the paper's method, Algorithms 1 and 2: gradient descent on φ (26) over the product
// manifold. Each outer iteration ([Round]) lowers the smoothing parameter μ, and raises the penalty
// parameter λ if a constraint is violated. A zero field takes the default at the end of its comment.
// That is the paper's value, or our assumption where the paper gives none.
//
// With the paper's settings it stops far from a KKT point, and the result says so. [ALM] converges.
// It solves one channel, and refuses several subcarriers, [LeastPower] and [TermsOnly].
type EPPRMGD struct {
	Rounds int `json:"rounds"` // I_outer, the most outer iterations; 25
	Steps  int `json:"steps"`  // I_inner, the most inner iterations in each; 150

	Penalty      float64 `json:"penalty"`       // λ⁰, the first penalty parameter, which a guard may raise (see Unguarded); 0.08
	PenaltyDecay float64 `json:"penalty_decay"` // δ_λ, by which λ is divided; 0.75

	Smoothing      float64 `json:"smoothing"`       // μ⁰, the first smoothing parameter; 1.5
	SmoothingDecay float64 `json:"smoothing_decay"` // δ_μ; 0.5
	MinSmoothing   float64 `json:"min_smoothing"`   // μ_min; 1e-6

	Tolerance      float64 `json:"tolerance"`       // ε⁰, on the gradient norm; 1e-2
	ToleranceDecay float64 `json:"tolerance_decay"` // δ_ε; 0.6
	MinTolerance   float64 `json:"min_tolerance"`   // ε_min; 1e-6

	Violation      float64 `json:"violation"`       // ς⁰, the violation allowed; 0.1
	ViolationDecay float64 `json:"violation_decay"` // δ_ς; 0.7
	MinViolation   float64 `json:"min_violation"`   // ς_min; 1e-5

	MoveTolerance float64 `json:"move_tolerance"` // o_tol, on ‖Ψʲ − Ψʲ⁻¹‖; 1e-6

	Armijo    Armijo  `json:"armijo"`
	FirstStep float64 `json:"first_step"` // τ_init at the start of each outer iteration; 1

	// Power is the numerical value of P inside the solver. Algorithm 1 depends on the unit of W:
	// set 1000 to run the default scenario in milliwatts. Default: 1.
	Power float64 `json:"power"`

	// Unguarded takes λ⁰ as given. Otherwise a guard raises λ⁰ to at least 1.28·max((1−ρ)/K, ρ/T),
	// which changes nothing at the paper's defaults. Without the factor 1.28, this is the value below
	// which φ has no minimum. For [EPLBFGS] on the objective [Linear], the guard raises λ⁰ to at least
	// max(1−ρ, ρ), from which the penalty is exact on every channel.
	Unguarded bool `json:"unguarded"`

	// RandomStart starts from [Problem.RandomStart] instead of [Problem.Start]. Both have a = b = 0.
	RandomStart bool `json:"random_start"`

	// FilterLength is the norm of each filter at the start. No SCNR depends on it, but the
	// descent does: the direction of a short filter changes faster. Default: 1.
	FilterLength float64 `json:"filter_length,omitzero"`

	// LevelsAtMinima starts the auxiliary variables a and b at min SINR and min SCNR, instead of at 0.
	LevelsAtMinima bool `json:"levels_at_minima,omitzero"`

	// The four changes that make up [EPLBFGS]. Each can also be switched on alone. LBFGS on the
	// objective [Linear] needs a Penalty of max(1−ρ, ρ), or it can leave a user or a target unserved.
	Decibels    bool `json:"decibels,omitzero"`     // the objective defaults to [Decibel], so the SINRs, the SCNRs, a and b enter φ in dB
	ExactLevels bool `json:"exact_levels,omitzero"` // a and b are set to their minimizers of φ at each evaluation
	LBFGS       bool `json:"lbfgs,omitzero"`        // an L-BFGS direction takes the place of −grad φ
	UnitBlocks  bool `json:"unit_blocks,omitzero"`  // the gradient of each block (W, Ptx, Prx, Pu, F) is multiplied by the block's squared norm

	From     *Point   `json:"-"` // an initial point of your own; it is retracted to the manifold
	Observer Observer `json:"-"`
}

// EPLBFGS returns the solver "ep-lbfgs": Algorithm 2 with four changes that make it fast enough to
// come near an optimum. It keeps the paper's penalty function, smoothing, manifold, retraction, Armijo
// rule, schedules and iteration limits.
func EPLBFGS() EPPRMGD {
	return EPPRMGD{Decibels: true, ExactLevels: true, LBFGS: true, UnitBlocks: true}
}

// Name returns "ep-lbfgs" if all the changes of [EPLBFGS] are on, and otherwise "ep-prmgd".
func (s EPPRMGD) Name() string {
	if s.isEPLBFGS() {
		return "ep-lbfgs"
	}
	return "ep-prmgd"
}

func (s EPPRMGD) isEPLBFGS() bool { return s.Decibels && s.ExactLevels && s.LBFGS && s.UnitBlocks }

// WithDefaults returns s with every zero field at its default.
func (s EPPRMGD) WithDefaults() EPPRMGD {
	s.Rounds, s.Steps = cmp.Or(s.Rounds, 25), cmp.Or(s.Steps, 150)
	s.Penalty, s.PenaltyDecay = cmp.Or(s.Penalty, 0.08), cmp.Or(s.PenaltyDecay, 0.75)
	s.Smoothing, s.SmoothingDecay, s.MinSmoothing = cmp.Or(s.Smoothing, 1.5), cmp.Or(s.SmoothingDecay, 0.5), cmp.Or(s.MinSmoothing, 1e-6)
	s.Tolerance, s.ToleranceDecay, s.MinTolerance = cmp.Or(s.Tolerance, 1e-2), cmp.Or(s.ToleranceDecay, 0.6), cmp.Or(s.MinTolerance, 1e-6)
	s.Violation, s.ViolationDecay, s.MinViolation = cmp.Or(s.Violation, 0.1), cmp.Or(s.ViolationDecay, 0.7), cmp.Or(s.MinViolation, 1e-5)
	s.MoveTolerance, s.FirstStep, s.Power = cmp.Or(s.MoveTolerance, 1e-6), cmp.Or(s.FirstStep, 1), cmp.Or(s.Power, 1)
	s.Armijo = s.Armijo.withDefaults()
	return s
}

// Validate reports the first setting that is out of range.
func (s EPPRMGD) Validate() error {
	s = s.WithDefaults()
	positive := func(name string, v *float64) setting { return setting{name, nil, v, 1 / num.Huge, num.Huge} }
	decay := func(name string, v *float64) setting { return setting{name, nil, v, 1e-6, 1} }
	filterLength := cmp.Or(s.FilterLength, 1)
	err := checkSettings([]setting{
		{"rounds", &s.Rounds, nil, 1, maxIterations}, {"steps", &s.Steps, nil, 1, maxIterations},
		positive("penalty", &s.Penalty), decay("penalty_decay", &s.PenaltyDecay),
		positive("smoothing", &s.Smoothing), decay("smoothing_decay", &s.SmoothingDecay), positive("min_smoothing", &s.MinSmoothing),
		positive("tolerance", &s.Tolerance), decay("tolerance_decay", &s.ToleranceDecay), positive("min_tolerance", &s.MinTolerance),
		positive("violation", &s.Violation), decay("violation_decay", &s.ViolationDecay), positive("min_violation", &s.MinViolation),
		positive("move_tolerance", &s.MoveTolerance), {"first_step", nil, &s.FirstStep, 1 / num.Huge, maxStep}, {"power", nil, &s.Power, 1e-30, 1e30},
		{"filter_length", nil, &filterLength, 1e-30, 1e30}, {"armijo c", nil, &s.Armijo.C, 1 / num.Huge, 0.999}, {"armijo beta", nil, &s.Armijo.Beta, 1e-6, 0.999},
	})
	if err == nil {
		err = checkBudget(s.Rounds, s.Steps)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.Name(), err)
	}
	return nil
}

// maxIterations bounds the trace of one run to 400 MB.
const maxIterations = 10_000_000

func checkBudget(rounds, steps int) error {
	if float64(rounds)*float64(steps) > maxIterations {
		return fmt.Errorf("%d outer iterations (rounds) of %d inner iterations (steps) are more than the limit of %d inner iterations", rounds, steps, maxIterations)
	}
	return nil
}

// Solve runs Algorithm 2. A problem without an objective gets the paper's, [Linear], or
// with Decibels set, [Decibel].
func (s EPPRMGD) Solve(ctx context.Context, p *Problem) (*Result, error) {
	s, p, err := s.prepare(p)
	if err != nil {
		return nil, err
	}
	return p.solve(ctx, s, s, s.Observer, 1, func(int) starter {
		return func(r *solverRun) (point.Joint, optimizer, error) {
			x, err := s.start(r)
			return point.Joint{x}, s, err
		}
	})
}

// Begin returns Algorithm 2 at its initial point. The caller advances it by one inner or outer iteration at a time.
func (s EPPRMGD) Begin(p *Problem) (*Descent, error) {
	s, p, err := s.prepare(p)
	if err != nil {
		return nil, err
	}
	if p.scheme.Alternate || p.scheme.PolarizationBits > 0 {
		return nil, errors.New("a scheme with alternating optimization or quantized polarization angles runs many descents: use Solve with an Observer")
	}
	r := p.newRun(s.Observer)
	if err := p.checkFunctions(); err != nil {
		return nil, err
	}
	x, err := s.start(r)
	if err != nil {
		return nil, err
	}
	d := newDescent(s, r, x, r.assessor.Free)
	if err := p.checkDefined(r.assessor); err != nil {
		return nil, err
	}
	return d, nil
}

func (s EPPRMGD) prepare(p *Problem) (EPPRMGD, *Problem, error) {
	if err := s.Validate(); err != nil {
		return s, nil, err
	}
	objective := Linear()
	if s.Decibels {
		objective = Decibel()
	}
	p, err := p.preferring(objective)
	if err != nil {
		return s, nil, err
	}
	if err := p.checkPenaltyApplies(); err != nil {
		return s, nil, fmt.Errorf("%s: %w", s.Name(), err)
	}
	s = s.WithDefaults()
	for side, n := range [2]int{p.scenario.Users, p.scenario.Targets} {
		weight := p.goal().SideWeights[side]
		if p.goal().Kind == assess.Floor { // if the SINR constraint is missed, a second attempt puts all weight on the users
			weight = 1
		}
		if s.ExactLevels && s.Unguarded && !p.scheme.SumRate && n > 0 && s.Penalty*float64(n) <= weight {
			return s, nil, fmt.Errorf("%s: with λ⁰ = %g, φ has no minimum over %c: raise λ⁰ above %g, or switch the guard on",
				s.Name(), s.Penalty, "ab"[side], weight/float64(n))
		}
	}
	return s, p, nil
}

// start returns Ψ⁰ under the settings of s.
func (s EPPRMGD) start(r *solverRun) (*point.Point, error) {
	x, err := s.startingDesign(r)
	if err != nil {
		return nil, err
	}
	if s.FilterLength != 0 && r.assessor.Free.Has(point.Filters) {
		for t := range x.F.Rows {
			point.ScaleTo(x.F.Row(t), s.FilterLength*s.FilterLength)
		}
	}
	if s.LevelsAtMinima {
		r.assessor.Forward(x, point.All)
		x.Levels = r.assessor.Minima()
	}
	return x, nil
}

func (s EPPRMGD) startingDesign(r *solverRun) (*point.Point, error) {
	switch {
	case s.From != nil:
		if err := s.From.checkLevels(); err != nil {
			return nil, fmt.Errorf("start: %w", err)
		}
		x, err := r.problem.space.retracted(&s.From.Design)
		if err == nil {
			x.Levels = [2]float64{s.From.A, s.From.B}
		}
		return x, err
	case s.RandomStart:
		return r.problem.randomStart(), nil
	}
	return r.problem.candidate(r.assessor, 0), nil
}

func (s EPPRMGD) optimize(ctx context.Context, r *solverRun, x point.Joint, free point.Blocks) error {
	d := newDescent(s, r, x[0].Clone(), free)
	for ok := true; ok; _, ok = d.Step() {
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	x[0].Copy(d.x)
	return nil
}

// alternation runs all of Algorithm 2 on each block in each sweep, with fewer inner iterations. W gets
// half of the joint solver's iterations, and each array's polarizations a quarter.
func (s EPPRMGD) alternation(*solverRun) (int, map[point.Blocks]optimizer) {
	const sweeps = 10
	beams, array := s, s
	beams.Steps, array.Steps = ceilDiv(s.Steps, 2*sweeps), ceilDiv(s.Steps, 4*sweeps)
	return sweeps, map[point.Blocks]optimizer{point.Beams: beams, point.Tx: array, point.Rx: array}
}

// brief starts with a large penalty parameter, because its initial point already serves every user and target.
func (s EPPRMGD) brief() optimizer {
	s.Rounds, s.Steps, s.Penalty = min(s.Rounds, 4), ceilDiv(s.Steps, 3), max(s.Penalty, 1)
	return s
}
