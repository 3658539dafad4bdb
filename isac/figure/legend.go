package figure

import (
	"reflect"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/ink"
)

// Legends are laid out here because gonum's has one column, in a corner, whatever it covers.

// Lengths in a legend, in points.
const (
	sampleLength  = 20.0 // of a line; half as much for the rest
	sampleHeight  = 5.0
	legendPadding = 3.0
	columnGap     = 8.0
	legendInset   = 5.0 // from the frame, clear of the ticks
)

// An entry is one line of a legend.
type entry struct {
	label  string
	sample []ink.Mark // centred on the origin
}

func newEntry(label string, thumbnails ...plot.Thumbnailer) entry {
	e := entry{label: label}
	for _, t := range thumbnails {
		half := vg.Point{X: sampleLength / 4, Y: sampleHeight / 2}
		switch t.(type) {
		case *plotter.Line, *plotter.Function:
			half.X *= 2
		}
		e.sample = append(e.sample, ink.Record(vg.Rectangle{Min: half.Scale(-1), Max: half}, func(c draw.Canvas) { t.Thumbnail(&c) })...)
	}
	return e
}

func (s Series) entry() entry {
	if s.Kind == Bars {
		return newEntry(s.Label, barOutline.polygon(nil, s.Style.Color))
	}
	if s.Kind == Line && s.Style.Dash == NoLine && s.Style.Marker == NoMarker && len(s.Low) > 0 { // only its band is drawn
		return newEntry(s.Label, &plotter.Polygon{Color: s.Style.Color.faded(bandOpacity)})
	}
	return newEntry(s.Label, s.Style.line(nil), s.Style.scatter(nil))
}

func (e entry) equal(other entry) bool { return reflect.DeepEqual(e, other) }

// A legend is a table of entries, filled row by row.
type legend struct {
	entries []entry
	style   text.Style
	offsets []vg.Point // of each sample's middle, from the top left corner
	sample  vg.Length  // length of the samples
	size    vg.Point
	corner  vg.Point // top left, on the page
	framed  bool
}

func newLegend(entries []entry, columns int, fontSize, maxWidth vg.Length) legend {
	l := legend{entries: entries, sample: sampleLength / 2}
	for _, e := range entries {
		for _, m := range e.sample {
			l.sample = max(l.sample, min(sampleLength, m.Bounds.Size().X))
		}
	}
	l.style = ink.Typesetter{Wrap: maxWidth - l.sample - textGap - 2*legendPadding - 1}.Style(fontSize - 1)
	l.style.XAlign = text.XLeft
	widths, heights := make([]vg.Length, columns), make([]vg.Length, (len(entries)+columns-1)/columns)
	for i, e := range entries {
		widths[i%columns] = max(widths[i%columns], l.sample+textGap+l.style.Width(e.label)+columnGap)
		heights[i/columns] = max(heights[i/columns], l.style.Height(e.label)+1.5)
	}
	for i := range entries {
		l.offsets = append(l.offsets, vg.Point{
			X: legendPadding + sum(widths[:i%columns]) + l.sample/2,
			Y: -legendPadding/2 - sum(heights[:i/columns]) - heights[i/columns]/2,
		})
	}
	l.size = vg.Point{X: sum(widths) - columnGap + 2*legendPadding, Y: sum(heights) + legendPadding}
	return l
}

func sum(lengths []vg.Length) (total vg.Length) {
	for _, v := range lengths {
		total += v
	}
	return total
}

// wideLegend returns the legend with the fewest rows that fits the width.
func wideLegend(entries []entry, fontSize, width vg.Length) legend {
	for rows := 1; ; rows++ {
		columns := (len(entries) + rows - 1) / rows
		if l := newLegend(entries, columns, fontSize, width); l.size.X <= width || columns == 1 {
			return l
		}
	}
}

// innerLegend looks for a corner or edge of the panel that holds no data.
func (a *axes) innerLegend() (legend, bool) {
	room := ink.Grow(a.frame.Rectangle, -legendInset)
	for columns := 1; columns <= min(3, len(a.entries)); columns++ {
		l := newLegend(a.entries, columns, a.fontSize, room.Size().X)
		l.framed = true
		slack := room.Size().Sub(l.size)
		if slack.X < 0 || slack.Y < 0 {
			continue
		}
		for _, spot := range [][2]vg.Length{{1, 1}, {0, 1}, {1, 0}, {0, 0}, {1, 0.5}, {0, 0.5}, {0.5, 1}, {0.5, 0}} {
			l.corner = room.Min.Add(vg.Point{X: spot[0] * slack.X, Y: spot[1]*slack.Y + l.size.Y})
			if a.isFree(l.box(), 2.5) {
				return l, true
			}
		}
	}
	return legend{}, false
}

func (l legend) box() vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{Y: -l.size.Y}, Max: vg.Point{X: l.size.X}}.Add(l.corner)
}

func (l legend) marks() []ink.Mark {
	marks := ink.Record(l.box(), func(c draw.Canvas) {
		if l.framed {
			c.FillPolygon(White.parse(), ink.Corners(c.Rectangle))
			c.SetLineStyle(Style{Color: Grey, Width: gridLine}.LineStyle())
			c.Stroke(c.Path())
		}
		for i, e := range l.entries {
			c.FillText(l.style, l.corner.Add(l.offsets[i]).Add(vg.Point{X: l.sample/2 + textGap}), e.label)
		}
	})
	for i, e := range l.entries {
		marks = slices.Concat(marks, ink.Shifted(e.sample, l.corner.Add(l.offsets[i])))
	}
	return marks
}
