package isac

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/assess"
	"example.com/polarisac/isac/internal/evaluate"
	"example.com/polarisac/isac/internal/num"
)

// Warnings returns what to know before using the design, each with the alternative: that it is
// not feasible or no KKT point, that the powers do not suit the channel, or that it starves users
// or targets.
func (r *Result) Warnings() []string {
	var warnings []string
	switch {
	case r.Status == Diverged:
		warnings = append(warnings, "The run diverged: φ is unbounded below while λK < 1−ρ or λT < ρ. Switch the guard on, or raise λ⁰.")
	case r.Certificate.Infeasibility > KKTTolerance:
		warnings = append(warnings, "The design is not feasible: "+r.brokenConstraint()+".")
	case r.Status == Stalled:
		warnings = append(warnings, fmt.Sprintf("The design is short of a KKT point (residual %.2g). %s", r.Certificate.Residual, r.stallAdvice()))
	}
	if ratios := slices.Concat(r.SINR, r.SCNR); len(ratios) > 0 && slices.Max(ratios) < 1e-4 {
		warnings = append(warnings, "Every ratio is below −40 dB. If the channel includes path loss, set the noise to match, such as −90 dBm.")
	}
	if len(r.StarvedUsers) > 0 {
		warnings = append(warnings, fmt.Sprintf("Starved %s: min SINR is %.1f dB. %s", numbered("user", r.StarvedUsers), r.MinSINRdB(), r.starvationAdvice(evaluate.UserSide)))
	}
	if len(r.StarvedTargets) > 0 {
		warnings = append(warnings, fmt.Sprintf("Starved %s: min SCNR is %.1f dB. %s", numbered("target", r.StarvedTargets), r.MinSCNRdB(), r.starvationAdvice(evaluate.TargetSide)))
	}
	return warnings
}

func (r *Result) brokenConstraint() string {
	d, objective := r.Design, r.Problem.objective
	if power, budget := num.Energy(d.W.Data), Watts(r.Problem.scenario.PowerDBm); math.Abs(power/budget-1) > KKTTolerance {
		return fmt.Sprintf("‖W‖² is %.5g W, and P is %.5g W", power, budget)
	}
	for group, all := range [][]Polarization{d.Ptx, d.Prx, d.Pu} {
		for i, p := range all {
			if norm := math.Sqrt(p.dot(p)); math.Abs(norm-1) > KKTTolerance {
				return fmt.Sprintf("row %d of %s has the norm %.5g, not 1", i+1, [...]string{"Ptx", "Prx", "Pu"}[group], norm)
			}
		}
	}
	return fmt.Sprintf("min SINR is %.3f dB, below the floor of %g dB", r.MinSINRdB(), objective.MinSINRdB)
}

func (r *Result) stallAdvice() string {
	switch _, converging := r.Solver.(ALM); {
	case r.Problem.scheme.Alternate:
		return "Block ascent slows down where the blocks are coupled; the joint scheme pr with the solver alm goes on."
	case converging:
		return "More rounds, steps or starts may get there."
	}
	if r.Solver != nil && r.Solver.Name() == EPLBFGS().Name() {
		return "ep-lbfgs mostly ends a few tenths of a dB from one; the solver alm is made to reach it."
	}
	return "The solver alm is made to reach one."
}

func (r *Result) starvationAdvice(side int) string {
	switch g := r.Problem.goal(); {
	case g.Kind == assess.SumRate:
		return "A sum rate gives up weak links; the max-min scheme pr does not."
	case g.Kind == assess.Floor:
		return "Move the SINR floor, or use the db objective, which balances both sides."
	case g.Weights[side] == 0:
		return "They have no weight: choose ρ between 0 and 1, or an SINR floor."
	case g.Kind == assess.Linear && r.Problem.scenario.Users > 0 && r.Problem.scenario.Targets > 0:
		return "The linear objective can give up one side for the other: use the db objective with the solver ep-lbfgs or alm, or an SINR floor."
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
