package figure

import (
	"cmp"
	"math"

	"example.com/polarisac/isac/experiment"
)

// Tradeoff draws min SCNR against min SINR with a point for each value of the swept setting, like the
// paper's Figure 10. The values are written along the outermost curve, and a cross on the middle point
// of each max-min curve gives its two 95% intervals.
//
// A side without weight (ρ = 0 or 1, or under a sum rate) can lie anywhere below the others, so the
// axes do not follow such points far, and the caption counts those left outside.
func Tradeoff(r *experiment.Results, a experiment.Average) *Figure {
	if err := checkSweep(r, a); err != nil {
		return &Figure{err: err}
	}
	p := Panel{X: Axis{Label: "min SINR (dB)"}, Y: Axis{Label: "min SCNR (dB)"}}
	var followed, others Series
	for i, method := range r.Methods() {
		s, curve := methodSeries(r, i), byValue(r.Curve(method.Name))
		for j, point := range curve {
			x, y := point.Estimate(experiment.SINR, a), point.Estimate(experiment.SCNR, a)
			s.addPoint(x.Value, y.Value)
			if x.N == 0 || y.N == 0 {
				continue
			}
			if rho := point.Scenario.Rho; 0 < rho && rho < 1 && !method.Scheme.SumRate {
				followed.add(x.Value, y)
			} else {
				others.add(x.Value, y)
			}
			if j == len(curve)/2 && !method.Scheme.SumRate && !math.IsInf(x.Low+y.Low, 0) {
				thin := Style{Color: s.Style.Color}
				p.Shapes = append(p.Shapes, Segment(x.Low, y.Value, x.High, y.Value, thin), Segment(x.Value, y.Low, x.Value, y.High, thin))
			}
		}
		p.Series = append(p.Series, s)
	}
	left, bottom, outside := p.X.clip(followed.X, others.X), p.Y.clip(followed.Y, others.Y), 0
	for i := range others.X {
		outside += count(left && others.X[i] < p.X.Min || bottom && others.Y[i] < p.Y.Min)
	}
	subject := "Minimum SCNR against minimum SINR"
	if r.Sweep.Setting != "" {
		subject += " as " + cmp.Or(settings()[r.Sweep.Setting].symbol, r.Sweep.Setting) + " varies, with its values written along " + markValues(r, &p)
	}
	f := sweepFigure(r, subject, p)
	f.remark("Points are the %s; a cross gives the 95%% intervals of a max-min curve's middle point.", a.Label())
	if outside > 0 {
		f.remark("Of the %d points, %d lie off the axes.", len(r.Series), outside)
	}
	return f
}

// markValues writes the setting's values along the curve whose middle point lies furthest out, where
// they have room and cannot be taken for another's. It returns that curve's label.
func markValues(r *experiment.Results, p *Panel) string {
	reach := func(s Series) float64 { return s.X[len(s.X)/2] + s.Y[len(s.Y)/2] }
	outermost := 0
	for i, s := range p.Series {
		if reach(s) > reach(p.Series[outermost]) {
			outermost = i
		}
	}
	s := &p.Series[outermost]
	curve := byValue(r.Curve(r.Methods()[outermost].Name))
	s.PointLabels = make([]string, len(curve))
	s.PointLabels[0] = settingAt(r, curve[0].X)
	for i := 1; i < len(curve); i += 1 + len(curve)/8 { // many values crowd at the bend
		s.PointLabels[i] = numberLabel(curve[i].X, 6)
	}
	return s.Label
}
