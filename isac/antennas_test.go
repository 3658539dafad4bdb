package isac_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"example.com/polarisac/isac"
)

func elliptical() isac.Scheme {
	s := isac.PR()
	s.Name, s.Elliptical = "elliptical", true
	return s
}

func switched(bits int) isac.Scheme {
	s := isac.PR()
	s.Name, s.PolarizationBits = "switched", bits
	return s
}

// complexStart returns a random design with complex weights.
func complexStart(p *isac.Problem) *isac.Design {
	d := p.RandomStart()
	tx, rx, users := d.Weights()
	if p.Scheme().Array != isac.Reconfigurable {
		tx, rx = nil, nil
	}
	for _, group := range [][][2]complex128{tx, rx, users} {
		for i := range group {
			group[i][0], group[i][1] = group[i][0]*cmplx.Rect(1, float64(i+1)), group[i][1]*cmplx.Rect(1, float64(3*i))
		}
	}
	if tx == nil {
		tx, rx, _ = d.Weights()
	}
	d.SetWeights(tx, rx, users)
	return d
}

// Complex weights on one chain are the beam w·p on the two chains of dp2.
func TestEllipticalWeightsEnterTransposed(t *testing.T) {
	for _, c := range []*isac.Channel{small.with(settings{"users": 0}).problem(1).Channel(), small.problem(2).Channel(), denseChannel(5, 4, 8, 1, 2)} {
		p := must(isac.NewProblem(small.scenario(), c, isac.WithScheme(elliptical())))
		d := complexStart(p)
		tx, rx, users := d.Weights()
		dual := must(p.With(isac.WithScheme(isac.DP2()))).Start()
		for i := range dual.W.Data {
			dual.W.Data[i] = d.W.At(i/d.W.Cols/2, i%d.W.Cols) * tx[i/d.W.Cols/2][i/d.W.Cols%2]
		}
		for i := range dual.F.Data {
			dual.F.Data[i] = d.F.At(i/d.F.Cols/2, i%d.F.Cols) * cmplx.Conj(rx[i/d.F.Cols/2][i/d.F.Cols%2])
		}
		H := c.H()
		for k, pu := range users { // the user's weights go into its H branch
			for m := range H[k].Cols {
				H[k].Set(0, m, pu[0]*H[k].At(0, m)+pu[1]*H[k].At(1, m))
			}
			dual.Pu[k] = isac.Polarized(0)
		}
		q := must(isac.NewProblem(small.scenario(), must(isac.NewChannel(H, c.G(), c.Targets())), isac.WithScheme(isac.DP2())))
		sameMetrics(t, "elliptical", must(p.Metrics(d)), must(q.Metrics(dual)))
	}
}

func TestEllipticalGradientsAndFilters(t *testing.T) {
	overLayouts(t, func(t *testing.T, p *isac.Problem) {
		scheme := p.Scheme()
		if scheme.Elliptical = true; scheme.Name != "pr" && scheme.Name != "dp1" {
			return
		}
		p = must(p.With(isac.WithScheme(scheme)))
		m, x := p.Manifold(), &isac.Point{Design: *complexStart(p), A: 0.3, B: 0.6}
		g := must(m.Project(x, must(p.PhiGradient(x, 0.7, 2))))
		v := must(m.Project(x, must(p.PhiGradient(&isac.Point{Design: *complexStart(must(p.With(isac.WithSeed(9))))}, 0.7, 2))))
		step := 1e-6 / math.Sqrt(must(m.Inner(v, v)))
		slope := (must(p.Phi(must(m.Retract(x, v, step)), 0.7, 2)) - must(p.Phi(must(m.Retract(x, v, -step)), 0.7, 2))) / (2 * step)
		nearEach(t, "slope", []float64{must(m.Inner(g, v))}, []float64{slope}, 1e-5)

		x.F = must(p.BestFilters(&x.Design))
		ones := slices.Repeat([]float64{1}, x.F.Cols)
		if slope := must(p.Gradient(&x.Design, make([]float64, len(x.Pu)), ones)).F.Norm(); !(slope < 1e-6) {
			t.Errorf("the best filters have the gradient %g", slope)
		}
	})
}

func TestEllipticalMeetsTheReference(t *testing.T) {
	known := readNumbers(t, "testdata/elliptical.csv")[:trials(4, 10)]
	var lead, gain float64
	for seed, row := range known {
		p := referenceProblem(t, seed, paper)
		r := must(isac.ALM{}.Solve(t.Context(), must(p.With(isac.WithScheme(elliptical())))))
		lead, gain = lead+r.Value-(row[1]+row[2])/2, gain+r.Value-must(isac.ALM{}.Solve(t.Context(), p)).Value
		if r.Status != isac.Converged {
			t.Errorf("seed %d: %s", seed, r.Certificate.Verdict())
		}
	}
	n := float64(len(known))
	if t.Logf("%+.3f dB against the reference, %+.3f dB against linear", lead/n, gain/n); lead/n < -0.05 || gain/n < 0.2 {
		t.Fail()
	}
}

// Block ascent has the users' weights from their closed form alone.
func TestEllipticalUsersInClosedForm(t *testing.T) {
	scheme := isac.AO()
	scheme.Elliptical = true
	p := small.with(settings{"users": 2, "targets": 0}).problem(1, isac.WithScheme(scheme))
	joint := must(isac.ALM{}.Solve(t.Context(), must(p.With(isac.WithScheme(elliptical())))))
	if r := must(isac.ALM{From: joint.Design}.Solve(t.Context(), p)); r.Value < joint.Value-1e-9 || must(isac.ALM{}.Solve(t.Context(), p)).Value < joint.Value-0.3 {
		t.Errorf("block ascent ends at %v, the joint solver at %v", must(isac.ALM{}.Solve(t.Context(), p)).Value, joint.Value)
	}
}

func TestSwitchedAntennasBeatRoundingAndRefitting(t *testing.T) {
	size, draws := small, 3
	if long {
		size, draws = paper, 10
	}
	for _, solver := range working {
		for bits := 1; bits <= 3; bits++ {
			step, ours, rounding := math.Pi/float64(int(1)<<bits), 0.0, 0.0
			for seed := range uint64(draws) {
				p := size.problem(seed)
				continuous, r := must(solver.Solve(t.Context(), p)), must(solver.Solve(t.Context(), must(p.With(isac.WithScheme(switched(bits))))))
				for _, q := range slices.Concat(r.Design.Ptx, r.Design.Prx, r.Design.Pu) {
					if angle := q.Angle(); angle < 0 || angle > 3.14 || math.Abs(math.Remainder(angle, step)) > 1e-14 {
						t.Fatalf("%d bits: an angle of %v", bits, angle)
					}
				}
				d := continuous.Design.Clone()
				for _, group := range [][]isac.Polarization{d.Ptx, d.Prx, d.Pu} {
					for i, q := range group {
						group[i] = isac.Polarized(step * math.Round(q.Angle()/step))
					}
				}
				again := isac.EPLBFGS()
				again.From = &isac.Point{Design: *d}
				refitter := map[string]isac.Solver{"alm": isac.ALM{From: d}, "ep-lbfgs": again}[solver.Name()]
				refit := must(refitter.Solve(t.Context(), must(p.With(isac.WithVariant(isac.Variant{Hold: &isac.Design{Ptx: d.Ptx, Prx: d.Prx, Pu: d.Pu}})))))
				if r.Value < refit.Value-2e-3 || r.Certificate.Infeasibility > 1e-12 || solver.Name() == "alm" && r.Status != isac.Converged {
					t.Errorf("%s, %d bits, seed %d: %v against %v. %s", solver.Name(), bits, seed, r.Value, refit.Value, r.Certificate.Verdict())
				}
				ours, rounding = ours+(continuous.Value-r.Value)/float64(draws), rounding+(continuous.Value-refit.Value)/float64(draws)
			}
			if t.Logf("%s, %d bits: %.2f dB lost, against %.2f dB by rounding", solver.Name(), bits, ours, rounding); ours >= rounding {
				t.Fail()
			}
		}
	}
}

// Without leakage, a strong user lies nearly across an array that serves a weak one.
func TestOneBitKeepsAUserAcrossTheArray(t *testing.T) {
	if r := must(isac.ALM{}.Solve(t.Context(), must(randomVariant(61)))); r.Problem.Scheme().PolarizationBits != 1 || r.MinSINRdB() < 20 {
		t.Errorf("%+v: SINRs %v", r.Problem.Scheme(), r.SINR)
	}
}
