package figure

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac/experiment"
)

// SweepConvergence draws the minima and the violation (40) after each outer round, averaged
// over the trials, like the paper's Figure 3. It ends where 95% of the trials have. The sweep must
// have kept its Rounds.
func SweepConvergence(r *experiment.Results, a experiment.Average) *Figure {
	if err := checkSweep(r, a); err != nil {
		return &Figure{err: err}
	}
	if !r.Sweep.Rounds {
		return &Figure{err: fmt.Errorf("sweep %q kept no rounds; set its field Rounds", r.Sweep.Name)}
	}
	panels := []Panel{roundPanel("min SINR (dB)"), roundPanel("min SCNR (dB)"), roundPanel(`Mean violation $V_{\max}$`)}
	panels[0].Title, panels[1].Title, panels[2].Title = "(a) Users", solverAndTrials(r)+", "+a.Label()+"\n(a) Targets", strings.TrimSpace(olderNumerics(r)+"\n(b) Constraints")
	panels[2].Y.Log, panels[2].Rules = true, []Rule{{At: 1e-6, Label: `$V_{\max} = 10^{-6}$`}}
	last := usualRounds(r)
	for i, point := range r.Series {
		var name []string
		if len(r.Methods()) > 1 || r.Sweep.Setting == "" {
			name = append(name, point.Method.Label)
		}
		if r.Sweep.Setting != "" {
			name = append(name, settingAt(r, point.X))
		}
		curves := slices.Repeat([]Series{{Label: strings.Join(name, ", "), Style: Palette(i)}}, len(panels))
		rounds := point.Rounds(a)
		for _, round := range rounds[:min(len(rounds), last)] {
			for j, e := range []experiment.Estimate{round.SINR, round.SCNR, round.MeanViolation} {
				curves[j].add(float64(round.Round), e)
			}
		}
		for j := range panels {
			panels[j].Series = append(panels[j].Series, curves[j])
		}
	}
	return &Figure{Panels: panels, Legend: LegendAbove}
}

// usualRounds returns the number of rounds within which 95% of the trials end.
func usualRounds(r *experiment.Results) int {
	lengths := []int{0}
	for _, s := range r.Series {
		for _, trial := range s.Trials {
			lengths = append(lengths, len(trial.Rounds))
		}
	}
	slices.Sort(lengths)
	return lengths[len(lengths)*95/100]
}
