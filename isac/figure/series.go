package figure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

const bandOpacity = 0.18

// drawings returns the panel's contents as gonum's plotters, from back to front.
func (a *axes) drawings() []*drawing {
	var layers, bands, shapes, rules, series []*drawing
	add := func(list *[]*drawing, name string, plotters ...plot.Plotter) {
		for _, p := range plotters {
			*list = append(*list, &drawing{plotter: p, name: name})
		}
	}
	for i, l := range a.Layers {
		if heat, ok := l.Plotter.(*plotter.HeatMap); ok {
			add(&layers, l.name(i), a.tiling(heat))
		} else {
			add(&layers, l.name(i), hosted{l.Plotter})
		}
	}
	for _, s := range a.Shapes {
		for _, run := range a.runs(s.X, s.Y) {
			add(&shapes, "", s.plotters(run)...)
		}
	}
	for _, r := range a.Rules {
		x, y := []float64{a.x.low, a.x.high}, []float64{r.At, r.At}
		if r.Vertical {
			x, y = y, []float64{a.y.low, a.y.high}
		}
		if r.Vertical && a.X.shows(r.At) || !r.Vertical && a.Y.shows(r.At) {
			add(&rules, r.Label, r.Style.line(plotter.XYs{{X: x[0], Y: y[0]}, {X: x[1], Y: y[1]}}))
		}
	}
	for _, s := range a.sideBySide() {
		switch s.Kind {
		case Line:
			if s.Whiskers {
				add(&bands, "", a.whiskers(s, s.Style.Color)...)
			} else {
				add(&bands, "", a.bands(s)...)
			}
			add(&series, s.Label, a.lines(s)...)
		case Points:
			add(&series, "", a.whiskers(s, s.Style.Color)...)
			add(&series, s.Label, s.Style.scatter(slices.Concat(a.runs(s.X, s.Y)...)))
		case Bars:
			add(&shapes, "", a.bars(s)...)
			add(&series, "", a.whiskers(s, Black)...)
		}
	}
	return slices.Concat(layers, bands, shapes, rules, series)
}

func (s Style) line(points plotter.XYs) *plotter.Line {
	return &plotter.Line{XYs: points, LineStyle: s.LineStyle()}
}

func (s Style) scatter(points plotter.XYs) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: s.glyphStyle()}
}

func (s Style) polygon(points plotter.XYs, fill Color) *plotter.Polygon {
	polygon := &plotter.Polygon{XYs: []plotter.XYs{points}, LineStyle: s.LineStyle()}
	if fill != "" {
		polygon.Color = fill.parse()
	}
	return polygon
}

func (s Shape) plotters(points plotter.XYs) []plot.Plotter {
	switch {
	case len(points) < 2:
		return nil
	case s.Closed:
		return []plot.Plotter{s.Style.polygon(points, s.Fill)}
	}
	var plotters []plot.Plotter
	if s.Fill != "" {
		plotters = append(plotters, Style{Dash: NoLine}.polygon(points, s.Fill))
	}
	if s.Arrow && s.Style.Dash != NoLine {
		return append(plotters, arrow{s.Style.line(points)})
	}
	return append(plotters, s.Style.line(points))
}

func (a *axes) shows(p plotter.XY) bool { return a.X.shows(p.X) && a.Y.shows(p.Y) }

// runs splits a curve at the points that the axes cannot show, which gonum's plotters refuse.
func (a *axes) runs(x, y []float64) []plotter.XYs {
	var runs []plotter.XYs
	joined := false
	for i := range x {
		p := plotter.XY{X: x[i], Y: y[i]}
		if a.shows(p) {
			if !joined {
				runs = append(runs, nil)
			}
			runs[len(runs)-1] = append(runs[len(runs)-1], p)
		}
		joined = a.shows(p)
	}
	return runs
}

func (a *axes) lines(s Series) []plot.Plotter {
	var plotters []plot.Plotter
	for _, run := range a.runs(s.X, s.Y) {
		style, marked := s.Style, run
		if len(run) == 1 && style.Marker == NoMarker { // a line of one point would be invisible
			style.Marker, style.Filled = Round, true
		}
		if style.Dash != NoLine {
			plotters = append(plotters, style.line(run))
			if len(s.X) > manyPoints {
				marked = nil
				for i := 0; i < len(run); i += len(s.X) / 12 {
					marked = append(marked, run[i])
				}
			}
		}
		if style.Marker != NoMarker {
			plotters = append(plotters, style.scatter(marked))
		}
	}
	return plotters
}

// lowEnd returns the low end of an interval, at the edge if it is off a log axis.
func (a *axes) lowEnd(v float64) float64 {
	if a.Y.Log && v <= 0 {
		return a.y.low
	}
	return v
}

// interval returns the ends of a point's interval, and whether the axes can show them.
func (a *axes) interval(s Series, i int) (plotter.XYs, bool) {
	ends := plotter.XYs{{X: s.X[i], Y: a.lowEnd(s.Low[i])}, {X: s.X[i], Y: s.High[i]}}
	return ends, a.shows(ends[0]) && a.shows(ends[1])
}

func (a *axes) bands(s Series) []plot.Plotter {
	var plotters []plot.Plotter
	var lower, upper plotter.XYs
	flush := func() {
		slices.Reverse(upper)
		if outline := slices.Concat(lower, upper); len(lower) == 1 {
			plotters = append(plotters, Style{Color: s.Style.Color, Width: ruleLine}.line(outline))
		} else if len(lower) > 1 {
			plotters = append(plotters, &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: s.Style.Color.faded(bandOpacity)})
		}
		lower, upper = nil, nil
	}
	for i := range s.Low {
		if ends, ok := a.interval(s, i); ok {
			lower, upper = append(lower, ends[0]), append(upper, ends[1])
		} else {
			flush()
		}
	}
	flush()
	return plotters
}

// whiskers are lines, since gonum's YErrorBars needs each interval to contain its point.
func (a *axes) whiskers(s Series, c Color) []plot.Plotter {
	var plotters []plot.Plotter
	for i := range s.Low {
		// A line's whisker without its point would cross the panel unexplained.
		if ends, ok := a.interval(s, i); ok && (s.Kind != Line || a.y.contains(s.Y[i])) {
			plotters = append(plotters, Style{Color: c, Width: ruleLine}.line(ends))
		}
	}
	return plotters
}

// sideBySide returns the series, with each set of bars, or of points in categories, moved to its
// place in the groups.
func (a *axes) sideBySide() []Series {
	series, place := slices.Clone(a.Series), 0.5
	for _, s := range series {
		place -= 0.5 * float64(count(s.Kind == Bars))
	}
	for n, s := range series {
		if s.Kind == Bars {
			series[n].X = make([]float64, len(s.X))
			for i, x := range s.X {
				series[n].X[i] = math.NaN()
				if a.X.shows(x) {
					series[n].X[i] = a.X.shifted(x, place*a.barWidth)
				}
			}
			place++
		} else if a.X.spread {
			offset := (float64(n) - float64(len(series)-1)/2) * min(0.12, 0.7/float64(len(series)))
			series[n].X = slices.Clone(s.X)
			floats.AddConst(offset, series[n].X)
		}
	}
	return series
}

// bars are polygons, since gonum's BarChart stands only at consecutive whole numbers.
func (a *axes) bars(s Series) []plot.Plotter {
	var plotters []plot.Plotter
	for i, x := range s.X {
		left, right, foot := a.X.shifted(x, -a.barWidth/2), a.X.shifted(x, a.barWidth/2), a.lowEnd(0)
		if bar := (plotter.XYs{{X: left, Y: foot}, {X: right, Y: foot}, {X: right, Y: s.Y[i]}, {X: left, Y: s.Y[i]}}); a.shows(bar[0]) && a.shows(bar[2]) {
			plotters = append(plotters, barOutline.polygon(bar, s.Style.Color))
		}
	}
	return plotters
}

var barOutline = Style{Color: Black, Width: gridLine}
