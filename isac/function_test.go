package isac_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// atLeastDBW is the constraint that the transmit power is at least the given number of dBW.
func atLeastDBW(dBW float64) isac.Function {
	return isac.Function{At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		power := d.W.SquaredNorm()
		return dBW - 10*math.Log10(power), &isac.Design{W: cmat.Scale(-20/math.Ln10/power, d.W)}
	}}
}

// lowPower is a term of −weight dB for each dB of transmit power.
func lowPower(weight float64) isac.Function {
	return isac.Function{At: func(p *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		value, gradient := atLeastDBW(0).At(p, d)
		return weight * value, gradient.Scaled(weight)
	}}
}

// atLeastDB is the constraint that ratio i, of the SINRs and then the SCNRs, reaches a value in dB.
func atLeastDB(i int, dB float64) isac.Function {
	return isac.Function{At: func(p *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		m := must(p.Metrics(d))
		ratios := slices.Concat(m.SINR, m.SCNR)
		weights := make([]float64, len(ratios))
		weights[i] = -10 / math.Ln10 / ratios[i]
		return dB - 10*math.Log10(ratios[i]), must(p.Gradient(d, weights[:len(m.SINR)], weights[len(m.SINR):]))
	}}
}

// energyEfficiency is the users' sum rate in nats over the transmit power plus a circuit power.
func energyEfficiency(circuitWatts float64) isac.Function {
	return isac.Function{At: func(p *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		var rate float64
		var slopes []float64
		for _, sinr := range must(p.Metrics(d)).SINR {
			rate, slopes = rate+math.Log1p(sinr), append(slopes, 1/(1+sinr))
		}
		power, byPower := d.W.SquaredNorm()+circuitWatts, &isac.Design{W: cmat.Scale(2, d.W)}
		return rate / power, must(p.Gradient(d, slopes, nil)).Scaled(1 / power).Plus(byPower.Scaled(-rate / power / power))
	}}
}

func TestALargerViolationNeverLooksSmaller(t *testing.T) {
	for name, test := range map[string]struct {
		constraint isac.Function
		powersDB   []float64 // of the designs, from the least to the most violation
	}{
		"logarithm":  {atLeastDBW(-3), []float64{-3.01, -4, -20, -80, -180}},
		"SINR":       {atLeastDB(0, 15), []float64{-10, -20, -80, -180}},
		"tiny limit": {ownLimit(0, 1e-14, 1), []float64{-110, -80, -20, 0}},
	} {
		p := small.problem(1, isac.WithObjective(isac.Decibel()), isac.WithVariant(isac.Variant{Constraints: []isac.Function{test.constraint}}))
		last := isac.KKTTolerance
		for _, dB := range test.powersDB {
			d := p.Start()
			d.W = cmat.Scale(math.Pow(10, dB/20)/d.W.Norm(), d.W)
			r := must(p.NewResult(isac.ALM{}, d))
			value, _ := test.constraint.At(p, d)
			nearEach(t, name, r.Constraints, []float64{value}, 1e-9)
			if !(r.Certificate.Infeasibility > last) || len(r.Diagnose().Of(isac.WarnInfeasible)) == 0 {
				t.Errorf("%s: the value %g has the infeasibility %g, after %g", name, value, r.Certificate.Infeasibility, last)
			}
			last = r.Certificate.Infeasibility
		}
	}
}

func TestATermThatRewardsLowPowerStopsAtTheConstraint(t *testing.T) {
	for _, weight := range []float64{2, 30}[:trials(1, 2)] {
		for name, constraint := range map[string]isac.Function{"power": atLeastDBW(-3), "low power": atLeastDBW(-50), "SINR": atLeastDB(0, 3), "SCNR": atLeastDB(3, 3)} {
			p := small.problem(1, isac.WithVariant(isac.Variant{Terms: []isac.Function{lowPower(weight)}, Constraints: []isac.Function{constraint}}))
			for _, solver := range working[trials(1, 0):] {
				r, err := solver.Solve(t.Context(), p)
				switch converging := solver.Name() == "alm"; {
				case err != nil && (converging || !errors.Is(err, isac.ErrInfeasible)):
					t.Errorf("%s, weight %v, %s: %v", name, weight, solver.Name(), err)
				case err == nil && (r.Constraints[0] > 1e-4 || converging && (r.Constraints[0] < -0.01 || r.Status != isac.Converged)):
					t.Errorf("%s, weight %v, %s: the constraint is %g. %s", name, weight, solver.Name(), r.Constraints[0], r.Certificate.Verdict())
				}
			}
		}
	}
}

func TestAConstraintFarBelowThePowerLimitIsMet(t *testing.T) {
	var own []isac.Function
	for m := range 10 {
		own = append(own, ownLimit(m, isac.Watts(-30), 1))
	}
	r := solveALM(t, small.problem(1, isac.WithVariant(isac.Variant{Constraints: own})))
	builtIn := solveALM(t, small.problem(1, isac.WithVariant(isac.Variant{AntennaPowerDBm: new(-30.0)})))
	if slices.Max(r.Constraints) > 0 || r.Value < builtIn.Value-0.3 || r.Status != isac.Converged {
		t.Errorf("%v dB, and %v dB with the built-in limit; constraints %v. %s", r.Value, builtIn.Value, r.Constraints, r.Certificate.Verdict())
	}
}

// One user with the gain g has the efficiency ln(1 + g·p)/(p + c), which a fine grid maximizes.
func TestEnergyEfficiencyAloneMeetsItsOneDimensionalOptimum(t *testing.T) {
	h := cmat.FromRows([]complex128{1, 2i, -1, 0.5})
	for _, circuit := range []float64{1e-4, 0.1, 100} {
		v := isac.Variant{Terms: []isac.Function{energyEfficiency(circuit)}}
		r := solveALM(t, must(isac.NewProblem(isac.DefaultScenario(), must(isac.NewUnpolarizedChannel(h)), isac.WithVariant(v), isac.WithObjective(isac.TermsOnly()))))
		var best float64
		for dB := 0.0; dB > -60; dB -= 0.001 {
			power := math.Pow(10, dB/10)
			best = max(best, math.Log1p(62.5*power)/(power+circuit))
		}
		nearEach(t, "efficiency", []float64{r.Value, r.Terms[0]}, []float64{best, best}, 1e-5)
		if r.Status != isac.Converged || len(r.Warnings()) > 0 {
			t.Errorf("%v W of circuit power: %q", circuit, r.Warnings())
		}
	}
}

func TestOwnConstraintsOnTheRatiosReachTheBuiltInLeastPower(t *testing.T) {
	v := isac.Variant{Terms: []isac.Function{lowPower(1)}}
	for i := range 5 {
		v.Constraints = append(v.Constraints, atLeastDB(i, 0))
	}
	fixed := isac.WithScheme(isac.FP())
	own := solveALM(t, small.problem(1, fixed, isac.WithVariant(v), isac.WithObjective(isac.TermsOnly())))
	builtIn := solveALM(t, small.problem(1, fixed, isac.WithObjective(isac.LeastPower(0, 0))))
	if math.Abs(own.PowerDBm()-builtIn.PowerDBm()) > 0.01 || own.Status != isac.Converged {
		t.Errorf("%v dBm, and %v dBm built in. %s", own.PowerDBm(), builtIn.PowerDBm(), own.Certificate.Verdict())
	}
}

func TestATermThatIsZeroAtItsOptimumConverges(t *testing.T) {
	want := cmat.Scale(0.5, small.problem(2).Start().W)
	nearness := isac.Function{At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		miss := cmat.Sub(d.W, want)
		return -miss.SquaredNorm(), &isac.Design{W: cmat.Scale(-2, miss)}
	}}
	r := solveALM(t, small.problem(1, isac.WithVariant(isac.Variant{Terms: []isac.Function{nearness}}), isac.WithObjective(isac.TermsOnly())))
	if near(t, "W", parts(r.Design.W), parts(want), 1e-6); r.Status != isac.Converged {
		t.Error(r.Certificate.Verdict())
	}
}

func TestAFunctionOfTheFiltersThemselvesNeedsThemHeld(t *testing.T) {
	first := isac.Function{At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		g := cmat.New(d.F.Rows, d.F.Cols)
		g.Set(0, 0, 2*d.F.At(0, 0))
		return cmat.Abs2(d.F.At(0, 0)), &isac.Design{F: g}
	}}
	v := isac.Variant{Terms: []isac.Function{first}}
	if _, err := (isac.ALM{}).Solve(t.Context(), small.problem(1, isac.WithVariant(v))); err == nil || !strings.Contains(err.Error(), "hold F") {
		t.Error(err)
	}
	v.Hold = &isac.Design{F: small.problem(1).Start().F}
	nearEach(t, "term", solveALM(t, small.problem(1, isac.WithVariant(v))).Terms, []float64{cmat.Abs2(v.Hold.F.At(0, 0))}, 1e-12)
}

func TestGradientsAreScaledAndAdded(t *testing.T) {
	a := &isac.Design{W: cmat.FromRows([]complex128{1, 2i}), Ptx: []isac.Polarization{{1, 2}}}
	b := &isac.Design{Ptx: []isac.Polarization{{3, 4}}, PtxImag: []isac.Polarization{{5, 6}}, F: cmat.FromRows([]complex128{7})}
	sum := a.Scaled(2).Plus(b)
	if sum.W.At(0, 1) != 4i || sum.F.At(0, 0) != 7 || sum.Ptx[0] != (isac.Polarization{5, 8}) || sum.PtxImag[0] != b.PtxImag[0] || a.W.At(0, 1) != 2i {
		t.Errorf("2a + b is %+v, with a = %+v", sum, a)
	}
	if a.Plus(&isac.Design{W: a.W.T()}) != nil || a.Plus(&isac.Design{Ptx: make([]isac.Polarization, 2)}).Scaled(2) != nil {
		t.Error("designs of different shapes were added")
	}
}
