package figure

import (
	"errors"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac/experiment"
)

// SweepCDF draws the distribution of a metric over the trials at the setting's value x, a curve
// for each method. It shows what an average hides, such as a share of starved trials.
func SweepCDF(r *experiment.Results, m experiment.Metric, x float64) *Figure {
	info, err := r.Describe(m)
	if err != nil {
		return &Figure{err: err}
	}
	return sweepCDF(r, m, x, metricLabel(m, info), metricSubject(m, info), func(s experiment.Series) ([]float64, error) { return s.Values(m), nil })
}

// LinkCDF is [SweepCDF] for the SINR of every user (experiment.SINR) or the SCNR of every target
// (experiment.SCNR) in every trial. The sweep must have Links set.
func LinkCDF(r *experiment.Results, side experiment.Metric, x float64) *Figure {
	quantity := "SINR of a user"
	if side == experiment.SCNR {
		quantity = "SCNR of a target"
	}
	return sweepCDF(r, side, x, quantity+" (dB)", quantity, func(s experiment.Series) ([]float64, error) { return s.Links(side) })
}

func sweepCDF(r *experiment.Results, m experiment.Metric, x float64, label, quantity string, values func(experiment.Series) ([]float64, error)) *Figure {
	if err := checkSweep(r, experiment.MeanDB); err != nil {
		return &Figure{err: err}
	}
	var samples []Sample
	drawn := *r
	drawn.Series = nil
	for i, method := range r.Methods() {
		point, err := r.At(method.Name, x)
		if err != nil {
			return &Figure{err: err}
		}
		s := Sample{Label: methodLabels(r)[i], Style: methodSeries(r, i).Style}
		if s.Values, err = values(point); err != nil {
			return &Figure{err: err}
		}
		s.Style.Marker = NoMarker
		samples, drawn.Series = append(samples, s), append(drawn.Series, point)
	}
	cdf, subject := CDF(label, samples...), strings.TrimSuffix(quantity, ",")+": distribution over the trials"
	if r.Sweep.Setting != "" {
		subject += " at " + settingAt(r, x)
	}
	f := sweepFigure(&drawn, subject, cdf.Panels...)
	f.err = cdf.err
	if note := r.SolverNote(); drawn.SolverNote() == "" { // the sample may lie at another value of the setting
		f.remark("%s", note)
	}
	f.remark("%s", m.Assumption())
	f.remark("%s", cdf.Caption)
	if m.InDB() {
		f.cutTails(0.5, 30)
	}
	return f
}

// MinimaCDF draws the distributions of min SINR and min SCNR over the trials of one scheme, at the
// setting's value x. Each of the results gives one curve, so it compares solvers on one sweep.
func MinimaCDF(scheme string, x float64, results ...*experiment.Results) *Figure {
	if len(results) == 0 {
		return &Figure{err: errors.New("the CDF needs the results of a sweep")}
	}
	all := new(experiment.Results)
	var solvers, objectives []string
	for _, r := range results {
		point, err := r.At(scheme, x)
		if err != nil {
			return &Figure{err: err}
		}
		all.Series = append(all.Series, point)
		solvers, objectives = append(solvers, solverOf(point.Method).Name()), append(objectives, objectiveLabel(objectiveOf(point.Method)))
	}
	var sinr, scnr []Sample
	var solves []solve
	for i, name := range toldApart(solvers, objectives) {
		point, style := all.Series[i], Style{Color: Palette(i).Color, Dash: Palette(i).Dash}
		sinr, scnr = append(sinr, Sample{name, point.Values(experiment.SINR), style}), append(scnr, Sample{name, point.Values(experiment.SCNR), style})
		solves = append(solves, solveAt(results[i], point, name))
	}
	sides := []*Figure{CDF("min SINR (dB)", sinr...), CDF("min SCNR (dB)", scnr...)}
	for _, side := range sides {
		side.cutTails(0.03, 5)
	}
	f := Join(2, sides...)
	tails := f.Caption
	f.Height, f.Caption = 2.4, "Distributions of minimum SINR and minimum SCNR over the trials."
	f.remarkOnSolves(solves)
	for i, r := range results {
		f.remark("%s: %s. %s", solves[i].curve, trialsText(&experiment.Results{Sweep: r.Sweep, Series: all.Series[i : i+1]}), strings.TrimSpace(r.SolverNote()+" "+r.ScoringNote()))
	}
	f.remarkOnSettings(solves)
	f.remark("%s", tails)
	if slices.ContainsFunc(all.Series, func(s experiment.Series) bool { return len(s.Trials) > all.Trials() }) {
		f.remark("Curves with different numbers of trials also differ in their channel realizations.")
	}
	return f
}

// cutTails ends the x axis of CDFs depth dB below their lowest quantile of the given share, since a
// user without power can lie at −300 dB. The caption says so if that hides a value.
func (f *Figure) cutTails(share, depth float64) {
	p, least, lowest := &f.Panels[0], math.Inf(1), math.Inf(1)
	for _, s := range p.Series {
		if rising := p.X.shown(s.X); len(rising) > 0 {
			least, lowest = min(least, rising[0]), min(lowest, rising[int(share*float64(len(rising)))])
		}
	}
	if least < lowest-depth {
		p.X.Min, p.X.Max = lowest-depth, math.Inf(1)
		f.remark("The lower tails continue beyond the axis, down to %s dB.", numberLabel(math.Round(least), 3))
	}
}
