package isac_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

var robust = isac.Variant{Robust: isac.NMSE{Users: 0.25, Echoes: 0.25}}

// With one user and one target, the extra noise is that of a plain problem with more noise.
func TestTheExtraNoiseFollowsTheTransmitPower(t *testing.T) {
	p := small.with(settings{"users": 1, "targets": 1}).problem(1, isac.WithVariant(robust))
	user, radar := 0.2*p.Channel().H()[0].SquaredNorm()/40, 0.0
	for _, g := range p.Channel().G() {
		radar += 0.2 * g.SquaredNorm() / (18 * 20)
	}
	for _, watts := range []float64{1, 0.01} {
		d, s := p.Start(), p.Scenario()
		d.W = cmat.Scale(math.Sqrt(watts), d.W)
		s.UserNoiseDBm, s.RadarNoiseDBm = 30+isac.DB(0.1+user*watts), 30+isac.DB(0.1+radar*watts)
		noisier := must(isac.NewProblem(s, p.Channel()))
		sameMetrics(t, "robust", must(p.Metrics(d)), must(noisier.Metrics(d)))
		near(t, "filters", parts(must(p.BestFilters(d))), parts(must(noisier.BestFilters(d))), 1e-9)
	}
}

func TestTheRobustGradientMeetsFiniteDifferences(t *testing.T) {
	p := small.problem(1, isac.WithVariant(robust))
	d, direction := p.Start(), must(p.With(isac.WithSeed(7))).RandomStart()
	direction.W = cmat.Add(direction.W, d.W) // the power changes along it
	along := func(step float64) float64 {
		m := must(p.Metrics(d.Plus(direction.Scaled(step))))
		return m.SINR[0] + 2*m.SINR[2] + 3*m.SCNR[1]
	}
	g := must(p.Gradient(d, []float64{1, 0, 2}, []float64{0, 3}))
	nearEach(t, "slope", []float64{must(p.Manifold().Inner(&isac.Point{Design: *g}, &isac.Point{Design: *direction}))}, []float64{(along(1e-6) - along(-1e-6)) / 2e-6}, 1e-6)
}

func TestARobustDesignIsBetterOnTheTrueChannel(t *testing.T) {
	random, gain := rand.New(rand.NewPCG(1, 1)), 0.0
	for seed := range uint64(6) {
		truth := settings{"antennas": 12, "users": 6, "targets": 0, "snr_db": 20}.problem(seed)
		H := truth.Channel().H()
		for k, h := range H {
			H[k] = cmat.Add(h, cmat.Scale(math.Sqrt(0.25*h.SquaredNorm()/48), cmat.Gaussian(random, 2, 24)))
		}
		p := must(isac.NewProblem(truth.Scenario(), must(isac.NewChannel(H, nil, 0))))
		r := solveALM(t, must(p.With(isac.WithVariant(robust))))
		scored := must(r.ScoreOn(truth.Channel()))
		sameMetrics(t, "scored", scored.Metrics, must(truth.Metrics(r.Design)))
		gain += (scored.Value - must(solveALM(t, p).ScoreOn(truth.Channel())).Value) / 6
		if r.Status != isac.Converged || must(must(p.With(isac.WithObjective(isac.Decibel()))).Certify(r.Design)).Holds() {
			t.Errorf("seed %d: %s, or optimal for the plain problem too", seed, r.Status)
		}
	}
	if t.Logf("%+.2f dB", gain); gain < 0.3 {
		t.Fail()
	}
}

func TestRobustDesignsWorkWithEverySchemeAndSolver(t *testing.T) {
	limited := robust
	limited.AntennaPowerDBm = new(15.0)
	for _, v := range []isac.Variant{robust, limited} {
		for _, scheme := range isac.Schemes() {
			p := small.problem(1, isac.WithScheme(scheme), isac.WithVariant(v))
			best, other := solveALM(t, p), must(isac.EPLBFGS().Solve(t.Context(), p))
			if best.Status != isac.Converged && !scheme.Alternate || math.Abs(other.Value-best.Value) > 1 {
				t.Errorf("%s: alm has %v and ep-lbfgs %v. %s", scheme.Name, best.Value, other.Value, best.Certificate.Verdict())
			}
		}
	}
}

func TestSinglePortChannelsEqualThePaddedOnes(t *testing.T) {
	random, s := rand.New(rand.NewPCG(2, 3)), small.scenario()
	var G []cmat.Matrix
	for range 3 {
		G = append(G, cmat.Mul(cmat.Gaussian(random, 5, 1), cmat.Gaussian(random, 1, 6)))
	}
	for userPorts := 1; userPorts <= 2; userPorts++ {
		c := must(isac.NewSinglePortChannel([]cmat.Matrix{cmat.Gaussian(random, userPorts, 6), cmat.Gaussian(random, userPorts, 6)}, G, 2))
		padded, wop := must(isac.NewChannel(c.H(), c.G(), 2)), isac.WithScheme(isac.WOP())
		want := solveALM(t, must(isac.NewProblem(s, padded, wop)))
		if got := solveALM(t, must(isac.NewProblem(s, c, wop))); math.Abs(got.Value-want.Value) > 1e-9 || got.Evaluations > want.Evaluations {
			t.Errorf("%d user ports under wop: %v in %d evaluations; padded %v in %d", userPorts, got.Value, got.Evaluations, want.Value, want.Evaluations)
		}
		if userPorts == 2 { // pr still turns the users
			h := []isac.Polarization{{1, 0}}
			want = solveALM(t, must(isac.NewProblem(s, padded, isac.WithVariant(isac.Variant{Hold: &isac.Design{Ptx: h, Prx: h}}))))
		}
		got := solveALM(t, must(isac.NewProblem(s, c)))
		if math.Abs(got.Value-want.Value) > 1e-3 || got.Status != isac.Converged || slices.ContainsFunc(got.Design.Ptx, func(p isac.Polarization) bool { return p[1] != 0 }) {
			t.Errorf("%d user ports under pr: %v, %s; padded %v", userPorts, got.Value, got.Status, want.Value)
		}
		for _, scheme := range []isac.Scheme{isac.DP2(), isac.FP()} {
			if _, err := isac.NewProblem(s, c, isac.WithScheme(scheme)); err == nil {
				t.Errorf("%s was accepted on antennas with one port", scheme.Name)
			}
		}
		for _, scheme := range []isac.Scheme{elliptical(), switched(2), isac.Sum(), isac.WOPTilted()} {
			if userPorts == 2 && solveALM(t, must(isac.NewProblem(s, c, isac.WithScheme(scheme)))).Status != isac.Converged {
				t.Errorf("%+v did not converge", scheme)
			}
		}
	}
}

func TestTheUnusedReceivePolarizationsNeedNotBeQuantized(t *testing.T) {
	p := small.with(settings{"targets": 0}).problem(1, isac.WithScheme(switched(1)))
	r := solveALM(t, p)
	r.Design.Prx[0] = isac.Polarized(0.7)
	if c := must(r.Problem.Certify(r.Design)); !c.Holds() {
		t.Error(c.Verdict())
	}
	if r.Design.Ptx[0] = isac.Polarized(0.7); must(r.Problem.Certify(r.Design)).Infeasibility < 0.5 {
		t.Error("a transmit angle of 0.7 passes as one of 1 bit")
	}
}
