package isac

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"example.com/polarisac/isac/internal/kernel"
)

// ALM solves the problem to a KKT point. The receive filters are eliminated in closed form, the
// minima are handled by a method of multipliers on the logarithms of the ratios, and each round
// is minimized by preconditioned L-BFGS on the manifold. A zero field takes its default.
type ALM struct {
	Starts    int     `json:"starts"`    // seeded starts, each the leader of four candidates; 1
	Rounds    int     `json:"rounds"`    // updates of the multipliers, at most; 200
	Steps     int     `json:"steps"`     // L-BFGS iterations a round, at most; 50
	Tolerance float64 `json:"tolerance"` // on the KKT residual; 3e-5

	From     *Design  `json:"-"` // replaces the first start; retracted, and with switched-off users back on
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
	return solve(ctx, p, s, &ascent{settings: s}, s.Observer, s.Starts, func(j *job, index int) (*iterate, error) {
		if index == 0 && s.From != nil {
			return j.revivedIterate(s.From)
		}
		return s.screenedStart(ctx, p, j, index)
	})
}

// revivedIterate returns d on the manifold, with a little of the usual start's beam for each user
// who is 60 dB worse off than there. Such a beam has next to no gradient, and would stay off.
func (j *job) revivedIterate(d *Design) (*iterate, error) {
	x, err := j.feasibleIterate(d)
	if err != nil || j.goal.weights[userSide] == 0 && j.goal.Kind != KindFloor {
		return x, err
	}
	steered := j.clone(x)
	j.steer(steered)
	j.forwardFiltered(steered, allBlocks)
	usual := slices.Clone(j.ratios[userSide])
	j.forward(x, allBlocks)
	for k, sinr := range j.ratios[userSide] {
		if beam := x.w.Row(k); sinr < 1e-6*usual[k] {
			kernel.Combine(beam, 1, beam, 0.3, steered.w.Row(k), beam)
			normalize(x.w.Flat())
		}
	}
	return x, nil
}

// screenedStart races a few random candidates over two rounds and returns the leader. Local optima
// differ by tenths of a dB, and a candidate shows early where it is going.
func (s ALM) screenedStart(ctx context.Context, p *Problem, j *job, index int) (*iterate, error) {
	const candidates = 4
	s.Rounds = min(s.Rounds, 2)
	var leader *iterate
	var lowest float64
	for i := range candidates {
		x, heat := j.candidate(p.seed, index*candidates+i), newJob(j.evaluator, j.goal, nil)
		if err := heat.run(ctx, &ascent{settings: s}, p.scheme, x); err != nil {
			return nil, err
		}
		if merit := heat.rounds[len(heat.rounds)-1].Merit; leader == nil || merit < lowest {
			leader, lowest = x, merit
		}
	}
	return leader, nil
}

// An ascent is the method of multipliers.
type ascent struct {
	settings ALM
	shared   *augmented // in block ascent, so that each block starts from the last multipliers
}

func (a *ascent) optimize(ctx context.Context, j *job, x *iterate, free blocks) error {
	merit, wanted := a.shared, a.settings.Tolerance
	if merit == nil {
		merit = newAugmented(j.goal, j.ratios, 0.5)
	}
	inner := newQuasiNewton(j, merit, x, free&^blockF)
	tolerance, mark, waited := 1e-2, huge, 0
	for range a.settings.Rounds {
		steps, err := inner.minimize(ctx, tolerance, a.settings.Steps)
		if err != nil {
			return err
		}
		slackness, violation := merit.gaps()
		j.record(Round{Steps: steps, Merit: merit.value, Violation: violation, GradientNorm: inner.gradientNorm,
			StepSize: inner.lastStep, Penalty: 1 / merit.mu, Smoothing: merit.mu}, inner.x)
		if max(inner.gradientNorm, slackness) <= wanted && j.goal.shortfall(j.ratios) == 0 || inner.failures >= 10 {
			break
		}
		merit.update()
		// Multipliers can cycle on a problem that is not convex. If the slackness has not halved
		// in three rounds, and the inner loop is not to blame, stiffen the merit.
		if waited++; slackness < max(mark/2, inner.gradientNorm/10, wanted) {
			mark, waited = slackness, 0
		} else if waited == 3 {
			merit.mu, mark, waited = max(merit.mu/2, 1e-3), slackness, 0
		}
		tolerance = max(wanted, min(0.7*tolerance, 0.6*slackness))
	}
	x.copy(inner.x)
	return nil
}

// alternation deals the joint budget out in short runs. The merit is softer than the joint one,
// because block ascent sticks at sharp corners.
func (a *ascent) alternation(j *job) (int, map[blocks]method) {
	const rounds, steps = 4, 10
	block := &ascent{ALM{Rounds: rounds, Steps: steps, Tolerance: a.settings.Tolerance}, newAugmented(j.goal, j.ratios, 2)}
	return ceilDiv(a.settings.Rounds*a.settings.Steps, 3*rounds*steps), map[blocks]method{blockW: block, blockTx: block, blockRx: block}
}
