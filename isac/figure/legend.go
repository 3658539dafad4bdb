package figure

import (
	"slices"

	"example.com/polarisac/isac/internal/typeset"
)

// Lengths in a legend, in points.
const (
	sampleLength  = 20.0
	legendPadding = 3.0
	columnGap     = 8.0
	legendInset   = 5.0 // from the frame, clear of the ticks
)

// An entry is one line of a legend.
type entry struct {
	label string
	style Style
	kind  Kind
}

// A legend is a table of entries, filled row by row.
type legend struct {
	entries []entry
	texts   []typeset.Block
	offsets []point // of each sample's middle, from the top left corner
	sample  float64 // length of the samples
	size    point
	corner  point // top left, on the page
	framed  bool
}

func newLegend(entries []entry, columns int, fontSize, maxWidth float64) legend {
	l := legend{entries: entries, sample: sampleLength / 2}
	if slices.ContainsFunc(entries, func(e entry) bool { return e.style.Dash != NoLine }) {
		l.sample = sampleLength
	}
	widths, heights := make([]float64, columns), make([]float64, (len(entries)+columns-1)/columns)
	for i, e := range entries {
		text := typeset.Set(e.label, fontSize-1, maxWidth-l.sample-textGap-2*legendPadding-1)
		l.texts = append(l.texts, text)
		widths[i%columns] = max(widths[i%columns], l.sample+textGap+text.Width+columnGap)
		heights[i/columns] = max(heights[i/columns], text.Height+1.5)
	}
	for i := range entries {
		l.offsets = append(l.offsets, point{
			legendPadding + sum(widths[:i%columns]) + l.sample/2,
			-legendPadding/2 - sum(heights[:i/columns]) - heights[i/columns]/2,
		})
	}
	l.size = point{sum(widths) - columnGap + 2*legendPadding, sum(heights) + legendPadding}
	return l
}

func sum(values []float64) float64 {
	total := 0.0
	for _, v := range values {
		total += v
	}
	return total
}

// wideLegend returns the legend with the fewest rows that fits the width.
func wideLegend(entries []entry, fontSize, width float64) legend {
	for rows := 1; ; rows++ {
		columns := (len(entries) + rows - 1) / rows
		if l := newLegend(entries, columns, fontSize, width); l.size.x <= width || columns == 1 {
			return l
		}
	}
}

// innerLegend looks for a corner or edge of the panel that holds no data.
func (a *axes) innerLegend() (legend, bool) {
	room := a.frame.grow(-legendInset)
	for columns := 1; columns <= min(3, len(a.entries)); columns++ {
		l := newLegend(a.entries, columns, a.fontSize, room.size().x)
		l.framed = true
		slack := room.size().minus(l.size)
		if slack.x < 0 || slack.y < 0 {
			continue
		}
		for _, spot := range []point{{1, 1}, {0, 1}, {1, 0}, {0, 0}, {1, 0.5}, {0, 0.5}, {0.5, 1}, {0.5, 0}} {
			l.corner = room.min.plus(point{spot.x * slack.x, spot.y*slack.y + l.size.y})
			if a.isFree(l.box(), 2.5) {
				return l, true
			}
		}
	}
	return legend{}, false
}

func (l legend) box() box {
	return box{l.corner.minus(point{0, l.size.y}), l.corner.plus(point{l.size.x, 0})}
}

// row returns the i-th entry's sample, as a box the size of a bar's, and its label.
func (l legend) row(i int) (box, label) {
	middle := l.corner.plus(l.offsets[i])
	return boxAround(middle, point{l.sample, 5}), beside(l.texts[i], middle, point{1, 0}, l.sample/2+textGap)
}

func (l legend) marks() []mark {
	var marks []mark
	if l.framed {
		marks = append(marks, fill(l.box().corners(), White.parse()), stroke(l.box().corners(), true, Style{Color: Grey, Width: gridLine}))
	}
	for i, e := range l.entries {
		sample, text := l.row(i)
		middle := sample.center()
		if e.kind == Bars {
			marks = append(marks, fill(sample.corners(), e.style.Color.parse()), stroke(sample.corners(), true, barOutline))
		} else if e.style.Dash != NoLine {
			marks = append(marks, stroke([]point{{sample.min.x, middle.y}, {sample.max.x, middle.y}}, false, e.style))
		}
		marks = slices.Concat(marks, markerMarks(middle, e.style), text.marks())
	}
	return marks
}
