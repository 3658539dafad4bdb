package isac_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/printed"
)

// overLayouts runs every scheme on channels that reach every branch of the evaluator.
func overLayouts(t *testing.T, run func(t *testing.T, p *isac.Problem)) {
	channels := map[string]*isac.Channel{
		"scene":          small.problem(1).Channel(),
		"tall":           small.with(settings{"rx_antennas": 37}).problem(2).Channel(),
		"many objects":   small.with(settings{"users": 9, "targets": 9, "clutter": 9}).problem(3).Channel(),
		"no users":       small.with(settings{"users": 0}).problem(4).Channel(),
		"no targets":     small.with(settings{"targets": 0}).problem(5).Channel(),
		"mixed ranks":    denseChannel(19, 18, 3, 1, 0, 2),
		"full rank":      denseChannel(5, 4, 8, 1, 0, 2),
		"tall and dense": denseChannel(4, 30, 3, 2, 1),
		"tall ranks":     denseChannel(18, 30, 3, 2, 1),
	}
	s := small.with(settings{"power_dbm": 33, "radar_noise_dbm": 17}).scenario()
	for name, channel := range channels {
		for _, scheme := range isac.Schemes() {
			t.Run(name+"/"+scheme.Name, func(t *testing.T) { run(t, must(isac.NewProblem(s, channel, isac.WithScheme(scheme)))) })
		}
	}
}

// denseSystem gives every RF chain an antenna of its own, a copy of the one that it sits on.
func denseSystem(p *isac.Problem) printed.System {
	pick := func(elements []int, antennas int) cmat.Matrix {
		m := cmat.New(2*antennas, 2*len(elements))
		for port := range m.Cols {
			m.Set(2*elements[port/2]+port%2, port, 1)
		}
		return m
	}
	s := p.Scenario()
	tx, rx := p.Elements()
	system := printed.System{Targets: s.Targets, UserNoise: isac.Watts(s.UserNoiseDBm), RadarNoise: isac.Watts(s.RadarNoiseDBm)}
	for _, H := range p.Channel().H() {
		system.H = append(system.H, cmat.Mul(H, pick(tx, s.TxAntennas)))
	}
	for _, G := range p.Channel().G() {
		system.G = append(system.G, cmat.Mul(pick(rx, s.RxAntennas).T(), G, pick(tx, s.TxAntennas)))
	}
	return system
}

func TestSchemesMatchTheDenseEquations(t *testing.T) {
	overLayouts(t, func(t *testing.T, p *isac.Problem) {
		d, dense := p.RandomStart(), denseSystem(p)
		m := must(p.Metrics(d))
		var want isac.Metrics
		for k := range m.SINR {
			want.SINR = append(want.SINR, dense.SINR(d, k))
		}
		for target := range m.SCNR {
			want.SCNR = append(want.SCNR, dense.SCNR(d, target))
		}
		nearEach(t, "SINR", m.SINR, want.SINR, 1e-10)
		nearEach(t, "SCNR", m.SCNR, want.SCNR, 1e-10)
	})
}

func TestPhiGradientMatchesDifferencesForEveryObjective(t *testing.T) {
	overLayouts(t, func(t *testing.T, p *isac.Problem) {
		objectives := []isac.Objective{isac.Linear(), isac.Decibel()}
		if s := p.Scenario(); s.Users > 0 && s.Targets > 0 && !p.Scheme().SumRate {
			objectives = append(objectives, isac.SINRFloor(-3))
		}
		for _, objective := range objectives {
			p, x := must(p.With(isac.WithObjective(objective))), &isac.Point{Design: *p.RandomStart(), A: 0.3, B: 0.6}
			m := p.Manifold()
			g := must(m.Project(x, must(p.PhiGradient(x, 0.7, 2))))
			// Along the gradient at another point: a generic direction that keeps what is fixed.
			v := must(m.Project(x, must(p.PhiGradient(&isac.Point{Design: *must(p.With(isac.WithSeed(9))).RandomStart()}, 0.7, 2))))
			step := 1e-6 / math.Sqrt(must(m.Inner(v, v)))
			slope := (must(p.Phi(must(m.Retract(x, v, step)), 0.7, 2)) - must(p.Phi(must(m.Retract(x, v, -step)), 0.7, 2))) / (2 * step)
			nearEach(t, objective.String(), []float64{must(m.Inner(g, v))}, []float64{slope}, 1e-5)
		}
	})
}

func TestBestFiltersMaximizeEverySCNR(t *testing.T) {
	overLayouts(t, func(t *testing.T, p *isac.Problem) {
		d, dense := p.RandomStart(), denseSystem(p)
		d.F = must(p.BestFilters(d))
		for target, scnr := range must(p.Metrics(d)).SCNR {
			if slope := dense.SCNRGradientFilter(d, target).Norm(); !(slope < 1e-8*(1+scnr)) {
				t.Errorf("target %d: the gradient is %g", target, slope)
			}
			A, B := dense.Covariances(d, target)
			if top := largestQuotient(A, B); math.Abs(scnr/top-1) > 1e-8 {
				t.Errorf("target %d: SCNR %g, largest eigenvalue %g", target, scnr, top)
			}
		}
	})
}

// largestQuotient returns max fᴴAf / fᴴBf, through the real forms of both.
func largestQuotient(A, B cmat.Matrix) float64 {
	form := func(m cmat.Matrix) *mat.Dense {
		r := mat.NewDense(2*m.Rows, 2*m.Rows, nil)
		for at, z := range m.Data {
			i, j := at/m.Rows, at%m.Rows
			r.Set(i, j, real(z))
			r.Set(m.Rows+i, m.Rows+j, real(z))
			r.Set(i, m.Rows+j, -imag(z))
			r.Set(m.Rows+i, j, imag(z))
		}
		return r
	}
	var quotient mat.Dense
	var eigen mat.Eigen
	if quotient.Solve(form(B), form(A)) != nil || !eigen.Factorize(&quotient, mat.EigenNone) {
		return math.NaN()
	}
	return real(cmplxs.MaxAbs(eigen.Values(nil)))
}

func sameMetrics(t *testing.T, name string, got, want isac.Metrics) {
	t.Helper()
	nearEach(t, name, slices.Concat(got.SINR, got.SCNR), slices.Concat(want.SINR, want.SCNR), 1e-10)
}

func TestDP2ExpressesEveryPRDesign(t *testing.T) {
	for seed := range uint64(5) {
		pr, dp2 := small.problem(seed), small.problem(seed, isac.WithScheme(isac.DP2()))
		d, lifted := pr.RandomStart(), dp2.Start()
		lifted.W, lifted.F, lifted.Pu = cmat.Mul(printed.Combiner(d.Ptx), d.W), cmat.Mul(printed.Combiner(d.Prx), d.F), d.Pu
		sameMetrics(t, "dp2", must(dp2.Metrics(lifted)), must(pr.Metrics(d)))
		if c := must(dp2.Certify(lifted)); c.Infeasibility > 1e-12 {
			t.Errorf("the lifted design is infeasible by %g", c.Infeasibility)
		}
	}
}

func TestPRExpressesEveryFixedDesign(t *testing.T) {
	for _, scheme := range []isac.Scheme{isac.WOP(), isac.FP()} {
		fixed := small.problem(1, isac.WithScheme(scheme))
		d := fixed.RandomStart()
		sameMetrics(t, scheme.Name, must(small.problem(1).Metrics(d)), must(fixed.Metrics(d)))
	}
}

func TestSchemesReportTheirRFChains(t *testing.T) {
	want := map[string]int{"pr": 32, "dp2": 64, "dp1": 32, "wop": 32, "fp": 32, "ao": 32, "sum": 32}
	for name, chains := range want {
		if tx, rx := paper.problem(1, isac.WithScheme(must(isac.SchemeByName(name)))).RFChains(); tx != chains || rx != chains {
			t.Errorf("%s has %d and %d chains, want %d", name, tx, rx, chains)
		}
	}
	if tx, _ := small.problem(1, isac.WithScheme(isac.DP1())).Elements(); !slices.Equal(tx, []int{0, 0, 1, 1, 2, 2, 3, 3, 4, 4}) {
		t.Errorf("dp1's chains are at %v", tx)
	}
}

func TestAONeverLowersItsObjective(t *testing.T) {
	for _, solver := range solvers {
		for _, objective := range []isac.Objective{isac.Linear(), isac.Decibel()} {
			for seed := range uint64(3) {
				name := fmt.Sprint(solver.Name(), " ", objective, " ", seed)
				p := small.problem(seed, isac.WithScheme(isac.AO()), isac.WithObjective(objective))
				r, last := must(solver.Solve(t.Context(), p)), must(p.NewResult(solver, p.Start())).Value
				start := last
				for _, round := range r.Rounds {
					if round.Objective < last {
						t.Errorf("%s: sweep %d falls from %v to %v", name, round.Round, last, round.Objective)
					}
					last = round.Objective
				}
				nearEach(t, name, []float64{r.Value}, []float64{last}, 1e-9)
				if last <= start {
					t.Errorf("%s: no gain", name)
				}
			}
		}
	}
}

func TestAOHasTheJointSolversBudget(t *testing.T) {
	steps := 0
	for _, sweep := range must(isac.EPPRMGD{}.Solve(t.Context(), paper.problem(1, isac.WithScheme(isac.AO())))).Rounds {
		steps += sweep.Steps
	}
	if steps < 25*150*9/10 { // a round that meets its tolerance ends early, here as in the joint run
		t.Errorf("AO took %d steps", steps)
	}
}

func TestBeampatternAveragesToThePower(t *testing.T) {
	angles := make([]float64, 64) // even in sin θ, so that the steering vectors are orthogonal
	for i := range angles {
		angles[i] = math.Asin(float64(2*i)/64 - 1)
	}
	for _, scheme := range isac.Schemes() {
		p := small.with(settings{"power_dbm": 40}).problem(1, isac.WithScheme(scheme))
		nearEach(t, scheme.Name, []float64{stat.Mean(must(p.Beampattern(p.RandomStart(), angles)), nil)}, []float64{10}, 1e-12)
	}
	p := settings{"users": 0, "targets": 1, "clutter": 0}.problem(1, isac.WithScheme(isac.WOP()))
	scene, _ := p.Channel().Scene()
	nearEach(t, "a steered beam", must(p.Beampattern(p.Start(), []float64{scene.Targets[0].Angle})), []float64{32}, 1e-12)
}
