package isac

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
)

// ErrInfeasible matches, through [errors.Is], every error which says that a solver found no feasible
// design: an [UnreachableError], or the error about a user-defined constraint. The problem is not
// convex, so such an error does not prove that no feasible design exists.
var ErrInfeasible = errors.New("no feasible design was found")

// UnreachableError reports that a solver found no design that reaches the minimum SINR of [SINRFloor],
// or the minima of [LeastPower]. For a joint problem, the best values are those of the worst subcarrier.
type UnreachableError struct {
	WantDB float64 // the minimum SINR
	BestDB float64 // the min SINR of the best design found; under SINRFloor that design ignores sensing

	ShortfallDB float64 // by how much the best design misses the minima

	// Power is true for the objective LeastPower. The best design is then the one, with at most the
	// power P, whose smaller margin over the two minima is largest. The best value of a side that is
	// absent is +Inf.
	Power                  bool
	WantSCNRdB, BestSCNRdB float64
}

func (e *UnreachableError) Error() string {
	down := func(dB float64) float64 { return math.Floor(dB*1e4) / 1e4 }
	if !e.Power {
		return fmt.Sprintf("a min SINR of %g dB is not reachable; the best found is %.4f dB", e.WantDB, down(e.BestDB))
	}
	var wanted, found []string
	for side, ratio := range [2]string{"SINR", "SCNR"} {
		if want, best := [2]float64{e.WantDB, e.WantSCNRdB}[side], [2]float64{e.BestDB, e.BestSCNRdB}[side]; !math.IsInf(best, 1) {
			wanted, found = append(wanted, fmt.Sprintf("%s ≥ %g dB", ratio, want)), append(found, fmt.Sprintf("a min %s of %.4f dB", ratio, down(best)))
		}
	}
	return fmt.Sprintf("%s is not reachable within the power limit; the best design found is %.4g dB short, with %s",
		strings.Join(wanted, " with "), e.ShortfallDB, strings.Join(found, " and "))
}

// Is reports whether target is [ErrInfeasible].
func (e *UnreachableError) Is(target error) bool { return target == ErrInfeasible }

// A violatedConstraint reports that no design was found that meets a user-defined constraint.
type violatedConstraint struct {
	name  string
	value float64
}

func (e violatedConstraint) Error() string {
	return fmt.Sprintf("no design was found that meets %s; the nearest has %.4g where at most 0 is allowed", e.name, e.value)
}

func (violatedConstraint) Is(target error) bool { return target == ErrInfeasible }

// infeasibility returns the error for the last point of a run, or nil if the certificate would accept
// that point as feasible. bestSINR is the highest min SINR of any start.
func (r *solverRun) infeasibility(bestSINR float64) error {
	p := r.problem
	s, violation := r.all.Worst(func(a *assess.Assessor) float64 {
		worst, _ := a.Violation()
		return worst
	})
	if a := r.all.Parts[s]; violation > KKTTolerance {
		_, i := a.Violation()
		return p.onSubcarrier(s, violatedConstraint{p.variant.functionName(a.Changes.Terms + i), a.Constraints[i]})
	}
	s, shortfall := r.all.Worst((*assess.Assessor).FloorShortfall)
	if shortfall == 0 {
		return nil
	}
	o, ratios := p.objective, r.all.Parts[s].WeightedRatios
	e := &UnreachableError{WantDB: o.MinSINRdB, BestDB: DB(bestSINR), ShortfallDB: o.MinSINRdB - DB(bestSINR)}
	if o.Kind == KindPower {
		e = &UnreachableError{WantDB: o.MinSINRdB, BestDB: DB(num.Least(ratios[evaluate.UserSide])), ShortfallDB: shortfall,
			Power: true, WantSCNRdB: o.MinSCNRdB, BestSCNRdB: DB(num.Least(ratios[evaluate.TargetSide]))}
	}
	return p.onSubcarrier(s, e)
}
