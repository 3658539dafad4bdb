package figure

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// A sheet is the rows of a CSV file, under its header.
type sheet struct {
	rows      [][]string
	omissions []string
}

func (s *sheet) encode() ([]byte, error) {
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(s.rows)
	return out.Bytes(), err
}

// csv lists every number of the figure, one point a row, at full precision.
// It includes what the picture cannot show: NaN, and values off the axes.
func (f *Figure) csv() *sheet {
	out := &sheet{rows: [][]string{{"panel", "kind", "series", "x", "y", "low", "high", "text"}}}
	for n, p := range f.Panels {
		add := func(kind, series string, cells ...string) {
			row := make([]string, len(out.rows[0]))
			copy(row, append([]string{strconv.Itoa(n + 1), kind, textCell(series)}, cells...))
			out.rows = append(out.rows, row)
		}
		list := func(kind string, j int, s Series) {
			for i := range s.X {
				var low, high, text string
				if len(s.Low) > 0 {
					low, high = numberCell(s.Low[i]), numberCell(s.High[i])
				}
				if len(s.PointLabels) > 0 {
					text = textCell(s.PointLabels[i])
				}
				add(kind, cmp.Or(s.Label, strconv.Itoa(j+1)), numberCell(s.X[i]), numberCell(s.Y[i]), low, high, text)
			}
		}
		for j, s := range p.Series {
			list([...]string{Line: "line", Points: "points", Bars: "bars"}[s.Kind], j, s)
		}
		if p.Strip != nil {
			for j, s := range p.Strip.Series {
				list("strip", j, s)
			}
		}
		for i, label := range p.X.TickLabels {
			add("category", "", numberCell(p.X.Ticks[i]), "", "", "", textCell(label))
		}
		for _, r := range p.Rules {
			if r.Vertical {
				add("rule", r.Label, numberCell(r.At))
			} else {
				add("rule", r.Label, "", numberCell(r.At))
			}
		}
		for j, s := range p.Shapes {
			for i := range s.X {
				add("shape", strconv.Itoa(j+1), numberCell(s.X[i]), numberCell(s.Y[i]))
			}
		}
		for _, note := range p.Notes {
			add("note", "", numberCell(note.X), numberCell(note.Y), "", "", textCell(note.Text))
		}
		for j, l := range p.Layers {
			if !listNumbers(l.Plotter, func(kind string, cells ...string) { add(kind, l.name(j), cells...) }) {
				what := fmt.Sprintf("%s, a %T,", l.name(j), l.Plotter)
				if _, ok := l.Plotter.(guest); ok {
					what = "a *plot.Plot"
				}
				remark := fmt.Sprintf("The .csv file leaves out %s in panel %d: it does not provide its numbers.", what, n+1)
				add("omitted", l.name(j), "", "", "", "", remark)
				out.omissions = append(out.omissions, remark)
			}
		}
	}
	if caption := f.captionText(); caption != "" {
		out.rows = append(out.rows, []string{"", "caption", "", "", "", "", "", textCell(caption)})
	}
	return out
}

// listNumbers adds a plotter's rows, from the column x on, and reports whether it knows its numbers.
func listNumbers(p plot.Plotter, add func(kind string, cells ...string)) bool {
	numbers := func(kind string, values ...float64) {
		cells := make([]string, len(values))
		for i, v := range values {
			cells[i] = numberCell(v)
		}
		add(kind, cells...)
	}
	switch p := p.(type) {
	case *plotter.Histogram:
		for _, b := range p.Bins {
			numbers("bin", (b.Min+b.Max)/2, b.Weight, b.Min, b.Max)
		}
	case *plotter.BoxPlot:
		numbers("box", p.Location, p.Median, p.Quartile1, p.Quartile3)
		numbers("whiskers", p.Location, p.Median, p.AdjLow, p.AdjHigh)
		for _, i := range p.Outside {
			numbers("outlier", p.Location, p.Values[i])
		}
	case *plotter.HeatMap:
		listGrid(p.GridXYZ, add)
	case *plotter.Contour:
		listGrid(p.GridXYZ, add)
	case *plotter.BarChart:
		for i, v := range p.Values {
			numbers("bars", p.XMin+float64(i), v)
		}
	case *plotter.YErrorBars:
		for i, at := range p.XYs {
			numbers("points", at.X, at.Y, at.Y-math.Abs(p.YErrors[i].Low), at.Y+math.Abs(p.YErrors[i].High))
		}
	case *plotter.Labels:
		for i, at := range p.XYs {
			add("note", numberCell(at.X), numberCell(at.Y), "", "", textCell(p.Labels[i]))
		}
	case *plotter.XErrorBars: // the columns low and high are for y
		return false
	case plotter.XYer:
		for i := range p.Len() {
			x, y := p.XY(i)
			numbers("points", x, y)
		}
	default:
		return false
	}
	return true
}

func listGrid(g plotter.GridXYZ, add func(kind string, cells ...string)) {
	columns, rows := g.Dims()
	for row := range rows {
		for column := range columns {
			add("cell", numberCell(g.X(column)), numberCell(g.Y(row)), "", "", numberCell(g.Z(column, row)))
		}
	}
}

func numberCell(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// textCell puts an apostrophe before text that a spreadsheet would run as a formula.
func textCell(text string) string {
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + text
	}
	return text
}
