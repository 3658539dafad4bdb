package isac

import (
	"fmt"
	"testing"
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
	evaluations := 0
	for i := 0; b.Loop(); i++ {
		r, err := s.Solve(b.Context(), benchmarkProblem(b, uint64(i%10), setting, value, options...))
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
