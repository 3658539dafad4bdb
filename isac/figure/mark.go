package figure

import (
	"image/color"
	"math"

	"example.com/polarisac/isac/internal/typeset"
)

// A mark is one stroke, fill or glyph on the page. Every format but pgfplots
// is written from a list of them.
type mark struct {
	points []point // of a glyph: its origin
	closed bool
	color  color.NRGBA
	width  float64 // of the stroke; 0 fills
	dash   Dash

	glyph   *typeset.Glyph
	size    float64 // of the glyph's em
	upwards bool    // the glyph is turned a quarter left
}

func (m mark) filled() bool { return m.width == 0 }

func stroke(points []point, closed bool, s Style) mark {
	return mark{points: points, closed: closed, color: s.Color.parse(), width: s.Width, dash: s.Dash}
}

func fill(points []point, c color.NRGBA) mark {
	return mark{points: points, closed: true, color: c}
}

// Sizes in points.
const (
	markerRadius = 2.2
	markerLine   = 0.7
	arrowLength  = 5.0
)

// markerShapes gives each marker as a regular figure: its corners, the angle of
// the first in degrees, and a radius that evens out the areas. Spoked markers
// join opposite corners.
var markerShapes = [...]struct {
	corners      int
	turn, radius float64
	spoked       bool
}{
	Round:         {20, 0, 0.95, false},
	Square:        {4, 45, 1.2, false},
	Diamond:       {4, 0, 1.2, false},
	TriangleUp:    {3, 90, 1.25, false},
	TriangleDown:  {3, 270, 1.25, false},
	Cross:         {4, 45, 1.25, true},
	Plus:          {4, 0, 1.25, true},
	TriangleLeft:  {3, 180, 1.25, false},
	TriangleRight: {3, 0, 1.25, false},
	Pentagon:      {5, 90, 1.1, false},
	Asterisk:      {6, 90, 1.25, true},
}

func markerMarks(at point, s Style) []mark {
	if s.Marker == NoMarker {
		return nil
	}
	shape := markerShapes[s.Marker]
	corners := make([]point, shape.corners)
	for i := range corners {
		sin, cos := math.Sincos((shape.turn/180 + 2*float64(i)/float64(shape.corners)) * math.Pi)
		corners[i] = at.plus(point{cos, sin}.times(shape.radius * markerRadius))
	}
	pen := Style{Color: s.Color, Width: markerLine}
	var marks []mark
	if shape.spoked {
		for i := range shape.corners / 2 {
			marks = append(marks, stroke([]point{corners[i], corners[i+shape.corners/2]}, false, pen))
		}
		return marks
	}
	if s.Filled {
		marks = append(marks, fill(corners, s.Color.parse()))
	}
	return append(marks, stroke(corners, true, pen))
}

// arrowhead returns the head at the end of a line, and shortens the line so
// that it does not blunt the tip. A line of no length has no head.
func arrowhead(line []point, s Style) (shortened, head []point) {
	tip, length := line[len(line)-1], arrowLength+2*(s.Width-shapeLine)
	last := len(line) - 2
	for last > 0 && tip.minus(line[last]).length() < length {
		last--
	}
	along := tip.minus(line[last])
	if along.length() == 0 {
		return line, nil
	}
	along = along.times(min(1, length/along.length()))
	base, across := tip.minus(along), point{-along.y, along.x}.times(0.35)
	notch := tip.minus(along.times(0.8))
	return append(line[:last+1:last+1], tip.minus(along.times(0.7))), []point{tip, base.plus(across), notch, base.minus(across)}
}

// A label is typeset text with its place on the page.
type label struct {
	text    typeset.Block
	center  point
	color   Color
	upwards bool
}

func blockSize(b typeset.Block) point { return point{b.Width, b.Height} }

// beside places text next to a point, in the direction (±1 or 0, ±1 or 0).
func beside(text typeset.Block, at, direction point, gap float64) label {
	if direction.x != 0 && direction.y != 0 {
		gap *= 0.6
	}
	offset := point{direction.x * (gap + text.Width/2), direction.y * (gap + text.Height/2)}
	return label{text: text, center: at.plus(offset), color: Black}
}

func (l label) box() box {
	if l.upwards {
		return boxAround(l.center, point{l.text.Height, l.text.Width})
	}
	return boxAround(l.center, blockSize(l.text))
}

func (l label) marks() []mark {
	marks := make([]mark, len(l.text.Glyphs))
	for i, g := range l.text.Glyphs {
		offset := point{g.X, g.Y}
		if l.upwards {
			offset = point{-g.Y, g.X}
		}
		marks[i] = mark{points: []point{l.center.plus(offset)}, color: l.color.parse(), glyph: g.Glyph, size: g.Size, upwards: l.upwards}
	}
	return marks
}
