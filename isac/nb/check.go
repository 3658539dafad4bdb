package nb

import (
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/figure"
)

// Checks shows the results of package check as a table. A failed check is a row that says FAIL
// and why; the cell goes on, so that a formula can be changed and tried again.
func Checks(results ...check.Result) Item {
	rows := NewRows("equation", "held against", "error", "result", "verdict")
	for _, r := range results {
		size := missing
		if isFinite(r.Error) {
			size = fmt.Sprintf("%.1e", r.Error)
		}
		rows.Add(r.Subject, r.Against, size, r.Outcome(), r.Verdict)
	}
	return rows.Table()
}

// SlopePlot draws slope tests, a log-log panel for each result: the Taylor remainder of each
// block against the step, with markers on the window that was fitted and guides of slope 1 and 2.
// A result without curves, as from a formula that panicked, gets a panel that says so.
func SlopePlot(results ...check.Result) *figure.Figure {
	f := &figure.Figure{}
	for _, r := range results {
		f.Panels = append(f.Panels, slopePanel(r))
	}
	return f
}

func slopePanel(r check.Result) figure.Panel {
	p := figure.Panel{
		Title: r.Subject + ": " + r.Outcome(),
		X:     figure.Axis{Label: "Step $t$", Log: true, Min: 1e-14, Max: 1},
		Y:     figure.Axis{Label: "Taylor remainder", Log: true},
	}
	low, high := math.Inf(1), 0.0
	for i, c := range r.Curves {
		style := figure.Palette(i)
		line := figure.Series{Label: c.Block, Style: figure.Style{Color: style.Color, Dash: style.Dash}}
		window := figure.Series{Kind: figure.Points, Style: figure.Style{Color: style.Color, Marker: figure.Round}}
		for n, t := range c.Steps {
			remainder := c.Remainders[n]
			if remainder == 0 { // rounding happened to cancel
				continue
			}
			low, high = min(low, remainder), max(high, remainder)
			line.X, line.Y = append(line.X, t), append(line.Y, remainder)
			if c.From <= t && t <= c.To {
				window.X, window.Y = append(window.X, t), append(window.Y, remainder)
			}
		}
		p.Series = append(p.Series, line, window)
	}
	if p.Series = slices.DeleteFunc(p.Series, func(s figure.Series) bool { return len(s.X) == 0 }); len(p.Series) == 0 {
		p.Y.Min, p.Y.Max = 1e-16, 1
		p.Notes = []figure.Note{{X: 1e-7, Y: 1e-8, Text: "No remainder to draw"}}
		return p
	}
	high *= 10 // the guides run above the curves
	for i, dash := range []figure.Dash{figure.Dotted, figure.Dashed} {
		slope := float64(i + 1)
		first := max(p.X.Min, math.Pow(low/high, 1/slope))
		p.Series = append(p.Series, figure.Series{Label: fmt.Sprintf("slope %g", slope),
			X: []float64{first, 1}, Y: []float64{high * math.Pow(first, slope), high},
			Style: figure.Style{Color: figure.Grey, Dash: dash, Width: 0.6}})
	}
	return p
}
