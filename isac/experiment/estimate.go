package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Average is a way to average over trials. The paper does not say which it
// uses. The zero value means [MeanDB].
type Average string

// The averages, named as on the command line.
const (
	MeanDB   Average = "mean-db"    // the mean of the dB values
	DBOfMean Average = "db-of-mean" // the mean of the linear values, in dB
	Median   Average = "median"
)

// Averages returns the three averages, the default first.
func Averages() []Average { return []Average{MeanDB, DBOfMean, Median} }

// AverageByName returns the average named mean-db, db-of-mean or median.
func AverageByName(name string) (Average, error) {
	if !slices.Contains(Averages(), Average(name)) {
		return "", fmt.Errorf("unknown average %q; want %s, %s or %s", name, MeanDB, DBOfMean, Median)
	}
	return Average(name), nil
}

// Label returns the average's name in words.
func (a Average) Label() string {
	switch a {
	case MeanDB, "":
		return "mean in dB"
	case DBOfMean:
		return "dB of the mean"
	}
	return string(a)
}

// of returns the average that applies to a metric.
func (a Average) of(m Metric) Average {
	if a == DBOfMean && !m.InDB() {
		return MeanDB
	}
	return a
}

// Estimate is an average over trials with its 95% confidence interval.
type Estimate struct {
	// Value is NaN when N is 0: every trial failed, or the scenario has no
	// users or no targets.
	Value float64
	// Low and High are −Inf and +Inf when there are too few trials for a confidence
	// interval: a mean needs two, and a median six.
	Low, High float64
	// N is the number of trials that have a value.
	N int
	// Err says why there can be no value: the metric or the average is unknown.
	Err error
}

// String formats the estimate as "1.23 [0.98, 1.48]".
func (e Estimate) String() string {
	switch {
	case e.Err != nil:
		return "error: " + e.Err.Error()
	case e.N == 0:
		return "none"
	case math.IsInf(e.Low, 0):
		return fmt.Sprintf("%.2f", e.Value)
	}
	return fmt.Sprintf("%.2f [%.2f, %.2f]", e.Value, e.Low, e.High)
}

// tail is the probability beyond each end of a 95% interval.
const tail = 0.025

// Estimate averages a metric over the series. Stalled and starved trials count like any other.
// Failed and infeasible trials have no value; [Series.Tally] and [Series.Infeasible] count them.
func (s Series) Estimate(m Metric, a Average) Estimate {
	if err := s.check(m); err != nil {
		return noEstimate(err)
	}
	return a.of(m).Estimate(s.Values(m))
}

// Estimate averages values given in dB, skipping NaN and infinities. A mean has
// Student's confidence interval (through the delta method for [DBOfMean]). A median has
// the distribution-free interval between two order statistics.
func (a Average) Estimate(dB []float64) Estimate {
	dB = slices.DeleteFunc(slices.Clone(dB), func(x float64) bool { return !num.Finite(x) })
	switch {
	case len(dB) == 0 || !a.known():
		return noEstimate(a.check())
	case a == Median:
		return medianEstimate(dB)
	}
	return studentEstimate(a.linearize(dB))
}

func (a Average) check() error {
	_, err := AverageByName(string(cmp.Or(a, MeanDB)))
	return err
}

func (a Average) known() bool { return a.check() == nil }

// linearize returns a mean and each trial's first-order influence on it, whose
// spread gives the mean's standard error.
func (a Average) linearize(dB []float64) (mean float64, influence []float64) {
	if a != DBOfMean {
		return elementary.Mean(dB), dB
	}
	top := slices.Max(dB) // factored out against overflow
	influence = make([]float64, len(dB))
	for i, x := range dB {
		influence[i] = elementary.Pow(10, (x-top)/10)
	}
	linear := elementary.Mean(influence)
	for i := range influence {
		influence[i] *= 10 / math.Ln10 / linear
	}
	return top + float64(10*elementary.Log10(linear)), influence
}

func studentEstimate(value float64, influence []float64) Estimate {
	n := float64(len(influence))
	if n < 2 {
		return unbounded(value, len(influence))
	}
	t := elementary.StudentQuantile(1-tail, len(influence)-1)
	half := float64(t * math.Sqrt(max(elementary.Variance(influence), 0)/n))
	return Estimate{value, value - half, value + half, len(influence), nil}
}

// minMedianTrials is the least n for which the extremes enclose the median with
// probability 1 − 2·2⁻ⁿ ≥ 95%.
const minMedianTrials = 6

// medianEstimate sorts its argument.
func medianEstimate(values []float64) Estimate {
	slices.Sort(values)
	n := len(values)
	median := (values[(n-1)/2] + values[n/2]) / 2
	if n < minMedianTrials {
		return unbounded(median, n)
	}
	// values[k] lies above the true median when at most k values fall below it.
	k := sort.Search(n/2, func(k int) bool { return elementary.FairCoinCDF(k+1, n) > tail })
	return Estimate{median, values[k], values[n-1-k], n, nil}
}

func unbounded(value float64, n int) Estimate {
	return Estimate{value, math.Inf(-1), math.Inf(1), n, nil}
}

func noEstimate(err error) Estimate { return Estimate{math.NaN(), math.Inf(-1), math.Inf(1), 0, err} }
