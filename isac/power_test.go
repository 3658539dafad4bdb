package isac_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

// leastPowerByDuality finds by bisection the power, in dBm, at which the duality bound reaches an SINR.
func leastPowerByDuality(p *isac.Problem, sinrDB float64) float64 {
	s, low, high := p.Scenario(), -100.0, 100.0
	for range 40 {
		s.PowerDBm = (low + high) / 2
		if isac.DB(must(must(isac.NewProblem(s, p.Channel(), isac.WithScheme(p.Scheme()))).SINRBound())) < sinrDB {
			low = s.PowerDBm
		} else {
			high = s.PowerDBm
		}
	}
	return high
}

func TestLeastPowerMeetsTheDualityOptimum(t *testing.T) {
	for seed, test := range []struct {
		settings
		sinrDB float64
	}{
		{settings{}, 5}, {settings{"power_dbm": 120}, 5}, {settings{}, -40}, {settings{"power_dbm": 90}, 40},
		{settings{"power_dbm": 70, "users": 12, "antennas": 8}, 0}, {settings{"power_dbm": 70, "users": 3, "antennas": 1}, -3.2}, {settings{"noise_dbm": -90}, 10},
	} {
		p := test.with(settings{"targets": 0}).problem(uint64(seed), isac.WithScheme(isac.WOP()), isac.WithObjective(isac.LeastPower(test.sinrDB, 99)))
		r := solveALM(t, p)
		excess := r.PowerDBm() - leastPowerByDuality(p, test.sinrDB)
		t.Logf("%v: %.3f dBm, %.5f dB above the optimum, %d evaluations", test, r.PowerDBm(), excess, r.Evaluations)
		if excess < 0 || excess > 0.01 || r.MinSINRdB() < test.sinrDB || r.Status != isac.Converged || math.Abs(r.Value+r.PowerDBm()) > 1e-9 {
			t.Errorf("min SINR %v dB, value %v. %s", r.MinSINRdB(), r.Value, r.Certificate.Verdict())
		}
	}
}

func TestTheBeamBoundConfirmsTheLeastPower(t *testing.T) {
	size := small
	if thorough {
		size = paper
	}
	for seed, test := range []struct {
		powerDBm, sinrDB, scnrDB float64
		option                   isac.Option
	}{
		{40, 5, 5, nil}, {100, 10, -5, nil}, {30, -20, -20, nil}, {80, 30, 30, nil}, {50, 5, 5, isac.WithScheme(isac.DP1())}, {50, 5, 5, isac.WithScheme(isac.FP())},
		{40, 5, 5, isac.WithScheme(elliptical())}, {50, 5, 5, isac.WithScheme(switched(1))},
		{50, 3, 3, isac.WithVariant(isac.Variant{Robust: isac.NMSE{Users: 0.01, Echoes: 0.01}})},
	} {
		p := size.with(settings{"power_dbm": test.powerDBm}).problem(uint64(seed), isac.WithObjective(isac.LeastPower(test.sinrDB, test.scnrDB)), test.option)
		r := solveALM(t, p)
		bound := must(r.Problem.BeamBound(t.Context(), r.Design))
		t.Logf("case %d: %.3f dBm, %.4f%% above the bound, %d evaluations", seed, r.PowerDBm(), 100*(bound.Power/bound.LeastPower-1), r.Evaluations)
		if !bound.Optimal() || r.Status != isac.Converged || r.MinSINRdB() < test.sinrDB || r.MinSCNRdB() < test.scnrDB || len(r.Warnings()) > 0 {
			t.Errorf("%s %s %q", bound.Verdict(), r.Certificate.Verdict(), r.Warnings())
		}
	}
}

func TestLeastPowerTakesWeightsLimitsAndFunctions(t *testing.T) {
	p := small.with(settings{"power_dbm": 60}).problem(1, isac.WithObjective(isac.LeastPower(5, 5)))
	plain := solveALM(t, p)
	limit := plain.PowerDBm() - 9
	for name, v := range map[string]isac.Variant{
		"weights":    {UserWeights: []float64{4, 1, 1}},
		"limit":      {AntennaPowerDBm: &limit},
		"constraint": {Constraints: []isac.Function{ownLimit(0, isac.Watts(limit-10), 1)}},
		"more power": {Constraints: []isac.Function{atLeastDBW(plain.PowerDBm() - 30 + 20)}},
		"term":       {Terms: []isac.Function{towardsH}},
	} {
		r := solveALM(t, must(p.With(isac.WithVariant(v))))
		if r.Status != isac.Converged || r.PowerDBm() < plain.PowerDBm()+0.001 || name == "weights" && r.SINR[0] < 4*isac.Watts(35) {
			t.Errorf("%s: %.3f dBm, and %.3f dBm without. %s", name, r.PowerDBm(), plain.PowerDBm(), r.Certificate.Verdict())
		}
	}
	if warm := must(isac.ALM{From: plain.Design}.Solve(t.Context(), p)); math.Abs(warm.Value-plain.Value) > 0.002 {
		t.Errorf("from its own design: %v, not %v", warm.Value, plain.Value)
	}
}

func TestTheCertificateOfLeastPowerDoesNotDependOnTheLimit(t *testing.T) {
	objective := isac.WithObjective(isac.LeastPower(0, 0))
	d := solveALM(t, small.problem(1, objective)).Design
	wasteful, weak := d.Plus(&isac.Design{W: d.Scaled(0.01).W}), d.Plus(&isac.Design{W: d.Scaled(-0.01).W})
	for _, dBm := range []float64{40, 150} {
		p := small.with(settings{"power_dbm": dBm}).problem(1, objective)
		if c := must(p.Certify(d)); !c.Holds() {
			t.Errorf("%v dBm: %s", dBm, c.Verdict())
		}
		if c := must(p.Certify(wasteful)); c.Residual < 1e-3 || c.Infeasibility > 1e-12 {
			t.Errorf("%v dBm, 2%% more power: %s", dBm, c.Verdict())
		}
		if c := must(p.Certify(weak)); c.Infeasibility < 0.01 {
			t.Errorf("%v dBm, 2%% less power: %s", dBm, c.Verdict())
		}
	}
}

func TestUnreachableMinimaSayHowNearTheBestCame(t *testing.T) {
	for _, changes := range []settings{{"targets": 0}, {"targets": 0, "antennas": 2, "power_dbm": 80}} { // limited by noise, and by interference
		p := small.with(changes).problem(1, isac.WithScheme(isac.WOP()))
		best := isac.DB(must(p.SINRBound()))
		_, err := isac.ALM{}.Solve(t.Context(), must(p.With(isac.WithObjective(isac.LeastPower(best+2, 0)))))
		if e := new(isac.UnreachableError); !errors.As(err, &e) || !errors.Is(err, isac.ErrInfeasible) || math.Abs(e.ShortfallDB-2) > 0.01 || strings.Contains(err.Error(), "SCNR") {
			t.Errorf("%v: %v", changes, err)
		}
	}
	p := small.problem(1)
	balanced := solveALM(t, p) // no design is better on both sides, and this one uses all the power
	_, err := isac.ALM{}.Solve(t.Context(), must(p.With(isac.WithObjective(isac.LeastPower(balanced.MinSINRdB()+3, balanced.MinSCNRdB()+3)))))
	if e := new(isac.UnreachableError); !errors.As(err, &e) || math.Abs(e.ShortfallDB-3) > 0.1 || math.Abs(e.WantSCNRdB-e.BestSCNRdB-3) > 0.1 {
		t.Error(err)
	}
	r := solveALM(t, must(p.With(isac.WithObjective(isac.LeastPower(balanced.MinSINRdB()-0.05, balanced.MinSCNRdB()-0.05)))))
	if r.PowerDBm() > 29.951 || r.PowerDBm() < 29.7 {
		t.Errorf("just inside the limit: %v dBm", r.PowerDBm())
	}
}

// A design for another objective shows that its own minima are feasible at its own power.
func TestLeastPowerOnRandomScenarios(t *testing.T) {
	outcomes := map[string]int{}
	for seed := range uint64(trials(10, 50)) {
		p := must(hostileProblem(seed))
		if p.Scheme().Alternate || p.Scheme().SumRate {
			continue
		}
		known, s := solveALM(t, must(p.With(isac.WithObjective(isac.Decibel()), isac.WithRho(0.5)))), p.Scenario()
		objective := isac.LeastPower(max(-200, min(known.MinSINRdB()-1, 200)), max(-200, min(known.MinSCNRdB()-1, 200)))
		s.PowerDBm += 30
		r, err := isac.ALM{}.Solve(t.Context(), must(isac.NewProblem(s, p.Channel(), isac.WithScheme(p.Scheme()), isac.WithObjective(objective))))
		switch {
		case errors.Is(err, isac.ErrInfeasible):
			outcomes["missed"]++
		case err != nil || r.Certificate.Infeasibility > 0.1*isac.KKTTolerance || math.IsNaN(r.Value):
			t.Errorf("seed %d: %v, %q", seed, err, r.Warnings())
		case r.PowerDBm() > known.PowerDBm():
			outcomes["missed"]++
		default:
			outcomes["found"]++
		}
	}
	if t.Log(outcomes); 9*outcomes["missed"] > outcomes["found"] {
		t.Fail()
	}
}
