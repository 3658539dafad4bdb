package isac

import (
	"cmp"
	"context"
	"fmt"

	"example.com/polarisac/isac/internal/solve/alm"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/quasinewton"
)

// ALM solves the problem to a KKT point by an augmented Lagrangian method, also called the method of
// multipliers (Hestenes 1969; on manifolds, Liu and Boumal 2020). It eliminates the receive filters in
// closed form, and writes the constraints on the logarithms of the ratios. Each outer iteration minimizes
// the augmented Lagrangian by preconditioned L-BFGS on the manifold. A zero field takes its default.
//
// It is the only solver for joint problems, [LeastPower] and [TermsOnly].
type ALM struct {
	// Starts is the number of random initializations. Each is the best of four short runs. Default: 1.
	Starts int `json:"starts"`
	// Rounds is the largest number of outer iterations, each of which updates the multipliers. Default: 200.
	Rounds int `json:"rounds"`
	// Steps is the largest number of L-BFGS iterations in one outer iteration. Default: 50.
	Steps int `json:"steps"`
	// Tolerance is the KKT residual at which the solver stops. Default: 3e-5.
	Tolerance float64 `json:"tolerance"`

	// From replaces the first start. It is normalized, and a user whose beam is almost zero gets a small
	// one. Its W and F may be empty. In a joint problem it is the start of every subcarrier, and it is not
	// used if no polarization is free.
	From *Design `json:"-"`

	Observer Observer `json:"-"`
}

// Name returns "alm".
func (ALM) Name() string { return "alm" }

// WithDefaults returns s with every zero field at its default.
func (s ALM) WithDefaults() ALM {
	s.Starts, s.Rounds, s.Steps = cmp.Or(s.Starts, 1), cmp.Or(s.Rounds, 200), cmp.Or(s.Steps, 50)
	s.Tolerance = cmp.Or(s.Tolerance, 3e-5)
	return s
}

// Validate reports the first setting that is out of range.
func (s ALM) Validate() error {
	s = s.WithDefaults()
	err := checkSettings([]setting{{"starts", &s.Starts, nil, 1, 10_000}, {"rounds", &s.Rounds, nil, 1, maxIterations},
		{"steps", &s.Steps, nil, 1, maxIterations}, {"tolerance", nil, &s.Tolerance, 1e-15, 1}})
	if err == nil {
		err = checkBudget(s.Rounds, s.Steps)
	}
	if err != nil {
		return fmt.Errorf("alm: %w", err)
	}
	return nil
}

// Solve runs each start and returns the best. A problem without an objective gets [Decibel].
// More starts never give a worse result, since the earlier ones stay the same.
func (s ALM) Solve(ctx context.Context, p *Problem) (*Result, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	p, err := p.preferring(Decibel())
	if err != nil {
		return nil, err
	}
	s = s.WithDefaults()
	if p.joint != nil && !p.sharesVariables() {
		return s.solveApart(ctx, p)
	}
	return p.solve(ctx, s, s.method(), s.Observer, s.Starts, func(index int) starter { return s.starter(ctx, index) })
}

// initialMu is the inverse of the penalty coefficient at the start.
const initialMu = 0.5

// A multiplierMethod is the optimizer of [ALM].
type multiplierMethod struct {
	budget alm.Budget
	state  *alm.Method // holds the multipliers to go on from; nil to start each run afresh
}

func (s ALM) method() multiplierMethod {
	return multiplierMethod{budget: alm.Budget{Rounds: s.Rounds, Steps: s.Steps, Tolerance: s.Tolerance}}
}

// continuing returns m, going on from the multipliers of state. That may be nil.
func (m multiplierMethod) continuing(state *alm.Method) multiplierMethod {
	m.state = state
	return m
}

func (m multiplierMethod) optimize(ctx context.Context, r *solverRun, x point.Joint, free point.Blocks) error {
	method := m.state
	if method == nil {
		method = alm.New(r.all, initialMu)
	}
	return method.Minimize(ctx, x, free, m.budget, alm.Trace{
		Step: func(s quasinewton.Step) {
			r.steps = append(r.steps, Step{Round: len(r.rounds) + 1, Backtracks: s.Backtracks, Merit: s.Merit, GradientNorm: s.GradientNorm, StepSize: s.Size})
		},
		Round: func(round alm.Round, at point.Joint) {
			r.record(Round{Steps: round.Steps, Merit: round.Merit, Violation: round.Violation, GradientNorm: round.GradientNorm,
				StepSize: round.StepSize, Penalty: 1 / round.Mu, Smoothing: round.Mu}, at...)
		},
	})
}

// alternation divides the budget into short runs, which share their multipliers. The penalty coefficient
// is smaller than usual, because block ascent stalls where the merit has sharp corners.
func (m multiplierMethod) alternation(r *solverRun) (int, map[point.Blocks]optimizer) {
	const rounds, steps = 4, 10
	block := multiplierMethod{alm.Budget{Rounds: rounds, Steps: steps, Tolerance: m.budget.Tolerance}, alm.New(r.all, 2)}
	return ceilDiv(m.budget.Rounds*m.budget.Steps, 3*rounds*steps), map[point.Blocks]optimizer{point.Beams: block, point.Tx: block, point.Rx: block}
}

func (m multiplierMethod) brief() optimizer {
	m.budget.Rounds, m.budget.Tolerance = min(m.budget.Rounds, 4), max(m.budget.Tolerance, 1e-3)
	return m
}
