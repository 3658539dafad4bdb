package isac

import (
	"fmt"
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/point"
)

// worstMiss returns the largest relative violation of any constraint by d, and a description of it.
// The assessor's last point must be d.
func (p *Problem) worstMiss(d *Design, a *assess.Assessor) (worst float64, what func() string) {
	what = func() string { return "no constraint is violated" }
	consider := func(miss float64, words func() string) {
		if !(miss <= worst) {
			worst, what = miss, words
		}
	}
	power, budget := num.Energy(d.W.Data), Watts(p.scenario.PowerDBm)
	excess := power/budget - 1
	if !p.mayLeavePower() {
		excess = math.Abs(excess)
	}
	consider(excess, func() string { return fmt.Sprintf("‖W‖² is %.5g W, and P is %.5g W", power, budget) })
	for group, all := range d.polarizations() {
		if group == point.RxGroup && p.scenario.Targets == 0 { // nothing is received
			continue
		}
		for i := range all {
			row := func(fault string) func() string {
				return func() string { return fmt.Sprintf("row %d of %s %s", i+1, groupNames[group], fault) }
			}
			consider(math.Abs(d.norm(group, i)-1), func() string { return row(fmt.Sprintf("has the norm %.5g, not 1", d.norm(group, i)))() })
			if bits := p.scheme.PolarizationBits; !p.space.free.HasGroup(group) {
				consider(p.space.offHeld(d, group, i), row("is not at its held value"))
			} else if bits > 0 {
				_, _, miss := nearestSwitched(d.weights(group, i), bits)
				consider(miss, row("is not at one of the quantized angles"))
			}
		}
	}
	for t := 0; t < d.F.Cols && !p.space.free.Has(point.Filters); t++ {
		f, held := d.F.Col(t), p.space.held.F.Col(t)
		var along complex128
		for m, z := range f.Data {
			along += elementary.Mul(z, cmplx.Conj(held.Data[m]))
		}
		consider(1-num.Abs2(along)/num.Energy(f.Data)/num.Energy(held.Data), func() string { return fmt.Sprintf("column %d of F is not the held filter", t+1) })
	}
	for side, ratio := range [2]string{"SINR", "SCNR"} {
		if margin, want := a.MarginDB(side), a.Goal.MinimumDB(side); a.Goal.Constrains(side) {
			consider(-margin/num.DBPerLog, func() string {
				return fmt.Sprintf("min %s is %.3f dB, below the required %g dB", ratio, want+margin, want)
			})
		}
	}
	consider(a.Changes.Limit.Excess()-1, func() string {
		return fmt.Sprintf("an antenna sends %.3g dB more than its limit", DB(a.Changes.Limit.Excess()))
	})
	for i := range p.variant.Constraints {
		// The scaled value can shrink while the violation grows, so it only decides about feasibility.
		scaled, relative := a.Violations(i)
		consider(max(relative, min(scaled, 2*KKTTolerance)), func() string {
			return fmt.Sprintf("%s is %.4g, above 0", p.variant.functionName(a.Changes.Terms+i), a.Constraints[i])
		})
	}
	return worst, what
}
