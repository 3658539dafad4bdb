package isac

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/solve/leastpower"
)

// beamTolerance is the share of a design's power that its beams may be above the bound and still
// count as optimal: 0.1%, or 0.004 dB.
const beamTolerance = 1e-3

// BeamBound says how much better any beams could do than a design's, with its polarizations and
// filters held. It is the dual of the semidefinite relaxation of
//
//	minimize ‖W‖²  subject to  SINRₖ ≥ the design's min SINR,  SCNRₜ ≥ the design's min SCNR.
//
// With a [Variant]'s weights, each ratio is taken over its weight. The bound says nothing on other
// polarizations or filters, nor on whether another balance of the two minima would suit the
// objective better.
type BeamBound struct {
	Power float64 // ‖W‖² of the design, in watts

	// LeastPower is the power, in watts, below which no beams reach both minima. It is the value of
	// a dual point whose feasibility was verified, with a margin for rounding.
	LeastPower float64

	// Gap is how much higher, in watts, the relaxation's optimum may be than LeastPower. It is about
	// 1e-6 of it, and more where ratios beyond 50 dB leave few digits.
	Gap float64

	// Attainable tells that some beams do reach the relaxation's optimum. That is so with at least
	// ⌊√T⌋ radar streams, and with users and at most two targets. Otherwise LeastPower is still a
	// bound, but may be out of reach.
	Attainable bool

	// The dual point: the watts of LeastPower that each user and each target accounts for.
	UserPowers, TargetPowers []float64

	// Omitted names what the problem has and the relaxation leaves out: an antenna limit, own terms or
	// own constraints. LeastPower is then still a bound, but need not be attainable, and beams that
	// meet it have the least power without having to be the best for the objective.
	Omitted string

	weighted bool
}

// Optimal reports whether the beams are proven globally optimal, to 0.1% of the power: no others of
// the same power raise both minima.
func (b BeamBound) Optimal() bool { return b.LeastPower >= (1-beamTolerance)*b.Power }

// HeadroomDB returns the most, in dB, by which other beams of the same power could raise both
// minima at once. It is +Inf if both are zero.
func (b BeamBound) HeadroomDB() float64 {
	if b.LeastPower == 0 {
		return math.Inf(1)
	}
	return max(0, DB(b.Power/b.LeastPower))
}

// Verdict says in words what the bound proves.
func (b BeamBound) Verdict() string {
	const held = "with these polarizations and filters"
	minima, proven, caveat := "minima", "Globally optimal beams", ""
	if b.weighted {
		minima = "weighted minima"
	}
	if b.Omitted != "" {
		proven, caveat = "Beams of least power", " The bound leaves out "+b.Omitted
	}
	switch {
	case b.LeastPower == 0:
		return "Nothing to prove: the minima are zero, and reaching them takes no power."
	case b.Optimal():
		if caveat != "" {
			caveat += ", and proves no more than that."
		}
		return fmt.Sprintf("%s: %s, no beams reach the same %s with less than %#.6g W, and these send %#.6g W.%s", proven, held, minima, b.LeastPower, b.Power, caveat)
	}
	bound := fmt.Sprintf("%s, the same %s need at least %.4g W of the %.4g W sent, so other beams could raise them together by at most %.3g dB",
		held, minima, b.LeastPower, b.Power, b.HeadroomDB())
	switch {
	case caveat != "":
		return "Undecided: " + bound + "." + caveat + ", so such beams may not be allowed, or no better."
	case b.LeastPower+b.Gap >= (1-beamTolerance)*b.Power:
		return "Undecided: " + bound + ". The bound is not accurate enough to tell whether any do."
	case !b.Attainable:
		return "Undecided: " + bound + ". With so few radar streams, the relaxation may promise more than any beams can do."
	}
	return "Not optimal: " + bound + ". Beams that need less power exist."
}

// BeamBound bounds from below the power with which any beams reach the two minima of d, for its
// polarizations and filters. The design may come from anywhere, and need not use the power P.
func (p *Problem) BeamBound(ctx context.Context, d *Design) (BeamBound, error) {
	metrics, err := p.Metrics(d)
	if err != nil {
		return BeamBound{}, err
	}
	c := p.Channel()
	k, t := c.Users(), c.Targets()
	if bytes := 112 * float64(k+t*(t+c.Clutter())) * float64(d.W.Rows); bytes > leastpower.MaxBytes {
		return BeamBound{}, fmt.Errorf("beam bound: it needs %.1f GiB, and the limit is 2", bytes/(1<<30))
	}
	power := d.W.SquaredNorm()
	users, targets, err := p.beamLinks(d, metrics, power)
	if err != nil {
		return BeamBound{}, err
	}
	dual, err := leastpower.Solve(ctx, users, targets)
	if err != nil {
		return BeamBound{}, fmt.Errorf("beam bound: %w", err)
	}
	watts := make([]float64, k+t)
	for i, link := range slices.Concat(users, targets) {
		watts[i] = power * dual.Multipliers[i] * link.Level
	}
	// The relaxation has K+T constraints, so it has a solution with one beam a user and a radar
	// covariance whose rank r has r² ≤ T. Without that covariance, the users' ranks have Σ(r²−1) ≤ T.
	rank, v := min(int(math.Sqrt(float64(t))), d.W.Rows), p.variant
	return BeamBound{
		Power: power, LeastPower: power * dual.Power, Gap: power * dual.Gap,
		Attainable: !v.mayLeavePower() && (d.W.Cols-k >= rank || k > 0 && t <= 2),
		UserPowers: watts[:k:k], TargetPowers: watts[k:],
		Omitted: omittedFromBound(v), weighted: len(v.UserWeights)+len(v.TargetWeights) > 0,
	}, nil
}

func omittedFromBound(v *Variant) string {
	var omitted []string
	for i, has := range []bool{v.AntennaPowerDBm != nil, len(v.Terms) > 0, len(v.Constraints) > 0} {
		if has {
			omitted = append(omitted, [...]string{"the antenna limit", "the own terms", "the own constraints"}[i])
		}
	}
	return strings.Join(omitted, " and ")
}

// weightedLevels returns wᵢ·minⱼ(ratioⱼ/wⱼ) for each link. No weights means all 1.
func weightedLevels(ratios, weights []float64) []float64 {
	if len(weights) == 0 {
		weights = slices.Repeat([]float64{1}, len(ratios))
	}
	least, levels := math.Inf(1), make([]float64, len(ratios))
	for i, ratio := range ratios {
		least = min(least, ratio/weights[i])
	}
	for i := range levels {
		levels[i] = least * weights[i]
	}
	return levels
}

// beamLinks returns what the beams of d face, in units of the noise and of the given power: the
// rows pₖᵀHₖPtx and fₜᴴPrxᵀG_qPtx, and the level that each user and target is to reach.
func (p *Problem) beamLinks(d *Design, m Metrics, power float64) (users, targets []leastpower.Link, err error) {
	s := p.Scenario()
	tx, rx := p.Elements()
	ptx, prx, pu := d.Weights()
	sinr, scnr := weightedLevels(m.SINR, p.variant.UserWeights), weightedLevels(m.SCNR, p.variant.TargetWeights)
	for k, h := range p.Channel().H() {
		row := cmat.Scale(math.Sqrt(power/Watts(s.UserNoiseDBm)), betweenChains(h, []int{0}, pu[k:k+1], tx, ptx))
		users = append(users, leastpower.Link{Rows: [][]complex128{row.Data}, Level: sinr[k]})
	}
	if len(m.SCNR) == 0 {
		return users, nil, nil
	}
	targets = make([]leastpower.Link, len(m.SCNR))
	filters := make([]cmat.Matrix, len(targets))
	for t := range targets {
		f := d.F.Col(t)
		targets[t].Level, filters[t] = scnr[t], cmat.Scale(math.Sqrt(power/Watts(s.RadarNoiseDBm))/f.Norm(), f.H())
	}
	for g, err := range p.denseEchoes() {
		if err != nil {
			return nil, nil, err
		}
		echo := betweenChains(g, rx, prx, tx, ptx)
		for t, f := range filters {
			targets[t].Rows = append(targets[t].Rows, cmat.Mul(f, echo).Data)
		}
	}
	for t, target := range targets {
		target.Rows[0], target.Rows[t] = target.Rows[t], target.Rows[0]
	}
	return users, targets, nil
}

// betweenChains returns Prxᵀ·channel·Ptx, for chains given by their antennas and polarizations.
func betweenChains(channel cmat.Matrix, rx []int, prx [][2]complex128, tx []int, ptx [][2]complex128) cmat.Matrix {
	out := cmat.New(len(rx), len(tx))
	for i, m := range rx {
		for j, n := range tx {
			var sum complex128
			for a := range 2 {
				for b := range 2 {
					sum += elementary.Mul(elementary.Mul(prx[i][a], ptx[j][b]), channel.At(2*m+a, 2*n+b))
				}
			}
			out.Set(i, j, sum)
		}
	}
	return out
}

// denseEchoes yields each G. Those of a scene are formed one at a time, since a large array's
// would not fit in memory together.
func (p *Problem) denseEchoes() iter.Seq2[cmat.Matrix, error] {
	return func(yield func(cmat.Matrix, error) bool) {
		scene, ok := p.Channel().Scene()
		if !ok {
			for _, g := range p.Channel().G() {
				if !yield(g, nil) {
					return
				}
			}
		}
		s := p.Scenario()
		s.RadarStreams = 1
		for _, path := range slices.Concat(scene.Targets, scene.Clutter) {
			alone, err := s.Channel(Scene{Targets: []Path{path}})
			if err != nil {
				yield(cmat.Matrix{}, err)
				return
			}
			if !yield(alone.G()[0], nil) {
				return
			}
		}
	}
}
