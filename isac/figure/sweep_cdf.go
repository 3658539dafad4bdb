package figure

import (
	"fmt"
	"math"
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
	f, title := CDF(label, samples...), sweepTitle(drawn)
	if r.Sweep.Setting != "" {
		title += ", " + settingAt(r, x)
	}
	if m.InDB() {
		title += cutTails(&f.Panels[0])
	}
	f.Panels[0].Title = strings.TrimSpace(title + "\n" + f.Panels[0].Title)
	return f
}

// cutTails ends the x axis of CDFs in dB well below their lowest median, since a starved link can
// lie at −300 dB. It returns a line for the title if that hides a value.
func cutTails(p *Panel) string {
	const depth = 30 // dB
	least, median := math.Inf(1), math.Inf(1)
	for _, s := range p.Series {
		if rising := p.X.shown(s.X); len(rising) > 0 {
			least, median = min(least, rising[0]), min(median, rising[len(rising)/2])
		}
	}
	if least >= median-depth {
		return ""
	}
	p.X.Min, p.X.Max = median-depth, math.Inf(1)
	return fmt.Sprintf("\nThe tails leave the axis, down to %s dB", numberLabel(math.Round(least), 3))
}
