package figure

import (
	"errors"
	"math"
	"slices"
)

// gonum has no polar axes, so a polar panel is drawn as a sketch on the unit disc.

func (p Panel) validatePolar() error {
	if len(p.Layers) > 0 || p.X.Log || slices.ContainsFunc(p.Series, func(s Series) bool { return s.Kind == Bars || len(s.Low) > 0 }) {
		return errors.New("Polar: a polar panel takes no layers, bars, confidence intervals or logarithmic angle axis")
	}
	return nil
}

// A disc maps an angle in degrees and a value to the unit disc.
type disc struct {
	from, to float64 // the sector
	radius   scale
}

// at returns the position of a point. A value below the radial range is placed in the centre. A value
// above the range, or an angle outside the sector, gives NaN.
func (d disc) at(angle, value float64) (x, y float64) {
	r := max(0, d.radius.unit(value))
	if r > 1+1e-9 || d.to-d.from < 360 && (angle < d.from || angle > d.to) {
		return math.NaN(), math.NaN()
	}
	return onRay(angle, r)
}

func onRay(angle, r float64) (x, y float64) {
	sin, cos := math.Sincos(angle * degree)
	return r * sin, r * cos
}

func (d disc) allAt(angles, values []float64) (x, y []float64) {
	x, y = make([]float64, len(angles)), make([]float64, len(angles))
	for i := range angles {
		x[i], y[i] = d.at(angles[i], values[i])
	}
	return x, y
}

// ring returns the arc at a value, and spoke the ray at an angle.
func (d disc) ring(value float64) (x, y []float64) {
	angles := make([]float64, 121)
	for i := range angles {
		angles[i] = min(d.to, d.from+(d.to-d.from)*float64(i)/120)
	}
	return d.allAt(angles, slices.Repeat([]float64{value}, len(angles)))
}

func (d disc) spoke(angle float64) (x, y []float64) {
	return d.allAt([]float64{angle, angle}, []float64{d.radius.low, d.radius.high})
}

// unrolled converts a polar panel to a sketch in Cartesian coordinates.
func (p Panel) unrolled() Panel {
	var values []float64
	for _, s := range p.Series {
		values = append(values, s.Y...)
	}
	for _, r := range p.Rules {
		if !r.Vertical {
			values = append(values, r.At)
		}
	}
	if !slices.ContainsFunc(values, func(v float64) bool { return v < 0 }) {
		values = append(values, 0) // lengths start at the centre
	}
	d := disc{from: -180, to: 180, radius: fitScale(p.Y, values, 0.05, true)}
	if p.X.Min < p.X.Max && p.X.Max-p.X.Min <= 360 {
		d.from, d.to = p.X.Min, p.X.Max
	}
	sketch := d.graticule(p.X, p.Y.Label)
	sketch.Title = p.Title
	for _, s := range p.Shapes {
		s.X, s.Y = d.allAt(s.X, s.Y)
		sketch.Shapes = append(sketch.Shapes, s)
	}
	for _, s := range p.Series {
		s.X, s.Y = d.allAt(s.X, s.Y)
		sketch.Series = append(sketch.Series, s)
	}
	for _, r := range p.Rules {
		s := Series{Label: r.Label, Style: r.styled()}
		if s.X, s.Y = d.ring(r.At); r.Vertical {
			s.X, s.Y = d.spoke(r.At)
		}
		sketch.Series = append(sketch.Series, s)
	}
	for _, n := range p.Notes {
		n.X, n.Y = d.at(n.X, n.Y)
		sketch.Notes = append(sketch.Notes, n)
	}
	return sketch
}

// graticule returns the polar grid: the circles, the radial lines and the frame, with their labels.
func (d disc) graticule(angles Axis, radiusLabel string) Panel {
	p, grid, full := Panel{Sketch: true}, Style{Color: "#CCCCCC", Width: gridLine}, d.to-d.from == 360
	write := func(angle, r float64, text string, side Side) {
		x, y := onRay(angle, r)
		p.Notes = append(p.Notes, Note{X: x, Y: y, Text: text, Side: side})
	}
	for _, t := range d.radius.ticks(5) {
		if t.IsMinor() {
			continue
		}
		x, y := d.ring(t.Value)
		p.Shapes = append(p.Shapes, Shape{X: x, Y: y, Style: grid})
		if r := d.radius.unit(t.Value); full {
			write(75, r, t.Label, Center)
		} else {
			write(d.to, r, t.Label, Below)
		}
	}
	if angles.Ticks == nil && angles.Ticker == nil {
		for angle := 30 * math.Ceil(d.from/30); angle <= d.to && len(angles.Ticks) <= 12; angle += 30 {
			angles.Ticks = append(angles.Ticks, angle)
		}
	}
	angles.Min, angles.Max = d.from, d.to
	for _, t := range fitScale(angles, nil, 0, false).ticks(12) {
		if full && t.Value == d.from || t.IsMinor() {
			continue
		}
		x, y := d.spoke(t.Value)
		if p.Shapes = append(p.Shapes, Shape{X: x, Y: y, Style: grid}); angles.TickLabels == nil {
			t.Label += "°"
		}
		across, up := onRay(t.Value, 1)
		side := [...]Side{Below, Above}[count(up > 0)]
		if math.Abs(across) > 0.6 {
			side = [...]Side{Left, Right}[count(across > 0)]
		}
		write(t.Value, 1.02, t.Label, side)
	}
	x, y := d.ring(d.radius.high)
	if !full {
		x, y = append(x, 0), append(y, 0)
	}
	p.Shapes = append(p.Shapes, Polygon(x, y, "", Style{Width: frameLine}))
	// An empty line keeps each axis's label clear of its ticks.
	p.Notes = append(p.Notes, Note{Y: max(0, slices.Max(y)) + 0.05, Text: angles.Label + "\n", Side: Above},
		Note{Y: slices.Min(y) - 0.03, Text: "\n" + radiusLabel, Side: Below})
	return p
}
