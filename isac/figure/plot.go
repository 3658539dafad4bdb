package figure

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/ink"
)

// A drawing is a plotter that keeps its marks. It hides the plotter's range and glyph boxes from
// gonum, since the scales have made room for them.
type drawing struct {
	plotter plot.Plotter
	name    string
	marks   []ink.Mark
}

func (d *drawing) Plot(c draw.Canvas, p *plot.Plot) {
	d.marks = ink.Record(c.Rectangle, func(c draw.Canvas) { d.plotter.Plot(c, p) })
}

// small returns the style of ticks, notes and legends.
func (a *axes) small() text.Style { return ink.Typesetter{}.Style(a.fontSize - 1) }

// build makes the panel's plot, with ticks and line breaks that suit a cell of the page.
func (a *axes) build(cell vg.Point) {
	p := plot.New()
	a.plot, p.BackgroundColor = p, nil
	room := cell.Sub(vg.Point{X: 4.5*a.fontSize + a.colorBarWidth(), Y: 3*a.fontSize + a.stripHeight()})
	room = vg.Point{X: max(room.X, 1), Y: max(room.Y, 1)}
	p.Title.Text, p.Title.Padding = a.Title, textGap
	p.Title.TextStyle = ink.Typesetter{Wrap: room.X}.Style(a.fontSize)
	p.Title.TextStyle.YAlign = text.YTop
	a.styleAxis(&p.X, room.X)
	a.styleAxis(&p.Y, room.Y)
	if a.Sketch {
		p.X.Padding, p.Y.Padding = 0, 0
		a.makeRoom(vg.Rectangle{Max: cell})
		return
	}
	a.makeRoom(vg.Rectangle{Max: room})
	p.X.Label.Text, p.Y.Label.Text = a.X.Label, a.Y.Label
	// Under a title, the label of the top tick has its room already.
	p.Y.Tick.Label.Handler = ink.Typesetter{NoHeight: a.Title != ""}
	p.Y.Tick.Marker = a.y.ticks(int(room.Y / (1.9 * a.fontSize)))
	for most := int(room.X / (2.4 * a.fontSize)); ; most-- {
		ticks := a.x.ticks(most)
		if p.X.Tick.Marker = ticks; most <= 3 || a.widest(ticks)+a.fontSize <= room.X/vg.Length(most) {
			break
		}
	}
	// gonum makes room for a tick's label that juts out on the right, but not on the left.
	for _, t := range p.X.Tick.Marker.Ticks(a.x.low, a.x.high) {
		frame := p.DataCanvas(draw.Canvas{Rectangle: vg.Rectangle{Max: cell}})
		p.Y.Padding += max(0, a.small().Width(t.Label)/2-frame.X(a.x.unit(t.Value)))
	}
	if a.strip != nil {
		a.buildStrip(cell.X)
	}
}

// styleAxis leaves the labels to gonum's axis, and its line and ticks to the [border].
func (a *axes) styleAxis(axis *plot.Axis, length vg.Length) {
	axis.Width, axis.Tick.Length, axis.Tick.Marker = 0, 0, plot.ConstantTicks{}
	axis.Padding, axis.Label.Padding = textGap, textGap
	axis.Tick.Label.Handler, axis.Tick.Label.Font.Size = ink.Typesetter{}, a.fontSize-1
	// gonum takes the label of a log axis to stand near its end, and would make room for it there.
	axis.Label.TextStyle.Handler, axis.Label.TextStyle.Font.Size = ink.Typesetter{Wrap: length, NoWidth: true}, a.fontSize
}

func (a *axes) widest(ticks []plot.Tick) vg.Length {
	var width vg.Length
	for _, t := range ticks {
		width = max(width, a.small().Width(t.Label))
	}
	return width
}

// makeRoom widens the ranges until the glyphs of the layers, and the notes of a sketch, fit in the
// room. That shrinks the drawing but not the glyphs, so it is repeated a few times.
func (a *axes) makeRoom(room vg.Rectangle) {
	a.x, a.y = a.fitted[0], a.fitted[1]
	var boxers []plot.GlyphBoxer
	for _, l := range a.Layers {
		if boxer, ok := l.Plotter.(plot.GlyphBoxer); ok && a.heatMap() == nil {
			boxers = append(boxers, boxer)
		}
	}
	clearance := vg.Length(tickLength)
	if a.Sketch {
		a.x.fixedLow, a.x.fixedHigh, a.y.fixedLow, a.y.fixedHigh, clearance = false, false, false, false, 0
		for _, n := range a.Notes {
			boxers = append(boxers, a.note(n))
		}
	}
	for pass := 0; ; pass++ {
		p, frame := a.plot, draw.Canvas{Rectangle: a.frameIn(room)}
		p.X.Min, p.X.Max, p.X.Scale = a.x.low, a.x.high, a.x
		p.Y.Min, p.Y.Max, p.Y.Scale = a.y.low, a.y.high, a.y
		used := frame.Rectangle
		for _, boxer := range boxers {
			for _, b := range boxer.GlyphBoxes(p) {
				at := vg.Point{X: frame.X(b.X), Y: frame.Y(b.Y)}
				r := ink.Grow(b.Rectangle, clearance).Add(at)
				if b.Size().X > 0 && frame.Contains(at) {
					used.Min.X, used.Max.X = min(used.Min.X, r.Min.X), max(used.Max.X, r.Max.X)
				}
				if b.Size().Y > 0 && frame.Contains(at) {
					used.Min.Y, used.Max.Y = min(used.Min.Y, r.Min.Y), max(used.Max.Y, r.Max.Y)
				}
			}
		}
		if pass == 6 || holds(ink.Grow(room, 0.5), used) {
			return
		}
		size, before, after := frame.Size(), frame.Min.Sub(used.Min), used.Max.Sub(frame.Max)
		a.x = a.x.widened(float64(before.X/size.X), float64(after.X/size.X))
		a.y = a.y.widened(float64(before.Y/size.Y), float64(after.Y/size.Y))
	}
}

func holds(outer, inner vg.Rectangle) bool {
	c := draw.Canvas{Rectangle: outer}
	return c.Contains(inner.Min) && c.Contains(inner.Max)
}

// aspect returns the height over the width of a frame with equal units.
func (a *axes) aspect() vg.Length { return vg.Length(max(0.01, min(100, a.y.span()/a.x.span()))) }

// frameIn returns all of the room, or with equal units its middle.
func (a *axes) frameIn(room vg.Rectangle) vg.Rectangle {
	if !a.Equal && !a.Sketch {
		return room
	}
	width := min(room.Size().X, room.Size().Y/a.aspect())
	half := vg.Point{X: width / 2, Y: width * a.aspect() / 2}
	return vg.Rectangle{Min: half.Scale(-1), Max: half}.Add(room.Min.Add(room.Max).Scale(0.5))
}

// around returns the area in which a plot must be drawn for its data to fill the frame.
func around(p *plot.Plot, frame vg.Rectangle) vg.Rectangle {
	area := ink.Grow(frame, 100)
	for range 12 {
		data := p.DataCanvas(draw.Canvas{Rectangle: area})
		if ink.Distance(data.Min, frame.Min)+ink.Distance(data.Max, frame.Max) < 1e-4 {
			break
		}
		area.Min, area.Max = area.Min.Add(frame.Min.Sub(data.Min)), area.Max.Add(frame.Max.Sub(data.Max))
	}
	return area
}

// draw records the panel, with its frame in the given room.
func (a *axes) draw(room vg.Rectangle) {
	if a.strip != nil {
		room = a.drawStrip(room)
	}
	p := a.plot
	if a.Sketch { // no ticks hang on its range, so it can follow the room exactly
		a.makeRoom(room)
	}
	area := draw.Canvas{Rectangle: around(p, a.frameIn(room))}
	a.frame = p.DataCanvas(area)
	if width := p.Title.TextStyle.Width(a.Title); width > 0 { // gonum would centre it on the area
		p.Title.TextStyle.XAlign += text.XAlignment((a.frame.Center().X - area.Center().X) / width)
	}
	a.contents = a.drawings()
	for _, d := range a.contents {
		p.Add(d)
	}
	if !a.Sketch {
		pen := Style{Color: LightGrey, Width: gridLine}.LineStyle()
		a.grid.plotter, a.border.plotter = &plotter.Grid{Vertical: pen, Horizontal: pen}, border{}
		p.Add(&a.grid, &a.border)
	}
	a.captions = ink.Record(area.Rectangle, p.Draw)
	a.writeNotes()
}

// marks returns the whole panel but its legend.
func (a *axes) marks() []ink.Mark {
	marks := slices.Clone(a.grid.marks)
	for _, d := range a.contents {
		marks = append(marks, d.marks...)
	}
	if a.strip != nil {
		marks = append(marks, a.strip.marks()...)
	}
	return slices.Concat(marks, a.border.marks, a.captions, a.notes)
}

// isFree reports whether a rectangle lies in the frame, clear of all data and notes.
func (a *axes) isFree(r vg.Rectangle, clearance vg.Length) bool {
	wide := ink.Grow(r, clearance)
	return holds(a.frame.Rectangle, r) && !ink.Touches(a.notes, wide) &&
		!slices.ContainsFunc(a.contents, func(d *drawing) bool { return ink.Touches(d.marks, wide) })
}

// safely turns a panic into an error: gonum's plotters, tickers and scales refuse their data that way.
func safely(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a plotter, ticker or scale cannot draw its data: %v", cause)
		}
	}()
	return work()
}
