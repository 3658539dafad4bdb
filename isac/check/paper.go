package check

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/printed"
)

const optimizedCode = "the optimized implementation"

// Paper checks the paper's equations on the channel realization and the random point that the seed
// selects, and returns the results in the paper's order. It compares the reference implementation
// (package printed) with finite differences and with simulated signals. It also compares the
// optimized implementation (package isac) with the reference implementation. The last results check
// extensions that the paper does not have: elliptical polarizations and several subcarriers.
//
// An error means that the context has ended or that a check could not be set up. A check that ran
// and failed is not an error: it is a [Result] whose Passed is false.
func Paper(ctx context.Context, seed uint64) ([]Result, error) {
	f, err := newFixture(unevenScenario(), seed)
	if err != nil {
		return nil, err
	}
	return f.run(ctx)
}

// unevenScenario makes all sizes differ and no constant 1, so that a swapped index or a missing
// factor is detected. Noise is as strong as interference, so that it matters in every ratio.
func unevenScenario() isac.Scenario {
	return isac.Scenario{TxAntennas: 7, RxAntennas: 5, Users: 3, RadarStreams: 1, Targets: 2, Clutter: 4, Paths: 3,
		PowerDBm: 34, UserNoiseDBm: 29, RadarNoiseDBm: 35, Spacing: 0.45, Chi: 0.2, Rho: 0.4}
}

// fixture is one problem in both implementations, with a point and the parameters of φ.
type fixture struct {
	problem    *isac.Problem
	sys        printed.System
	x          *isac.Point
	lambda, mu float64
	seed       uint64
}

func newFixture(s isac.Scenario, seed uint64, options ...isac.Option) (fixture, error) {
	channel, err := s.Draw(seed)
	if err != nil {
		return fixture{}, err
	}
	f := fixture{lambda: 0.7, mu: 0.3, seed: seed}
	if f.problem, err = isac.NewProblem(s, channel, options...); err != nil {
		return fixture{}, err
	}
	f.x = &isac.Point{Design: *randomDesign(f.problem), A: 0.2, B: 0.1}
	f.sys, err = printed.NewSystem(f.problem)
	return f, err
}

// with returns the fixture of the same seed in a changed scenario, or gives up.
func (f fixture) with(change func(*isac.Scenario)) fixture {
	s := f.problem.Scenario()
	change(&s)
	return must(newFixture(s, f.seed))
}

func (f fixture) run(ctx context.Context) ([]Result, error) {
	var results []Result
	for _, group := range []func() []Result{f.signals, f.channels, f.metrics, f.penalty, f.manifold, f.algorithms, f.gradients, f.paperSize, f.elliptical, f.subcarriers} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		setup := attempt("", "", func() Result {
			results = append(results, group()...)
			return Result{Passed: true}
		})
		if !setup.Passed {
			return nil, fmt.Errorf("after %d checks: %s", len(results), setup.Verdict)
		}
	}
	return results, nil
}

func (f fixture) rand() *rand.Rand { return rand.New(rand.NewPCG(f.seed, 0x7061706572)) }

// must returns value, or gives up.
func must[T any](value T, err error) T {
	if err != nil {
		giveUp("%v", err)
	}
	return value
}

// worst summarizes several runs of one check: the first failure, or else the largest error.
func worst(results []Result) Result {
	if failed := Failed(results); len(failed) > 0 {
		return failed[0]
	}
	return slices.MaxFunc(results, func(a, b Result) int { return cmp.Compare(a.Error, b.Error) })
}
