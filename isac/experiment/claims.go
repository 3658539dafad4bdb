package experiment

import (
	"fmt"
	"math"
	"slices"
)

// paperClaims lists the claims of the paper's numerical results, in its order.
// The numbers here are the paper's, in dB.
func paperClaims() []Claim {
	m := plotted{Antennas(), "M", "", map[Metric]string{SINR: "4", SCNR: "5"}}
	snr := plotted{SNR(), "SNR", " dB", map[Metric]string{SINR: "6", SCNR: "7"}}
	k := plotted{Users(), "K", "", map[Metric]string{SINR: "8"}}
	t := plotted{Targets(), "T", "", map[Metric]string{SCNR: "9"}}
	rho := plotted{Tradeoff(), "ρ", "", map[Metric]string{SINR: "10", SCNR: "10"}}
	over := func(dB float64) target { return target{sized, dB, math.Inf(1)} }
	convergence := []Claim{neverFalls(SINR), neverFalls(SCNR), settles(SINR), settles(SCNR), feasible(), reachesKKT()}
	return slices.Concat(convergence,
		m.gap(SINR, 64, "dp2", "pr", about(1.6)), m.gap(SCNR, 64, "dp2", "pr", about(2.5)),
		m.gap(SINR, 64, "pr", "dp1", about(1.4)), m.gap(SCNR, 64, "pr", "dp1", about(3.0)),
		m.overWOP(SINR, 64, about(3.7)), m.overWOP(SCNR, 64, about(7.5)),
		m.gap(SINR, 64, "pr", "fp", over(4.2)), m.gap(SCNR, 64, "pr", "fp", over(9.5)),
		m.aheadOfAO(SINR, target{sized, 1.4, 2.5}), m.aheadOfAO(SCNR, target{sized, 1.4, 2.5}),
		m.sumIsWorst(SINR, 64), m.sumIsWorst(SCNR, 64), m.sumLevel(SINR, 16, 0),
		m.trend(SINR, "rises", above(0)), m.trend(SCNR, "rises", above(0)),

		snr.gap(SINR, 14, "dp2", "pr", about(1.7)), snr.gap(SCNR, 14, "dp2", "pr", about(2.2)),
		snr.largerGap(SINR, 14, about(3.1)), snr.largerGap(SCNR, 14, about(7.2)),
		snr.aheadOfBoth(SINR, 14), snr.aheadOfBoth(SCNR, 14),
		snr.gap(SCNR, 14, "pr", "fp", about(11.0)),
		snr.aheadOfAO(SINR, target{sized, 1.0, 2.0}), snr.aheadOfAO(SCNR, target{sized, 1.0, 2.0}),
		snr.gap(SCNR, 14, "pr", "sum", about(18.0)),
		snr.trend(SINR, "rises", above(0)), snr.trend(SCNR, "rises", above(0)),

		k.gap(SINR, 32, "dp2", "pr", about(1.0)), t.gap(SCNR, 32, "dp2", "pr", about(1.5)),
		k.gap(SINR, 32, "pr", "dp1", about(1.7)), t.gap(SCNR, 32, "pr", "dp1", about(7.7)),
		k.overWOP(SINR, 32, about(3.1)), t.overWOP(SCNR, 32, about(9.2)),
		k.gap(SINR, 32, "pr", "fp", about(5.0)), t.gap(SCNR, 32, "pr", "fp", about(12.4)),
		k.aheadOfAO(SINR, above(0)), t.aheadOfAO(SCNR, above(0)),
		k.trend(SINR, "falls", below(0)), t.trend(SCNR, "falls", below(0)),

		rho.trend(SINR, "never rises", below(slackDB)), rho.trend(SCNR, "never falls", above(-slackDB)),
		rho.endToEnd(SINR, below(0)), rho.endToEnd(SCNR, above(0)),
	)
}

// String gives a target in dB as the table of claims shows it.
func (t target) String() string {
	switch {
	case t.kind == level:
		return fmt.Sprintf("near %g dB", t.low)
	case t.low == t.high:
		return fmt.Sprintf("%.1f dB", t.low)
	case math.IsInf(t.high, 1):
		return fmt.Sprintf("over %g dB", t.low)
	case math.IsInf(t.low, -1):
		return fmt.Sprintf("under %g dB", t.high)
	}
	return fmt.Sprintf("%.1f to %.1f dB", t.low, t.high)
}

// plotted is a sweep as the paper's figures show it.
type plotted struct {
	sweep        Sweep
	symbol, unit string
	figures      map[Metric]string
}

func (p plotted) at(x float64) string { return fmt.Sprintf("%s = %g%s", p.symbol, x, p.unit) }

// comparison is the gap between two series of a sweep.
type comparison struct {
	name           string
	upper, lower   string
	upperX, lowerX float64
}

// claim says that each of the comparisons meets the target. It belongs to the group [StandIns]
// if any comparison involves a method that the paper does not specify.
func (p plotted) claim(m Metric, text string, want target, comparisons ...comparison) Claim {
	group := Hardware
	if slices.ContainsFunc(comparisons, func(c comparison) bool { return isUnspecified(c.upper) || isUnspecified(c.lower) }) {
		group = StandIns
	}
	return Claim{Figure: p.figures[m], Text: m.Label() + text, Paper: want.String(), Group: group, Sized: want.kind != inside,
		cases: func(e *Evidence, a Average) (cases []claimCase) {
			for _, c := range comparisons {
				gap := Gap(e.series(p.sweep, c.upper, c.upperX), e.series(p.sweep, c.lower, c.lowerX), m, a)
				cases = append(cases, claimCase{c.name, gap, want})
			}
			return cases
		}}
}

func (p plotted) gap(m Metric, x float64, upper, lower string, want target) []Claim {
	return []Claim{p.claim(m, fmt.Sprintf(": %s − %s at %s", upper, lower, p.at(x)), want, comparison{"", upper, lower, x, x})}
}

func (p plotted) overWOP(m Metric, x float64, want target) []Claim {
	return forEachWOP(func(wop string) Claim { return p.gap(m, x, "pr", wop, want)[0] })
}

func (p plotted) aheadOfAO(m Metric, want target) []Claim {
	var comparisons []comparison
	for _, x := range p.sweep.Values {
		comparisons = append(comparisons, comparison{p.at(x), "pr", "ao", x, x})
	}
	return []Claim{p.claim(m, ": pr − ao at every "+p.symbol, want, comparisons...)}
}

func overDP1And(wop string, x float64) []comparison {
	return []comparison{{"dp1", "pr", "dp1", x, x}, {wop, "pr", wop, x, x}}
}

func (p plotted) aheadOfBoth(m Metric, x float64) []Claim {
	return forEachWOP(func(wop string) Claim {
		return p.claim(m, fmt.Sprintf(": pr ahead of both dp1 and %s at %s", wop, p.at(x)), above(0), overDP1And(wop, x)...)
	})
}

// largerGap assumes that the paper's "up to" means the larger of the two gaps.
func (p plotted) largerGap(m Metric, x float64, want target) []Claim {
	return forEachWOP(func(wop string) Claim {
		claim := p.claim(m, fmt.Sprintf(": larger of pr − dp1 and pr − %s at %s", wop, p.at(x)), want, overDP1And(wop, x)...)
		both := claim.cases
		claim.cases = func(e *Evidence, a Average) []claimCase {
			cases := both(e, a)
			if cases[1].estimate.N == 0 || cases[1].estimate.Value > cases[0].estimate.Value {
				return cases[1:]
			}
			return cases[:1]
		}
		return claim
	})
}

func (p plotted) sumIsWorst(m Metric, x float64) []Claim {
	return forEachWOP(func(wop string) Claim {
		var comparisons []comparison
		for _, scheme := range []string{"pr", "dp2", "dp1", wop, "fp", "ao"} {
			comparisons = append(comparisons, comparison{scheme, scheme, "sum", x, x})
		}
		return p.claim(m, fmt.Sprintf(": every other scheme − sum at %s, with %s", p.at(x), wop), above(0), comparisons...)
	})
}

func (p plotted) sumLevel(m Metric, x, dB float64) []Claim {
	want := target{level, dB, dB}
	return []Claim{{Figure: p.figures[m], Text: m.Label() + " of sum at " + p.at(x), Paper: want.String(), Group: StandIns, Sized: true,
		cases: func(e *Evidence, a Average) []claimCase {
			return []claimCase{{"", e.series(p.sweep, "sum", x).Estimate(m, a), want}}
		}}}
}

// everyCurve splits a statement on all curves in two claims, so that our implementation of an
// unspecified baseline does not decide the verdict on the arrays.
func (p plotted) everyCurve(m Metric, text string, want target, along func(scheme string) []comparison) []Claim {
	var arrays, methods []comparison
	for _, scheme := range p.sweep.Schemes {
		if isUnspecified(scheme.Name) {
			methods = append(methods, along(scheme.Name)...)
		} else {
			arrays = append(arrays, along(scheme.Name)...)
		}
	}
	return []Claim{p.claim(m, text+"every array", want, arrays...), p.claim(m, text+"ao and sum", want, methods...)}
}

// trend compares each point of every curve with the one before.
func (p plotted) trend(m Metric, verb string, want target) []Claim {
	return p.everyCurve(m, fmt.Sprintf(" %s with %s: each step of ", verb, p.symbol), want, func(scheme string) (steps []comparison) {
		for i, to := range p.sweep.Values[1:] {
			from := p.sweep.Values[i]
			steps = append(steps, comparison{fmt.Sprintf("%s, %g → %g", scheme, from, to), scheme, scheme, to, from})
		}
		return steps
	})
}

// endToEnd compares the two ends of every curve, so that a flat curve does not count as a trade-off.
func (p plotted) endToEnd(m Metric, want target) []Claim {
	first, last := p.sweep.Values[0], p.sweep.Values[len(p.sweep.Values)-1]
	return p.everyCurve(m, fmt.Sprintf(": change from %s to %g, ", p.at(first), last), want, func(scheme string) []comparison {
		return []comparison{{scheme, scheme, scheme, last, first}}
	})
}
