package isac

import (
	"context"
	"sync/atomic"

	"example.com/polarisac/isac/internal/progress"
)

// solveApart solves a joint problem whose polarizations are all fixed or held. Its subcarriers share no
// variable, so each is an ordinary solve, and only the results need to be kept in memory.
func (s ALM) solveApart(ctx context.Context, p *Problem) (*Result, error) {
	t, meter := p.newTeam(ctx), progress.StartSolve(ctx, s.Name())
	defer t.Stop()
	defer meter.Stop()
	alone, quiet := s, progress.ShowSolves(ctx, nil, 0)
	alone.From, alone.Observer = nil, nil
	parts := make([]*Result, len(p.joint.parts))
	var evaluations atomic.Int64
	err := t.Try(func(i int) (err error) {
		if parts[i], err = alone.Solve(quiet, p.joint.parts[i]); err != nil {
			return p.onSubcarrier(i, err)
		}
		meter.Evaluated(int(evaluations.Add(int64(parts[i].Evaluations))))
		return nil
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, err
	}
	r := p.joinResults(s, parts, joinCertificates(parts))
	r.Evaluations, r.Rounds = int(evaluations.Load()), joinRounds(parts)
	for i := 0; i < len(r.Rounds) && s.Observer != nil; i++ {
		s.Observer(r.Rounds[i])
	}
	return r, nil
}

// joinRounds merges the traces of separate solves. A solve that has ended keeps its last values.
func joinRounds(parts []*Result) (rounds []Round) {
	for i, n := 0, float64(len(parts)); ; i++ {
		all, running := Round{Round: i + 1}, false
		for _, part := range parts {
			if len(part.Rounds) == 0 {
				continue
			}
			r := part.Rounds[min(i, len(part.Rounds)-1)]
			if i < len(part.Rounds) {
				all.Steps, running = max(all.Steps, r.Steps), true
			}
			all.Evaluations += r.Evaluations
			all.Objective, all.Merit = all.Objective+float64(r.Objective/n), all.Merit+float64(r.Merit/n)
			all.MinSINRdB, all.MinSCNRdB = all.MinSINRdB+float64(r.MinSINRdB/n), all.MinSCNRdB+float64(r.MinSCNRdB/n)
			all.Violation, all.GradientNorm = max(all.Violation, r.Violation), max(all.GradientNorm, r.GradientNorm)
			all.StepSize, all.Penalty = max(all.StepSize, r.StepSize), max(all.Penalty, r.Penalty)
			all.Smoothing = 1 / all.Penalty
		}
		if !running {
			return rounds
		}
		rounds = append(rounds, all)
	}
}
