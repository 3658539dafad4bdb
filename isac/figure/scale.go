package figure

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// largest bounds drawable values, so that differences cannot overflow.
const largest = 1e300

// A scale maps data to the unit interval along one axis.
type scale struct {
	log       bool
	low, high float64 // in decades if log
	whole     bool    // all data are whole numbers, so ticks are too
}

// A tick is a marked value; a minor one has no label and no grid line.
type tick struct {
	value float64
	label string
	minor bool
}

// shows reports whether v has a place on an axis of this kind.
func (s scale) shows(v float64) bool {
	return math.Abs(v) <= largest && (!s.log || v >= 1/largest)
}

func (s scale) forward(v float64) float64 {
	if s.log {
		return math.Log10(v)
	}
	return v
}

// unit returns 0 at the low end of the axis and 1 at the high end.
func (s scale) unit(v float64) float64 { return (s.forward(v) - s.low) / (s.high - s.low) }

// value is the inverse of unit.
func (s scale) value(u float64) float64 {
	v := s.low + u*(s.high-s.low)
	if s.log {
		return math.Pow(10, max(-307, min(307, v)))
	}
	return v
}

func (s scale) contains(v float64) bool {
	const slack = 1e-9
	return s.shows(v) && s.unit(v) >= -slack && s.unit(v) <= 1+slack
}

// widened adds shares of the range, of at most a half, at its ends.
func (s scale) widened(below, above float64) scale {
	span := s.high - s.low
	s.low, s.high = s.low-min(below, 0.5)*span, s.high+min(above, 0.5)*span
	return s
}

// fitScale spans the values plus a share of margin at each end, within the
// axis's own limits. With fromZero, an end at zero gets no margin.
func fitScale(a Axis, values []float64, margin float64, fromZero bool) scale {
	s := scale{log: a.Log, low: math.Inf(1), high: math.Inf(-1), whole: true}
	limited := a.Min != 0 || a.Max != 0
	fixedLow, fixedHigh := limited && s.shows(a.Min), limited && s.shows(a.Max)
	for _, v := range values {
		if s.shows(v) {
			s.low, s.high = min(s.low, s.forward(v)), max(s.high, s.forward(v))
			s.whole = s.whole && v == math.Trunc(v)
		}
	}
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	if fixedLow {
		s.low = s.forward(a.Min)
		s.high = max(s.high, s.low)
	}
	if fixedHigh {
		s.high = s.forward(a.Max)
		s.low = min(s.low, s.high)
	}
	pad := margin * (s.high - s.low)
	size := max(math.Abs(s.low), math.Abs(s.high))
	if s.log {
		size = max(size, 1)
	}
	if s.high-s.low <= 1e-12*size+1/largest { // constant, up to rounding
		pad = 1
		if !s.log && size > 1/largest {
			pad = size / 10
		}
		fixedHigh = fixedHigh && !fixedLow
	} else if fromZero && !s.log {
		fixedLow, fixedHigh = fixedLow || s.low == 0, fixedHigh || s.high == 0
	}
	if !fixedLow {
		s.low -= pad
	}
	if !fixedHigh {
		s.high += pad
	}
	return s
}

// ticks returns the axis's own ticks, or at most about `most` round ones.
func (s scale) ticks(a Axis, most int) []tick {
	most = max(most, 3)
	if a.Ticks == nil {
		if s.log {
			return s.logTicks(most)
		}
		return s.linearTicks(most)
	}
	var ticks []tick
	for i, v := range a.Ticks {
		if !s.contains(v) {
			continue
		}
		t := tick{value: v, label: numberLabel(v, 6)}
		if a.TickLabels != nil {
			t.label = a.TickLabels[i]
		}
		ticks = append(ticks, t)
	}
	return ticks
}

// linearTicks steps by 1, 2 or 5 times a power of ten. gonum's ticker aims at
// three labels whatever the length of the axis.
func (s scale) linearTicks(most int) []tick {
	low, high := s.value(0), s.value(1)
	least := (high - low) / float64(most)
	if s.whole && high-low >= 2 {
		least = max(least, 1)
	}
	power := math.Floor(math.Log10(least))
	step := math.Pow(10, power)
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= least {
			step *= factor
			break
		}
	}
	size := max(math.Abs(low), math.Abs(high))
	digits := min(16, 2+int(math.Log10(size)-power))
	var ticks []tick
	for i := range most + 2 {
		v := (math.Floor(low/step) + float64(i)) * step
		if !s.contains(v) {
			continue
		}
		label := scientificLabel(v, digits)
		if size >= 1e-3 && size < 1e6 {
			label = minus(strconv.FormatFloat(v+0, 'f', max(0, -int(math.Floor(math.Log10(step)+1e-9))), 64))
		}
		ticks = append(ticks, tick{value: v, label: label})
	}
	return ticks
}

func (s scale) logTicks(most int) []tick {
	decades := s.high - s.low
	if decades < 1 {
		return s.linearTicks(most - 1)
	}
	stride := int(math.Ceil(decades / float64(most)))
	var ticks []tick
	for e := int(math.Floor(s.low)); float64(e) <= s.high+1e-9; e++ {
		for m := 1; m <= 9 && (m == 1 || stride == 1 && decades <= 6); m++ {
			t := tick{value: float64(m) * math.Pow10(e), minor: true}
			if decades < 2 && (m == 1 || m == 2 || m == 5) {
				t.label, t.minor = numberLabel(t.value, 1), false
			} else if m == 1 && e%stride == 0 {
				t.label, t.minor = fmt.Sprintf("$10^{%d}$", e), false
			}
			if s.contains(t.value) && (!t.minor || stride <= 5) {
				ticks = append(ticks, t)
			}
		}
	}
	return ticks
}

// numberLabel prints v to some significant digits, with a power of ten if it
// is far from 1.
func numberLabel(v float64, digits int) string {
	if size := math.Abs(v); size < 1e-3 || size >= 1e6 {
		return scientificLabel(v, digits)
	}
	return minus(strconv.FormatFloat(roundTo(v, digits), 'f', -1, 64))
}

func scientificLabel(v float64, digits int) string {
	if v == 0 {
		return "0"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(roundTo(v, digits), 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent) // written by FormatFloat
	if mantissa == "1" {
		return fmt.Sprintf("$10^{%d}$", power)
	}
	return fmt.Sprintf("%s×$10^{%d}$", minus(mantissa), power)
}

func roundTo(v float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64) // written by FormatFloat
	return rounded
}

func minus(number string) string { return strings.Replace(number, "-", "−", 1) }
