package figure

import "math"

// A Shape is a polyline or polygon in data coordinates, for sketches and marks.
type Shape struct {
	X, Y   []float64
	Closed bool  // join the last point to the first
	Arrow  bool  // end in an arrowhead
	Fill   Color // default none
	// Style gives the outline's colour, dash and width: by default thin and
	// black, and NoLine for none.
	Style Style
}

// Segment returns the straight line from (x0, y0) to (x1, y1).
func Segment(x0, y0, x1, y1 float64, style Style) Shape {
	return Shape{X: []float64{x0, x1}, Y: []float64{y0, y1}, Style: style}
}

// Arrow returns the arrow from (x0, y0) to (x1, y1).
func Arrow(x0, y0, x1, y1 float64, style Style) Shape {
	s := Segment(x0, y0, x1, y1, style)
	s.Arrow = true
	return s
}

// Polygon returns the closed shape through the points; an empty fill is none.
func Polygon(x, y []float64, fill Color, style Style) Shape {
	return Shape{X: x, Y: y, Closed: true, Fill: fill, Style: style}
}

// Circle returns the circle of radius r around (x, y); an empty fill is none.
func Circle(x, y, r float64, fill Color, style Style) Shape {
	const corners = 72
	s := Polygon(make([]float64, corners), make([]float64, corners), fill, style)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		s.X[i], s.Y[i] = x+r*cos, y+r*sin
	}
	return s
}
