package figure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac/experiment"
)

// Sweep draws any metric against the swept setting or parameter, like the paper's Figures 4 to 9: a curve for each
// scheme or method, with its 95% interval as a band. The caption states the solver and the trials,
// and a point with failed trials says how many of them it averages.
//
// A sum rate switches links off, which can take its minima to −300 dB. The axis follows the other
// curves then, and the caption says how far that one goes.
func Sweep(r *experiment.Results, m experiment.Metric, a experiment.Average) *Figure {
	if err := checkSweep(r, a); err != nil {
		return &Figure{err: err}
	}
	info, err := r.Describe(m)
	if err != nil {
		return &Figure{err: err}
	}
	p := Panel{X: settingAxis(r), Y: Axis{Label: info.String()}}
	var fair, unfair, all []float64 // the values of each kind of curve, and the ends of all bands
	var sumRates []string
	for i, method := range r.Methods() {
		s, values := methodSeries(r, i), &fair
		if method.Scheme.SumRate {
			values, sumRates = &unfair, append(sumRates, method.Label)
			s.Whiskers = m.InDB() // its band could cover all the others
		}
		for _, point := range byValue(r.Curve(method.Name)) {
			e, label := point.Estimate(m, a), ""
			s.add(position(r, i, point), e)
			if e.N > 0 {
				*values, all = append(*values, e.Value), append(all, e.Value, e.Low, e.High)
			}
			if e.N < len(point.Trials) {
				label = fmt.Sprintf("%d/%d", e.N, len(point.Trials))
			}
			s.PointLabels = append(s.PointLabels, label)
		}
		if strings.Join(s.PointLabels, "") == "" {
			s.PointLabels = nil
		}
		if len(s.X) == 1 { // a band needs two points; these get whiskers
			s.Kind = Points
		}
		p.Series = append(p.Series, s)
	}
	f := sweepFigure(r, against(info.String(), r), p)
	average := a.Label()
	if a != experiment.Median && !m.InDB() { // either mean is then the plain one
		average = "mean"
	}
	f.remark("Points are the %s; bands and whiskers are 95%% intervals.", average)
	if slices.ContainsFunc(p.Series, func(s Series) bool { return s.PointLabels != nil }) {
		f.remark("A fraction at a point counts the trials that have a value.")
	}
	if !m.InDB() {
		return f
	}
	f.remarkOnTwins(fair)
	y := &f.Panels[0].Y
	all = slices.DeleteFunc(all, func(v float64) bool { return math.IsInf(v, 0) })
	if len(all) > 0 && slices.Max(all)-slices.Min(all) < 0.1 { // as under a floor: do not magnify the tolerance
		y.Min, y.Max = slices.Min(all)-0.5, slices.Max(all)+0.5
	}
	if y.clip(fair, unfair) {
		where := "leaves the axis"
		if slices.Max(unfair) < y.Min {
			where, y.Min = "lies wholly below the axis", y.Min+roomBelow/2
		}
		f.remark("%s %s, down to %s dB.", strings.Join(sumRates, " or "), where, numberLabel(math.Round(slices.Min(unfair)), 3))
	}
	return f
}

// remarkOnTwins names the curves that hide each other on an axis that spans the values.
func (f *Figure) remarkOnTwins(values []float64) {
	if len(values) == 0 {
		return
	}
	near, series := (slices.Max(values)-slices.Min(values))/60, f.Panels[0].Series
	for i, s := range series {
		for _, other := range series[:i] {
			if s.Kind == Line && slices.EqualFunc(s.Y, other.Y, func(a, b float64) bool { return math.Abs(a-b) < near }) {
				f.remark("The curves of %s and of %s nearly coincide.", other.Label, s.Label)
			}
		}
	}
}

// clip ends the axis a little below the values that it follows if another lies far below them, and
// reports whether it did.
func (a *Axis) clip(followed, others []float64) bool {
	const farBelow = 15 // dB
	if len(followed) == 0 || len(others) == 0 || slices.Min(others) > slices.Min(followed)-farBelow {
		return false
	}
	a.Min, a.Max = slices.Min(followed)-roomBelow, math.Inf(1)
	return true
}

// position returns a point's place on the [settingAxis], for the i-th method.
func position(r *experiment.Results, i int, point experiment.Series) float64 {
	if r.Sweep.Setting == "" {
		return float64(i + 1)
	}
	return point.X
}

// roomBelow is how far, in dB, a clipped axis reaches below the curves that it follows.
const roomBelow = 5

// Starvation draws the share of trials that left a user or a target starved, which an average in dB
// mixes with how well the others were served.
func Starvation(r *experiment.Results) *Figure {
	if err := checkSweep(r, experiment.MeanDB); err != nil {
		return &Figure{err: err}
	}
	p := Panel{X: settingAxis(r), Y: Axis{Label: "Trials that starve a link (%)", Min: -3, Max: 103}}
	for i, method := range r.Methods() {
		s := methodSeries(r, i)
		for _, point := range byValue(r.Curve(method.Name)) {
			tally := point.Tally()
			s.addPoint(position(r, i, point), 100*float64(tally.Starved)/float64(tally.Trials))
		}
		p.Series = append(p.Series, s)
	}
	return sweepFigure(r, against("The share of trials that starve a user or a target,", r), p)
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

func (s *Series) addPoint(x, y float64) { s.X, s.Y = append(s.X, x), append(s.Y, y) }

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
