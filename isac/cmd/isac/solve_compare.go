package main

import (
	"context"
	"fmt"
	"io"

	"example.com/polarisac/isac"
)

// comparisonBudget is the most multiply-adds that a comparison may take: about one second with vector
// kernels. It counts work and not time, so that a report does not depend on the machine's load.
const comparisonBudget = 4e8

// printComparison says what alm reaches, if the paper's method has stalled or has starved a user or
// a target. It prints nothing if the second solve would take long.
func printComparison(ctx context.Context, w io.Writer, job *solveJob, r *isac.Result) error {
	starved := len(r.StarvedUsers)+len(r.StarvedTargets) > 0
	if r.Solver.Name() != (isac.EPPRMGD{}).Name() || job.heldOn != "" || job.solved.Status == isac.Converged && !starved {
		return nil
	}
	p := job.solved.Problem
	if s := p.Scenario(); p.Objective().Kind == isac.KindLinear && s.Users > 0 && s.Targets > 0 {
		var err error // The optimum of the linear objective sacrifices either the users or the targets.
		if p, err = p.With(isac.WithObjective(isac.Decibel())); err != nil {
			return err
		}
	}
	if expectedEvaluations(p)*evaluationCost(p) > comparisonBudget {
		return nil
	}
	better, err := isac.ALM{}.Solve(ctx, p)
	if err != nil {
		return ctx.Err() // If alm misses an SINR constraint, the solve that met it has still succeeded.
	}
	status := string(better.Status)
	if better, err = job.score(ctx, better); err != nil {
		return err
	}
	if job.knownAs != "" {
		status += " on " + job.knownAs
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
	_, err = fmt.Fprintf(w, "%-12s --solver alm%s on this channel: %s%s\n", "Compare", objective, status, minima)
	return err
}

// expectedEvaluations estimates how many evaluations alm needs for p. At the default size it needs
// about 1000. It needs three times as many for alternating optimization, for quantized polarizations
// and under an antenna power limit, and more at a high SNR.
func expectedEvaluations(p *isac.Problem) float64 {
	evaluations := 1000.0
	for _, slow := range []bool{p.Scheme().Alternate, p.Scheme().PolarizationBits > 0, p.Variant().AntennaPowerDBm != nil} {
		if slow {
			evaluations *= 3
		}
	}
	const moderateGainDB = 30 // The paper's defaults have about 28 dB.
	return evaluations * (1 + max(0, p.ChannelGainDB()-moderateGainDB)/5)
}

// evaluationCost estimates the complex multiply-adds of one evaluation. Each stream passes through
// each user's channel and each echo's factors. Echoes of high rank add the factorization for the filters.
func evaluationCost(p *isac.Problem) float64 {
	s := p.Scenario()
	tx, rx := p.RFChains()
	rank, echoes, streams := float64(p.Channel().EchoRank()), float64(s.Targets+s.Clutter), float64(s.Users+s.RadarStreams)
	if s.Targets == 0 {
		echoes = 0
	}
	cost := float64(tx) * streams * (float64(s.Users) + rank*echoes)
	if size := min(float64(rx), rank*echoes); rank > 2 {
		cost += size * size * size / 3
	}
	return cost
}
