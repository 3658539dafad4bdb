package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/naming"
)

const violationLabel = `Constraint violation $V_{\max}$`

// Convergence draws min SINR, min SCNR and the constraint violation (40) after each outer iteration,
// like the paper's Figure 3. One result has both minima in its first panel. Several results have a
// panel for each minimum, and the legend names the settings in which they differ. For a joint design
// over several subcarriers, a minimum is the mean in dB of the subcarriers' minima.
func Convergence(results ...*isac.Result) *Figure {
	if err := checkResults(results...); err != nil {
		return &Figure{err: err}
	}
	sinr, scnr, violation := iterationPanel("min SINR (dB)"), iterationPanel("min SCNR (dB)"), iterationPanel(violationLabel)
	violation.Y.Log, violation.Y.Min, violation.Y.Max = true, 1e-8, 1
	var solves []solve
	for i, name := range resultNames(results) {
		r := results[i]
		solves = append(solves, solveOf(r, name))
		trace := func(value func(isac.Round) float64) Series {
			s := Series{Label: name, Style: Palette(i)}
			for _, round := range r.Rounds {
				s.X, s.Y = append(s.X, float64(round.Round)), append(s.Y, value(round))
			}
			return s
		}
		if len(r.SINR) > 0 {
			sinr.Series = append(sinr.Series, trace(func(r isac.Round) float64 { return r.MinSINRdB }))
		}
		if len(r.SCNR) > 0 {
			scnr.Series = append(scnr.Series, trace(func(r isac.Round) float64 { return r.MinSCNRdB }))
		}
		violation.Series = append(violation.Series, trace(func(r isac.Round) float64 { return r.Violation }))
		// The range only grows, so that a violation of 1e-7 never looks large.
		for _, round := range r.Rounds {
			if v := round.Violation; violation.Y.shows(v) {
				violation.Y.Min, violation.Y.Max = min(violation.Y.Min, v/5), max(violation.Y.Max, 3*v)
			}
		}
	}
	f := &Figure{Caption: `Minimum SINR, minimum SCNR and the constraint violation $V_{\max}$ (40) after each outer iteration.`}
	if len(solves) > 0 {
		f.remarkOnSolves(solves)
		f.remarkOnSettings(solves)
	}
	if slices.ContainsFunc(results, func(r *isac.Result) bool { return len(r.Subcarriers) > 0 }) {
		f.remark("For a joint design, a minimum is the mean in dB of the minima on the subcarriers.")
	}
	if len(results) != 1 {
		panels := slices.DeleteFunc([]Panel{sinr, scnr}, func(p Panel) bool { return len(p.Series) == 0 })
		f.Panels, f.Legend = append(panels, violation), LegendAbove
		return f
	}
	both := iterationPanel("min SINR, min SCNR (dB)")
	for i, p := range []Panel{sinr, scnr} {
		for _, s := range p.Series {
			s.Label, s.Style = [...]string{"min SINR", "min SCNR"}[i], Palette(i)
			both.Series = append(both.Series, s)
		}
	}
	violation.Series[0].Style = Style{Color: Black, Marker: Diamond}
	f.Panels = []Panel{both, violation}
	return f
}

func iterationPanel(label string) Panel {
	return Panel{X: Axis{Label: "Outer iteration"}, Y: Axis{Label: label}}
}

// checkResults refuses what no solver would return. It accepts a joint result.
func checkResults(results ...*isac.Result) error {
	for i, r := range results {
		if r == nil || r.Problem == nil || r.Solver == nil {
			return fmt.Errorf("result %d is nil or empty; did its solve fail?", i+1)
		}
		if len(r.Subcarriers) > 0 {
			if err := checkResults(r.Subcarriers...); err != nil {
				return fmt.Errorf("result %d, among its Subcarriers: %w", i+1, err)
			}
		} else if _, err := r.Problem.Metrics(r.Design); err != nil {
			return fmt.Errorf("result %d: %w", i+1, err)
		}
	}
	return nil
}

// resultNames names results by the settings in which they differ, and numbers those that differ in
// none. A single result needs no name.
func resultNames(results []*isac.Result) []string {
	settings := make([][]string, len(results))
	for i, r := range results {
		p, c, s := r.Problem, r.Problem.Channel(), solveOf(r, "")
		settings[i] = []string{
			naming.Label(p.Scheme()), r.Solver.Name(), objectiveLabel(s.objective),
			fmt.Sprintf("$M = %d$", c.TxAntennas()), fmt.Sprintf("$K = %d$", c.Users()), fmt.Sprintf("$T = %d$", c.Targets()),
			fmt.Sprintf(`$\rho = %g$`, p.Scenario().Rho), fmt.Sprintf("%g dBm", p.Scenario().PowerDBm), fmt.Sprintf("seed %d", p.Seed()),
			fmt.Sprintf("$S = %d$", c.Subcarriers()), fmt.Sprintf("$R = %d$", max(1, p.Scenario().ArrayRows)),
			choiceLabel(cmp.Or(p.Scenario().Model, "paper")) + " model", cmp.Or(s.variantText(), "no variant"),
			[...]string{"not robust", "robust"}[count(p.Variant().Robust != isac.NMSE{})],
		}
	}
	names := make([]string, len(results))
	for i, own := range settings {
		var parts []string
		for j, setting := range own {
			if slices.ContainsFunc(settings, func(other []string) bool { return other[j] != setting }) {
				parts = append(parts, setting)
			}
		}
		twins := 0
		for _, other := range settings {
			twins += count(slices.Equal(other, own))
		}
		if twins > 1 {
			parts = append(parts, fmt.Sprintf("run %d", i+1))
		}
		names[i] = strings.Join(parts, ", ")
	}
	return names
}
