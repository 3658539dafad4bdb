package isac

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/leastpower"
)

// beamTolerance is the fraction by which a design's power may exceed the bound, and still count as
// optimal: 0.1%, or 0.004 dB.
const beamTolerance = 1e-3

// BeamBound says how much better any transmit beamformer could be than that of a design, when the
// design's polarizations and receive filters are held. It is the dual of the semidefinite relaxation of
//
//	minimize ‖W‖²  subject to  SINRₖ ≥ γ for every user,  SCNRₜ ≥ η for every target.
//
// The minima γ and η are the design's own min SINR and min SCNR. Under the objective [LeastPower] they
// are the required minima, if the design reaches them. With the weights of a [Variant], each SINR and
// SCNR is divided by its weight. For a robust design, the noise grows with ‖W‖² as it does in the design.
//
// The bound says nothing about other polarizations or filters. It also does not say whether another
// balance of the two minima would be better for the objective.
type BeamBound struct {
	Power float64 // ‖W‖² of the design, in watts

	// LeastPower is the power, in watts, below which no beamformer reaches both minima. It is the value
	// of a dual point whose feasibility was verified, with a margin for rounding.
	LeastPower float64

	// Gap is how much higher than LeastPower, in watts, the optimum of the relaxation may be. It is about
	// 1e-6 of LeastPower. It is larger where an SINR or SCNR above 50 dB leaves few significant digits.
	Gap float64

	// Attainable reports that some beamformer reaches the optimum of the relaxation. This is true with
	// at least ⌊√T⌋ radar streams, and also with users and at most two targets. Otherwise LeastPower is
	// still a lower bound, but it may not be tight.
	Attainable bool

	// UserPowers and TargetPowers split LeastPower by the dual variables: they hold the watts that the
	// constraint of each user and of each target accounts for.
	UserPowers, TargetPowers []float64

	// Omitted names the parts of the problem that the relaxation leaves out: an antenna limit,
	// user-defined terms or user-defined constraints. LeastPower is then still a lower bound, but it need
	// not be attainable. A beamformer that meets it has the least power, but need not be the best for
	// the objective.
	Omitted string

	weighted bool
	required bool // the minima are those that the objective LeastPower requires
}

// Optimal reports whether the beamformer is proven globally optimal, to 0.1% of the power.
func (b BeamBound) Optimal() bool { return b.LeastPower >= (1-beamTolerance)*b.Power }

// HeadroomDB returns Power over LeastPower, in dB. Another beamformer could save at most this much
// power, or raise both minima together by at most this much. It is +Inf if both minima are zero.
func (b BeamBound) HeadroomDB() float64 {
	if b.LeastPower == 0 {
		return math.Inf(1)
	}
	return max(0, DB(b.Power/b.LeastPower))
}

// Verdict says in words what the bound proves.
func (b BeamBound) Verdict() string {
	const held = "with these polarizations and filters"
	minima, gain, proven, caveat := "the same ", "raise both minima by", "Globally optimal beamformer", ""
	if b.required {
		minima, gain = "the required ", "lower the power by"
	}
	if b.weighted {
		minima += "weighted "
	}
	minima += "minima"
	if b.Omitted != "" {
		proven, caveat = "Beamformer of least power", " The bound leaves out "+b.Omitted
	}
	switch {
	case b.LeastPower == 0:
		return "Nothing to prove: the minima are zero, and reaching them takes no power."
	case b.Optimal():
		if caveat != "" {
			caveat += ", so it does not prove that the beamformer is optimal for the objective."
		}
		return fmt.Sprintf("%s: %s, no beamformer reaches %s with less than %#.6g W, and this one sends %#.6g W.%s", proven, held, minima, b.LeastPower, b.Power, caveat)
	}
	bound := fmt.Sprintf("%s, %s need at least %.4g W, and this beamformer sends %.4g W. Another could %s at most %.3g dB",
		held, minima, b.LeastPower, b.Power, gain, b.HeadroomDB())
	switch {
	case caveat != "":
		return "Undecided: " + bound + "." + caveat + ", so that beamformer may be infeasible, or no better for the objective."
	case b.LeastPower+b.Gap >= (1-beamTolerance)*b.Power:
		return "Undecided: " + bound + ". The bound is not accurate enough to tell whether one does."
	case !b.Attainable:
		return "Undecided: " + bound + ". With so few radar streams, the relaxation may not be tight."
	}
	return "Not optimal: " + bound + ". A beamformer that needs less power exists."
}

// BeamBound returns a lower bound on the power with which any transmit beamformer reaches the two
// minima, for the polarizations and filters of d. The design may come from anywhere, and need not use
// the power P. For a joint result, call it on each of [Result.Subcarriers].
func (p *Problem) BeamBound(ctx context.Context, d *Design) (BeamBound, error) {
	if err := p.requireOneChannel(); err != nil {
		return BeamBound{}, fmt.Errorf("beam bound: %w", err)
	}
	if err := p.beamBoundSize().Check(); err != nil {
		return BeamBound{}, fmt.Errorf("beam bound: %w", err)
	}
	metrics, err := p.Metrics(d)
	if err != nil {
		return BeamBound{}, err
	}
	// The relaxation has K+T constraints. So it has a solution with one beam for each user and a radar
	// covariance whose rank r has r² ≤ T. Without that covariance, the users' ranks have Σ(r²−1) ≤ T.
	k, t, v := p.scenario.Users, p.scenario.Targets, p.variant
	rank := min(int(math.Sqrt(float64(t))), d.W.Rows)
	b := BeamBound{Power: d.W.SquaredNorm(), Attainable: !v.mayLeavePower() && (d.W.Cols-k >= rank || k > 0 && t <= 2),
		Omitted: omittedFromBound(v), weighted: len(v.UserWeights)+len(v.TargetWeights) > 0}
	minima := [2]float64{weightedMinimum(metrics.SINR, v.UserWeights), weightedMinimum(metrics.SCNR, v.TargetWeights)}
	if o := p.objective; o.Kind == KindPower && min(DB(minima[0])-o.MinSINRdB, DB(minima[1])-o.MinSCNRdB) >= -KKTTolerance*num.DBPerLog {
		minima, b.required = [2]float64{min(minima[0], num.FromDB(o.MinSINRdB)), min(minima[1], num.FromDB(o.MinSCNRdB))}, true
	}
	if err := p.solveBeamBound(ctx, &b, d, minima); err != nil {
		return BeamBound{}, fmt.Errorf("beam bound: %w", err)
	}
	return b, nil
}

// solveBeamBound fills in the dual point of b and its value.
//
// Let the noise be σᵢ² + vᵢ‖W‖², where v is zero unless the design is robust. Any dual point y shows
// that ‖W‖² ≥ Σ yᵢγᵢ(σᵢ² + vᵢ‖W‖²), and so ‖W‖² ≥ Σ yγσ² / (1 − Σ yγv). The best y is the one for the
// noise at the least power, so the dual is solved again at each new bound until the bound settles.
func (p *Problem) solveBeamBound(ctx context.Context, b *BeamBound, d *Design, minima [2]float64) error {
	const mostRepeats, settled = 30, 1e-5
	k, noise, power := p.scenario.Users, p.noisePowers(), b.Power
	robust := slices.ContainsFunc(noise, func(n noisePower) bool { return n.perWatt > 0 })
	for repeat := 1; ; repeat++ {
		links := p.beamLinks(d, minima, noise, power)
		dual, err := leastpower.Solve(ctx, links[:k], links[k:])
		if err != nil {
			return err
		}
		watts, rest := make([]float64, len(links)), 1.0 // yγσ², and 1 − Σ yγv
		for i, link := range links {
			perNoise := b.Power * dual.Multipliers[i] * link.Level / noise[i].at(power)
			watts[i], rest = perNoise*noise[i].fixed, rest-float64(perNoise*noise[i].perWatt)
		}
		b.LeastPower, b.Gap, b.UserPowers, b.TargetPowers = 0, b.Power*dual.Gap/rest, watts[:k:k], watts[k:]
		for i := range watts {
			watts[i] /= rest
			b.LeastPower += watts[i]
		}
		change := math.Abs(b.LeastPower - power)
		if !robust || change <= float64(settled*power)+b.Gap {
			return nil
		}
		if repeat == mostRepeats {
			b.Gap = b.Power - b.LeastPower
			return nil
		}
		power = b.LeastPower
	}
}

// beamBoundSize returns the size of the relaxation. The rows of an echo of rank r span r dimensions.
func (p *Problem) beamBoundSize() leastpower.Size {
	s := p.scenario
	size := leastpower.Size{Users: s.Users, Targets: s.Targets, Rows: s.Users + s.Targets*(s.Targets+s.Clutter), Length: p.space.tx.Chains()}
	size.Span = min(size.Length, s.Users+min(s.Targets, p.channel.EchoRank())*(s.Targets+s.Clutter))
	return size
}

func omittedFromBound(v *Variant) string {
	var omitted []string
	for i, has := range []bool{v.AntennaPowerDBm != nil, len(v.Terms) > 0, len(v.Constraints) > 0} {
		if has {
			omitted = append(omitted, [...]string{"the antenna limit", "the user-defined terms", "the user-defined constraints"}[i])
		}
	}
	return strings.Join(omitted, " and ")
}

// weightAt returns weights[i]. No weights means that all are 1.
func weightAt(weights []float64, i int) float64 {
	if len(weights) == 0 {
		return 1
	}
	return weights[i]
}

// weightedMinimum returns the smallest ratios[i]/weights[i], or +Inf if there is none.
func weightedMinimum(ratios, weights []float64) float64 {
	least := math.Inf(1)
	for i, ratio := range ratios {
		least = min(least, ratio/weightAt(weights, i))
	}
	return least
}

// beamLinks returns the constraint of each user and then of each target: the rows pₖᵀHₖPtx or
// fₜᴴPrxᵀG_qPtx, and the SINR or SCNR to reach. The rows are scaled so that the power of d is 1, and
// so that the noise at the given transmit power is 1.
func (p *Problem) beamLinks(d *Design, minima [2]float64, noise []noisePower, power float64) []leastpower.Link {
	s, channel, unit := p.scenario, p.effectiveChannel(d), d.W.SquaredNorm()
	amplitude := func(link int) float64 { return math.Sqrt(unit / noise[link].at(power)) }
	links, filters := make([]leastpower.Link, len(noise)), make([][]complex128, s.Targets)
	for k := range s.Users {
		links[k] = leastpower.Link{Rows: [][]complex128{scaleVector(channel.user(k), amplitude(k))}, Level: minima[0] * weightAt(p.variant.UserWeights, k)}
	}
	targets := links[s.Users:]
	for t := range targets {
		f := d.F.Col(t)
		targets[t].Level, filters[t] = minima[1]*weightAt(p.variant.TargetWeights, t), scaleVector(f.Data, amplitude(s.Users+t)/f.Norm())
	}
	for q := 0; q < s.Targets+s.Clutter && s.Targets > 0; q++ {
		for t, row := range channel.filteredEcho(q, filters) {
			targets[t].Rows = append(targets[t].Rows, row)
		}
	}
	for t, target := range targets { // the wanted echo comes first
		target.Rows[0], target.Rows[t] = target.Rows[t], target.Rows[0]
	}
	return links
}
