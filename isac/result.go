package isac

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/team"
)

// Status says how a solve ended. It is decided by the [Certificate], not by the solver's stopping rule.
type Status string

// The ways a solve ends.
const (
	Converged Status = "converged" // the design is a KKT point
	Stalled   Status = "stalled"   // the solver stopped at a design that is not a KKT point
	Diverged  Status = "diverged"  // a or b grew without bound, because φ was unbounded below
)

// Round is the state at the end of an outer iteration. For an alternating scheme it is one sweep over
// the blocks, and the solver's own quantities are those of the last block. For a joint problem, the
// objective, the minima and the merit are means over the subcarriers, and the violation and the penalty
// parameter are the largest.
type Round struct {
	Round       int // the number of the outer iteration, from 1
	Steps       int // the number of its inner iterations
	Evaluations int // the number of evaluations of the objective so far

	Objective            float64 // as Result.Value
	MinSINRdB, MinSCNRdB float64

	Merit        float64 // the function that was minimized: φ, or the augmented Lagrangian of ALM
	Violation    float64 // V_max of (40); for ALM, the same on the logarithms of the ratios
	GradientNorm float64 // of the merit, at the end of the outer iteration
	StepSize     float64 // the last step size τ
	Penalty      float64 // the penalty parameter λ; for ALM, the penalty coefficient 1/μ
	Smoothing    float64 // the smoothing parameter μ
}

// Step is one inner iteration.
type Step struct {
	Round        int     // its outer iteration, from 1
	Backtracks   int     // the number of step sizes that the line search rejected
	Merit        float64 // after the step
	GradientNorm float64 // before the step
	StepSize     float64 // τ; 0 if the line search found no step, which ends the outer iteration
}

// Result is a design with its problem, its SINRs and SCNRs, its certificate and the solver's trace.
type Result struct {
	Problem *Problem // with the objective that was used
	Solver  Solver   // with its defaults filled in
	Design  *Design
	Metrics

	// Value is the objective, and larger is always better. It is linear, in dB, in nats for a sum rate, or
	// minus the transmit power in dBm for [LeastPower].
	Value       float64
	Status      Status
	Certificate Certificate

	Evaluations int     // of the objective, summed over all starts, line searches and subcarriers
	Rounds      []Round // the outer iterations of the best start
	Steps       []Step  // its inner iterations; none for an alternating scheme, or for subcarriers solved one by one

	// The starved users and targets, counted from 0. One is starved if its ratio is below 0 dB, and more
	// than 10 dB below what an equal share of the power would give it without interference.
	StarvedUsers, StarvedTargets []int

	// Terms and Constraints hold the value of each of the variant's user-defined functions, in its own
	// unit. A constraint is met if its value is at most 0. A joint result has the mean of each term over
	// the subcarriers, and the largest value of each constraint.
	Terms, Constraints []float64

	Scored bool // whether the design was made for another channel or problem, and only evaluated on this one

	// Subcarriers holds the parts of a joint result, and is nil for a single channel. Each part is an
	// ordinary result, of the subcarrier's problem with the shared polarizations held.
	//
	// In the joint result, Design has only the polarizations, and Value is the mean of the parts' values.
	// SINR and SCNR hold the mean in dB of each user and target, converted to a linear ratio.
	// A user or target counts as starved if it is starved on any subcarrier.
	Subcarriers []*Result

	// SeenSubcarriers is set by [Result.ScorePolarizationsOn]. It lists the subcarriers of this result,
	// counted from 0, that the polarizations were designed on.
	SeenSubcarriers []int

	designedOn []*Channel // other channels than the problem's that the polarizations were fitted to
	unseen     bool       // whether they were not fitted to the problem's channel
}

// PowerDBm returns the transmit power ‖W‖² in dBm. For a joint result it is the mean in dB of the
// subcarriers' powers. It is NaN for a result without a design.
func (r *Result) PowerDBm() float64 {
	designs, sum := r.Designs(), 0.0
	if len(designs) == 0 || slices.Contains(designs, nil) {
		return math.NaN()
	}
	for _, d := range designs {
		sum += float64(10*elementary.Log10(max(num.Energy(d.W.Data), 1e-300))) + 30
	}
	return sum / float64(len(designs))
}

func (r *Result) checkFilled() error {
	if r == nil || r.Problem == nil || r.Problem.space == nil {
		return errors.New("the result is empty: it must come from a solver or Problem.NewResult")
	}
	return nil
}

// ScoreOn evaluates the design, unchanged, on another channel of the same sizes. An example is the true
// channel of a design that was made on an estimate. The ratios, the value and the certificate are those
// on c, and the trace is that of the solve. The scheme, the objective and the variant stay, except that
// c is taken as exact, so [Variant.Robust] is dropped.
func (r *Result) ScoreOn(c *Channel) (*Result, error) {
	if err := r.checkFilled(); err != nil {
		return nil, err
	}
	p, err := r.Problem.on(c, r.Problem.scheme, *r.Problem.variant)
	if err != nil {
		return nil, err
	}
	if own := r.Problem.Subcarriers(); p.Subcarriers() != own {
		return nil, fmt.Errorf("the design has W and F for %d subcarriers, and the channel has %d: "+
			"use Channel.Subcarrier(s), or ScorePolarizationsOn to solve W and F again", own, p.Subcarriers())
	}
	scored, err := p.NewJointResult(r.Solver, r.Designs())
	if err != nil {
		return nil, fmt.Errorf("the design does not fit this channel: %w", err)
	}
	scored.Evaluations, scored.Rounds, scored.Steps, scored.Scored = r.Evaluations, r.Rounds, r.Steps, true
	for _, part := range scored.Subcarriers {
		part.Scored = true
	}
	scored.noteDesignChannels(r.designChannels(), r.unseen) // c may be the truth behind an estimate
	return scored, nil
}

// NewResult evaluates and certifies a design that the solver s produced. It leaves Evaluations, Rounds
// and Steps for the solver to fill in. A problem without an objective gets [Linear].
func (p *Problem) NewResult(s Solver, d *Design) (*Result, error) {
	if err := p.requireOneChannel(); err != nil {
		return nil, err
	}
	return p.NewJointResult(s, []*Design{d})
}

func (p *Problem) newResult(t *team.Team, s Solver, designs []*Design) (*Result, error) {
	if s == nil {
		return nil, errors.New("the solver is nil")
	}
	if p != nil && p.joint != nil {
		return p.newJointResult(t, s, designs)
	}
	e, err := p.evaluateAll(t, designs)
	if err != nil {
		return nil, err
	}
	p, a := e.problem, e.all.Parts[0]
	r := &Result{Problem: p, Solver: s, Design: designs[0].Clone(), Metrics: metricsOf(a.Evaluator), Value: a.Objective(),
		Terms: append([]float64(nil), a.TermValues()...), Constraints: append([]float64(nil), a.Constraints[:a.OwnConstraints()]...)}
	r.SINR, r.SCNR = slices.Clone(r.SINR), slices.Clone(r.SCNR)
	if r.Certificate, err = e.certify(); err != nil {
		return nil, err
	}
	r.Status = r.Certificate.status()
	r.StarvedUsers, r.StarvedTargets = p.starved(r.Metrics)
	return r, nil
}

// starved lists the starved users and targets. The gain of a link that is served alone is taken as
// ‖channel‖² over the number of pairs of ports. Nobody is starved by an objective that asks for no more
// than a minimum, or that does not use the ratios.
func (p *Problem) starved(m Metrics) (users, targets []int) {
	if p.objective.Kind == KindPower || p.objective.Kind == KindTerms {
		return nil, nil
	}
	s := p.scenario
	share := 1 / float64(s.Users+s.Targets)
	if limit := p.variant.AntennaPowerDBm; limit != nil {
		share *= min(1, float64(p.space.tx.Antennas)*num.FromDB(*limit-s.PowerDBm))
	}
	arrayPorts, userPorts := float64(p.channel.ArrayPorts()), float64(p.channel.UserPorts())
	for k, sinr := range m.SINR {
		if sinr < min(1, share/(arrayPorts*userPorts)*num.Energy(p.channel.h[k].Data)*num.FromDB(s.PowerDBm-s.UserNoiseDBm-10)) {
			users = append(users, k)
		}
	}
	for t, scnr := range m.SCNR {
		if scnr < min(1, share/(arrayPorts*arrayPorts)*p.channel.echoEnergy(t)*num.FromDB(s.PowerDBm-s.RadarNoiseDBm-10)) {
			targets = append(targets, t)
		}
	}
	return users, targets
}
