package nb

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/figure"
)

// Checks shows the results of package check as a table. The row of a failed check says FAIL and
// gives the reason. The cell continues, so that you can change the formula and try again. A passed
// check shows its tolerance, not its error, because rounding errors differ between processors.
func Checks(results ...check.Result) Item {
	rows := NewRows("equation", "compared with", "result", "verdict")
	for _, r := range results {
		if r.Passed && strings.HasPrefix(r.Verdict, "correct: slope") { // the fitted slope depends on rounding errors
			r.Verdict = "correct: the remainder is of second order"
		}
		rows.Add(r.Subject, r.Against, r.Outcome(), r.Verdict)
	}
	return rows.Table()
}

// SlopePlot draws one log-log panel for each gradient check. The panel shows the Taylor remainder of
// each block against the step size, with reference lines of slope 1 and 2. It spans at most 10 decades
// and is rounded to 0.02 of a decade, so that the picture is the same on every processor. A result
// without curves, for example from a formula that panicked, gets a panel that says so.
func SlopePlot(results ...check.Result) *figure.Figure {
	f := &figure.Figure{Caption: "Error of the first-order Taylor expansion along a random direction, against the step size.\n" +
		"It has slope 2 if the gradient is right, and slope 1 if it is wrong."}
	for _, r := range results {
		f.Panels = append(f.Panels, slopePanel(r))
	}
	return f
}

func slopePanel(r check.Result) figure.Panel {
	p := figure.Panel{
		Title: r.Subject + ": " + r.Outcome(),
		X:     figure.Axis{Label: "Step size $t$", Log: true, Min: 1e-10, Max: 1},
		Y:     figure.Axis{Label: "Taylor remainder", Log: true},
	}
	low, high, top, smallestStep := math.Inf(1), 0.0, 0.0, 0.1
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
			low, high, smallestStep = min(low, remainder), max(high, remainder), min(smallestStep, t)
			line.X, line.Y = append(line.X, t), append(line.Y, remainder)
		}
		p.Series = append(p.Series, line)
	}
	if p.Series = slices.DeleteFunc(p.Series, func(s figure.Series) bool { return len(s.X) == 0 }); len(p.Series) == 0 {
		p.Y.Min, p.Y.Max = 1e-16, 1
		p.Notes = []figure.Note{{X: 1e-5, Y: 1e-8, Text: "No remainder to draw"}}
		return p
	}
	p.X.Min = math.Pow10(int(math.Floor(math.Log10(smallestStep) + 1e-9)))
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
