package figure

import (
	"errors"
	"fmt"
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
	return sweepCDF(r, m, x, info.String(), func(s experiment.Series) ([]float64, error) { return s.Values(m), nil })
}

// LinkCDF is [SweepCDF] for the ratio of every user (experiment.SINR) or every target
// (experiment.SCNR) in every trial. The sweep must have kept its Links.
func LinkCDF(r *experiment.Results, side experiment.Metric, x float64) *Figure {
	label := "SINR of a user (dB)"
	if side == experiment.SCNR {
		label = "SCNR of a target (dB)"
	}
	return sweepCDF(r, side, x, label, func(s experiment.Series) ([]float64, error) { return s.Links(side) })
}

func sweepCDF(r *experiment.Results, m experiment.Metric, x float64, label string, values func(experiment.Series) ([]float64, error)) *Figure {
	if err := checkSweep(r, experiment.MeanDB); err != nil {
		return &Figure{err: err}
	}
	var samples []Sample
	drawn := &experiment.Results{Sweep: r.Sweep}
	for i, method := range r.Methods() {
		point, err := r.At(method.Name, x)
		if err != nil {
			return &Figure{err: err}
		}
		s := Sample{Label: method.Label, Style: methodSeries(r, i).Style}
		if s.Values, err = values(point); err != nil {
			return &Figure{err: err}
		}
		s.Style.Marker = NoMarker
		samples, drawn.Series = append(samples, s), append(drawn.Series, point)
	}
	cdf, subject := CDF(label, samples...), "The distribution of the "+label
	if r.Sweep.Setting != "" {
		subject += " at " + settingAt(r, x)
	}
	f := sweepFigure(drawn, subject, cdf.Panels...)
	f.err = cdf.err
	f.remark("%s", cdf.Caption)
	if m.InDB() {
		f.cutTails(0.5, 30)
	}
	return f
}

// MinimaCDF draws the distributions of min SINR and min SCNR over the trials of one scheme at the
// setting's value x, a curve for each of the results. It sets solvers side by side on one sweep.
func MinimaCDF(scheme string, x float64, results ...*experiment.Results) *Figure {
	if len(results) == 0 {
		return &Figure{err: errors.New("the CDF needs the results of a sweep")}
	}
	var sinr, scnr []Sample
	var sources []string
	all := new(experiment.Results)
	for i, r := range results {
		point, err := r.At(scheme, x)
		if err != nil {
			return &Figure{err: err}
		}
		name, style := solverOf(point.Method).Name(), Style{Color: Palette(i).Color, Dash: Palette(i).Dash}
		sinr, scnr = append(sinr, Sample{name, point.Values(experiment.SINR), style}), append(scnr, Sample{name, point.Values(experiment.SCNR), style})
		sources, all.Series = append(sources, provenance(&experiment.Results{Series: []experiment.Series{point}})), append(all.Series, point)
	}
	sides := []*Figure{CDF("min SINR (dB)", sinr...), CDF("min SCNR (dB)", scnr...)}
	for _, side := range sides {
		side.cutTails(0.03, 5)
	}
	f := Join(2, sides...)
	f.Height = 2.4
	f.Caption = strings.TrimSpace(fmt.Sprintf("The distributions of both minima of %s over the trials.\n%s.\n%s.\n%s",
		all.Series[0].Method.Label, strings.Join(sources, ".\n"), fixedSettings(all), f.Caption))
	if slices.ContainsFunc(all.Series, func(s experiment.Series) bool { return len(s.Trials) > all.Trials() }) {
		f.remark("Curves with different numbers of trials also differ by their draws.")
	}
	return f
}

// cutTails ends the x axis of CDFs some dB below their lowest quantile of the given share, since a
// starved link can lie at −300 dB. The caption says so if that hides a value.
func (f *Figure) cutTails(share, depth float64) {
	p, least, lowest := &f.Panels[0], math.Inf(1), math.Inf(1)
	for _, s := range p.Series {
		if rising := p.X.shown(s.X); len(rising) > 0 {
			least, lowest = min(least, rising[0]), min(lowest, rising[int(share*float64(len(rising)))])
		}
	}
	if least < lowest-depth {
		p.X.Min, p.X.Max = lowest-depth, math.Inf(1)
		f.remark("The tails leave the axis, down to %s dB.", numberLabel(math.Round(least), 3))
	}
}
