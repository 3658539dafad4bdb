// Package ink records what gonum/plot draws, and writes the recording in each format.
//
// A recording gives what drawing straight on gonum's canvases cannot: it shows where a legend
// would cover data, it turns the text of any plotter into outlines, and it can be written as TikZ.
package ink

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Mark is one stroke, fill, text or picture, in points from the lower left corner of the page.
type Mark struct {
	Path   vg.Path // lines and cubic curves; the outlines of a Text
	Bounds vg.Rectangle
	Text   *Text
	Image  image.Image // fills the Bounds

	color  color.NRGBA
	width  vg.Length // of the stroke; 0 fills
	dashes []vg.Length
	phase  vg.Length // of the dashes
}

// Corners returns the corners of a rectangle, anticlockwise.
func Corners(r vg.Rectangle) []vg.Point {
	return []vg.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}}
}

// Grow moves each side of a rectangle outwards by d.
func Grow(r vg.Rectangle, d vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: r.Min.Sub(vg.Point{X: d, Y: d}), Max: r.Max.Add(vg.Point{X: d, Y: d})}
}

// Polyline returns the path through the points.
func Polyline(points ...vg.Point) vg.Path {
	path := make(vg.Path, 0, len(points)+1)
	for i, p := range points {
		if i == 0 {
			path.Move(p)
		} else {
			path.Line(p)
		}
	}
	return path
}

// vertices returns the points of a path, with the control points of its curves.
func vertices(path vg.Path) []vg.Point {
	points := make([]vg.Point, 0, len(path))
	var start vg.Point
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			start = part.Pos
		case vg.CloseComp:
			part.Pos = start
		}
		points = append(append(points, part.Control...), part.Pos)
	}
	return points
}

func boundsOf(points []vg.Point) vg.Rectangle {
	r := vg.Rectangle{Min: points[0], Max: points[0]}
	for _, p := range points {
		r.Min, r.Max = vg.Point{X: min(r.Min.X, p.X), Y: min(r.Min.Y, p.Y)}, vg.Point{X: max(r.Max.X, p.X), Y: max(r.Max.Y, p.Y)}
	}
	return r
}

func mapped(path vg.Path, f func(vg.Point) vg.Point) vg.Path {
	path = slices.Clone(path)
	for i := range path {
		part := &path[i]
		if part.Type != vg.CloseComp {
			part.Pos = f(part.Pos)
		}
		if part.Type == vg.CurveComp {
			part.Control = []vg.Point{f(part.Control[0]), f(part.Control[1])}
		}
	}
	return path
}

// Shifted returns the marks moved by an offset.
func Shifted(marks []Mark, by vg.Point) []Mark {
	marks = slices.Clone(marks)
	for i := range marks {
		m := &marks[i]
		m.Path, m.Bounds = mapped(m.Path, by.Add), m.Bounds.Add(by)
		if m.Text != nil {
			text := *m.Text
			text.center, m.Text = text.center.Add(by), &text
		}
	}
	return marks
}

// Touches reports whether any of the marks has ink in the rectangle.
func Touches(marks []Mark, r vg.Rectangle) bool {
	clipper := draw.Canvas{Rectangle: r}
	return slices.ContainsFunc(marks, func(m Mark) bool {
		switch b := m.Bounds; {
		case b.Max.X < r.Min.X || r.Max.X < b.Min.X || b.Max.Y < r.Min.Y || r.Max.Y < b.Min.Y:
			return false
		case m.Text != nil || m.Image != nil:
			return true
		case m.width > 0:
			return len(clipper.ClipLinesXY(vertices(m.Path))) > 0
		}
		return area(clipper.ClipPolygonXY(vertices(m.Path))) > 1e-6
	})
}

func area(polygon []vg.Point) float64 {
	var twice vg.Length
	for i, p := range polygon {
		q := polygon[(i+1)%len(polygon)]
		twice += p.X*q.Y - q.X*p.Y
	}
	return math.Abs(twice.Points()) / 2
}

// Distance returns the length of the segment from p to q.
func Distance(p, q vg.Point) vg.Length {
	return vg.Length(math.Hypot((p.X - q.X).Points(), (p.Y - q.Y).Points()))
}

// paint draws the mark on one of gonum's canvases.
func (m Mark) paint(c vg.Canvas, ink color.Color) {
	c.SetColor(ink)
	switch {
	case m.Image != nil:
		c.DrawImage(m.Bounds, m.Image)
	case m.width > 0:
		c.SetLineWidth(m.width)
		c.SetLineDash(m.dashes, m.phase)
		c.Stroke(m.Path)
	case len(m.Path) > 0:
		c.Fill(m.Path)
	}
}
