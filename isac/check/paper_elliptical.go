package check

import (
	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/printed"
)

// elliptical checks SINR, SCNR and their gradients with complex polarizations: on the fixture's
// channel, on the same with echoes of full rank, and at the paper's sizes.
func (f fixture) elliptical() []Result {
	scheme := isac.PR()
	scheme.Elliptical = true
	s := f.problem.Scenario()
	small := must(newFixture(s, f.seed, isac.WithScheme(scheme)))
	large := must(newFixture(isac.DefaultScenario(), f.seed, isac.WithScheme(scheme)))

	noisy, rng, echoes := small, f.rand(), small.problem.Channel().G()
	for q, g := range echoes {
		echoes[q] = cmat.Add(g, cmat.Scale(0.3, cmat.Gaussian(rng, g.Rows, g.Cols)))
	}
	noisy.problem = must(isac.NewProblem(s, must(isac.NewChannel(small.sys.H, echoes, s.Targets)), isac.WithScheme(scheme)))
	noisy.sys = must(printed.NewSystem(noisy.problem))

	const subject = "(51)–(54) elliptical"
	return []Result{
		named("(12), (14) elliptical", optimizedCode, worst(small.metrics())),
		Gradient(subject, small.phi, small.phiGradient, small.x),
		small.compareOptimizedPhiGradient(subject),
		noisy.compareOptimizedPhiGradient(subject + ", G of full rank"),
		large.compareOptimizedPhiGradient(subject + ", paper's sizes"),
	}
}
