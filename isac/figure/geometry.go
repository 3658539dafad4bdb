package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A point lies on the page, in points from its lower left corner, or in data
// coordinates where a comment says so.
type point struct{ x, y float64 }

func (p point) plus(q point) point    { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point   { return point{p.x - q.x, p.y - q.y} }
func (p point) times(k float64) point { return point{k * p.x, k * p.y} }
func (p point) length() float64       { return math.Hypot(p.x, p.y) }
func (p point) vg() vg.Point          { return vg.Point{X: vg.Length(p.x), Y: vg.Length(p.y)} }

// A box is an upright rectangle.
type box struct{ min, max point }

func boxAround(center, size point) box {
	return box{center.minus(size.times(0.5)), center.plus(size.times(0.5))}
}

func (b box) size() point        { return b.max.minus(b.min) }
func (b box) center() point      { return b.min.plus(b.max).times(0.5) }
func (b box) grow(d float64) box { return box{b.min.minus(point{d, d}), b.max.plus(point{d, d})} }

func (b box) corners() []point {
	return []point{b.min, {b.max.x, b.min.y}, b.max, {b.min.x, b.max.y}}
}

func (b box) contains(p point) bool {
	return b.min.x <= p.x && p.x <= b.max.x && b.min.y <= p.y && p.y <= b.max.y
}

func (b box) overlaps(c box) bool {
	return b.min.x <= c.max.x && c.min.x <= b.max.x && b.min.y <= c.max.y && c.min.y <= b.max.y
}

// crosses reports whether the segment from p to q touches the box.
func (b box) crosses(p, q point) bool {
	if !b.overlaps(box{point{min(p.x, q.x), min(p.y, q.y)}, point{max(p.x, q.x), max(p.y, q.y)}}) {
		return false
	}
	left, right := false, false
	for _, c := range b.corners() {
		side := (q.x-p.x)*(c.y-p.y) - (q.y-p.y)*(c.x-p.x)
		left, right = left || side >= 0, right || side <= 0
	}
	return left && right
}

// clipLine returns the pieces of a polyline that lie in the box.
func (b box) clipLine(line []point) [][]point {
	var pieces [][]point
	for _, piece := range b.clipper().ClipLinesXY(toVG(line)) {
		if len(piece) > 1 {
			pieces = append(pieces, fromVG(piece))
		}
	}
	return pieces
}

func (b box) clipPolygon(polygon []point) []point {
	return fromVG(b.clipper().ClipPolygonXY(toVG(polygon)))
}

// clipper is slightly larger than the box, so that lines on its edge survive.
func (b box) clipper() *draw.Canvas {
	b = b.grow(0.01)
	return &draw.Canvas{Rectangle: vg.Rectangle{Min: b.min.vg(), Max: b.max.vg()}}
}

func toVG(points []point) []vg.Point {
	out := make([]vg.Point, len(points))
	for i, p := range points {
		out[i] = p.vg()
	}
	return out
}

func fromVG(points []vg.Point) []point {
	out := make([]point, len(points))
	for i, p := range points {
		out[i] = point{float64(p.X), float64(p.Y)}
	}
	return out
}

// encloses reports whether p lies inside the polygon, by the even-odd rule.
func encloses(polygon []point, p point) bool {
	inside := false
	for i, a := range polygon {
		b := polygon[(i+1)%len(polygon)]
		if (a.y > p.y) != (b.y > p.y) && p.x < a.x+(p.y-a.y)/(b.y-a.y)*(b.x-a.x) {
			inside = !inside
		}
	}
	return inside
}

// touches reports whether a stroked or filled mark has ink in the box.
func (m mark) touches(b box) bool {
	if m.glyph != nil || len(m.points) == 0 {
		return false
	}
	for i := 1; i < len(m.points); i++ {
		if b.crosses(m.points[i-1], m.points[i]) {
			return true
		}
	}
	if m.closed && b.crosses(m.points[len(m.points)-1], m.points[0]) {
		return true
	}
	return m.filled() && encloses(m.points, b.center())
}

func touchesAny(marks []mark, b box) bool {
	return slices.ContainsFunc(marks, func(m mark) bool { return m.touches(b) })
}
