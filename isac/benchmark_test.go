package isac

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"testing"

	"example.com/polarisac/isac/cmat"
)

func benchmarkProblem(b *testing.B, seed uint64, setting string, value float64, options ...Option) *Problem {
	b.Helper()
	s, err := DefaultScenario().Set(setting, value)
	if err != nil {
		b.Fatal(err)
	}
	c, err := s.Draw(seed)
	if err != nil {
		b.Fatal(err)
	}
	p, err := NewProblem(s, c, options...)
	if err != nil {
		b.Fatal(err)
	}
	return p
}

// benchmarkSolves times whole solves, with their start and certificate, on the seeds 0 to 9 in turn.
func benchmarkSolves(b *testing.B, s Solver, setting string, value float64, options ...Option) {
	benchmarkProblems(b, s, func(seed uint64) *Problem { return benchmarkProblem(b, seed, setting, value, options...) })
}

func benchmarkProblems(b *testing.B, s Solver, problem func(seed uint64) *Problem) {
	evaluations := 0
	for i := 0; b.Loop(); i++ {
		r, err := s.Solve(b.Context(), problem(uint64(i%10)))
		if err != nil {
			b.Fatal(err)
		}
		evaluations += r.Evaluations
	}
	b.ReportMetric(float64(evaluations)/float64(b.N), "evals/op")
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(evaluations), "ns/eval")
}

func overSolvers(b *testing.B, name string, run func(*testing.B, Solver)) {
	for _, s := range []Solver{EPPRMGD{}, EPLBFGS(), ALM{}} {
		b.Run(s.Name()+"/"+name, func(b *testing.B) { run(b, s) })
	}
}

func BenchmarkKernel(b *testing.B) {
	ForEachKernel(b, func(name string) {
		overSolvers(b, name, func(b *testing.B, s Solver) { benchmarkSolves(b, s, "antennas", 32) })
	})
}

func BenchmarkScheme(b *testing.B) {
	for _, scheme := range Schemes() {
		overSolvers(b, scheme.Name, func(b *testing.B, s Solver) { benchmarkSolves(b, s, "antennas", 32, WithScheme(scheme)) })
	}
}

func BenchmarkSize(b *testing.B) {
	for _, size := range []struct {
		setting string
		value   float64
		scheme  Scheme
	}{{"antennas", 32, PR()}, {"antennas", 320, PR()}, {"antennas", 64, DP2()}, {"users", 32, PR()}, {"targets", 32, PR()}} {
		overSolvers(b, fmt.Sprint(size.scheme.Name, ",", size.setting, "=", size.value), func(b *testing.B, s Solver) {
			benchmarkSolves(b, s, size.setting, size.value, WithScheme(size.scheme))
		})
	}
}

// BenchmarkHighSNR has the default solve first, as the baseline.
func BenchmarkHighSNR(b *testing.B) {
	for _, snr := range []float64{10, 30, 40, 50} {
		b.Run(fmt.Sprint(snr, "dB"), func(b *testing.B) { benchmarkSolves(b, ALM{}, "snr_db", snr) })
	}
	b.Run("30dB,users=32", func(b *testing.B) {
		benchmarkProblems(b, ALM{}, func(seed uint64) *Problem {
			p := benchmarkProblem(b, seed, "users", 32)
			p.scenario.PowerDBm = 50
			return remade(b, p, p.channel)
		})
	})
}

func remade(b *testing.B, p *Problem, c *Channel) *Problem {
	p, err := NewProblem(p.scenario, c, WithSeed(p.seed))
	if err != nil {
		b.Fatal(err)
	}
	return p
}

// BenchmarkEchoRank imports G as it is, of rank 2, and with noise 30 dB below it.
func BenchmarkEchoRank(b *testing.B) {
	for _, antennas := range []float64{32, 64, 128} {
		for _, noise := range []float64{0, 0.03} {
			overSolvers(b, fmt.Sprint("antennas=", antennas, ",noise=", noise), func(b *testing.B, s Solver) {
				benchmarkProblems(b, s, func(seed uint64) *Problem {
					p, random := benchmarkProblem(b, seed, "antennas", antennas), rand.New(rand.NewPCG(seed, 0))
					G := p.channel.G()
					for q, g := range G {
						G[q] = cmat.Add(g, cmat.Scale(noise*g.Norm()/float64(g.Rows), cmat.Gaussian(random, g.Rows, g.Cols)))
					}
					c, err := NewChannel(p.channel.h, G, p.scenario.Targets)
					if err != nil {
						b.Fatal(err)
					}
					return remade(b, p, c)
				})
			})
		}
	}
}

// BenchmarkVariant has the plain problem first, as the baseline.
func BenchmarkVariant(b *testing.B) {
	for _, v := range []struct {
		name   string
		option Option
	}{
		{"plain", nil},
		{"elliptical", WithScheme(Scheme{Array: Reconfigurable, Elliptical: true})},
		{"switched", WithScheme(Scheme{Array: Reconfigurable, PolarizationBits: 1})},
		{"limit", WithVariant(Variant{AntennaPowerDBm: new(15.5)})},
	} {
		overSolvers(b, v.name, func(b *testing.B, s Solver) { benchmarkSolves(b, s, "antennas", 32, v.option) })
	}
}

// BenchmarkLeastPower has the default solve first, as the baseline.
func BenchmarkLeastPower(b *testing.B) {
	b.Run("default", func(b *testing.B) { benchmarkSolves(b, ALM{}, "antennas", 32) })
	for _, dB := range []float64{0, 10} {
		b.Run(fmt.Sprint("minima=", dB, "dB"), func(b *testing.B) { benchmarkSolves(b, ALM{}, "power_dbm", 70, WithObjective(LeastPower(dB, dB))) })
	}
}

// BenchmarkSinglePort has the zero-padded channel under wop first, as the baseline.
func BenchmarkSinglePort(b *testing.B) {
	var padded, plain [10]*Channel
	for seed := range plain {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		G := make([]cmat.Matrix, 16)
		for q := range G {
			G[q] = cmat.Mul(cmat.Gaussian(random, 32, 1), cmat.Gaussian(random, 1, 32))
		}
		var err error
		if plain[seed], err = NewUnpolarizedISACChannel(cmat.Gaussian(random, 8, 32), G, 8); err == nil {
			padded[seed], err = NewChannel(plain[seed].H(), plain[seed].G(), 8)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	for i, channels := range [][10]*Channel{padded, plain} {
		b.Run([]string{"padded", "unpolarized"}[i], func(b *testing.B) {
			benchmarkProblems(b, ALM{}, func(seed uint64) *Problem {
				p, err := NewProblem(DefaultScenario(), channels[seed], WithScheme(WOP()))
				if err != nil {
					b.Fatal(err)
				}
				return p
			})
		})
	}
}

// BenchmarkJoint solves the seeds 0 to 3 in each operation, and reports the time of one solve and the
// largest live heap at the end of an outer iteration.
func BenchmarkJoint(b *testing.B) {
	const seeds = 4
	for _, size := range []struct{ subcarriers, threads int }{{8, 1}, {8, 2}, {32, 1}, {32, 2}, {80, 1}, {80, 2}} {
		b.Run(fmt.Sprint("subcarriers=", size.subcarriers, ",threads=", size.threads), func(b *testing.B) {
			ctx, evaluations := LimitThreads(b.Context(), size.threads), 0
			solve := func(s ALM, seed uint64) *Result {
				r, err := s.Solve(ctx, benchmarkProblem(b, seed, "subcarriers", float64(size.subcarriers)))
				if err != nil {
					b.Fatal(err)
				}
				return r
			}
			for b.Loop() {
				for seed := range uint64(seeds) {
					evaluations += solve(ALM{}, seed).Evaluations
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()/seeds/float64(b.N), "s/solve")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(evaluations), "ns/eval")
			before, during := liveHeap(), 0.0
			solve(ALM{Rounds: 2, Steps: 2, Observer: func(Round) { during = max(during, liveHeap()) }}, 0)
			b.ReportMetric((during-before)/1e6, "live-MB")
		})
	}
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
