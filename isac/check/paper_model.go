package check

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/printed"
)

const (
	snapshots = 20000
	// A ratio of two measured powers has a relative deviation of about √(2/snapshots) = 0.01.
	simulationTolerance = 0.06
	simulation          = "simulated signals"
)

// signals sends random symbols and noise through (1)–(5) and (13).
func (f fixture) signals() []Result {
	sys, d, rng := f.sys, &f.x.Design, f.rand()
	s := cmat.Gaussian(rng, d.W.Cols, snapshots)
	P := printed.Combiner(d.Ptx)
	measuredSINR := func(k int) Result {
		own := cmat.Mul(cmat.Identity(s.Rows).Col(k), s.Row(k))
		wanted := sys.UserSignal(d, k, own, cmat.New(1, snapshots))
		y := sys.UserSignal(d, k, s, cmat.Scale(math.Sqrt(sys.UserNoise), cmat.Gaussian(rng, 1, snapshots)))
		return Equal("(4), (12) SINR", simulation, sys.SINR(d, k), wanted.SquaredNorm()/cmat.Sub(y, wanted).SquaredNorm(), simulationTolerance)
	}
	return []Result{
		Equal("(2) PᵀP", "the identity", cmat.Mul(P.T(), P), cmat.Identity(P.Cols), algebraTolerance),
		Equal("(1), (3) power P", simulation, sys.Power, printed.Transmit(d, s).SquaredNorm()/snapshots, simulationTolerance),
		worst(collect(len(sys.H), measuredSINR)),
		f.measuredSCNR(s),
	}
}

// measuredSCNR gives every object a new phase in each symbol period, as (14) implicitly assumes.
func (f fixture) measuredSCNR(s cmat.Matrix) Result {
	sys, d, rng := f.sys, &f.x.Design, f.rand()
	wanted, rest := make([]float64, sys.Targets), make([]float64, sys.Targets)
	silence := cmat.New(len(d.Prx), 1)
	for n := range s.Cols {
		G := collect(len(sys.G), func(q int) cmat.Matrix { return cmat.Scale(cmplx.Rect(1, 2*math.Pi*rng.Float64()), sys.G[q]) })
		y := printed.System{G: G}.Echo(d, s.Col(n), cmat.Scale(math.Sqrt(sys.RadarNoise), cmat.Gaussian(rng, len(d.Prx), 1)))
		for t := range sys.Targets {
			own := printed.System{G: G[t : t+1]}.Echo(d, s.Col(n), silence)
			wanted[t] += printed.FilterOutput(d, t, own).SquaredNorm()
			rest[t] += printed.FilterOutput(d, t, cmat.Sub(y, own)).SquaredNorm()
		}
	}
	return worst(collect(sys.Targets, func(t int) Result {
		return Equal("(5), (13), (14) SCNR", simulation, sys.SCNR(d, t), wanted[t]/rest[t], simulationTolerance)
	}))
}

func (f fixture) channels() []Result {
	s := f.problem.Scenario()
	scene, _ := f.problem.Channel().Scene()
	objects, phases := slices.Concat(scene.Targets, scene.Clutter), [2][2]float64{{0.3, 1.1}, {2.9, 4.7}}
	J := isac.Depolarization(s.Chi, phases)
	return []Result{
		worst(collect(len(scene.Users), func(k int) Result {
			return Equal("(6)–(8) H", optimizedCode, printed.UserChannel(scene.Users[k], s.TxAntennas, s.Spacing), f.sys.H[k], algebraTolerance)
		})),
		Equal("(9) J", optimizedCode, printed.Depolarization(s.Chi, phases), cmat.FromRows(J[0][:], J[1][:]), algebraTolerance),
		worst(collect(len(objects), func(q int) Result {
			return Equal("(10), (11) G", optimizedCode, printed.EchoChannel(objects[q], s.TxAntennas, s.RxAntennas, s.Spacing), f.sys.G[q], algebraTolerance)
		})),
		worst(collect(len(objects), func(q int) Result {
			values := must(f.sys.G[q].SingularValues())
			return named("(11) rank of G", "its singular values", within(values[2]/values[0], algebraTolerance, "rank 2", "the rank exceeds 2"))
		})),
	}
}

func (f fixture) metrics() []Result {
	sys, d := f.sys, &f.x.Design
	optimized := must(f.problem.Metrics(d))
	return []Result{
		Equal("(12) SINR", optimizedCode, collect(len(sys.H), func(k int) float64 { return sys.SINR(d, k) }), optimized.SINR, algebraTolerance),
		Equal("(14) SCNR", optimizedCode, collect(sys.Targets, func(t int) float64 { return sys.SCNR(d, t) }), optimized.SCNR, algebraTolerance),
	}
}

func (f fixture) penalty() []Result {
	// Each of the n smoothed terms exceeds its maximum by between 0 and μ log 2.
	n, excess := float64(len(f.sys.Inequalities(f.x))), 0.0
	for mu := 1.5; mu > 1e-6; mu /= 2 {
		gap := f.sys.Phi(f.x, f.lambda, mu) - f.sys.ExactPenalty(f.x, f.lambda)
		excess = max(excess, -gap, gap-f.lambda*n*mu*math.Ln2)
	}
	return []Result{
		named("(18)–(20) Lemma 1", "0 ≤ gap ≤ μ log 2 per term", within(excess, algebraTolerance, "holds", "the gap is outside its bounds")),
		Equal("(26), (42) φ", optimizedCode, f.phi(f.x), must(f.problem.Phi(f.x, f.lambda, f.mu)), algebraTolerance),
	}
}

func (f fixture) phi(x *isac.Point) float64 { return f.sys.Phi(x, f.lambda, f.mu) }

func (f fixture) phiGradient(x *isac.Point) *isac.Point { return f.sys.PhiGradient(x, f.lambda, f.mu) }

func named(subject, against string, r Result) Result {
	r.Subject, r.Against = subject, against
	return r
}
