package isac_test

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

var working = []isac.Solver{isac.EPLBFGS(), isac.ALM{}}

func antennaPowers(p *isac.Problem, d *isac.Design) []float64 {
	elements, _ := p.Elements()
	powers := make([]float64, elements[len(elements)-1]+1)
	for i, z := range d.W.Data {
		powers[elements[i/d.W.Cols]] += real(z * cmplx.Conj(z))
	}
	return powers
}

func TestWeightsAndLimitsMeetTheConeProgram(t *testing.T) {
	for _, row := range readNumbers(t, "testdata/cone_program.csv") {
		h := cmat.New(int(row[0]), int(row[1]))
		for i := range h.Data {
			k, m := float64(i/h.Cols), float64(i%h.Cols)
			h.Data[i] = cmplx.Rect(1+math.Sin(k+m*m)/2, (k+1)*(k+1)*(m+1)*(m+1)/7)
		}
		v := isac.Variant{UserWeights: row[4:][:h.Rows], AntennaPowerDBm: &row[2]}
		p := must(isac.NewProblem(paper.scenario(), must(isac.NewUnpolarizedChannel(h)), isac.WithVariant(v)))
		for _, solver := range working {
			r, least := must(solver.Solve(t.Context(), p)), math.Inf(1)
			for k, sinr := range r.SINR {
				least = min(least, isac.DB(sinr/v.UserWeights[k]))
			}
			t.Logf("%v, %s: %.4f dB short, %s", row[:3], solver.Name(), row[3]-least, r.Status)
			if math.Abs(least-row[3]) > 0.01 || math.Abs(r.Value-least) > 1e-9 || solver.Name() == "alm" && r.Status != isac.Converged {
				t.Errorf("the value is %v; %s", r.Value, r.Certificate.Verdict())
			}
			if slices.Max(antennaPowers(p, r.Design)) > isac.Watts(row[2])*(1+1e-12) || r.Design.W.Norm() > 1+1e-12 {
				t.Errorf("the antennas send %v W", antennaPowers(p, r.Design))
			}
		}
	}
}

func TestWeightsSetTheRatiosApart(t *testing.T) {
	v := isac.Variant{UserWeights: []float64{4, 1, 1}, TargetWeights: []float64{1, 2}}
	r := must(isac.ALM{}.Solve(t.Context(), small.problem(1, isac.WithVariant(v))))
	nearEach(t, "quotients", []float64{r.SINR[0] / r.SINR[1], r.SINR[2] / r.SINR[1], r.SCNR[1] / r.SCNR[0]}, []float64{4, 1, 2}, 1e-3)
	if last := r.Rounds[len(r.Rounds)-1]; r.Status != isac.Converged || math.Abs(last.MinSINRdB-r.MinSINRdB()) > 1e-9 {
		t.Errorf("%s, last round %+v", r.Status, last)
	}
	if must(small.problem(1, isac.WithObjective(isac.Decibel())).Certify(r.Design)).Holds() {
		t.Error("the design passes as an optimum of the plain problem")
	}
}

// ownLimit is the limit on one antenna, in any unit.
func ownLimit(m int, watts, unit float64) isac.Function {
	return isac.Function{At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		g, power := cmat.New(d.W.Rows, d.W.Cols), 0.0
		for n := range d.W.Cols {
			w := d.W.At(m, n)
			power += real(w * cmplx.Conj(w))
			g.Set(m, n, complex(2/unit, 0)*w)
		}
		return (power - watts) / unit, &isac.Design{W: g}
	}}
}

func TestAnOwnLimitReachesTheBuiltInOne(t *testing.T) {
	for seed, dBm := range []float64{20.5, 17} {
		var own []isac.Function
		for m := range 10 {
			own = append(own, ownLimit(m, isac.Watts(dBm), math.Pow(100, float64(m-5))))
		}
		for _, solver := range working {
			builtIn := must(solver.Solve(t.Context(), small.problem(uint64(seed), isac.WithVariant(isac.Variant{AntennaPowerDBm: &dBm}))))
			r := must(solver.Solve(t.Context(), small.problem(uint64(seed), isac.WithVariant(isac.Variant{Constraints: own}))))
			t.Logf("%v dBm, %s: own %.4f, built in %.4f; %s, %s", dBm, solver.Name(), r.Value, builtIn.Value, r.Status, builtIn.Status)
			if math.Abs(r.Value-builtIn.Value) > 0.02 || solver.Name() == "alm" && (r.Status != isac.Converged || builtIn.Status != isac.Converged) {
				t.Error(r.Certificate.Verdict(), builtIn.Certificate.Verdict())
			}
		}
	}
}

func TestAConstraintsMultiplierIsTheSlopeOfTheOptimum(t *testing.T) {
	solve := func(dBm float64) *isac.Result {
		p := small.with(settings{"targets": 0}).problem(1, isac.WithScheme(isac.WOP()), isac.WithVariant(isac.Variant{AntennaPowerDBm: &dBm}))
		return must(isac.ALM{}.Solve(t.Context(), p))
	}
	slope := (solve(17.1).Value - solve(16.9).Value) / (isac.Watts(17.1) - isac.Watts(16.9))
	nearEach(t, "dB a watt", []float64{floats.Sum(solve(17).Certificate.ConstraintMultipliers)}, []float64{slope}, 0.01)
}

// One user alone has 10·log₁₀(g‖W‖²) dB, so at a price of c dB a watt it takes 10/(c·ln 10) watts.
func TestAPriceOnPowerLeavesSomeUnused(t *testing.T) {
	for _, c := range []float64{1, 20} {
		price := isac.Function{At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
			return -c * d.W.SquaredNorm(), &isac.Design{W: cmat.Scale(-2*c, d.W)}
		}}
		p := small.with(settings{"users": 1, "targets": 0}).problem(1, isac.WithVariant(isac.Variant{Terms: []isac.Function{price}}))
		for _, solver := range working {
			r := must(solver.Solve(t.Context(), p))
			power := r.Design.W.SquaredNorm()
			nearEach(t, solver.Name(), []float64{power, r.Value}, []float64{min(1, 10/c/math.Ln10), r.MinSINRdB() - c*power}, 1e-3)
			if r.Status != isac.Converged {
				t.Errorf("%s at %v: %s", solver.Name(), c, r.Certificate.Verdict())
			}
		}
	}
}

// towardsH is the mean weight of the transmit antennas on their V branch, squared and negated.
var towardsH = isac.Function{Name: "towards H", At: func(_ *isac.Problem, d *isac.Design) (value float64, g *isac.Design) {
	g = &isac.Design{Ptx: make([]isac.Polarization, len(d.Ptx))}
	for m, p := range d.Ptx {
		value, g.Ptx[m][1] = value-p[1]*p[1], -2*p[1]
	}
	return value, g
}}

func TestVariantsWorkWithEverySchemeAndObjective(t *testing.T) {
	for name, v := range map[string]isac.Variant{
		"limit":      {AntennaPowerDBm: new(20.3)},
		"term":       {Terms: []isac.Function{towardsH}},
		"constraint": {Constraints: []isac.Function{ownLimit(0, 0.01, 1)}},
	} {
		for i, scheme := range append(isac.Schemes(), isac.PR(), isac.PR(), elliptical(), switched(2)) {
			objective := []isac.Objective{isac.Decibel(), isac.Linear(), isac.SINRFloor(0)}[max(0, i-6)%3]
			for _, solver := range working {
				r, err := solver.Solve(t.Context(), small.problem(2, isac.WithScheme(scheme), isac.WithObjective(objective), isac.WithVariant(v)))
				if err != nil {
					t.Fatalf("%s, %s, %s, %s: %v", name, scheme.Name, objective, solver.Name(), err)
				}
				if r.Certificate.Infeasibility > 1e-5 || solver.Name() == "alm" && !scheme.Alternate && r.Status != isac.Converged {
					t.Errorf("%s, %s, %s, %s: %s", name, scheme.Name, objective, solver.Name(), r.Certificate.Verdict())
				}
			}
		}
	}
}

func TestHeldBlocksStayAndTheRestIsOptimized(t *testing.T) {
	start := small.problem(3).Start()
	for _, hold := range []isac.Design{{Ptx: start.Ptx}, {Prx: start.Prx}, {Pu: start.Pu}, {F: cmat.Scale(3, start.F)}, {Ptx: start.Ptx, Pu: start.Pu, F: start.F}} {
		p := small.problem(1, isac.WithObjective(isac.Decibel()), isac.WithVariant(isac.Variant{Hold: &hold}))
		for _, solver := range solvers {
			r := must(solver.Solve(t.Context(), p))
			for name, want := range blocksOf(&isac.Point{Design: hold}) {
				if len(want) > 1 && !slices.Equal(blocksOf(&isac.Point{Design: *r.Design})[name], want) {
					t.Errorf("%s moved %s", solver.Name(), name)
				}
			}
			if solver.Name() == "alm" && r.Status != isac.Converged {
				t.Error(r.Certificate.Verdict())
			}
		}
		if free := must(isac.ALM{}.Solve(t.Context(), small.problem(1))); must(p.Certify(free.Design)).Infeasibility < 0.01 {
			t.Error("a design that holds nothing passes as feasible")
		}
	}
	h := []isac.Polarization{isac.Polarized(0)}
	held := must(isac.ALM{}.Solve(t.Context(), small.problem(1, isac.WithVariant(isac.Variant{Hold: &isac.Design{Ptx: h, Prx: h, Pu: h}}))))
	nearEach(t, "all at H", []float64{held.Value}, []float64{must(isac.ALM{}.Solve(t.Context(), small.problem(1, isac.WithScheme(isac.WOP())))).Value}, 1e-4)
}

func TestBadVariantsNameCauseAndPlace(t *testing.T) {
	spoil := func(f isac.Function, change func(value *float64, g *isac.Design)) []isac.Function {
		return []isac.Function{{Name: "mine", At: func(p *isac.Problem, d *isac.Design) (float64, *isac.Design) {
			value, g := f.At(p, d)
			change(&value, g)
			return value, g
		}}}
	}
	limit := ownLimit(0, 0.01, 1)
	for want, v := range map[string]isac.Variant{
		"2 user weights for 3 users":                       {UserWeights: []float64{1, 2}},
		"the weight of target 2 is 0":                      {TargetWeights: []float64{1, 0}},
		"antenna_power_dbm is NaN":                         {AntennaPowerDBm: new(math.NaN())},
		"W cannot be held":                                 {Hold: small.problem(1).Start()},
		"hold: Pu has 2 rows":                              {Hold: &isac.Design{Pu: make([]isac.Polarization, 2)}},
		"hold: Ptx: row 1 is [2 0]":                        {Hold: &isac.Design{Ptx: []isac.Polarization{{2, 0}}}},
		"hold: F: column 1 is zero":                        {Hold: &isac.Design{F: cmat.New(9, 2)}},
		"term 1 has no function":                           {Terms: make([]isac.Function, 1)},
		`constraint 1 ("mine") is wrong in W`:              {Constraints: spoil(limit, func(_ *float64, g *isac.Design) { g.W = cmat.Scale(0.5, g.W) })},
		"check.Gradient":                                   {Constraints: spoil(limit, func(_ *float64, g *isac.Design) { g.W = g.W.Conj() })},
		`term 1 ("mine") is wrong in Ptx`:                  {Terms: spoil(towardsH, func(_ *float64, g *isac.Design) { g.Ptx = nil })},
		"W is 6×10":                                        {Constraints: spoil(limit, func(_ *float64, g *isac.Design) { g.W = g.W.T() })},
		"is not finite near the start":                     {Terms: spoil(limit, func(value *float64, _ *isac.Design) { *value = math.Inf(1) })},
		"no design was found that meets constraint 1; the": {Constraints: []isac.Function{ownLimit(0, -1, 1)}},
	} {
		for _, solver := range working {
			p, err := small.problem(1).With(isac.WithVariant(v))
			if err == nil {
				_, err = solver.Solve(t.Context(), p)
			}
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: want %q, got %v", solver.Name(), want, err)
			}
		}
	}
}

func TestScoringKeepsTheObjectiveAndGivesNoAdvice(t *testing.T) {
	r := must(isac.ALM{}.Solve(t.Context(), small.problem(1, isac.WithVariant(isac.Variant{UserWeights: []float64{2, 2, 2}}))))
	scored := must(r.ScoreOn(small.problem(2).Channel()))
	sameMetrics(t, "scored", scored.Metrics, must(small.problem(2).Metrics(r.Design)))
	nearEach(t, "value", []float64{scored.Value}, []float64{(scored.MinSINRdB() - isac.DB(2) + scored.MinSCNRdB()) / 2}, 1e-12)
	if warnings := strings.Join(scored.Warnings(), " "); !strings.Contains(warnings, "Starved") || strings.Contains(warnings, "solver") || strings.Contains(warnings, "KKT") {
		t.Errorf("warnings: %s", warnings)
	}
	if _, err := r.ScoreOn(paper.problem(1).Channel()); err == nil {
		t.Error("a channel of another size was taken")
	}
}

// randomVariant changes a hostile problem in a few of the ways that suit it.
func randomVariant(seed uint64) (*isac.Problem, error) {
	p, r := must(hostileProblem(seed)), rand.New(rand.NewPCG(seed, 1))
	s, scheme, c, v := p.Scenario(), p.Scheme(), p.Channel(), isac.Variant{}
	sometimes := func() bool { return r.IntN(3) == 0 }
	weights := func(n int) (all []float64) {
		for range n {
			all = append(all, math.Pow(10, 2*r.Float64()-1))
		}
		return all
	}
	if sometimes() && s.Targets > 0 {
		c = noisyEchoes(c, 60*r.Float64())
	}
	if scheme.Array != isac.FixedPolarized {
		if scheme.Elliptical = sometimes(); !scheme.Elliptical && !scheme.Alternate && sometimes() {
			scheme.PolarizationBits = 1 + r.IntN(3)
		}
	}
	if sometimes() && !scheme.SumRate {
		v.UserWeights, v.TargetWeights = weights(s.Users), weights(s.Targets)
	}
	if sometimes() {
		v.AntennaPowerDBm = new(s.PowerDBm - 25*r.Float64())
	}
	if sometimes() {
		v.Terms = []isac.Function{towardsH}
	}
	if sometimes() {
		v.Constraints = []isac.Function{ownLimit(0, 0.05*isac.Watts(s.PowerDBm), 1)}
	}
	if start := p.Start(); sometimes() && scheme.Array == isac.Reconfigurable {
		v.Hold = []*isac.Design{{Ptx: start.Ptx}, {Prx: start.Prx, Pu: start.Pu}, {F: start.F}}[r.IntN(3)]
	}
	return isac.NewProblem(s, c, isac.WithScheme(scheme), isac.WithObjective(p.Objective()), isac.WithVariant(v))
}

func TestRandomVariantsGiveFeasibleDesigns(t *testing.T) {
	for _, solver := range working {
		outcomes := map[isac.Status]int{}
		for seed := range uint64(trials(30, 60)) {
			p := must(randomVariant(seed))
			r, err := solver.Solve(t.Context(), p)
			if unreachable := new(isac.UnreachableError); errors.As(err, &unreachable) {
				outcomes["floor not reachable"]++
			} else if err != nil || !(r.Certificate.Infeasibility <= isac.KKTTolerance) || math.IsNaN(r.Value) {
				t.Errorf("%s, seed %d: %v, %q", solver.Name(), seed, err, r.Warnings())
			} else {
				outcomes[r.Status]++
			}
		}
		t.Log(solver.Name(), outcomes)
	}
}

// At P/M the antennas' limits add up to the total's, and their multipliers are not unique.
func TestALimitOfPOverMConverges(t *testing.T) {
	if r := must(isac.ALM{}.Solve(t.Context(), paper.problem(2, isac.WithVariant(isac.Variant{AntennaPowerDBm: new(30 - isac.DB(32))})))); r.Status != isac.Converged {
		t.Error(r.Certificate.Verdict())
	}
}
