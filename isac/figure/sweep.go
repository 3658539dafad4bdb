package figure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/experiment"
)

// Sweep draws a metric against the swept setting, like the paper's Figures 4 to 9: a curve for each
// scheme or method, with its 95% interval as a band. The title states the solver and the trials.
//
// A sum rate switches links off, which can take its minima to −300 dB. The axis follows the other
// curves then, and the title says how far that one goes.
func Sweep(r *experiment.Results, m experiment.Metric, a experiment.Average) *Figure {
	if err := checkSweep(r, a); err != nil {
		return &Figure{err: err}
	}
	if m != experiment.SINR && m != experiment.SCNR {
		return &Figure{err: fmt.Errorf("unknown metric %q; want experiment.SINR or experiment.SCNR", m)}
	}
	p := Panel{Title: sweepTitle(r) + ", " + a.Label(), X: settingAxis(r.Sweep), Y: Axis{Label: m.Label() + " (dB)"}}
	fair, unfair := math.Inf(1), math.Inf(1) // the lowest value of each kind of curve
	var lowest string
	for i, method := range r.Methods() {
		s := methodSeries(r, i)
		for _, point := range byValue(r.Curve(method.Name)) {
			e := point.Estimate(m, a)
			s.add(point.X, e)
			if e.N > 0 && !method.Scheme.SumRate {
				fair = min(fair, e.Value)
			} else if e.N > 0 && e.Value < unfair {
				unfair, lowest = e.Value, method.Label
			}
		}
		if len(s.X) == 1 { // a band needs two points; these get whiskers
			s.Kind = Points
		}
		p.Series = append(p.Series, s)
	}
	if !math.IsInf(fair, 1) && unfair < fair-2*roomBelow {
		p.Y.Min, p.Y.Max = fair-roomBelow, math.Inf(1)
		p.Title += fmt.Sprintf("\n%s leaves the axis, down to %s dB", lowest, numberLabel(math.Round(unfair), 3))
	}
	return &Figure{Panels: []Panel{p}}
}

// roomBelow is how far, in dB, a clipped axis reaches below the curves that it follows.
const roomBelow = 5

// Starvation draws the share of trials that left a user or a target starved, which an average in dB
// mixes with how well the others were served.
func Starvation(r *experiment.Results) *Figure {
	if err := checkSweep(r, experiment.MeanDB); err != nil {
		return &Figure{err: err}
	}
	p := Panel{Title: sweepTitle(r), X: settingAxis(r.Sweep), Y: Axis{Label: "Trials that starve a link (%)", Min: -3, Max: 103}}
	for i, method := range r.Methods() {
		s := methodSeries(r, i)
		for _, point := range byValue(r.Curve(method.Name)) {
			tally := point.Tally()
			s.X, s.Y = append(s.X, point.X), append(s.Y, 100*float64(tally.Starved)/float64(tally.Trials))
		}
		p.Series = append(p.Series, s)
	}
	return &Figure{Panels: []Panel{p}}
}

func checkSweep(r *experiment.Results, a experiment.Average) error {
	if r == nil || len(r.Series) == 0 {
		return errors.New("the sweep has no results; did its run fail?")
	}
	_, err := experiment.AverageByName(string(cmp.Or(a, experiment.MeanDB)))
	return err
}

func (s *Series) add(x float64, e experiment.Estimate) {
	s.X, s.Y, s.Low, s.High = append(s.X, x), append(s.Y, e.Value), append(s.Low, e.Low), append(s.High, e.High)
}

// methodSeries returns the empty curve of the i-th method.
func methodSeries(r *experiment.Results, i int) Series {
	var names []string
	for _, method := range r.Methods() {
		names = append(names, method.Name)
	}
	return Series{Label: r.Methods()[i].Label, Style: SchemeStyles(names...)[i]}
}

func byValue(curve []experiment.Series) []experiment.Series {
	slices.SortFunc(curve, func(p, q experiment.Series) int { return cmp.Compare(p.X, q.X) })
	return curve
}
