package figure

import (
	"cmp"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/typeset"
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
)

// axes is a panel with its defaults filled in and its place on the page.
type axes struct {
	Panel

	x, y           scale
	xTicks, yTicks []tick
	fontSize       float64
	barWidth       float64 // of one bar, in the units of x.forward
	entries        []entry

	title, xLabel, yLabel typeset.Block
	frame                 box
	data                  []mark  // all that a legend must not cover
	notes                 []label // notes and point labels
}

// newAxes resolves styles and ranges. Automatic styles are numbered through
// `numbers`, so that one label looks the same in every panel of a figure.
func newAxes(p Panel, fontSize float64, numbers map[string]int) *axes {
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
		a.addEntry(entry{s.Label, s.Style, s.Kind})
	}
	for i := range a.Rules {
		r := &a.Rules[i]
		if r.Style == (Style{}) {
			r.Style.Dash = Dashed
		}
		r.Style = Style{Color: cmp.Or(r.Style.Color, Grey), Dash: r.Style.Dash, Width: cmp.Or(r.Style.Width, ruleLine)}
		a.addEntry(entry{r.Label, r.Style, Line})
	}
	for i := range a.Shapes {
		s := &a.Shapes[i].Style
		s.Color, s.Width = cmp.Or(s.Color, Black), cmp.Or(s.Width, shapeLine)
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

func (a *axes) addEntry(e entry) {
	if e.label != "" && !slices.Contains(a.entries, e) {
		a.entries = append(a.entries, e)
	}
}

func (a *axes) fitScales() {
	var xs, ys, barXs []float64
	a.x, a.y = scale{log: a.X.Log}, scale{log: a.Y.Log}
	bars, margin := 0, 0.04
	for _, s := range a.Series {
		xs = append(xs, s.X...)
		for _, values := range [][]float64{s.Y, s.Low, s.High} {
			for i, y := range values {
				if a.x.shows(s.X[i]) {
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
	whole := fitScale(a.X, xs, margin, false).whole
	if bars > 0 {
		group := 0.8 * a.x.leastGap(barXs)
		a.barWidth = group / float64(bars)
		for _, x := range barXs {
			xs = append(xs, a.x.shifted(x, -group/2), a.x.shifted(x, group/2))
		}
	}
	a.x, a.y = fitScale(a.X, xs, margin, false), fitScale(a.Y, ys, margin+0.01, bars > 0)
	a.x.whole = whole
}

// leastGap returns the least distance between two of the values, or 1.
func (s scale) leastGap(values []float64) float64 {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !s.shows(v) })
	slices.Sort(values)
	values = slices.Compact(values)
	if len(values) < 2 {
		return 1
	}
	gap := math.Inf(1)
	for i := 1; i < len(values); i++ {
		gap = min(gap, s.forward(values[i])-s.forward(values[i-1]))
	}
	return gap
}

// shifted moves v along the axis by d, in decades on a log axis.
func (s scale) shifted(v, d float64) float64 {
	if s.log {
		return v * math.Pow(10, d)
	}
	return v + d
}

// markZeros adds triangles on the lower edge for what a log axis cannot show.
func (a *axes) markZeros() {
	if !a.y.log {
		return
	}
	key := entry{style: Style{Color: Grey, Marker: TriangleDown, Filled: true, Dash: NoLine}, kind: Points}
	for _, s := range a.Series {
		edge := Series{Kind: Points, Style: key.style}
		edge.Style.Color = s.Style.Color
		for i, y := range s.Y {
			if y <= 0 && s.Kind != Bars && a.x.contains(s.X[i]) {
				edge.X, edge.Y = append(edge.X, s.X[i]), append(edge.Y, a.y.value(edgeHeight))
				if key.label = cmp.Or(key.label, "exactly 0"); y < 0 {
					key.label = "0 or less"
				}
			}
		}
		if len(edge.X) > 0 {
			a.Series = append(a.Series, edge)
		}
	}
	a.addEntry(key)
}

func (a *axes) small(text string) typeset.Block { return typeset.Set(text, a.fontSize-1, math.Inf(1)) }

// margins chooses ticks and wraps labels for a cell of the page, and returns
// the room that they need left of and below the frame, and right of and above it.
func (a *axes) margins(cell point) (before, after point) {
	room := point{cell.x - 4.5*a.fontSize, cell.y - 3*a.fontSize}
	a.title = typeset.Set(a.Title, a.fontSize, room.x)
	before, after = point{1, 1}, point{1, 1 + gapped(a.title)}
	if a.Sketch {
		return before, after
	}
	a.xLabel, a.yLabel = typeset.Set(a.X.Label, a.fontSize, room.x), typeset.Set(a.Y.Label, a.fontSize, room.y)
	a.yTicks = a.y.ticks(a.Y, int(room.y/(1.9*a.fontSize)))
	for most := int(room.x / (2.4 * a.fontSize)); ; most-- {
		a.xTicks = a.x.ticks(a.X, most)
		if most <= 3 || a.labelExtent(a.xTicks).x+a.fontSize <= room.x/float64(most) {
			break
		}
	}
	before.x += a.labelExtent(a.yTicks).x + textGap + gapped(a.yLabel)
	before.y += a.labelExtent(a.xTicks).y + textGap + gapped(a.xLabel)
	after = point{3, max(after.y, 0.7*a.fontSize)} // for the exponent of a tick at the top
	for _, t := range a.xTicks {
		after.x = max(after.x, 1+a.small(t.label).Width/2-(1-a.x.unit(t.value))*room.x*0.8)
	}
	return before, after
}

// gapped returns the height that a label takes with its gap, if there is one.
func gapped(text typeset.Block) float64 {
	if text.Width == 0 {
		return 0
	}
	return text.Height + textGap
}

func (a *axes) labelExtent(ticks []tick) point {
	var extent point
	for _, t := range ticks {
		text := a.small(t.label)
		extent = point{max(extent.x, text.Width), max(extent.y, text.Height)}
	}
	return extent
}

// aspect returns the height over the width of a frame with equal units.
func (a *axes) aspect() float64 {
	return max(0.01, min(100, (a.y.high-a.y.low)/(a.x.high-a.x.low)))
}

// place puts the frame in the given room and draws the data.
func (a *axes) place(room box) {
	a.draw(room)
	// Nothing frames a sketch, so its notes could leave the page. Widening the
	// range shrinks the drawing but not the text, hence a few rounds.
	for i := 0; a.Sketch && i < 6; i++ {
		used := a.frame
		for _, l := range a.notes {
			b := l.box()
			used = box{point{min(used.min.x, b.min.x), min(used.min.y, b.min.y)}, point{max(used.max.x, b.max.x), max(used.max.y, b.max.y)}}
		}
		if room.grow(0.5).contains(used.min) && room.grow(0.5).contains(used.max) {
			return
		}
		size, before, after := a.frame.size(), a.frame.min.minus(used.min), used.max.minus(a.frame.max)
		a.x, a.y = a.x.widened(before.x/size.x, after.x/size.x), a.y.widened(before.y/size.y, after.y/size.y)
		a.draw(room)
	}
}

func (a *axes) draw(room box) {
	a.frame = room
	if a.Equal || a.Sketch {
		width := min(room.size().x, room.size().y/a.aspect())
		a.frame = boxAround(room.center(), point{width, width * a.aspect()})
	}
	a.data = a.dataMarks()
	a.placeNotes()
}

// at maps a data point to the page. Far outliers are drawn in, to a distance
// at which they bend no visible line.
func (a *axes) at(p point) point {
	const far = 1e5
	size := a.frame.size()
	return a.frame.min.plus(point{size.x * max(-far, min(far, a.x.unit(p.x))), size.y * max(-far, min(far, a.y.unit(p.y)))})
}

func (a *axes) allAt(points []point) []point {
	out := make([]point, len(points))
	for i, p := range points {
		out[i] = a.at(p)
	}
	return out
}

func (a *axes) shows(p point) bool    { return a.x.shows(p.x) && a.y.shows(p.y) }
func (a *axes) contains(p point) bool { return a.x.contains(p.x) && a.y.contains(p.y) }

// captions returns the title and the axis labels.
func (a *axes) captions() []label {
	middle := a.frame.center()
	labels := []label{beside(a.title, point{middle.x, a.frame.max.y}, point{0, 1}, textGap)}
	if a.Sketch {
		return labels
	}
	left := a.frame.min.x - a.labelExtent(a.yTicks).x - 2*textGap - a.yLabel.Height/2
	return append(labels,
		beside(a.xLabel, point{middle.x, a.frame.min.y}, point{0, -1}, a.labelExtent(a.xTicks).y+2*textGap),
		label{text: a.yLabel, center: point{left, middle.y}, color: Black, upwards: true})
}

// marks draws the whole panel but its legend.
func (a *axes) marks() []mark {
	var grid, frame []mark
	pen := Style{Color: Black, Width: frameLine}
	// addTick draws a tick at `from` and its twin at `to`, on the opposite edge.
	addTick := func(t tick, from, to, inwards point) {
		length := tickLength / 2
		if !t.minor {
			length = tickLength
			grid = append(grid, stroke([]point{from, to}, false, Style{Color: LightGrey, Width: gridLine}))
			frame = append(frame, beside(a.small(t.label), from, inwards.times(-1), textGap).marks()...)
		}
		frame = append(frame, stroke([]point{from, from.plus(inwards.times(length))}, false, pen),
			stroke([]point{to, to.minus(inwards.times(length))}, false, pen))
	}
	for _, t := range a.xTicks {
		x := a.frame.min.x + a.frame.size().x*a.x.unit(t.value)
		addTick(t, point{x, a.frame.min.y}, point{x, a.frame.max.y}, point{0, 1})
	}
	for _, t := range a.yTicks {
		y := a.frame.min.y + a.frame.size().y*a.y.unit(t.value)
		addTick(t, point{a.frame.min.x, y}, point{a.frame.max.x, y}, point{1, 0})
	}
	if !a.Sketch {
		frame = append(frame, stroke(a.frame.corners(), true, pen))
	}
	marks := slices.Concat(grid, a.data, frame)
	for _, l := range slices.Concat(a.notes, a.captions()) {
		marks = append(marks, l.marks()...)
	}
	return marks
}
