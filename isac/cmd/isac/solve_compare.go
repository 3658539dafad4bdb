package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"example.com/polarisac/isac"
)

// comparisonBudget bounds the multiply-adds of a comparison, to about a second on vector kernels.
// It counts work, not time, so that a report does not depend on the machine's load.
const comparisonBudget = 4e8

// printComparison says what alm reaches where the printed method has stalled or starved a link.
// It says nothing if that would take long.
func printComparison(ctx context.Context, w io.Writer, job *solveJob, r *isac.Result) error {
	starved := len(r.StarvedUsers)+len(r.StarvedTargets) > 0
	if r.Solver.Name() != (isac.EPPRMGD{}).Name() || job.solved.Status == isac.Converged && !starved {
		return nil
	}
	p := job.solved.Problem
	if s := p.Scenario(); p.Objective().Kind == isac.KindLinear && s.Users > 0 && s.Targets > 0 {
		var err error // the optimum of the linear objective gives up a side
		if p, err = p.With(isac.WithObjective(isac.Decibel())); err != nil {
			return err
		}
	}
	if expectedEvaluations(p, r.Metrics)*evaluationCost(p) > comparisonBudget {
		return nil
	}
	better, err := isac.ALM{}.Solve(ctx, p)
	if err != nil {
		return ctx.Err() // a floor that alm misses is no error of the solve that met it
	}
	status := string(better.Status)
	if better, err = job.score(better); err != nil {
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

// expectedEvaluations estimates alm's work on p, in evaluations, given what another solver reached.
// At the default size it takes about 1000, and three times as many for block ascent, for switched
// antennas or under an antenna limit. At a high SNR it takes more, and dearer ones.
func expectedEvaluations(p *isac.Problem, reached isac.Metrics) float64 {
	evaluations := 1000.0
	for _, slow := range []bool{p.Scheme().Alternate, p.Scheme().PolarizationBits > 0, p.Variant().AntennaPowerDBm != nil} {
		if slow {
			evaluations *= 3
		}
	}
	const mildDB = 30 // of a link that has the power and the array to itself; the paper's have about 28
	s, gainDB := p.Scenario(), isac.DB(slices.Max(append([]float64{1}, reached.SCNR...)))
	for _, h := range p.Channel().H() {
		gainDB = max(gainDB, isac.DB(h.SquaredNorm())+s.PowerDBm-s.UserNoiseDBm)
	}
	return evaluations * (1 + max(0, gainDB-mildDB)/5)
}

// evaluationCost estimates the complex multiply-adds of one evaluation: every stream to every user
// and through every echo's factors, and the filters' covariance where the rank is high.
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
