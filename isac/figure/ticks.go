package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// ticks returns the axis's own ticks, or at most about `most` round ones. It labels at least two
// round ticks, since a single one does not give the scale.
func (s scale) ticks(most int) plot.ConstantTicks {
	most = max(most, 3)
	ticks := s.ticksUpTo(most)
	for more := most + 1; s.Ticks == nil && s.Ticker == nil && labelled(ticks) < 2 && more <= 4*most; more++ {
		ticks = s.ticksUpTo(more)
	}
	return s.withMarginTick(ticks)
}

func labelled(ticks []plot.Tick) (n int) {
	for _, t := range ticks {
		n += count(!t.IsMinor())
	}
	return n
}

func (s scale) ticksUpTo(most int) []plot.Tick {
	var ticks []plot.Tick
	switch {
	case s.Ticks != nil:
		for i, v := range s.Ticks {
			t := plot.Tick{Value: v, Label: numberLabel(v, 6)}
			if s.TickLabels != nil {
				t.Label = s.TickLabels[i]
			}
			ticks = append(ticks, t)
		}
	case s.Ticker != nil:
		ticks = slices.Clone(s.Ticker.Ticks(s.low, s.high))
	case !s.Log:
		ticks = s.linearTicks(most)
	case s.span() < 1:
		ticks = s.linearTicks(most - 1)
	default:
		ticks = s.logTicks(most)
	}
	return slices.DeleteFunc(ticks, func(t plot.Tick) bool { return !s.contains(t.Value) })
}

// linearTicks steps by 1, 2 or 5 times a power of ten. gonum's DefaultTicks aims at
// three labels whatever the length of the axis, and puts them between whole numbers.
func (s scale) linearTicks(most int) []plot.Tick {
	least := (s.high - s.low) / float64(most)
	if s.whole && s.high-s.low >= 2 {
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
	size := max(math.Abs(s.low), math.Abs(s.high))
	ticks := make([]plot.Tick, most+2)
	for i := range ticks {
		v := (math.Floor(s.low/step) + float64(i)) * step
		ticks[i] = plot.Tick{Value: v, Label: scientificLabel(v, min(16, 2+int(math.Log10(size)-power)))}
		if size >= 1e-3 && size < 1e6 {
			ticks[i].Label = minus(strconv.FormatFloat(v+0, 'f', max(0, -int(math.Floor(math.Log10(step)+1e-9))), 64))
		}
	}
	return ticks
}

// logTicks takes as many of gonum's LogTicks as fit, and labels them with powers of ten.
func (s scale) logTicks(most int) []plot.Tick {
	stride := int(math.Ceil(s.span() / float64(most)))
	var ticks []plot.Tick
	for _, t := range (plot.LogTicks{}).Ticks(s.low/10, s.high) { // it skips a first decade below 1
		v := roundTo(t.Value, 1)
		exponent := int(math.Floor(math.Log10(v) + 1e-9))
		digit := math.Round(v / math.Pow10(exponent))
		switch {
		case len(ticks) > 0 && ticks[len(ticks)-1].Value == v: // it gives each power twice
		case s.span() < 2 && (digit == 1 || digit == 2 || digit == 5):
			ticks = append(ticks, plot.Tick{Value: v, Label: numberLabel(v, 1)})
		case digit == 1 && exponent%stride == 0:
			ticks = append(ticks, plot.Tick{Value: v, Label: fmt.Sprintf("$10^{%d}$", exponent)})
		case digit == 1 && stride <= 5, stride == 1 && s.span() <= 6:
			ticks = append(ticks, plot.Tick{Value: v})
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
