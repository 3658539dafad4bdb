package isac

import (
	"context"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// alternate is block ascent on a single channel. It sets the users' polarizations and F in closed form,
// and gives W, Ptx and Prx in turn to the optimizer. It rejects a move that would lower the objective.
// Each sweep over the blocks is one Round.
func (r *solverRun) alternate(ctx context.Context, o optimizer, x point.Joint) error {
	sweeps, forBlock := o.alternation(r)
	trial := x.Clone()
	r.all.Forward(x)
	score := r.all.Score()
	// keep takes the trial, with its best filters, unless it is worse than x.
	keep := func() {
		r.all.ForwardFiltered(trial)
		if now := r.all.Score(); now >= score {
			x.Copy(trial)
			score = now
		}
		trial.Copy(x)
	}
	var history []float64
	for range sweeps {
		var sweep Round
		for _, block := range []point.Blocks{point.Beams, point.Tx, point.Rx} {
			if !r.assessor.Free.Has(block) || block == point.Rx && r.assessor.Shape.Targets == 0 {
				continue
			}
			if r.assessor.Free.Has(point.Users) && r.problem.scenario.Users > 0 {
				r.assessor.Evaluator.BestUserPolarizations(trial[0])
			}
			keep()
			inner := r.aside()
			trial[0].Levels = r.assessor.Minima()
			if err := forBlock[block].optimize(ctx, inner, trial, block); err != nil {
				return err
			}
			inner.settle(trial)
			keep()
			last := inner.rounds[len(inner.rounds)-1]
			last.Steps = sweep.Steps + len(inner.steps)
			sweep = last
		}
		r.all.Forward(x)
		r.record(sweep, x...)
		if history = append(history, score); levelledOff(history, r.assessor.Goal.InDB()) {
			break
		}
	}
	return nil
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// levelledOff reports whether the last five sweeps together gained less than 0.1%.
func levelledOff(scores []float64, inDB bool) bool {
	const sweeps, gain = 5, 1e-3
	if len(scores) <= sweeps {
		return false
	}
	now, before := scores[len(scores)-1], scores[len(scores)-1-sweeps]
	if inDB {
		return now-before <= gain*num.DBPerLog
	}
	return now-before <= gain*now
}
