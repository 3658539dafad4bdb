package figure

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac"
)

// Convergence draws the minima and the violation (40) after each outer round,
// like the paper's Figure 3. One result has both minima in its first panel;
// several have a panel for each, and are named by the settings they differ in.
func Convergence(results ...*isac.Result) *Figure {
	if err := checkResults(results...); err != nil {
		return &Figure{err: err}
	}
	sinr, scnr, violation := roundPanel("min SINR (dB)"), roundPanel("min SCNR (dB)"), roundPanel(`Violation $V_{\max}$`)
	violation.Y.Log, violation.Y.Min, violation.Y.Max = true, 1e-8, 1
	for i, name := range resultNames(results) {
		r := results[i]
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
	const caption = `The worst ratios and the constraint violation $V_{\max}$ after each outer round.`
	if len(results) != 1 {
		panels := slices.DeleteFunc([]Panel{sinr, scnr}, func(p Panel) bool { return len(p.Series) == 0 })
		return &Figure{Panels: append(panels, violation), Legend: LegendAbove, Caption: caption}
	}
	both := roundPanel("Worst case (dB)")
	for i, p := range []Panel{sinr, scnr} {
		for _, s := range p.Series {
			s.Label, s.Style = [...]string{"min SINR", "min SCNR"}[i], Palette(i)
			both.Series = append(both.Series, s)
		}
	}
	violation.Series[0].Style = Style{Color: Black, Marker: Diamond}
	return &Figure{Panels: []Panel{both, violation}, Caption: caption}
}

func roundPanel(label string) Panel {
	return Panel{X: Axis{Label: "Outer round"}, Y: Axis{Label: label}}
}

// checkResults refuses what no solver would return.
func checkResults(results ...*isac.Result) error {
	for i, r := range results {
		if r == nil || r.Problem == nil || r.Solver == nil {
			return fmt.Errorf("result %d is nil or empty; did its solve fail?", i+1)
		}
		if _, err := r.Problem.Metrics(r.Design); err != nil {
			return fmt.Errorf("result %d: %w", i+1, err)
		}
	}
	return nil
}

// resultNames tells results apart by the settings in which they differ, or
// failing that by number. A single result needs no name.
func resultNames(results []*isac.Result) []string {
	settings := make([][]string, len(results))
	for i, r := range results {
		p, c := r.Problem, r.Problem.Channel()
		settings[i] = []string{
			p.Scheme().Label, r.Solver.Name(), p.Objective().String(),
			fmt.Sprintf("$M = %d$", c.TxAntennas()), fmt.Sprintf("$K = %d$", c.Users()), fmt.Sprintf("$T = %d$", c.Targets()),
			fmt.Sprintf(`$\rho = %g$`, p.Scenario().Rho), fmt.Sprintf("%g dBm", p.Scenario().PowerDBm), fmt.Sprintf("seed %d", p.Seed()),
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
