package isac

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"example.com/polarisac/isac/internal/kernel"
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

// BenchmarkInnerLoop minimizes alm's first merit to a gradient norm of about 1e-4, by our L-BFGS
// and by gonum's. gonum's works on the tangent space of the start, with the same kernels.
func BenchmarkInnerLoop(b *testing.B) {
	loops := map[string]func(*testing.B, *quasiNewton){"gonum": gonumLoop, "ours": func(b *testing.B, q *quasiNewton) {
		if _, err := q.minimize(b.Context(), 1e-4, 100_000); err != nil {
			b.Fatal(err)
		}
	}}
	for name, loop := range loops {
		b.Run(name, func(b *testing.B) {
			evaluations := 0
			for i := 0; b.Loop(); i++ {
				p := benchmarkProblem(b, uint64(i%10), "antennas", 32, WithObjective(Decibel()))
				j := newJob(newEvaluator(p.model), p.goal(), nil)
				loop(b, newQuasiNewton(j, newAugmented(j.goal, j.ratios, 0.5), j.candidate(p.seed, 0), j.free&^blockF))
				evaluations += j.evaluations
			}
			b.ReportMetric(float64(evaluations)/float64(b.N), "evals/op")
		})
	}
}

// gonumLoop has as variables the beams before they are normalized, and the angles over √M.
func gonumLoop(b *testing.B, q *quasiNewton) {
	x, beams := q.x, len(q.x.w.Flat())
	start := slices.Clone(x.w.Flat())
	scales := [3]float64{math.Sqrt(float64(q.job.tx.antennas)), math.Sqrt(float64(q.job.rx.antennas)), 1}
	for group, p := range x.polarization {
		for i := range p[0] {
			start = append(start, p.at(i).Angle()/scales[group])
		}
	}
	problem := optimize.Problem{
		Func: func(z []float64) float64 {
			angles := z[copy(x.w.Flat(), z):]
			normalize(x.w.Flat())
			for group, p := range x.polarization {
				for i := range p[0] {
					p.set(i, Polarized(angles[i]*scales[group]))
				}
				angles = angles[len(p[0]):]
			}
			q.job.forwardFiltered(x, allBlocks)
			return q.merit.evaluate(q.job.ratios)
		},
		Grad: func(dst, z []float64) { // always follows Func at the same point
			q.job.gradient(q.gradient, x, q.merit.slopes, q.free)
			floats.Scale(1/math.Sqrt(kernel.Dot(z[:beams], z[:beams])), q.gradient.w.Flat())
			for group, turn := range q.gradient.turn {
				floats.Scale(scales[group], turn)
			}
			copy(dst, q.gradient.data)
		},
	}
	settings := optimize.Settings{GradientThreshold: 1e-5, Converger: optimize.NeverTerminate{}} // on the largest entry
	if _, err := optimize.Minimize(problem, start, &settings, &optimize.LBFGS{Store: memoryPairs}); err != nil {
		b.Fatal(err)
	}
}
