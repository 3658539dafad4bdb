package nb

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/figure"
)

// GapsFigure compares the gaps between schemes with the paper's. It has one row for each gap whose
// size the paper gives at one operating point, and in each row one marker for each solver among the
// findings. The findings must all be of one average. It fails the cell if they hold no such gap.
func GapsFigure(findings []experiment.Finding) *figure.Figure {
	gaps := slices.DeleteFunc(slices.Clone(findings), func(f experiment.Finding) bool {
		return !f.Sized || f.Cases != 1 || f.PaperRange[0] <= 0 || f.Ours.N == 0
	})
	if len(gaps) == 0 || slices.ContainsFunc(gaps, func(f experiment.Finding) bool { return f.Average != gaps[0].Average }) {
		Check(errors.New("the figure of gaps needs findings on gaps between schemes, all of one average"))
	}
	x := figure.Axis{}
	var solvers, described []string
	for _, f := range gaps {
		x.Min, x.Max = min(x.Min, math.Floor(f.Ours.Value)-1.5), max(x.Max, math.Ceil(max(f.Ours.Value, f.PaperRange[0]))+3.5)
		if !slices.Contains(solvers, f.Solver) {
			objective := "the two minima in dB"
			if f.Solver == (isac.EPPRMGD{}).Name() {
				objective = "the paper's objective (15)"
			}
			solvers, described = append(solvers, f.Solver), append(described, fmt.Sprintf("%s maximizes %s, on %d channel realizations", f.Solver, objective, f.Ours.N))
		}
	}
	result := &figure.Figure{Columns: 1, Width: figure.TwoColumns, Height: 1.4, Legend: figure.LegendAbove,
		Caption: fmt.Sprintf("Gaps between the schemes, in the paper and under each solver (%s, with paired 95%% confidence intervals). "+
			"A gap is reproduced if its marker lies in the grey range and its interval lies above zero.\nThe solver %s.\n"+
			"The paper does not specify WOP-FB, PR-WOFB or the angle of FP-FB, so those rows depend on our assumptions.",
			gaps[0].Average.Label(), strings.Join(described, "; "))}
	for _, m := range []experiment.Metric{experiment.SINR, experiment.SCNR} {
		x.Label = "Gap in " + m.Label() + " (dB)"
		if panel := gapsPanel(gaps, m.Label()+": ", solvers, x); len(panel.Y.Ticks) > 0 {
			result.Panels = append(result.Panels, panel)
			result.Height += 0.27 * float64(len(panel.Y.Ticks))
		}
	}
	return result
}

// gapsPanel draws the gaps whose text has the prefix, from top to bottom.
func gapsPanel(gaps []experiment.Finding, prefix string, solvers []string, x figure.Axis) figure.Panel {
	p := figure.Panel{X: x, Rules: []figure.Rule{{Vertical: true}}}
	paper := figure.Series{Label: "The paper", Kind: figure.Points, Style: figure.Style{Color: figure.Black, Marker: figure.Asterisk}}
	ours := make([]figure.Series, len(solvers))
	for i, solver := range solvers {
		ours[i] = figure.Series{Label: solver, Kind: figure.Points, Style: figure.Palette(i)}
	}
	var rows []string
	for _, f := range gaps {
		text, ok := strings.CutPrefix(f.Text, prefix)
		if !ok {
			continue
		}
		if !slices.Contains(rows, text) {
			y, low, high := -float64(len(rows)), f.Accepted[0], min(f.Accepted[1], x.Max)
			rows, p.Y.Ticks, p.Y.TickLabels = append(rows, text), append(p.Y.Ticks, y), append(p.Y.TickLabels, withSchemeLabels(text))
			paper.X, paper.Y = append(paper.X, f.PaperRange[0]), append(paper.Y, y)
			p.Shapes = append(p.Shapes, figure.Polygon([]float64{low, high, high, low}, []float64{y - 0.42, y - 0.42, y + 0.42, y + 0.42},
				figure.LightGrey, figure.Style{Dash: figure.NoLine}))
		}
		i := slices.Index(solvers, f.Solver)
		y := -float64(slices.Index(rows, text)) + 0.72*(0.5-(float64(i)+0.5)/float64(len(solvers)))
		ours[i].X, ours[i].Y = append(ours[i].X, f.Ours.Value), append(ours[i].Y, y)
		p.Series = append(p.Series, figure.Series{X: []float64{max(f.Ours.Low, x.Min), min(f.Ours.High, x.Max)}, Y: []float64{y, y},
			Style: figure.Style{Color: ours[i].Style.Color, Marker: figure.NoMarker}})
	}
	p.Y.Min, p.Y.Max = 0.4-float64(len(rows)), 0.6
	nothing := []float64{math.NaN()} // this series only puts the grey range in the legend
	accepted := figure.Series{Label: "Counts as reproduced", X: []float64{0}, Y: nothing, Low: nothing, High: nothing,
		Style: figure.Style{Color: figure.Grey, Dash: figure.NoLine}}
	p.Series = append(append(p.Series, accepted, paper), ours...)
	return p
}

// withSchemeLabels replaces the short name of each scheme in a claim by its name in the paper.
func withSchemeLabels(text string) string {
	words := strings.Fields(text)
	for i, word := range words {
		if scheme, err := isac.SchemeByName(word); err == nil {
			words[i] = scheme.Label
		}
	}
	text = strings.Join(words, " ")
	if rest, ok := strings.CutPrefix(text, "larger of "); ok { // on two lines
		return "larger of " + strings.Replace(rest, " and ", " and\n", 1)
	}
	return text
}
