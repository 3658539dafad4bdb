package isac

import (
	"cmp"
	"context"
	"fmt"
)

// ALM solves the problem to a KKT point. The receive filters are eliminated in closed form, the
// minima are handled by a method of multipliers on the logarithms of the ratios, and each round
// is minimized by preconditioned L-BFGS on the manifold. A zero field takes its default.
type ALM struct {
	Starts    int     `json:"starts"`    // seeded starts, of which the best is kept; 1
	Rounds    int     `json:"rounds"`    // updates of the multipliers, at most; 60
	Steps     int     `json:"steps"`     // L-BFGS iterations a round, at most; 200
	Tolerance float64 `json:"tolerance"` // on the KKT residual; 3e-5

	From     *Design  `json:"-"` // replaces the first start; retracted to the manifold
	Observer Observer `json:"-"`
}

// Name returns "alm".
func (ALM) Name() string { return "alm" }

// WithDefaults returns s with every zero field at its default.
func (s ALM) WithDefaults() ALM {
	s.Starts, s.Rounds, s.Steps = cmp.Or(s.Starts, 1), cmp.Or(s.Rounds, 60), cmp.Or(s.Steps, int(tune("steps", 200)))
	s.Tolerance = cmp.Or(s.Tolerance, 3e-5)
	return s
}

// Validate reports the first setting that is out of range.
func (s ALM) Validate() error {
	s = s.WithDefaults()
	err := checkSettings([]setting{{"starts", &s.Starts, nil, 1, 10_000}, {"rounds", &s.Rounds, nil, 1, maxSteps},
		{"steps", &s.Steps, nil, 1, maxSteps}, {"tolerance", nil, &s.Tolerance, 1e-15, 1}})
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
	return solve(ctx, p, s, &ascent{settings: s}, s.Observer, s.Starts, func(e *evaluator, index int) (*iterate, error) {
		if index == 0 && s.From != nil {
			return e.feasibleIterate(s.From)
		}
		return e.almStart(p.seed, index), nil
	})
}

func (e *evaluator) almStart(seed uint64, index int) *iterate {
	x := e.randomPolarizations(seed, index)
	e.steer(x)
	return x
}

// An ascent is the method of multipliers.
type ascent struct {
	settings ALM
	shared   *augmented // in block ascent, so that each block starts from the last multipliers
}

func (a *ascent) optimize(ctx context.Context, j *job, x *iterate, free blocks) error {
	merit := a.shared
	if merit == nil {
		merit = newAugmented(j.goal, j.ratios, tune("mu", 2))
	}
	inner := newQuasiNewton(j, merit, x, free&^blockF)
	tolerance, lastSlackness := tune("tol0", 1e-2), huge
	for range a.settings.Rounds {
		steps, err := inner.minimize(ctx, tolerance, a.settings.Steps)
		if err != nil {
			return err
		}
		slackness, violation := merit.gaps()
		j.record(Round{Steps: steps, Merit: merit.value, Violation: violation, GradientNorm: inner.gradientNorm,
			StepSize: inner.lastStep, Penalty: 1 / merit.mu, Smoothing: merit.mu}, inner.x)
		if max(inner.gradientNorm, slackness) <= a.settings.Tolerance && j.goal.shortfall(j.ratios) == 0 {
			break
		}
		merit.update()
		if slackness > lastSlackness*tune("rate", 0.5) && slackness > a.settings.Tolerance && inner.gradientNorm <= tolerance {
			merit.mu = max(merit.mu*tune("shrink", 0.5), 1e-3)
		}
		tolerance, lastSlackness = max(a.settings.Tolerance, min(tolerance*tune("tolrate", 0.7), slackness*tune("tolslack", 0.3))), slackness
	}
	x.copy(inner.x)
	return nil
}

func (a *ascent) alternation(j *job) (int, map[blocks]method) {
	block := &ascent{settings: a.settings, shared: newAugmented(j.goal, j.ratios, tune("aomu", 2))}
	block.settings.Rounds, block.settings.Steps = int(tune("aorounds", 4)), int(tune("aosteps", 10))
	return int(tune("aosweeps", 20)), map[blocks]method{blockW: block, blockTx: block, blockRx: block}
}

var tuning = map[string]float64{}

func tune(name string, v float64) float64 {
	if t, ok := tuning[name]; ok {
		return t
	}
	return v
}
