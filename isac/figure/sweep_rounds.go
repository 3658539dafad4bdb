package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

// feasibleBelow is the paper's tolerance on the violation (40).
const feasibleBelow = 1e-6

// SweepConvergence draws the state of the trials after each outer iteration, like the paper's
// Figure 3. Its panels show the averages of both minima, the median constraint violation (40) with
// its 90% quantile, and the share of trials whose violation is below 10⁻⁶. The x axis ends where 95%
// of the trials have stopped. The sweep must have Rounds set.
func SweepConvergence(r *experiment.Results, a experiment.Average) *Figure {
	if err := checkSweep(r, a); err != nil {
		return &Figure{err: err}
	}
	if !r.Sweep.Rounds {
		return &Figure{err: fmt.Errorf("sweep %q did not keep its outer iterations; set its field Rounds", r.Sweep.Name)}
	}
	panels := []Panel{iterationPanel("min SINR (dB)"), iterationPanel("min SCNR (dB)"), iterationPanel(violationLabel),
		iterationPanel(`Trials with $V_{\max} < 10^{-6}$ (%)`)}
	panels[2].Y.Log, panels[2].Rules = true, []Rule{{At: feasibleBelow, Label: "Tolerance $10^{-6}$"}}
	panels[3].Y.Min, panels[3].Y.Max = -4, 104
	last := usualIterations(r)
	upper := Series{Label: "Largest 90% quantile", Style: Style{Color: Black, Width: shapeLine}}
	for i, point := range r.Series {
		curves := slices.Repeat([]Series{{Label: curveName(r, point), Style: Palette(i)}}, len(panels))
		for j := range curves {
			curves[j].Style.Size = 0.8
		}
		rounds := point.Rounds(a)
		for n, round := range rounds[:min(len(rounds), last)] {
			x, v := float64(round.Round), violations(point, round.Round)
			feasible, _ := slices.BinarySearch(v, feasibleBelow)
			curves[0].add(x, round.SINR)
			curves[1].add(x, round.SCNR)
			curves[2].addPoint(x, round.Violation.Value)
			curves[3].addPoint(x, 100*float64(feasible)/float64(len(point.Trials)))
			if n == len(upper.X) {
				upper.addPoint(x, 0)
			}
			upper.Y[n] = max(upper.Y[n], quantile(v, 0.9))
		}
		for j := range panels {
			panels[j].Series = append(panels[j].Series, curves[j])
		}
	}
	for n, v := range upper.Y { // a zero becomes a gap, so that only the medians are marked on the lower edge
		upper.Y[n] = cmp.Or(v, math.NaN())
	}
	panels[2].Series = append(panels[2].Series, upper)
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
	f := sweepFigure(r, "Convergence over the outer iterations", panels...)
	f.Legend, f.Height = LegendAbove, 4.4
	f.remark("(a), (b) Minimum SINR and minimum SCNR: the %s, with 95%% confidence intervals.", averageName(experiment.SINR, a))
	f.remark(`(c) The median of the constraint violation $V_{\max}$ (40). The black line is the largest of the curves' 90%% quantiles.`)
	if !slices.ContainsFunc(r.Series, func(s experiment.Series) bool { return objectiveOf(s.Method) != isac.Decibel() }) {
		f.remark(`Under this objective, $V_{\max}$ is measured on the logarithms of SINR and SCNR.`)
	}
	f.remark("(d) The share of trials whose violation is below the paper's tolerance.")
	if slices.ContainsFunc(r.Methods(), func(m experiment.Method) bool { return solverOf(m).Name() == isac.ALM{}.Name() }) {
		f.remark("The solver alm stops at its own tolerance on the KKT residual, and does not aim for that one.")
	}
	return f
}

func curveName(r *experiment.Results, point experiment.Series) string {
	var name []string
	if methods := r.Methods(); len(methods) > 1 || r.Sweep.Setting == "" {
		name = append(name, methodLabels(r)[slices.IndexFunc(methods, func(m experiment.Method) bool { return m.Name == point.Method.Name })])
	}
	if r.Sweep.Setting != "" {
		name = append(name, settingAt(r, point.X))
	}
	return strings.Join(name, ", ")
}

// violations returns the trials' V_max after an outer iteration, counted from 1, in rising order. A
// trial that stopped early keeps its last value.
func violations(s experiment.Series, iteration int) (values []float64) {
	for _, t := range s.Trials {
		if len(t.Rounds) > 0 {
			values = append(values, t.Rounds[min(iteration, len(t.Rounds))-1].Violation)
		}
	}
	slices.Sort(values)
	return values
}

// usualIterations returns the number of outer iterations within which 95% of the trials stop.
func usualIterations(r *experiment.Results) int {
	lengths := []int{0}
	for _, s := range r.Series {
		for _, trial := range s.Trials {
			lengths = append(lengths, len(trial.Rounds))
		}
	}
	slices.Sort(lengths)
	return lengths[len(lengths)*95/100]
}
