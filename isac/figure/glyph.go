package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/polarisac/isac/internal/render/ink"
)

// Sizes in points.
const (
	markerRadius = 2.2
	markerLine   = 0.7
	arrowLength  = 5.0
)

// markerShapes gives each marker as a regular figure: its corners, the angle of the first in
// degrees, and a radius that evens out the areas. Spoked markers join opposite corners.
var markerShapes = [...]struct {
	corners      int
	turn, radius float64
	spoked       bool
	tex          string // pgfplots' name
	texTurn      int
}{
	Round:         {0, 0, 0.95, false, "o", 0},
	Square:        {4, 45, 1.2, false, "square", 0},
	Diamond:       {4, 0, 1.2, false, "square", 45},
	TriangleUp:    {3, 90, 1.25, false, "triangle", 0},
	TriangleDown:  {3, 270, 1.25, false, "triangle", 180},
	Cross:         {4, 45, 1.25, true, "x", 0},
	Plus:          {4, 0, 1.25, true, "+", 0},
	TriangleLeft:  {3, 180, 1.25, false, "triangle", 90},
	TriangleRight: {3, 0, 1.25, false, "triangle", 270},
	Pentagon:      {5, 90, 1.1, false, "pentagon", 0},
	Asterisk:      {6, 90, 1.25, true, "asterisk", 0},
}

// A glyph draws a Marker. gonum has five of the eleven shapes, in a line too thin for print.
type glyph struct {
	Marker
	filled bool
}

func (g glyph) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, at vg.Point) {
	shape := markerShapes[g.Marker]
	radius := style.Radius * vg.Length(shape.radius)
	corners := make([]vg.Point, shape.corners)
	for i := range corners {
		sin, cos := math.Sincos((shape.turn/180 + 2*float64(i)/float64(shape.corners)) * math.Pi)
		corners[i] = at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius))
	}
	c.SetLineStyle(draw.LineStyle{Color: style.Color, Width: markerLine})
	if shape.spoked {
		for i := range shape.corners / 2 {
			c.Stroke(ink.Polyline(corners[i], corners[i+shape.corners/2]))
		}
		return
	}
	outline := ink.Polyline(corners...)
	if g.Marker == Round {
		outline.Arc(at, radius, 0, 2*math.Pi)
	}
	outline.Close()
	if g.filled {
		c.Fill(outline)
	}
	c.SetColor(outlineOf(style.Color))
	c.Stroke(outline)
}

// outlineOf gives a white marker, as on a heat map, a black outline, so that it also shows in the legend.
func outlineOf(fill color.Color) color.Color {
	if fill == White.parse() {
		return Black.parse()
	}
	return fill
}

// An arrow is a line that ends in a head, which gonum has no plotter for.
type arrow struct{ *plotter.Line }

func (a arrow) Plot(c draw.Canvas, p *plot.Plot) {
	line := make([]vg.Point, len(a.XYs))
	for i, xy := range a.XYs {
		line[i] = placed(c, p, xy)
	}
	tip, length, last := line[len(line)-1], arrowLength+2*(a.Width-shapeLine), len(line)-2
	for last > 0 && ink.Distance(tip, line[last]) < length {
		last--
	}
	if distance := ink.Distance(tip, line[last]); distance > 0 && c.Contains(tip) {
		along := tip.Sub(line[last]).Scale(min(1, length/distance))
		base, across := tip.Sub(along), vg.Point{X: -along.Y, Y: along.X}.Scale(0.35)
		c.FillPolygon(a.Color, []vg.Point{tip, base.Add(across), tip.Sub(along.Scale(0.8)), base.Sub(across)})
		line = append(slices.Clip(line[:last+1]), tip.Sub(along.Scale(0.7))) // or it would blunt the tip
	}
	c.StrokeLines(a.LineStyle, c.ClipLinesXY(line)...)
}

// placed returns a data point's place on the page.
func placed(c draw.Canvas, p *plot.Plot, xy plotter.XY) vg.Point {
	return vg.Point{X: c.X(p.X.Norm(xy.X)), Y: c.Y(p.Y.Norm(xy.Y))}
}

// A border draws the frame with ticks that point inwards from all four sides, as in IEEE's
// journals. gonum's axes have two sides, and ticks that point outwards.
type border struct{}

func (border) Plot(c draw.Canvas, p *plot.Plot) {
	pen := Style{Width: frameLine}.LineStyle()
	ticks := func(axis plot.Axis, draw func(share float64, length vg.Length)) {
		for _, t := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
			draw(axis.Norm(t.Value), tickLength/vg.Length(1+count(t.IsMinor())))
		}
	}
	ticks(p.X, func(share float64, length vg.Length) {
		c.StrokeLine2(pen, c.X(share), c.Min.Y, c.X(share), c.Min.Y+length)
		c.StrokeLine2(pen, c.X(share), c.Max.Y, c.X(share), c.Max.Y-length)
	})
	ticks(p.Y, func(share float64, length vg.Length) {
		c.StrokeLine2(pen, c.Min.X, c.Y(share), c.Min.X+length, c.Y(share))
		c.StrokeLine2(pen, c.Max.X, c.Y(share), c.Max.X-length, c.Y(share))
	})
	c.SetLineStyle(pen)
	c.Stroke(c.Path())
}
