package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
)

// largest bounds drawable values, so that differences cannot overflow.
const largest = 1e300

// A scale is an Axis fitted to its data. gonum's own fit leaves no margin, and its log axis panics
// on zero and on a constant series.
type scale struct {
	Axis
	low, high           float64
	fixedLow, fixedHigh bool
	whole               bool    // all data are whole numbers, so ticks are too
	marginEnd           float64 // where the margin ends, if the axis has one
}

// shows reports whether v has a place on an axis of this kind.
func (a Axis) shows(v float64) bool { return math.Abs(v) <= largest && (!a.Log || v >= 1/largest) }

// forward returns v, or on a log axis its decades; backward is its inverse.
func (a Axis) forward(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

func (a Axis) backward(v float64) float64 {
	if a.Log {
		return math.Pow(10, max(-306, min(307, v)))
	}
	return v
}

// Normalize makes a scale a plot.Normalizer. Far outliers, and what a log axis cannot show, are
// drawn in to a distance at which they bend no visible line.
func (s scale) Normalize(low, high, v float64) float64 {
	const far = 1e5
	var normalizer plot.Normalizer = plot.LinearScale{}
	if s.Log {
		normalizer, v = plot.LogScale{}, max(v, 1e-307)
	}
	if s.Scale != nil {
		normalizer = s.Scale
	}
	return max(-far, min(far, normalizer.Normalize(low, high, v)))
}

// unit returns 0 at the left or lower end of the axis and 1 at the other.
func (s scale) unit(v float64) float64 { return s.Normalize(s.low, s.high, v) }

func (s scale) span() float64 { return s.forward(s.high) - s.forward(s.low) }

// value returns what lies a share of the range above its low end.
func (s scale) value(share float64) float64 { return s.backward(s.forward(s.low) + share*s.span()) }

func (s scale) contains(v float64) bool { return s.shows(v) && math.Abs(s.unit(v)-0.5) <= 0.5+1e-9 }

// widened adds shares of the range, of at most a half, at the ends that are not fixed.
func (s scale) widened(before, after float64) scale {
	if s.unit(s.low) > s.unit(s.high) {
		before, after = after, before
	}
	wider := s
	if !s.fixedLow && before > 0 {
		wider.low = s.value(-min(before, 0.5))
	}
	if !s.fixedHigh && after > 0 {
		wider.high = s.value(1 + min(after, 0.5))
	}
	return wider
}

// fitScale spans the values plus a share of margin at each end, within the
// axis's own limits. With fromZero, an end at zero gets no margin.
func fitScale(a Axis, values []float64, margin float64, fromZero bool) scale {
	limited := a.Min != 0 || a.Max != 0
	s := scale{Axis: a, low: a.backward(0), high: a.backward(1), fixedLow: limited && a.shows(a.Min), fixedHigh: limited && a.shows(a.Max)}
	if values = a.shown(values); len(values) > 0 {
		s.low, s.high = slices.Min(values), slices.Max(values)
	}
	s.whole = !slices.ContainsFunc(values, func(v float64) bool { return v != math.Trunc(v) })
	if s.fixedLow {
		s.low, s.high = a.Min, max(s.high, a.Min)
	}
	if s.fixedHigh {
		s.low, s.high = min(s.low, a.Max), a.Max
	}
	size := max(math.Abs(a.forward(s.low)), math.Abs(a.forward(s.high)), float64(count(a.Log)))
	if s.span() > 1e-12*size+1/largest {
		s.fixedLow, s.fixedHigh = s.fixedLow || fromZero && s.low == 0, s.fixedHigh || fromZero && s.high == 0
		return s.widened(margin, margin)
	}
	pad := 1.0 // the values are constant, up to rounding
	if !a.Log && size > 1/largest {
		pad = size / 10
	}
	if !s.fixedLow {
		s.low = a.shifted(s.low, -pad)
	}
	if !s.fixedHigh || s.fixedLow {
		s.high = a.shifted(s.high, pad)
	}
	return s
}

// shown returns a copy of the values that have a place on the axis.
func (a Axis) shown(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !a.shows(v) })
}

// leastGap returns the least distance between two of the values, or 1.
func (a Axis) leastGap(values []float64) float64 {
	values = slices.Compact(slices.Sorted(slices.Values(a.shown(values))))
	if len(values) < 2 {
		return 1
	}
	gap := math.Inf(1)
	for i := 1; i < len(values); i++ {
		gap = min(gap, a.forward(values[i])-a.forward(values[i-1]))
	}
	return gap
}

// shifted moves v along the axis by d, in decades on a log axis.
func (a Axis) shifted(v, d float64) float64 { return a.backward(a.forward(v) + d) }
