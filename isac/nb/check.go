package nb

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/figure"
)

// Checks shows the results of package check as a table. A failed check is a row that says FAIL
// and why; the cell goes on, so that a formula can be changed and tried again. A passed check
// shows its tolerance and not its error, which is rounding and differs between processors.
func Checks(results ...check.Result) Item {
	rows := NewRows("equation", "held against", "result", "verdict")
	for _, r := range results {
		if r.Passed && strings.HasPrefix(r.Verdict, "correct: slope") { // fitted next to the rounding floor
			r.Verdict = "correct: the remainder is of second order"
		}
		rows.Add(r.Subject, r.Against, r.Outcome(), r.Verdict)
	}
	return rows.Table()
}

// SlopePlot draws slope tests, a log-log panel for each result: the Taylor remainder of each
// block against the step, with guides of slope 1 and 2. A panel spans 10 decades at most and
// is rounded to 0.02 of a decade, so that the picture does not show the processor's rounding.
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
		X:     figure.Axis{Label: "Step $t$", Log: true, Min: 1e-10, Max: 1},
		Y:     figure.Axis{Label: "Taylor remainder", Log: true},
	}
	low, high, top := math.Inf(1), 0.0, 0.0
	for _, c := range r.Curves {
		top = slices.Max(append([]float64{top}, c.Remainders...))
	}
	for i, c := range r.Curves {
		style := figure.Palette(i)
		line := figure.Series{Label: c.Block, Style: figure.Style{Color: style.Color, Dash: style.Dash}}
		for n, t := range slices.Backward(c.Steps) {
			remainder := c.Remainders[n]
			if remainder <= max(1e-10*top, 10*c.Floor) {
				break
			}
			remainder = math.Pow(10, math.Round(50*math.Log10(remainder))/50)
			low, high = min(low, remainder), max(high, remainder)
			line.X, line.Y = append(line.X, t), append(line.Y, remainder)
		}
		p.Series = append(p.Series, line)
	}
	if p.Series = slices.DeleteFunc(p.Series, func(s figure.Series) bool { return len(s.X) == 0 }); len(p.Series) == 0 {
		p.Y.Min, p.Y.Max = 1e-16, 1
		p.Notes = []figure.Note{{X: 1e-5, Y: 1e-8, Text: "No remainder to draw"}}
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
