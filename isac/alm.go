package isac

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/alm"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
	"example.com/polarisac/isac/internal/solve/quasinewton"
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
	return p.solve(ctx, s, s.method(), s.Observer, s.Starts, func(r *solverRun, index int) (*point.Point, error) {
		if index == 0 && s.From != nil {
			return r.revived(s.From)
		}
		return s.continuedStart(ctx, r, index)
	})
}

// revived returns d on the manifold, with a little of the usual start's beam for each user
// who is 60 dB worse off than there. Such a beam has next to no gradient, and would stay off.
func (r *solverRun) revived(d *Design) (*point.Point, error) {
	x, err := r.problem.space.retracted(d)
	if err != nil || r.assessor.Goal.SideWeights[evaluate.UserSide] == 0 && r.assessor.Goal.Kind != assess.Floor {
		return x, err
	}
	steered := x.Clone()
	r.assessor.Evaluator.Steer(steered)
	r.assessor.ForwardFiltered(steered, point.All)
	usual := slices.Clone(r.assessor.WeightedRatios[evaluate.UserSide])
	r.assessor.Forward(x, point.All)
	for k, sinr := range r.assessor.WeightedRatios[evaluate.UserSide] {
		if beam := x.W.Row(k); sinr < 1e-6*usual[k] {
			kernel.Combine(beam, 1, beam, 0.3, steered.W.Row(k), beam)
			point.Normalize(x.Sphere)
		}
	}
	return x, nil
}

// continuedStart is screenedStart, by way of more noise where the nulls are deep. A design then
// moves along narrow, curved valleys, and its polarizations would stay near their random start. So
// they are found at about the paper's SNR, and the noise is lowered by at most 10 dB at a time.
func (s ALM) continuedStart(ctx context.Context, r *solverRun, index int) (*point.Point, error) {
	const mostDB = 10
	gain := r.problem.space.links.Gain()
	if !r.assessor.Evaluator.DeepNulls() || r.problem.scheme.Alternate {
		return s.screenedStart(ctx, r, index)
	}
	defer r.assessor.Evaluator.SetNoise(1)
	excess := DB(gain / evaluate.MildGain)
	stages := math.Ceil(excess / mostDB)
	s.Rounds, s.Tolerance = min(s.Rounds, 20), max(s.Tolerance, 1e-3)
	var x *point.Point
	for left := stages; left > 0; left-- {
		goal, noiseDB := r.assessor.Goal, excess*left/stages
		goal.FloorDB -= noiseDB // what meets the floor then still does
		r.assessor.Evaluator.SetNoise(num.FromDB(noiseDB))
		stage := r.problem.newRun(r.assessor.For(goal), nil)
		var err error
		if x == nil {
			if x, err = s.screenedStart(ctx, stage, index); err != nil {
				return nil, err
			}
		}
		merit := r.newLagrangian(stage.assessor)
		if err = stage.improve(ctx, multiplierMethod{s.method().Budget, merit}, x); err != nil {
			return nil, err
		}
		r.lastStage = merit
	}
	return x, nil
}

// screenedStart races a few random candidates over two rounds and returns the leader. Local optima
// differ by tenths of a dB, and a candidate shows early where it is going.
func (s ALM) screenedStart(ctx context.Context, r *solverRun, index int) (*point.Point, error) {
	const candidates = 4
	s.Rounds = min(s.Rounds, 2)
	var leader *point.Point
	var lowest float64
	for i := range candidates {
		x, heat := r.problem.candidate(r.assessor, index*candidates+i), r.aside()
		if err := heat.improve(ctx, s.method(), x); err != nil {
			return nil, err
		}
		if merit := heat.rounds[len(heat.rounds)-1].Merit; leader == nil || merit < lowest {
			leader, lowest = x, merit
		}
	}
	return leader, nil
}

// newLagrangian goes on from the last stage of continuedStart, if one has just ended.
func (r *solverRun) newLagrangian(a *assess.Assessor) *alm.Lagrangian {
	merit := alm.NewLagrangian(a, 0.5)
	if r.lastStage != nil {
		merit.Continue(r.lastStage)
	}
	r.lastStage = nil
	return merit
}

// A multiplierMethod is the optimizer of [ALM].
type multiplierMethod struct {
	alm.Budget
	shared *alm.Lagrangian // to go on from its multipliers, as each block does in block ascent
}

func (s ALM) method() multiplierMethod {
	return multiplierMethod{Budget: alm.Budget{Rounds: s.Rounds, Steps: s.Steps, Tolerance: s.Tolerance}}
}

func (m multiplierMethod) optimize(ctx context.Context, r *solverRun, x *point.Point, free point.Blocks) error {
	merit := m.shared
	if merit == nil {
		merit = r.newLagrangian(r.assessor)
	}
	return merit.Minimize(ctx, x, free, m.Budget, alm.Trace{
		Step: func(s quasinewton.Step) {
			r.steps = append(r.steps, Step{Round: len(r.rounds) + 1, Backtracks: s.Backtracks, Merit: s.Merit, GradientNorm: s.GradientNorm, StepSize: s.Size})
		},
		Round: func(round alm.Round, at *point.Point) {
			r.record(Round{Steps: round.Steps, Merit: round.Merit, Violation: round.Violation, GradientNorm: round.GradientNorm,
				StepSize: round.StepSize, Penalty: 1 / round.Mu, Smoothing: round.Mu}, at)
		},
	})
}

// alternation deals the joint budget out in short runs. The merit is softer than the joint one,
// because block ascent sticks at sharp corners.
func (m multiplierMethod) alternation(r *solverRun) (int, map[point.Blocks]optimizer) {
	const rounds, steps = 4, 10
	block := multiplierMethod{alm.Budget{Rounds: rounds, Steps: steps, Tolerance: m.Tolerance}, alm.NewLagrangian(r.assessor, 2)}
	return ceilDiv(m.Rounds*m.Steps, 3*rounds*steps), map[point.Blocks]optimizer{point.Beams: block, point.Tx: block, point.Rx: block}
}

func (m multiplierMethod) brief() optimizer {
	m.Rounds, m.Tolerance = min(m.Rounds, 4), max(m.Tolerance, 1e-3)
	return m
}
