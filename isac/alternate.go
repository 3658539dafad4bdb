package isac

import (
	"context"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/kernel"
)

// alternate is block ascent: the users' polarizations and F in closed form, then W, Ptx and Prx
// in turn by the method. A move that would lower the objective is not made. Each sweep is a Round.
func (j *job) alternate(ctx context.Context, m method, x *iterate) error {
	sweeps, forBlock := m.alternation(j)
	trial := j.clone(x)
	j.forward(x, allBlocks)
	score := j.goal.score(j.ratios)
	// keep takes the trial, with its best filters, unless it is worse than x.
	keep := func() {
		j.forwardFiltered(trial, allBlocks)
		if now := j.goal.score(j.ratios); now >= score {
			x.copy(trial)
			score = now
		}
		trial.copy(x)
	}
	var history []float64
	for range sweeps {
		var sweep Round
		for _, block := range []blocks{blockW, blockTx, blockRx} {
			if !j.free.has(block) || block == blockRx && j.targets == 0 {
				continue
			}
			if j.free.has(blockUsers) && j.users > 0 {
				j.downlink.bestPolarizations(trial)
			}
			keep()
			inner := newJob(j.evaluator, j.goal, nil)
			trial.levels = j.goal.tightLevels(j.ratios)
			if err := forBlock[block].optimize(ctx, inner, trial, block); err != nil {
				return err
			}
			inner.settle(trial)
			keep()
			last := inner.rounds[len(inner.rounds)-1]
			last.Steps = sweep.Steps + len(inner.steps)
			sweep = last
		}
		j.forward(x, allBlocks)
		j.record(sweep, x)
		if history = append(history, score); j.goal.levelledOff(history) {
			break
		}
	}
	return nil
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// tightLevels returns the a and b of (16) that belong to the ratios: their minima.
func (g goal) tightLevels(ratios perSide) (levels [2]float64) {
	for side := range ratios {
		if len(ratios[side]) > 0 {
			levels[side], _ = g.inUnits(least(ratios[side]))
		}
	}
	return levels
}

// levelledOff reports whether the last five sweeps together gained less than 0.1%.
func (g goal) levelledOff(scores []float64) bool {
	const sweeps, gain = 5, 1e-3
	if len(scores) <= sweeps {
		return false
	}
	now, before := scores[len(scores)-1], scores[len(scores)-1-sweeps]
	if g.Kind == KindDecibel || g.Kind == KindFloor {
		return now-before <= gain*dBPerLog
	}
	return now-before <= gain*now
}

// bestPolarizations gives each user the real unit p that maximizes its SINR, pᵀAp / pᵀBp, with
// A = Re(sₖsₖᴴ), B = I + Σⱼ≠ₖ Re(sⱼsⱼᴴ), and sⱼ what its two branches get of stream j.
func (d *downlink) bestPolarizations(x *iterate) {
	pu := x.polarization[userGroup]
	var others [2]kernel.Mat
	var own [2][]complex128
	for branch := range 2 {
		var only Polarization
		only[branch] = 1
		for k := range d.users {
			pu.set(k, only)
		}
		d.forward(x, allBlocks)
		others[branch], own[branch] = kernel.NewMat(d.streams, d.users), slices.Clone(d.own)
		kernel.Copy(&others[branch], &d.y)
	}
	hh, hv, vv := kernel.Vector(d.users), kernel.Vector(d.users), kernel.Vector(d.users)
	kernel.DotColumns(hh, &others[0], &others[0])
	kernel.DotColumns(hv, &others[0], &others[1])
	kernel.DotColumns(vv, &others[1], &others[1])
	for k := range d.users {
		// With B = LLᵀ, p is L⁻ᵀ times the leading eigenvector of L⁻¹AL⁻ᵀ.
		l00 := math.Sqrt(1 + hh[k])
		l10 := hv[k] / l00
		l11 := math.Sqrt(1 + max(0, vv[k]-l10*l10))
		h := scaled(own[0][k], 1/l00)
		v := scaled(own[1][k]-scaled(h, l10), 1/l11)
		first, second := leading2(abs2(h), abs2(v), complex(real(h)*real(v)+imag(h)*imag(v), 0))
		pv := real(second) / l11
		pu.set(k, Polarized(math.Atan2(pv, (real(first)-l10*pv)/l00)))
	}
}
