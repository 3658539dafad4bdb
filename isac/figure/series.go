package figure

import (
	"cmp"
	"math"
	"slices"
)

const bandOpacity = 0.18

// A trace is a polyline, polygon or set of markers in data coordinates. The
// page and the pgfplots source are both drawn from a panel's traces.
type trace struct {
	points  []point
	style   Style // NoLine and NoMarker as they apply
	closed  bool
	fill    Color
	band    bool // the fill is translucent
	arrow   bool
	comment string
}

// traces lists the panel's contents from back to front.
func (a *axes) traces() []trace {
	var bands, shapes, rules, series []trace
	for _, s := range a.Shapes {
		s.Style.Marker = NoMarker
		for _, run := range a.runs(s.X, s.Y) {
			shapes = append(shapes, trace{points: run, style: s.Style, closed: s.Closed, fill: s.Fill, arrow: s.Arrow})
		}
	}
	for _, r := range a.Rules {
		ends := []point{{a.x.value(0), r.At}, {a.x.value(1), r.At}}
		if r.Vertical {
			ends = []point{{r.At, a.y.value(0)}, {r.At, a.y.value(1)}}
		}
		if a.shows(ends[0]) && a.shows(ends[1]) {
			rules = append(rules, trace{points: ends, style: r.Style, comment: r.Label})
		}
	}
	bar := 0
	for _, s := range a.Series {
		switch s.Kind {
		case Line:
			bands, series = append(bands, a.bands(s)...), append(series, a.lines(s)...)
		case Points:
			series = append(series, a.whiskers(s, s.Style.Color)...)
			series = append(series, trace{points: slices.Concat(a.runs(s.X, s.Y)...), style: s.Style, comment: s.Label})
		case Bars:
			s = a.sideBySide(s, bar)
			shapes, series = append(shapes, a.bars(s)...), append(series, a.whiskers(s, Black)...)
			bar++
		}
	}
	return slices.Concat(bands, shapes, rules, series)
}

// runs splits a curve at the points that the axes cannot show.
func (a *axes) runs(x, y []float64) [][]point {
	var runs [][]point
	joined := false
	for i := range x {
		p := point{x[i], y[i]}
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

func (a *axes) lines(s Series) []trace {
	var traces []trace
	for _, run := range a.runs(s.X, s.Y) {
		t := trace{points: run, style: s.Style, comment: s.Label}
		switch {
		case len(run) == 1 && s.Style.Marker == NoMarker: // a line of one point would be invisible
			t.style.Marker, t.style.Filled = Round, true
		case len(s.X) > manyPoints && s.Style.Marker != NoMarker && s.Style.Dash != NoLine:
			some := trace{style: s.Style}
			t.style.Marker, some.style.Dash = NoMarker, NoLine
			for i := 0; i < len(run); i += len(s.X) / 12 {
				some.points = append(some.points, run[i])
			}
			traces, t = append(traces, t), some
		}
		traces = append(traces, t)
	}
	return traces
}

// lowEnd returns the low end of an interval, at the edge if it is off a log axis.
func (a *axes) lowEnd(v float64) float64 {
	if a.y.log && v <= 0 {
		return a.y.value(0)
	}
	return v
}

func (a *axes) bands(s Series) []trace {
	var traces []trace
	var lower, upper []point
	flush := func() {
		if len(lower) == 1 {
			traces = append(traces, trace{points: []point{lower[0], upper[0]}, style: Style{Color: s.Style.Color, Width: ruleLine}})
		} else if len(lower) > 1 {
			slices.Reverse(upper)
			traces = append(traces, trace{points: slices.Concat(lower, upper), style: Style{Dash: NoLine}, closed: true, fill: s.Style.Color, band: true})
		}
		lower, upper = nil, nil
	}
	for i := range s.Low {
		low, high := point{s.X[i], a.lowEnd(s.Low[i])}, point{s.X[i], s.High[i]}
		if a.shows(low) && a.shows(high) {
			lower, upper = append(lower, low), append(upper, high)
		} else {
			flush()
		}
	}
	flush()
	return traces
}

func (a *axes) whiskers(s Series, c Color) []trace {
	var traces []trace
	for i := range s.Low {
		low, high := point{s.X[i], a.lowEnd(s.Low[i])}, point{s.X[i], s.High[i]}
		if a.shows(low) && a.shows(high) {
			traces = append(traces, trace{points: []point{low, high}, style: Style{Color: c, Width: ruleLine}})
		}
	}
	return traces
}

// sideBySide moves the n-th series of bars to its place in each group.
func (a *axes) sideBySide(s Series, n int) Series {
	total := 0
	for _, other := range a.Series {
		total += count(other.Kind == Bars)
	}
	s.X = slices.Clone(s.X)
	for i, x := range s.X {
		s.X[i] = a.x.shifted(x, (float64(n)-float64(total-1)/2)*a.barWidth)
	}
	return s
}

func (a *axes) bars(s Series) []trace {
	var traces []trace
	for i, x := range s.X {
		bar := box{point{a.x.shifted(x, -a.barWidth/2), a.lowEnd(0)}, point{a.x.shifted(x, a.barWidth/2), s.Y[i]}}
		if a.shows(bar.min) && a.shows(bar.max) {
			traces = append(traces, trace{points: bar.corners(), style: barOutline, closed: true, fill: s.Style.Color})
		}
	}
	return traces
}

var barOutline = Style{Color: Black, Width: gridLine}

// dataMarks draws the traces, clipped to the frame.
func (a *axes) dataMarks() []mark {
	var marks []mark
	for _, t := range a.traces() {
		points := a.allAt(t.points)
		if t.fill != "" && len(points) > 2 {
			color := t.fill.parse()
			if t.band {
				color.A = uint8(math.Round(255 * bandOpacity))
			}
			if polygon := a.frame.clipPolygon(points); len(polygon) > 2 {
				marks = append(marks, fill(polygon, color))
			}
		}
		if t.style.Dash != NoLine && len(points) > 1 {
			marks = append(marks, a.outline(t, points)...)
		}
		for i, p := range t.points {
			if a.contains(p) {
				marks = append(marks, markerMarks(points[i], t.style)...)
			}
		}
	}
	return marks
}

func (a *axes) outline(t trace, points []point) []mark {
	var marks []mark
	switch {
	case t.closed && !slices.ContainsFunc(t.points, func(p point) bool { return !a.contains(p) }):
		return []mark{stroke(points, true, t.style)}
	case t.closed:
		points = append(slices.Clone(points), points[0])
	case t.arrow && a.contains(t.points[len(points)-1]):
		var head []point
		if points, head = arrowhead(slices.Clone(points), t.style); head != nil {
			marks = append(marks, fill(head, t.style.Color.parse()))
		}
	}
	for _, piece := range a.frame.clipLine(points) {
		marks = append(marks, stroke(piece, false, t.style))
	}
	return marks
}

var sideDirections = [...]point{Center: {0, 0}, Above: {0, 1}, Below: {0, -1}, Left: {-1, 0}, Right: {1, 0}}

// placeNotes sets the notes where they were asked for, and each point label on
// a free side of its point.
func (a *axes) placeNotes() {
	a.notes = nil
	for _, n := range a.Notes {
		if p := (point{n.X, n.Y}); a.contains(p) {
			l := beside(a.small(n.Text), a.at(p), sideDirections[n.Side], textGap)
			l.color = cmp.Or(n.Color, Black)
			a.notes = append(a.notes, l)
		}
	}
	bar := 0
	for _, s := range a.Series {
		if s.Kind == Bars {
			s = a.sideBySide(s, bar)
			bar++
		}
		for i, text := range s.PointLabels {
			if p := (point{s.X[i], s.Y[i]}); text != "" && a.contains(p) {
				a.labelPoint(text, a.at(p))
			}
		}
	}
}

func (a *axes) labelPoint(text string, at point) {
	block := a.small(text)
	for _, gap := range []float64{4, 7} {
		for _, direction := range []point{{0, 1}, {1, 1}, {1, 0}, {0, -1}, {-1, -1}, {-1, 0}, {-1, 1}, {1, -1}} {
			if l := beside(block, at, direction, gap); a.isFree(l.box(), 0.3) {
				a.notes = append(a.notes, l)
				return
			}
		}
	}
}

// isFree reports whether a box lies in the frame, clear of all data and notes.
func (a *axes) isFree(b box, clearance float64) bool {
	wide := b.grow(clearance)
	return a.frame.contains(b.min) && a.frame.contains(b.max) && !touchesAny(a.data, wide) &&
		!slices.ContainsFunc(a.notes, func(l label) bool { return l.box().overlaps(wide) })
}
