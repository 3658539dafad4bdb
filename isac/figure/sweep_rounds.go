package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

// feasibleBelow is the paper's tolerance on the violation (40).
const feasibleBelow = 1e-6

// SweepConvergence draws the state of the trials after each outer round, like the paper's Figure 3:
// the averages of both minima, the median and upper quantiles of the violation (40), and the share of trials
// in which it is below 10⁻⁶. It ends where 95% of the trials have. The sweep must have kept its Rounds.
func SweepConvergence(r *experiment.Results, a experiment.Average) *Figure {
	if err := checkSweep(r, a); err != nil {
		return &Figure{err: err}
	}
	if !r.Sweep.Rounds {
		return &Figure{err: fmt.Errorf("sweep %q kept no rounds; set its field Rounds", r.Sweep.Name)}
	}
	panels := []Panel{roundPanel("min SINR (dB)"), roundPanel("min SCNR (dB)"), roundPanel(`Violation $V_{\max}$`), roundPanel(`Trials with $V_{\max} < 10^{-6}$ (%)`)}
	panels[2].Y.Log, panels[2].Rules = true, []Rule{{At: feasibleBelow}}
	panels[3].Y.Min, panels[3].Y.Max = -4, 104
	last := usualRounds(r)
	var quantiles []Series
	for i, point := range r.Series {
		curves := slices.Repeat([]Series{{Label: curveName(r, point), Style: Palette(i)}}, len(panels))
		thin := slices.Repeat([]Series{{Style: Style{Color: Palette(i).Color, Dash: Palette(i).Dash, Width: ruleLine}}}, 2)
		rounds := point.Rounds(a)
		for _, round := range rounds[:min(len(rounds), last)] {
			x, v := float64(round.Round), violations(point, round.Round)
			feasible, _ := slices.BinarySearch(v, feasibleBelow)
			curves[0].add(x, round.SINR)
			curves[1].add(x, round.SCNR)
			curves[2].addPoint(x, round.Violation.Value)
			curves[3].addPoint(x, 100*float64(feasible)/float64(len(point.Trials)))
			for j, share := range []float64{0.75, 0.9} {
				// A zero becomes a gap, so that only the median is marked on the lower edge.
				thin[j].addPoint(x, cmp.Or(stat.Quantile(share, stat.Empirical, v, nil), math.NaN()))
			}
		}
		for j := range panels {
			panels[j].Series = append(panels[j].Series, curves[j])
		}
		quantiles = append(quantiles, thin...)
	}
	panels[2].Series = append(panels[2].Series, quantiles...)
	y := &panels[2].Y
	y.Min, y.Max = feasibleBelow/50, math.Inf(1) // room under the rule for the marks of zero
	for _, s := range panels[2].Series {
		for _, v := range y.shown(s.Y) {
			y.Min = min(y.Min, v/3)
		}
	}
	for j := range panels {
		panels[j].X.Label += fmt.Sprintf("\n(%c)", 'a'+j)
	}
	f := sweepFigure(r, "The trials after each outer round", panels...)
	f.Legend, f.Height = LegendAbove, 4.4
	f.remark("(a), (b) The minima: %s, with 95%% intervals.", a.Label())
	f.remark(`(c) The constraint violation $V_{\max}$: its median, and as thin lines its 75%% and 90%% quantiles. The grey line is 10⁻⁶.`)
	if !slices.ContainsFunc(r.Series, func(s experiment.Series) bool { return s.Method.Objective != isac.Decibel() }) {
		f.remark(`$V_{\max}$ is measured on the logarithms of the ratios.`)
	}
	f.remark("(d) The share of trials below that line.")
	return f
}

func curveName(r *experiment.Results, point experiment.Series) string {
	var name []string
	if len(r.Methods()) > 1 || r.Sweep.Setting == "" {
		name = append(name, point.Method.Label)
	}
	if r.Sweep.Setting != "" {
		name = append(name, settingAt(r, point.X))
	}
	return strings.Join(name, ", ")
}

// violations returns the trials' V_max after a round, counted from 1, in rising order. A trial that
// stopped early keeps its last value.
func violations(s experiment.Series, round int) (values []float64) {
	for _, t := range s.Trials {
		if len(t.Rounds) > 0 {
			values = append(values, t.Rounds[min(round, len(t.Rounds))-1].Violation)
		}
	}
	slices.Sort(values)
	return values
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
