package figure

import (
	"fmt"
	"math"

	"example.com/polarisac/isac/experiment"
)

// Tradeoff draws min SCNR against min SINR with a point for each value of the swept setting, like the
// paper's Figure 10. A cross on the middle point of each curve gives its two 95% intervals.
//
// A side without weight (ρ = 0 or 1, or under a sum rate) can lie anywhere below the others, so the
// axes do not follow such points far, and the title counts those left outside.
func Tradeoff(r *experiment.Results, a experiment.Average) *Figure {
	if err := checkSweep(r, a); err != nil {
		return &Figure{err: err}
	}
	p := Panel{Title: sweepTitle(r) + ", " + a.Label(), X: Axis{Label: "min SINR (dB)"}, Y: Axis{Label: "min SCNR (dB)"}}
	var followed, others Series
	for i, method := range r.Methods() {
		s, curve := methodSeries(r, i), byValue(r.Curve(method.Name))
		for j, point := range curve {
			x, y := point.Estimate(experiment.SINR, a), point.Estimate(experiment.SCNR, a)
			s.X, s.Y = append(s.X, x.Value), append(s.Y, y.Value)
			if x.N == 0 || y.N == 0 {
				continue
			}
			if rho := point.Scenario.Rho; 0 < rho && rho < 1 && !method.Scheme.SumRate {
				followed.add(x.Value, y)
			} else {
				others.add(x.Value, y)
			}
			if j == len(curve)/2 && !math.IsInf(x.Low+y.Low, 0) {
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
	if outside > 0 {
		p.Title += fmt.Sprintf("\nOff the axes: %d of %d points", outside, len(r.Series))
	}
	return &Figure{Panels: []Panel{p}}
}
