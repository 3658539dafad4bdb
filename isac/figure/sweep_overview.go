package figure

import (
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/experiment"
)

// Overview draws three panels against the swept setting: min SINR, min SCNR, and the share of trials
// that leave a user or a target starved. It suits a comparison of solvers or objectives, which may
// gain on one side by giving up the other. With more than four methods it draws no confidence
// intervals, because the bands would hide each other.
func Overview(r *experiment.Results, a experiment.Average) *Figure {
	sinr, gaps := curves(r, experiment.SINR, a)
	scnr, _ := curves(r, experiment.SCNR, a)
	joined := Join(3, sinr, scnr, Starvation(r))
	if joined.err != nil {
		return sinr // with the error said once
	}
	f := sweepFigure(r, against("(a) Minimum SINR, (b) minimum SCNR and (c) the share of trials with a starved user or target,", r), joined.Panels...)
	f.Columns, f.Legend = 3, LegendAbove
	crowded := len(r.Methods()) > 4
	for n := range f.Panels {
		p := &f.Panels[n]
		p.X.Label += fmt.Sprintf("\n(%c)", 'a'+n)
		for i, method := range r.Methods() {
			if s := &p.Series[i]; crowded {
				s.Low, s.High = nil, nil
			}
			if _, fixed := schemeStyles()[method.Name]; !fixed {
				p.Series[i].Style = distinctStyle(i)
			}
		}
	}
	f.Height = 2.5 + 0.14*float64((len(r.Methods())-1)/3)
	f.Panels[2].Y.Label = "Starved trials (%)"
	intervals := "with 95% confidence intervals"
	if crowded {
		intervals = "and confidence intervals are not drawn"
	}
	f.remark("Points in (a) and (b) show the %s, %s.", averageName(experiment.SINR, a), intervals)
	f.remarkOnFractions(slices.Concat(f.Panels[0].Series, f.Panels[1].Series))
	if gaps != "" {
		f.remark("In (a), %s", gaps)
	}
	f.remark(starvedDefinition)
	return f
}

// distinctStyle is [Palette] with twelve colours instead of seven.
func distinctStyle(i int) Style {
	style := Palette(i)
	if i%12 >= 7 {
		style.Color = ownStyle(i%12 - 7).Color
	}
	return style
}

// Range draws how much a metric depends on the settings of one solver. It shades the range of the
// averages of all methods that have the first method's solver, draws the first method as a curve,
// and the others as thin lines. A method with another solver is drawn as an ordinary curve. The label
// names the shaded range in the legend. [experiment.Assumptions] is such a sweep.
func Range(r *experiment.Results, m experiment.Metric, a experiment.Average, label string) *Figure {
	all, gaps := curves(r, m, a)
	if all.err != nil {
		return all
	}
	p, methods := all.Panels[0], r.Methods()
	first := p.Series[0]
	band := Series{Label: label, X: first.X, Y: slices.Repeat([]float64{math.NaN()}, len(first.X)),
		Low: slices.Clone(first.Y), High: slices.Clone(first.Y), Style: Style{Color: first.Style.Color, Dash: NoLine}}
	var thin, named []Series
	for i, s := range p.Series {
		s.Low, s.High = nil, nil
		if solverOf(methods[i]).Name() != solverOf(methods[0]).Name() {
			s.Style = Style{Color: Black, Marker: Square + Marker(len(named)-1)%Pentagon, Dash: Dashed}
			named = append(named, s)
			continue
		}
		if !slices.Equal(s.X, band.X) {
			return &Figure{err: fmt.Errorf("%s and %s have trials at different values; a range needs all methods at every value", first.Label, s.Label)}
		}
		for j, y := range s.Y {
			band.Low[j], band.High[j] = min(band.Low[j], y), max(band.High[j], y)
		}
		if i == 0 {
			s.Style = schemeStyles()["pr"]
			band.Style.Color, named = s.Style.Color, append(named, s)
		} else {
			thin = append(thin, Series{X: s.X, Y: s.Y, Style: Style{Color: Grey, Width: 0.4}})
		}
	}
	p.Series = slices.Concat([]Series{band}, thin, named)
	info, _ := r.Describe(m) // curves has checked it
	f := sweepFigure(r, against(metricSubject(m, info), r), p)
	f.remark("The shaded area is the range of %d variants of %s, and each thin line is one of them. Lines show the %s, and confidence intervals are not drawn.",
		len(thin)+1, solverOf(methods[0]).Name(), averageName(m, a))
	f.remarkOnFractions(named)
	f.remark("%s", m.Assumption())
	f.remark("%s", gaps)
	if m == experiment.SINR && slices.ContainsFunc(r.Series, hasUnserved) {
		f.remark("Some trials give a user no power (an SINR below %s dB), so the depth of the lowest curves depends on when the solver stopped.", numberLabel(noPowerDB, 3))
	}
	return f
}
