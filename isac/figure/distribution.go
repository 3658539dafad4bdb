package figure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// A Sample is a set of values whose distribution is drawn. The figure's caption counts any that have
// no place in it, such as NaN.
type Sample struct {
	Label  string
	Values []float64
	Style  Style // the zero Style takes the next of [Palette]
}

// distribution returns an empty figure, and the samples with their styles and, in rising order,
// the values that pass the test.
func distribution(xLabel, yLabel string, samples []Sample, drawable func(float64) bool) (*Figure, []Sample) {
	f, samples := New(xLabel, yLabel), slices.Clone(samples)
	var missing []string
	for i := range samples {
		s, all := &samples[i], len(samples[i].Values)
		if err := s.Style.validate(); err != nil {
			f.err = errors.Join(f.err, fmt.Errorf("sample %d (%q): %w", i+1, s.Label, err))
		}
		if s.Style == (Style{}) {
			s.Style.Dash = Palette(i).Dash
		}
		s.Style.Color = cmp.Or(s.Style.Color, Palette(i).Color)
		s.Values = slices.DeleteFunc(slices.Clone(s.Values), func(v float64) bool { return !drawable(v) })
		slices.Sort(s.Values)
		if len(s.Values) < all {
			missing = append(missing, fmt.Sprintf("%d of %d in %s", all-len(s.Values), all, cmp.Or(s.Label, "sample "+strconv.Itoa(i+1))))
		}
	}
	if missing != nil {
		f.remark("Values that are not finite are left out: %s.", strings.Join(missing, ", "))
	}
	return f, samples
}

// CDF draws each sample's empirical distribution function: the share of its values at or below x,
// as a staircase. An infinite value counts, so a curve may start above 0 or end below 1.
func CDF(xLabel string, samples ...Sample) *Figure {
	f, samples := distribution(xLabel, "Empirical CDF", samples, func(v float64) bool { return !math.IsNaN(v) })
	p := &f.Panels[0]
	p.Y.Min, p.Y.Max = -0.02, 1.02
	for _, s := range samples {
		stairs, n := Series{Label: s.Label, Style: s.Style}, float64(len(s.Values))
		for i, v := range s.Values {
			stairs.X, stairs.Y = append(stairs.X, v, v), append(stairs.Y, float64(i)/n, float64(i+1)/n)
		}
		p.Series = append(p.Series, stairs)
	}
	return f
}

// maxBins is more than a page can show.
const maxBins = 10_000

// Histogram counts each sample's values in bins of equal width, which all samples share. With 0
// bins it takes the square root of the largest sample's size, up to 50.
func Histogram(xLabel string, bins int, samples ...Sample) *Figure {
	f, samples := distribution(xLabel, "Count", samples, Axis{}.shows)
	if bins < 0 || bins > maxBins {
		return &Figure{err: fmt.Errorf("the histogram has %d bins; want 1 to %d, or 0 for the default", bins, maxBins)}
	}
	var all []float64
	most := 1
	for _, s := range samples {
		all, most = append(all, s.Values...), max(most, len(s.Values))
	}
	bins = cmp.Or(bins, min(50, int(math.Ceil(math.Sqrt(float64(most))))))
	x := fitScale(Axis{}, all, 0, false)
	edges := floats.Span(make([]float64, bins+1), x.low, x.high)
	edges[bins] = x.high
	dividers := append(slices.Clone(edges[:bins]), math.Inf(1)) // the last bin holds its upper edge
	for _, s := range samples {
		h := &plotter.Histogram{Width: edges[1] - edges[0], FillColor: s.Style.Color.faded(0.4), LineStyle: Style{Color: s.Style.Color, Width: frameLine}.LineStyle()}
		for i, weight := range stat.Histogram(nil, dividers, s.Values, nil) {
			h.Bins = append(h.Bins, plotter.HistogramBin{Min: edges[i], Max: edges[i+1], Weight: weight})
		}
		f.Panels[0].Add(s.Label, h)
	}
	return f
}

// BoxPlot draws each sample's median and quartiles above its label. Quartiles are interpolated
// linearly between the sorted values, as numpy.quantile does by default: those of 1, 2, 3, 4, 5 are
// 2 and 4. The whiskers reach the last values within 1.5 interquartile ranges of the box, and each
// value beyond them has a marker. The caption states these definitions.
func BoxPlot(yLabel string, samples ...Sample) *Figure {
	f, samples := distribution("", yLabel, samples, Axis{}.shows)
	p := &f.Panels[0]
	p.X = Axis{Min: 0.4, Max: float64(len(samples)) + 0.6, Ticks: []float64{}}
	for i, s := range samples {
		p.X.Ticks, p.X.TickLabels = append(p.X.Ticks, float64(i+1)), append(p.X.TickLabels, cmp.Or(s.Label, strconv.Itoa(i+1)))
		if len(s.Values) == 0 {
			continue
		}
		box, err := plotter.NewBoxPlot(min(26, 80/vg.Length(len(samples))), float64(i+1), plotter.Values(s.Values))
		if err != nil {
			return &Figure{err: err}
		}
		setQuartiles(box, s.Values)
		thin := Style{Width: frameLine}.LineStyle()
		box.BoxStyle, box.WhiskerStyle, box.MedianStyle, box.CapWidth = thin, thin, Style{Width: 1.2}.LineStyle(), box.Width/2
		box.FillColor, box.GlyphStyle = s.Style.Color.faded(0.4), Style{Color: s.Style.Color, Marker: Round}.glyphStyle()
		box.GlyphStyle.Radius = 1.3
		p.Add(s.Label, box)
	}
	f.remark("Boxes show the median and the quartiles, interpolated linearly as in NumPy. " +
		"Whiskers reach the last values within 1.5 interquartile ranges of the box.")
	return f
}

// setQuartiles replaces gonum's quartiles, which are the medians of two unequal halves of the
// sorted values, and the whiskers and outliers that follow from them.
func setQuartiles(box *plotter.BoxPlot, sorted []float64) {
	box.Quartile1, box.Median, box.Quartile3 = quantile(sorted, 0.25), quantile(sorted, 0.5), quantile(sorted, 0.75)
	reach := 1.5 * (box.Quartile3 - box.Quartile1)
	box.AdjLow, box.AdjHigh, box.Outside = box.Quartile1, box.Quartile3, nil
	for i, v := range sorted {
		if v < box.Quartile1-reach || v > box.Quartile3+reach {
			box.Outside = append(box.Outside, i)
		} else {
			box.AdjLow, box.AdjHigh = min(box.AdjLow, v), max(box.AdjHigh, v)
		}
	}
}

// quantile interpolates linearly at the index share·(n−1) of n sorted values, which is NumPy's default
// and none of gonum's definitions. It is NaN without values.
func quantile(sorted []float64, share float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	index, fraction := math.Modf(share * float64(len(sorted)-1))
	below := sorted[int(index)]
	if fraction == 0 || below == sorted[int(index)+1] {
		return below
	}
	return below + fraction*(sorted[int(index)+1]-below)
}
