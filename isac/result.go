package isac

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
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
	if r.Metrics, err = p.Metrics(d); err != nil {
		return nil, err
	}
	if r.Certificate, err = p.Certify(d); err != nil {
		return nil, err
	}
	if r.Certificate.Holds() {
		r.Status = Converged
	}
	r.Design, r.Value = d.Clone(), p.goal().value(perSide{r.SINR, r.SCNR})
	r.StarvedUsers, r.StarvedTargets = p.starved(r.Metrics)
	return r, nil
}

// starved takes a quarter of ‖channel‖² as the gain of being alone: the mean over the four pairs
// of polarizations.
func (p *Problem) starved(m Metrics) (users, targets []int) {
	s := p.scenario
	share := 1 / float64(s.Users+s.Targets)
	if p.channel.Polarized() {
		share /= 4
	}
	for k, sinr := range m.SINR {
		if sinr < min(1, share*energy(p.channel.h[k].Data)*fromDB(s.PowerDBm-s.UserNoiseDBm-10)) {
			users = append(users, k)
		}
	}
	for t, scnr := range m.SCNR {
		if scnr < min(1, share*p.channel.echoes[t].energy()*fromDB(s.PowerDBm-s.RadarNoiseDBm-10)) {
			targets = append(targets, t)
		}
	}
	return users, targets
}

// Warnings returns what to know before using the design, each with the alternative: that it is
// no KKT point, or that it starves users or targets.
func (r *Result) Warnings() []string {
	var warnings []string
	switch r.Status {
	case Diverged:
		warnings = append(warnings, "The run diverged: φ is unbounded below while λK < 1−ρ or λT < ρ. Switch the guard on, or raise λ⁰.")
	case Stalled:
		warnings = append(warnings, fmt.Sprintf("The solver stopped short of a KKT point (residual %.2g). %s", r.Certificate.Residual, r.stallAdvice()))
	}
	if len(r.StarvedUsers) > 0 {
		warnings = append(warnings, fmt.Sprintf("Starved %s: min SINR is %.1f dB. %s", numbered("user", r.StarvedUsers), r.MinSINRdB(), r.starvationAdvice(userSide)))
	}
	if len(r.StarvedTargets) > 0 {
		warnings = append(warnings, fmt.Sprintf("Starved %s: min SCNR is %.1f dB. %s", numbered("target", r.StarvedTargets), r.MinSCNRdB(), r.starvationAdvice(targetSide)))
	}
	return warnings
}

func (r *Result) stallAdvice() string {
	switch _, converging := r.Solver.(ALM); {
	case r.Problem.scheme.Alternate:
		return "Block ascent slows down where the blocks are coupled; the joint scheme pr with the solver alm goes on."
	case converging:
		return "More rounds, steps or starts may get there."
	}
	return "The solver alm is made to reach one."
}

func (r *Result) starvationAdvice(side int) string {
	switch g := r.Problem.goal(); {
	case g.Kind == kindSumRate:
		return "A sum rate gives up weak links; the max-min scheme pr does not."
	case g.Kind == KindFloor:
		return "Move the SINR floor, or use the db objective, which balances both sides."
	case g.weights[side] == 0:
		return "They have no weight: choose ρ between 0 and 1, or an SINR floor."
	case g.Kind == KindLinear && r.Problem.scenario.Users > 0 && r.Problem.scenario.Targets > 0:
		return "The linear objective can give up one side for the other: use the db objective with the solver alm, or an SINR floor."
	case r.Status != Converged:
		return "The solver has not converged."
	}
	return "Interference, clutter or ρ limits them: try more antennas, more starts or another ρ."
}

// numbered lists indices for people: "users 1, 4".
func numbered(noun string, indices []int) string {
	numbers := make([]string, len(indices))
	for i, index := range indices {
		numbers[i] = strconv.Itoa(index + 1)
	}
	if len(indices) > 1 {
		noun += "s"
	}
	return noun + " " + strings.Join(numbers, ", ")
}
