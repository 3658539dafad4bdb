package experiment

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/store/trialstore"
)

// Results holds the trials of a sweep.
type Results struct {
	Sweep  Sweep    // with its defaults filled
	Series []Series // by method, then by value, in the sweep's order

	others trialCounts // the sweep's stored trials in the other numerics versions
	asked  trialstore.Asked
}

// orEmpty treats the nil results of a failed run as empty results.
func (r *Results) orEmpty() *Results {
	if r == nil {
		return new(Results)
	}
	return r
}

var errNoResults = fmt.Errorf("%w in the results; did the run fail?", ErrNoTrials)

// Methods returns the methods that have trials, in the sweep's order.
func (r *Results) Methods() []Method {
	var methods []Method
	for i, s := range r.orEmpty().Series {
		if i == 0 || s.Method.Name != r.Series[i-1].Method.Name {
			methods = append(methods, s.Method)
		}
	}
	return methods
}

// Curve returns the series of the named scheme or method, one for each value.
func (r *Results) Curve(method string) []Series {
	return slices.DeleteFunc(slices.Clone(r.orEmpty().Series), func(s Series) bool { return s.Method.Name != method })
}

// At returns the series of the named scheme or method at the value x.
func (r *Results) At(method string, x float64) (Series, error) {
	if len(r.orEmpty().Series) == 0 {
		return Series{}, errNoResults
	}
	var have []string
	for _, s := range r.Curve(method) {
		if s.X == x {
			return s, nil
		}
		have = append(have, fmt.Sprint(s.X))
	}
	if len(have) > 0 {
		return Series{}, fmt.Errorf("sweep %q has no trials of %s at %g, only at %s", r.Sweep.Name, method, x, strings.Join(have, ", "))
	}
	for _, m := range r.Methods() {
		have = append(have, m.Name)
	}
	return Series{}, fmt.Errorf("sweep %q has no trials of %q, only of %s", r.Sweep.Name, method, strings.Join(have, ", "))
}

// Trials returns the number of trials in the shortest series.
func (r *Results) Trials() int {
	if len(r.orEmpty().Series) == 0 {
		return 0
	}
	return len(slices.MinFunc(r.Series, func(a, b Series) int { return len(a.Trials) - len(b.Trials) }).Trials)
}

// Balanced keeps only the seeds that every method has at every value, so that a figure of an
// unfinished run compares the same channel realizations. The choice never depends on the outcome of
// a trial. Balanced returns an error if there is no such seed.
func (r *Results) Balanced() (*Results, error) {
	if len(r.orEmpty().Series) == 0 {
		return nil, errNoResults
	}
	methods, err := r.Sweep.withDefaults().methods()
	if err != nil {
		return nil, err
	}
	// The count decides, because a derived name can change when CompleteCurves leaves out a scheme.
	for i := 0; i < len(methods) && len(r.Series) != len(methods)*len(r.Sweep.points()); i++ {
		for _, x := range r.Sweep.points() {
			if _, err := r.At(methods[i].Name, x); err != nil {
				return nil, fmt.Errorf("%w: %w", ErrNoTrials, err)
			}
		}
	}
	holders := map[uint64]int{}
	for _, s := range r.Series {
		for _, t := range s.Trials {
			holders[t.Seed]++
		}
	}
	balanced := &Results{Sweep: r.Sweep, Series: slices.Clone(r.Series), others: r.others}
	for i, s := range balanced.Series {
		balanced.Series[i].Trials = slices.DeleteFunc(slices.Clone(s.Trials), func(t Trial) bool { return holders[t.Seed] < len(r.Series) })
	}
	if balanced.Sweep.Trials = balanced.Trials(); balanced.Sweep.Trials == 0 {
		return nil, fmt.Errorf("%w that all series of sweep %q share; are shards still to be merged?", ErrNoTrials, r.Sweep.Name)
	}
	return balanced, nil
}

// CompleteCurves is [Results.Balanced] for the schemes that have trials at every value.
// Sweeps have points in common, so a scheme that never ran in this sweep can still have some trials.
func (r *Results) CompleteCurves() (*Results, error) {
	if len(r.orEmpty().Series) == 0 {
		return nil, errNoResults
	}
	complete := *r
	complete.Sweep.Schemes, complete.Series = nil, slices.Clone(r.Series)
	methods, err := r.Sweep.withDefaults().methods()
	if err != nil {
		return nil, err
	}
	for i, scheme := range r.Sweep.Schemes {
		name := methods[i].Name
		if len(r.Curve(name)) == len(r.Sweep.points()) {
			complete.Sweep.Schemes = append(complete.Sweep.Schemes, scheme)
		} else {
			complete.Series = slices.DeleteFunc(complete.Series, func(s Series) bool { return s.Method.Name == name })
		}
	}
	if len(complete.Series) == 0 {
		return nil, fmt.Errorf("%w at every value of sweep %s with %s", ErrNoTrials, r.Sweep.Name, r.Sweep.withDefaults().Solver.Name())
	}
	return complete.Balanced()
}
