package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
)

// A margin is a shaded zone at the low end of an axis, for the points whose coordinate on that axis
// is NaN. Such a point still shows its other coordinate. [Tradeoff] uses margins.
const (
	marginLabel       = "n/a"
	marginShare       = 0.09 // of the range of the data
	marginColor Color = "#EEEEEE"
)

// openMargins extends each axis that has a margin, shades the zone, and puts the markers into it.
func (a *axes) openMargins() {
	for _, s := range []*scale{&a.x, &a.y} {
		if s.hasMargin {
			s.marginEnd, s.low, s.fixedLow = s.low, s.value(-marginShare), true
		}
	}
	shade := func(right, top float64) {
		zone := Polygon([]float64{a.x.low, right, right, a.x.low}, []float64{a.y.low, a.y.low, top, top}, marginColor, Style{Dash: NoLine})
		a.Shapes = append(a.Shapes, zone)
	}
	if a.X.hasMargin {
		shade(a.x.marginEnd, a.y.high)
	}
	if a.Y.hasMargin {
		shade(a.x.high, a.y.marginEnd)
	}
	for _, s := range a.Series {
		marks := Series{Kind: Points, Style: s.Style}
		for i := range s.X {
			x, y := s.X[i], s.Y[i]
			switch {
			case a.X.hasMargin && math.IsNaN(x):
				marks.addPoint(a.x.marginMiddle(), y)
			case a.Y.hasMargin && math.IsNaN(y):
				marks.addPoint(x, a.y.marginMiddle())
			}
		}
		if len(marks.X) > 0 {
			a.Series = append(a.Series, marks)
		}
	}
}

func (s scale) marginMiddle() float64 {
	return s.backward((s.forward(s.low) + s.forward(s.marginEnd)) / 2)
}

// withMarginTick replaces the ticks in the margin, and those whose labels would touch its label.
func (s scale) withMarginTick(ticks []plot.Tick) []plot.Tick {
	if !s.hasMargin {
		return ticks
	}
	ticks = slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < s.shifted(s.marginEnd, 0.03*s.span()) })
	return slices.Insert(ticks, 0, plot.Tick{Value: s.marginMiddle(), Label: marginLabel})
}
