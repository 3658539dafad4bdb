package isac

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/solve/evaluate"
)

// Warnings returns the texts of [Result.Diagnose].
func (r *Result) Warnings() []string { return r.Diagnose().Texts() }

// Diagnose returns what to know before using the design: that it is infeasible or not a KKT point,
// that the powers do not suit the channel, or that it starves users or targets. A warning names the
// cause where it is known, and a remedy where one can help. A design that is only scored gets no
// advice, and need not be a KKT point.
func (r *Result) Diagnose() (warnings Warnings) {
	if r.checkFilled() != nil {
		return nil
	}
	warn := func(kind WarningKind, format string, args ...any) {
		warnings = append(warnings, Warning{kind, strings.TrimSpace(fmt.Sprintf(format, args...))})
	}
	switch {
	case r.Status == Diverged:
		warn(WarnDiverged, "The run diverged: φ is unbounded below while λK < 1−ρ or λT < ρ. Switch the guard on, or raise λ⁰.")
	case r.Certificate.Infeasibility > KKTTolerance:
		part, place := r.worstPart(func(part *Result) float64 { return -part.Certificate.Infeasibility })
		warn(WarnInfeasible, "The design is not feasible%s: %s.", place, part.violatedConstraint())
	case r.Status == Stalled && !r.Scored:
		warn(WarnNotConverged, "The design is not a KKT point (residual %.2g). %s", r.Certificate.Residual, r.stallAdvice())
	}
	if ratios := slices.Concat(r.SINR, r.SCNR); len(ratios) > 0 && DB(slices.Max(ratios)) < WeakSignalDB && r.Problem.objective.Kind != KindPower {
		warn(WarnWeakSignal, "Every SINR and SCNR is below −%d dB. If the channel includes path loss, set the noise to match, such as −90 dBm.", -WeakSignalDB)
	}
	if len(r.StarvedUsers) > 0 {
		part, place := r.mostStarvedPart(evaluate.UserSide)
		warn(WarnStarvedUsers, "Starved %s: min SINR is %.1f dB%s. %s", numbered("user", r.StarvedUsers), part.MinSINRdB(), place, r.starvationCause(part, evaluate.UserSide))
	}
	if len(r.StarvedTargets) > 0 {
		part, place := r.mostStarvedPart(evaluate.TargetSide)
		warn(WarnStarvedTargets, "Starved %s: min SCNR is %.1f dB%s. %s", numbered("target", r.StarvedTargets), part.MinSCNRdB(), place, r.starvationCause(part, evaluate.TargetSide))
	}
	if seen := len(r.SeenSubcarriers); seen > 0 {
		warn(WarnSeenSubcarriers, "The polarizations were designed on %d of the %d channels on which they are scored here. "+
			"This score overstates their gain on new channels.", seen, r.Problem.Subcarriers())
	}
	return warnings
}

// worstPart returns the subcarrier's result with the lowest score, and words that name the subcarrier.
// For a single channel it returns r and no words.
func (r *Result) worstPart(score func(part *Result) float64) (part *Result, place string) {
	if len(r.Subcarriers) == 0 {
		return r, ""
	}
	part = slices.MinFunc(r.Subcarriers, func(a, b *Result) int { return cmp.Compare(score(a), score(b)) })
	return part, fmt.Sprintf(" on subcarrier %d of %d", slices.Index(r.Subcarriers, part)+1, len(r.Subcarriers))
}

func (r *Result) violatedConstraint() string {
	a, _, err := r.Problem.evaluate(r.Design)
	if err != nil {
		return err.Error()
	}
	_, what := r.Problem.worstMiss(r.Design, a)
	return what()
}

// highGainDB is the [Problem.ChannelGainDB] from which ep-lbfgs can end several dB below alm. At the
// paper's sizes it is an SNR of 18 dB.
const highGainDB = 36

func (r *Result) stallAdvice() string {
	if r.Problem.scheme.Alternate {
		return "Alternating optimization converges slowly where the blocks of variables are coupled. The scheme pr with the solver alm optimizes them jointly."
	}
	const useALM = "The solver alm is designed to reach one."
	switch s := r.Solver.(type) {
	case ALM:
		if s.Tolerance > KKTTolerance && r.Certificate.Residual <= s.Tolerance {
			return fmt.Sprintf("The solver stopped at its tolerance of %g. A KKT point needs a tolerance below %g.", s.Tolerance, KKTTolerance)
		}
		return "More outer iterations (rounds) or inner iterations (steps) may reach one."
	case EPPRMGD:
		if !s.isEPLBFGS() {
			break
		}
		if r.Problem.ChannelGainDB() > highGainDB {
			return "At an SNR this high, ep-lbfgs can end several dB below the solver alm, which is designed to reach one."
		}
		return "ep-lbfgs keeps the paper's limits on the iterations, and seldom reaches one. " + useALM
	}
	return useALM
}

// numbered lists indices for people, who count from 1: "users 1, 4".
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
