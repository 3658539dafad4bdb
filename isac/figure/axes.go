package figure

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/ink"
)

// Default line widths, in points.
const (
	seriesLine = 1.0
	shapeLine  = 0.7
	ruleLine   = 0.6
	frameLine  = 0.5
	gridLine   = 0.3
)

const (
	tickLength = 3.0   // points
	textGap    = 2.5   // points between a label and what it labels
	manyPoints = 30    // a longer line does not mark every point
	edgeHeight = 0.018 // of the axis: a triangle there stands on the frame
	rowHeight  = 0.04  // of the axis, between rows of such triangles
)

// axes is a panel with its defaults filled in, and the plot that draws it.
type axes struct {
	Panel

	fitted   [2]scale // to the data
	x, y     scale    // with room for markers and notes
	fontSize vg.Length
	barWidth float64 // of one bar, in the units of X.forward
	entries  []entry
	strip    *axes // or nil

	plot     *plot.Plot
	frame    draw.Canvas
	contents []*drawing // from back to front
	grid     drawing
	border   drawing
	captions []ink.Mark // the title, and the labels of axes and ticks
	notes    []ink.Mark // notes, point labels and the colour bar
}

// newAxes resolves styles and ranges. Automatic styles are numbered through
// `numbers`, so that one label looks the same in every panel of a figure.
func newAxes(p Panel, fontSize vg.Length, numbers map[string]int) *axes {
	if p.Polar {
		p = p.unrolled()
	}
	p.Series, p.Rules, p.Shapes = slices.Clone(p.Series), slices.Clone(p.Rules), slices.Clone(p.Shapes)
	a := &axes{Panel: p, fontSize: fontSize}
	for i := range a.Series {
		s := &a.Series[i]
		number := i
		if s.Label != "" && s.Style.Color == "" {
			if _, ok := numbers[s.Label]; !ok {
				numbers[s.Label] = len(numbers)
			}
			number = numbers[s.Label]
		}
		automatic := Palette(number)
		if s.Kind == Bars {
			automatic.Color = barColors[number%len(barColors)]
		}
		s.Style = s.styled(automatic)
		a.addEntry(s.entry())
	}
	for i := range a.Rules {
		r := &a.Rules[i]
		r.Style = r.styled()
		a.addEntry(Series{Label: r.Label, Style: r.Style}.entry())
	}
	for i := range a.Shapes {
		s := &a.Shapes[i].Style
		s.Color, s.Width = cmp.Or(s.Color, Black), cmp.Or(s.Width, shapeLine)
	}
	for _, l := range a.Layers {
		for _, e := range l.entries() {
			a.addEntry(e)
		}
	}
	if p.Strip != nil {
		a.strip = newAxes(p.Strip.under(p.X), fontSize, numbers)
		for _, e := range a.strip.entries {
			a.addEntry(e)
		}
	}
	a.fitScales()
	a.markZeros()
	return a
}

// styled completes the series' style from an automatic one.
func (s Series) styled(automatic Style) Style {
	style := s.Style
	if style == (Style{}) {
		style = automatic
		if s.Kind == Line && len(s.X) > manyPoints {
			style.Marker = NoMarker
		} else if len(s.X) == 1 {
			style.Dash, style.Filled = NoLine, true
		}
	}
	style.Color, style.Width = cmp.Or(style.Color, automatic.Color), cmp.Or(style.Width, seriesLine)
	switch s.Kind {
	case Points:
		style.Marker, style.Dash = cmp.Or(style.Marker, Round), NoLine
	case Bars:
		style.Marker, style.Dash = NoMarker, NoLine
	case Line:
	}
	return style
}

func (r Rule) styled() Style {
	if r.Style == (Style{}) {
		r.Style.Dash = Dashed
	}
	return Style{Color: cmp.Or(r.Style.Color, Grey), Dash: r.Style.Dash, Width: cmp.Or(r.Style.Width, ruleLine)}
}

func (a *axes) addEntry(e entry) {
	if e.label != "" && !slices.ContainsFunc(a.entries, e.equal) {
		a.entries = append(a.entries, e)
	}
}

func (a *axes) fitScales() {
	var xs, ys, barXs []float64
	bars, margin := 0, 0.04
	for _, s := range a.Series {
		xs = append(xs, s.X...)
		for _, values := range [][]float64{s.Y, s.Low, s.High} {
			for i, y := range values {
				if a.X.shows(s.X[i]) || a.X.hasMargin {
					ys = append(ys, y)
				}
			}
		}
		if s.Kind == Bars {
			bars++
			barXs, ys = append(barXs, s.X...), append(ys, 0)
		}
		if len(s.PointLabels) > 0 {
			margin = 0.09
		}
	}
	if a.strip != nil {
		for _, s := range a.strip.Series {
			xs = append(xs, s.X...)
		}
	}
	for _, r := range a.Rules {
		if r.Vertical {
			xs = append(xs, r.At)
		} else {
			ys = append(ys, r.At)
		}
	}
	for _, s := range a.Shapes {
		xs, ys = append(xs, s.X...), append(ys, s.Y...)
	}
	for _, n := range a.Notes {
		xs, ys = append(xs, n.X), append(ys, n.Y)
	}
	xMargin, yMargin, fromZero := margin, margin+0.01, bars > 0
	for _, l := range a.Layers {
		if heat, ok := l.Plotter.(*plotter.HeatMap); ok {
			columns, rows := a.tiling(heat).extent()
			xs, ys, xMargin, yMargin = append(xs, columns...), append(ys, rows...), 0, 0
		} else if ranger, ok := l.Plotter.(plot.DataRanger); ok {
			left, right, bottom, top := ranger.DataRange()
			xs, ys = append(xs, left, right), append(ys, bottom, top)
		}
		switch l.Plotter.(type) {
		case *plotter.Histogram, *plotter.BarChart:
			fromZero = true
		}
	}
	whole := fitScale(a.X, xs, margin, false).whole
	if bars > 0 {
		group := 0.8 * a.X.leastGap(barXs)
		a.barWidth = group / float64(bars)
		for _, x := range barXs {
			xs = append(xs, a.X.shifted(x, -group/2), a.X.shifted(x, group/2))
		}
	}
	a.x, a.y = fitScale(a.X, xs, xMargin, false), fitScale(a.Y, ys, yMargin, fromZero)
	a.x.whole = whole
	a.openMargins()
	a.fitted = [2]scale{a.x, a.y}
}

// markZeros adds triangles on the lower edge for what a log axis cannot show. Each series has a row
// of its own, so that none hides another.
func (a *axes) markZeros() {
	if !a.Y.Log {
		return
	}
	key := Series{Kind: Points, Style: Style{Color: Grey, Marker: TriangleDown, Filled: true, Dash: NoLine}}
	rows := 0
	for _, s := range a.Series {
		edge := Series{Kind: Points, Style: key.Style}
		edge.Style.Color = s.Style.Color
		for i, y := range s.Y {
			if y <= 0 && s.Kind != Bars && a.x.contains(s.X[i]) {
				edge.X, edge.Y = append(edge.X, s.X[i]), append(edge.Y, a.y.value(edgeHeight+rowHeight*float64(rows%6)))
				if key.Label = cmp.Or(key.Label, "exactly 0"); y < 0 {
					key.Label = "0 or less"
				}
			}
		}
		if len(edge.X) > 0 {
			a.Series, rows = append(a.Series, edge), rows+1
		}
	}
	a.addEntry(key.entry())
}
