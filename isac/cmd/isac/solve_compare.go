package main

import (
	"context"
	"fmt"
	"io"

	"example.com/polarisac/isac"
)

// comparisonBudget bounds the multiply-adds of a comparison, to about a second on vector kernels.
// It counts work, not time, so that a report does not depend on the machine's load.
const comparisonBudget = 4e8

// printComparison says what alm reaches where the printed method has stalled or starved a link.
// It says nothing if that would take long.
func printComparison(ctx context.Context, w io.Writer, r *isac.Result) error {
	starved := len(r.StarvedUsers)+len(r.StarvedTargets) > 0
	if r.Solver.Name() != (isac.EPPRMGD{}).Name() || r.Status == isac.Converged && !starved {
		return nil
	}
	p := r.Problem
	if s := p.Scenario(); p.Objective().Kind == isac.KindLinear && s.Users > 0 && s.Targets > 0 {
		var err error // the optimum of the linear objective gives up a side
		if p, err = p.With(isac.WithObjective(isac.Decibel())); err != nil {
			return err
		}
	}
	const evaluations = 1000 // what alm typically takes
	if evaluations*evaluationCost(p) > comparisonBudget {
		return nil
	}
	better, err := isac.ALM{}.Solve(ctx, p)
	if err != nil {
		return ctx.Err() // a floor that alm misses is no error of the solve that met it
	}
	var minima string
	if len(better.SINR) > 0 {
		minima += fmt.Sprintf(", min SINR %.2f dB (%+.2f)", better.MinSINRdB(), better.MinSINRdB()-r.MinSINRdB())
	}
	if len(better.SCNR) > 0 {
		minima += fmt.Sprintf(", min SCNR %.2f dB (%+.2f)", better.MinSCNRdB(), better.MinSCNRdB()-r.MinSCNRdB())
	}
	objective := ""
	if p.Objective() != r.Problem.Objective() && !p.Scheme().SumRate {
		objective = " --objective db"
	}
	_, err = fmt.Fprintf(w, "%-12s --solver alm%s on this channel: %s%s\n", "Compare", objective, better.Status, minima)
	return err
}

// evaluationCost estimates the complex multiply-adds of one evaluation: every stream to every user
// and through every echo.
func evaluationCost(p *isac.Problem) float64 {
	s := p.Scenario()
	chains, _ := p.RFChains()
	return float64(chains) * float64(s.Users+s.RadarStreams) * float64(s.Users+2*(s.Targets+s.Clutter))
}
