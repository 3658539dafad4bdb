package experiment

import (
	"fmt"

	"example.com/polarisac/isac"
)

// The paper's statements on Figure 3.
const (
	settledRound   = 15
	lastRound      = 25
	violationLimit = 1e-6
)

// convergenceClaim makes the same comparisons for every array size of Figure 3.
func convergenceClaim(figure, text, paper string, cases func(Series, Average) []claimCase) Claim {
	return Claim{Figure: figure, Text: text, Paper: paper, Group: PapersSolver, cases: func(e *Evidence, a Average) (all []claimCase) {
		sweep := Convergence()
		for _, x := range sweep.Values {
			for _, c := range cases(e.series(sweep, "pr", x), a) {
				c.name = fmt.Sprintf("M = %g%s", x, c.name)
				all = append(all, c)
			}
		}
		return all
	}}
}

// change is the paired gap of a metric between two outer iterations, counted from 1.
func (s Series) change(m Metric, a Average, from, to int) Estimate {
	return a.gap(s.atRound(to-1, m.ofRound), s.atRound(from-1, m.ofRound))
}

func neverFalls(m Metric) Claim {
	want := above(-slackDB)
	return convergenceClaim("3a", m.Label()+" never falls: each outer iteration, every M", want.String(), func(s Series, a Average) (cases []claimCase) {
		for round := 2; round <= lastRound; round++ {
			cases = append(cases, claimCase{fmt.Sprintf(", iteration %d", round), s.change(m, a, round-1, round), want})
		}
		return cases
	})
}

func settles(m Metric) Claim {
	want := target{inside, -slackDB, slackDB}
	text := fmt.Sprintf("%s has settled: change after outer iteration %d, every M", m.Label(), settledRound)
	return convergenceClaim("3a", text, fmt.Sprintf("within %g dB", slackDB), func(s Series, a Average) []claimCase {
		return []claimCase{{"", s.change(m, a, settledRound, max(s.roundCount(), settledRound)), want}}
	})
}

func feasible() Claim {
	return shareClaim("3b", fmt.Sprintf("trials with V_max under 1e-6 by outer iteration %d, every M", lastRound), func(t Trial) bool {
		return len(t.Rounds) > 0 && t.Rounds[min(lastRound, len(t.Rounds))-1].Violation < violationLimit
	})
}

func reachesKKT() Claim {
	return shareClaim("3", "trials that end at a KKT point (residual ≤ 1e-4), every M", func(t Trial) bool {
		return t.KKTResidual <= isac.KKTTolerance
	})
}

// shareClaim is a claim about single runs. A failed trial counts against it.
func shareClaim(figure, text string, holds func(Trial) bool) Claim {
	return convergenceClaim(figure, text, fmt.Sprintf("over %g%%", requiredShare), func(s Series, _ Average) []claimCase {
		hits := 0
		for _, t := range s.Trials {
			if holds(t) {
				hits++
			}
		}
		return []claimCase{{"", share(hits, len(s.Trials)), above(requiredShare)}}
	})
}
