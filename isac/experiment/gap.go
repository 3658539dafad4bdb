package experiment

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"example.com/polarisac/isac/internal/numeric/num"
)

// Gap returns the average of a minus the average of b, in the metric's unit, over the seeds at
// which both have a value. The 95% confidence interval is paired: both series have the same
// channel realizations, and pairing the trials by realization reduces the variance.
func Gap(a, b Series, m Metric, average Average) Estimate {
	if err := cmp.Or(a.check(m), b.check(m)); err != nil {
		return noEstimate(err)
	}
	others := make(map[uint64]float64, len(b.Trials))
	for _, t := range b.Trials {
		others[t.Seed] = t.Value(m)
	}
	var x, y []float64
	for _, t := range a.Trials {
		if other, found := others[t.Seed]; found {
			x, y = append(x, t.Value(m)), append(y, other)
		}
	}
	return average.of(m).gap(x, y)
}

// gap compares values paired by index, and skips the pairs in which a value is missing.
func (a Average) gap(first, second []float64) Estimate {
	var x, y []float64
	for i := range first {
		if num.Finite(first[i]) && num.Finite(second[i]) {
			x, y = append(x, first[i]), append(y, second[i])
		}
	}
	switch {
	case len(x) == 0 || !a.known():
		return noEstimate(a.check())
	case a == Median:
		return medianGap(x, y)
	}
	meanX, influence := a.linearize(x)
	meanY, influenceY := a.linearize(y)
	for i := range influence {
		influence[i] -= influenceY[i]
	}
	return studentEstimate(meanX-meanY, influence)
}

// medianGap gives the difference of two medians a percentile bootstrap interval,
// resampling pairs from a fixed random stream.
func medianGap(x, y []float64) Estimate {
	const resamples = 999
	n := len(x)
	first, second := rank(x), rank(y)
	counts := slices.Repeat([]int{1}, n)
	value := first.median(counts) - second.median(counts)
	if n < minMedianTrials {
		return unbounded(value, n)
	}
	stream := rand.NewPCG(1, 2)
	gaps := make([]float64, resamples)
	for r := range gaps {
		clear(counts)
		for range n {
			i, _ := bits.Mul64(stream.Uint64(), uint64(n))
			counts[i]++
		}
		gaps[r] = first.median(counts) - second.median(counts)
	}
	slices.Sort(gaps)
	const outside = int((resamples + 1) * tail)
	return Estimate{value, gaps[outside-1], gaps[resamples-outside], n, nil}
}

// ranked is a sample sorted once, so that each resample's median takes one pass.
type ranked struct {
	values []float64
	order  []int // indices of values, by rising value
}

func rank(values []float64) ranked {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	return ranked{values, order}
}

// median is that of the resample which holds values[i] counts[i] times.
func (r ranked) median(counts []int) float64 {
	n, seen, lower := len(counts), 0, 0.0
	for _, i := range r.order {
		if seen <= (n-1)/2 {
			lower = r.values[i]
		}
		if seen += counts[i]; seen > n/2 {
			return (lower + r.values[i]) / 2
		}
	}
	return math.NaN() // the counts sum to n, so the loop returns
}
