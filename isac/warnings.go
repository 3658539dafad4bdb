package isac

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
)

// Warnings returns the texts of [Result.Diagnose].
func (r *Result) Warnings() []string { return r.Diagnose().Texts() }

// Diagnose returns what to know before using the design: that it is infeasible or not a KKT point,
// that the powers do not suit the channel, or that it starves users or targets. A warning names the
// cause where it is known, and a remedy where one can help. A design that is only scored gets no
// advice, and need not be a KKT point.
func (r *Result) Diagnose() (warnings Warnings) {
	if r == nil || r.Problem == nil {
		return nil
	}
	warn := func(kind WarningKind, format string, args ...any) {
		warnings = append(warnings, Warning{kind, fmt.Sprintf(format, args...)})
	}
	switch {
	case r.Status == Diverged:
		warn(WarnDiverged, "The run diverged: φ is unbounded below while λK < 1−ρ or λT < ρ. Switch the guard on, or raise λ⁰.")
	case r.Certificate.Infeasibility > KKTTolerance:
		warn(WarnInfeasible, "The design is not feasible: %s.", r.brokenConstraint())
	case r.Status == Stalled && !r.Scored:
		warn(WarnNotConverged, "The design is short of a KKT point (residual %.2g). %s", r.Certificate.Residual, r.stallAdvice())
	}
	if ratios := slices.Concat(r.SINR, r.SCNR); len(ratios) > 0 && DB(slices.Max(ratios)) < WeakSignalDB {
		warn(WarnWeakSignal, "Every SINR and SCNR is below −%d dB. If the channel includes path loss, set the noise to match, such as −90 dBm.", -WeakSignalDB)
	}
	if len(r.StarvedUsers) > 0 {
		warn(WarnStarvedUsers, "Starved %s: min SINR is %.1f dB.%s", numbered("user", r.StarvedUsers), r.MinSINRdB(), r.starvationAdvice(evaluate.UserSide))
	}
	if len(r.StarvedTargets) > 0 {
		warn(WarnStarvedTargets, "Starved %s: min SCNR is %.1f dB.%s", numbered("target", r.StarvedTargets), r.MinSCNRdB(), r.starvationAdvice(evaluate.TargetSide))
	}
	return warnings
}

func (r *Result) brokenConstraint() string {
	a, _, err := r.Problem.evaluate(r.Design)
	if err != nil {
		return err.Error()
	}
	_, what := r.Problem.worstMiss(r.Design, a)
	return what()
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
	if r.Scored {
		return ""
	}
	return " " + r.starvationCause(side)
}

func (r *Result) starvationCause(side int) string {
	switch g := r.Problem.goal(); {
	case g.Kind == assess.SumRate:
		return "A sum rate gives up weak links; the max-min scheme pr does not."
	case g.Kind == assess.Floor:
		return "Move the SINR floor, or use the db objective, which balances both sides."
	case g.SideWeights[side] == 0:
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
