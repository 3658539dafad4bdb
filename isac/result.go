package isac

import (
	"errors"
	"fmt"

	"example.com/polarisac/isac/internal/numeric/num"
)

// Status says how a solve ended. It follows the [Certificate], not the solver's own opinion.
type Status string

// The ways a solve ends.
const (
	Converged Status = "converged" // the design is a KKT point
	Stalled   Status = "stalled"   // the solver stopped at a design that can still be improved
	Diverged  Status = "diverged"  // a or b ran away, because φ was unbounded below
)

// Round is the state at the end of an outer iteration. For an alternating scheme it is a sweep,
// and the solver's own quantities are those of the sweep's last block.
type Round struct {
	Round       int // from 1
	Steps       int // inner iterations in this round
	Evaluations int // of the objective, so far

	Objective            float64 // as Result.Value
	MinSINRdB, MinSCNRdB float64

	Merit        float64 // what the round minimized: φ, or ALM's augmented Lagrangian
	Violation    float64 // V_max of (40); for ALM, the same on the logarithms of the ratios
	GradientNorm float64 // of the merit, at the end of the round
	StepSize     float64 // the last τ
	Penalty      float64 // λ in this round; for ALM, 1/μ
	Smoothing    float64 // μ in this round
}

// Step is one inner iteration.
type Step struct {
	Round        int     // from 1
	Backtracks   int     // trials before the one taken
	Merit        float64 // after the step
	GradientNorm float64 // before the step
	StepSize     float64 // τ; 0 if the line search found none, which ends the round
}

// Result is a design with its settings, its ratios and the way there.
type Result struct {
	Problem *Problem // with the objective that was used
	Solver  Solver   // with its defaults filled in
	Design  *Design
	Metrics

	Value       float64 // of the objective: linear, in dB, or in nats for a sum rate
	Status      Status
	Certificate Certificate

	Evaluations int     // of the objective, over all starts, line-search trials included
	Rounds      []Round // of the best start
	Steps       []Step  // of the best start; none for an alternating scheme

	// The users and targets, counted from 0, whose ratio is below 0 dB and more than 10 dB below
	// what an equal share of the power would give them if they were alone.
	StarvedUsers, StarvedTargets []int

	Scored bool // whether the design was made for another channel or problem, and only evaluated on this one
}

// ScoreOn evaluates the design, unchanged, on another channel of the same sizes: the true one, say,
// of a design made on an estimate. The scheme, the objective and the variant stay. The ratios, the
// value and the certificate are those on c, and the trace is that of the solve.
func (r *Result) ScoreOn(c *Channel) (*Result, error) {
	if r == nil || r.Problem == nil || r.Problem.space == nil {
		return nil, errors.New("the result is empty: it must come from a solver or Problem.NewResult")
	}
	from := r.Problem
	p, err := NewProblem(from.scenario, c, WithScheme(from.scheme), WithObjective(from.objective), WithSeed(from.seed), WithVariant(*from.variant))
	if err != nil {
		return nil, err
	}
	scored, err := p.NewResult(r.Solver, r.Design)
	if err != nil {
		return nil, fmt.Errorf("the design does not fit this channel: %w", err)
	}
	scored.Evaluations, scored.Rounds, scored.Steps, scored.Scored = r.Evaluations, r.Rounds, r.Steps, true
	return scored, nil
}

// NewResult evaluates and certifies a design that s produced. Evaluations and the trace are left
// for s to fill in.
func (p *Problem) NewResult(s Solver, d *Design) (*Result, error) {
	if s == nil {
		return nil, errors.New("the solver is nil")
	}
	p, err := p.preferring(Linear())
	if err != nil {
		return nil, err
	}
	r := &Result{Problem: p, Solver: s, Status: Stalled}
	a, _, err := p.evaluate(d)
	if err != nil {
		return nil, err
	}
	if r.Certificate, err = p.Certify(d); err != nil {
		return nil, err
	}
	if r.Certificate.Holds() {
		r.Status = Converged
	}
	r.Design, r.Metrics, r.Value = d.Clone(), metricsOf(a.Evaluator), a.Objective()
	r.StarvedUsers, r.StarvedTargets = p.starved(r.Metrics)
	return r, nil
}

// starved takes a quarter of ‖channel‖² as the gain of being alone: the mean over the four pairs
// of polarizations.
func (p *Problem) starved(m Metrics) (users, targets []int) {
	s := p.scenario
	share := 1 / float64(s.Users+s.Targets)
	if limit := p.variant.AntennaPowerDBm; limit != nil {
		share *= min(1, float64(p.space.tx.Antennas)*num.FromDB(*limit-s.PowerDBm))
	}
	if p.channel.Polarized() {
		share /= 4
	}
	for k, sinr := range m.SINR {
		if sinr < min(1, share*num.Energy(p.channel.h[k].Data)*num.FromDB(s.PowerDBm-s.UserNoiseDBm-10)) {
			users = append(users, k)
		}
	}
	for t, scnr := range m.SCNR {
		if scnr < min(1, share*p.channel.echoEnergy(t)*num.FromDB(s.PowerDBm-s.RadarNoiseDBm-10)) {
			targets = append(targets, t)
		}
	}
	return users, targets
}
