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

// Sweep draws a metric against the swept setting, like the paper's Figures 4 to 9. Each scheme or
// method has a curve, with its 95% confidence interval as a band. The caption states the solver, the
// objective, the number of trials and the scenario. A point with failed trials is labelled with the
// fraction of trials that it averages.
//
// A design that maximizes the sum rate often gives some user no power. That user's SINR in dB only
// measures when the solver stopped, and it would dominate a mean. So a figure of min SINR shows the
// share of such trials in a [Strip], and the curve of a sum-rate scheme then shows the median.
func Sweep(r *experiment.Results, m experiment.Metric, a experiment.Average) *Figure {
	f, _ := curves(r, m, a)
	if f.err == nil && m == experiment.SINR {
		f.addUnservedStrip(r)
	}
	return f
}

// curves is [Sweep] without the strip. It also returns the sentences of its caption that explain
// missing points, for a figure that takes its panel and writes another caption.
func curves(r *experiment.Results, m experiment.Metric, a experiment.Average) (f *Figure, gaps string) {
	if err := checkSweep(r, a); err != nil {
		return &Figure{err: err}, ""
	}
	info, err := r.Describe(m)
	if err != nil {
		return &Figure{err: err}, ""
	}
	p := Panel{X: settingAxis(r), Y: Axis{Label: metricLabel(m, info)}}
	var notes []string
	for i, method := range r.Methods() {
		s, curve := methodSeries(r, i), byValue(r.Curve(method.Name))
		average, leavesUsers := a, m == experiment.SINR && switchesUsersOff(curve)
		if leavesUsers {
			average = robustAverage(a)
		}
		for _, point := range curve {
			e, label := point.Estimate(m, average), ""
			if e.N < len(point.Trials) {
				label = fmt.Sprintf("%d/%d", e.N, len(point.Trials))
			}
			if leavesUsers && dominatedByUnserved(point, e) {
				e.Value, e.Low, e.High = math.NaN(), math.NaN(), math.NaN()
			}
			s.add(position(r, i, point), e)
			s.PointLabels = append(s.PointLabels, label)
		}
		if strings.Join(s.PointLabels, "") == "" {
			s.PointLabels = nil
		}
		if leavesUsers {
			notes = append(notes, explainGaps(r, &s, curve, average))
		}
		p.Series = append(p.Series, s)
	}
	f, gaps = sweepFigure(r, against(metricSubject(m, info), r), p), strings.Join(notes, " ")
	f.remark("Points show the %s, with 95%% confidence intervals.", averageName(m, a))
	f.remarkOnFractions(p.Series)
	f.remark("%s", m.Assumption())
	f.remark("%s", gaps)
	if m.InDB() {
		f.remarkOnCoincidingCurves()
		f.Panels[0].keepToleranceFlat()
	}
	return f, gaps
}

// remarkOnFractions explains the labels that [curves] puts at points with failed trials.
func (f *Figure) remarkOnFractions(series []Series) {
	if slices.ContainsFunc(series, func(s Series) bool { return s.PointLabels != nil }) {
		f.remark("A fraction at a point gives the trials that have a value; the average is over those trials only.")
	}
}

func averageName(m experiment.Metric, a experiment.Average) string {
	switch {
	case a == experiment.Median:
		return "median"
	case !m.InDB(): // both kinds of mean are then the ordinary mean
		return "mean"
	case a == experiment.DBOfMean:
		return "mean of the linear values, in dB"
	}
	return "mean of the values in dB"
}

// keepToleranceFlat widens a y axis on which all values agree within 0.1 dB, as they do under an SINR
// constraint. Otherwise the solver's tolerance would look like a trend.
func (p *Panel) keepToleranceFlat() {
	var all []float64
	for _, s := range p.Series {
		all = append(all, p.Y.shown(slices.Concat(s.Y, s.Low, s.High))...)
	}
	if len(all) > 0 && slices.Max(all)-slices.Min(all) < 0.1 {
		p.Y.Min, p.Y.Max = slices.Min(all)-0.5, slices.Max(all)+0.5
	}
}

// remarkOnCoincidingCurves names the curves that lie within about a line width of each other.
func (f *Figure) remarkOnCoincidingCurves() {
	p := f.Panels[0]
	var values []float64
	for _, s := range p.Series {
		values = append(values, p.Y.shown(s.Y)...)
	}
	if len(values) == 0 {
		return
	}
	near := (slices.Max(values) - slices.Min(values)) / 60
	var pairs []string
	for i, s := range p.Series {
		for _, other := range p.Series[:i] {
			if s.Kind == Line && slices.EqualFunc(s.Y, other.Y, func(a, b float64) bool { return math.Abs(a-b) < near }) {
				pairs = append(pairs, fmt.Sprintf("“%s” and “%s”", other.Label, s.Label))
			}
		}
	}
	if len(pairs) > 3 {
		f.remark("Several curves nearly coincide.")
	} else if pairs != nil {
		f.remark("The curves %s nearly coincide.", strings.Join(pairs, " nearly coincide, and the curves "))
	}
}

// starvedDefinition is the rule of isac.Result.StarvedUsers.
const starvedDefinition = "A user or target is starved if its SINR or SCNR is below 0 dB, " +
	"and more than 10 dB below what it would get without interference from an equal share of the power."

// Starvation draws the share of trials that leave a user or a target starved. An average in dB mixes
// that share with how well the other trials went. The caption defines the term.
func Starvation(r *experiment.Results) *Figure {
	if err := checkSweep(r, experiment.MeanDB); err != nil {
		return &Figure{err: err}
	}
	p := Panel{X: settingAxis(r), Y: Axis{Label: "Trials with a starved user or target (%)", Min: -3, Max: 103}}
	for i := range r.Methods() {
		p.Series = append(p.Series, shareSeries(r, i, experiment.Trial.Starved))
	}
	f := sweepFigure(r, against("Share of trials with a starved user or target,", r), p)
	f.remark(starvedDefinition)
	return f
}

// shareSeries returns the percentage of the i-th method's trials that pass a test, at each point.
func shareSeries(r *experiment.Results, i int, test func(experiment.Trial) bool) Series {
	s := methodSeries(r, i)
	for _, point := range byValue(r.Curve(r.Methods()[i].Name)) {
		passed := 0
		for _, t := range point.Trials {
			passed += count(test(t))
		}
		s.addPoint(position(r, i, point), 100*float64(passed)/float64(len(point.Trials)))
	}
	return s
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

// methodSeries returns the curve of the i-th method, without points. Single points and categories
// are not joined by a line.
func methodSeries(r *experiment.Results, i int) Series {
	var names []string
	for _, method := range r.Methods() {
		names = append(names, method.Name)
	}
	s := Series{Label: methodLabels(r)[i], Style: SchemeStyles(names...)[i]}
	if len(r.Curve(names[i])) == 1 || sweptSetting(r).Choices() != nil {
		s.Kind = Points
	}
	return s
}

func byValue(curve []experiment.Series) []experiment.Series {
	slices.SortFunc(curve, func(p, q experiment.Series) int { return cmp.Compare(p.X, q.X) })
	return curve
}
