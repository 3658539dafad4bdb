package figure

import (
	"math"
	"slices"

	"example.com/polarisac/isac/experiment"
)

// Tradeoff draws min SCNR against min SINR, with a point for each value of the swept setting, like the
// paper's Figure 10. The values are written along the outermost curve. The caption gives the widest
// 95% confidence interval along each axis.
//
// At ρ = 0 the objective ignores the SCNR, and at ρ = 1 the SINR, so that value is arbitrary. Such a
// point has NaN for that coordinate, and is drawn in a shaded margin beside the axis. So is a point at
// which a sum-rate scheme mostly gives some user no power; see [Sweep].
func Tradeoff(r *experiment.Results, a experiment.Average) *Figure {
	if err := checkSweep(r, a); err != nil {
		return &Figure{err: err}
	}
	p := Panel{X: Axis{Label: "min SINR (dB)"}, Y: Axis{Label: "min SCNR (dB)"}}
	var sinrError, scnrError float64 // the largest distance from an average to an end of its interval
	var medians []string
	unweighted := false
	for i, method := range r.Methods() {
		s, curve, average := methodSeries(r, i), byValue(r.Curve(method.Name)), a
		leavesUsers := switchesUsersOff(curve)
		if leavesUsers {
			average, medians = robustAverage(a), append(medians, s.Label)
		}
		for _, point := range curve {
			x, y := point.Estimate(experiment.SINR, average), point.Estimate(experiment.SCNR, a)
			if rho := point.Scenario.Rho; x.N > 0 && y.N > 0 {
				endpoint := solveAt(r, point, "").usesRho() && (rho == 0 || rho == 1)
				if endpoint && rho == 1 || leavesUsers && dominatedByUnserved(point, x) {
					x.Value, p.X.hasMargin = math.NaN(), true
				}
				if endpoint && rho == 0 {
					y.Value, p.Y.hasMargin = math.NaN(), true
				}
				unweighted = unweighted || endpoint
			}
			s.addPoint(x.Value, y.Value)
			sinrError, scnrError = max(sinrError, halfWidth(x)), max(scnrError, halfWidth(y))
		}
		p.Series = append(p.Series, s)
	}
	subject := "Minimum SCNR against minimum SINR"
	if r.Sweep.Setting != "" {
		subject += " as " + sweptSetting(r).Symbol + " varies, with its values written along the curve of " + markValues(r, &p)
	}
	f := sweepFigure(r, subject, p)
	f.remark("Points show the %s.", averageName(experiment.SINR, a))
	if sinrError+scnrError > 0 && !math.IsInf(sinrError+scnrError, 0) {
		f.remark("Their 95%% confidence intervals extend at most %.1f dB to each side in SINR, and %.1f dB in SCNR.",
			math.Ceil(10*sinrError)/10, math.Ceil(10*scnrError)/10)
	}
	if unweighted {
		f.remark(`The objective ignores the SCNR at $\rho$ = 0 and the SINR at $\rho$ = 1, so those points have one coordinate and lie in the shaded margins.`)
	}
	if medians != nil {
		f.remark("%s often gives some user no power, so its min SINR is the %s; where such trials set that value too, the point lies in the left margin.",
			listed(medians), averageName(experiment.SINR, robustAverage(a)))
	}
	return f
}

// halfWidth returns the longer side of a confidence interval, or 0 if the estimate is not drawn.
func halfWidth(e experiment.Estimate) float64 {
	if width := max(e.High-e.Value, e.Value-e.Low); !math.IsNaN(width) {
		return width
	}
	return 0
}

// markValues writes the setting's values along the curve whose middle point lies furthest out, where
// they have room and cannot be taken for those of another curve. It returns that curve's label.
func markValues(r *experiment.Results, p *Panel) string {
	reach := func(s Series) float64 { return s.X[len(s.X)/2] + s.Y[len(s.Y)/2] }
	outermost := 0
	for i, s := range p.Series {
		if reach(s) > reach(p.Series[outermost]) || math.IsNaN(reach(p.Series[outermost])) {
			outermost = i
		}
	}
	s := &p.Series[outermost]
	curve := byValue(r.Curve(r.Methods()[outermost].Name))
	s.PointLabels = make([]string, len(curve))
	first := max(0, slices.IndexFunc(s.Y, p.Y.shows))
	for i := first; i < len(curve); i += 1 + len(curve)/8 { // many values crowd at the bend
		s.PointLabels[i] = choiceLabel(sweptSetting(r).Format(curve[i].X))
		if sweptSetting(r).Choices() == nil {
			s.PointLabels[i] = numberLabel(curve[i].X, 6)
		}
	}
	s.PointLabels[first] = settingAt(r, curve[first].X)
	return s.Label
}
