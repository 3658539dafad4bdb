package check

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/printed"
)

// subcarriers checks the channels and the joint gradient of subcarriers that share their polarizations.
func (f fixture) subcarriers() []Result {
	s, elliptical := f.problem.Scenario(), isac.PR()
	s.Subcarriers, s.BandwidthMHz, s.DelaySpreadNs = 3, 70, 90
	elliptical.Elliptical = true
	channel := must(s.Draw(f.seed))
	subject := fmt.Sprintf("joint gradient, %d subcarriers", s.Subcarriers)
	return slices.Concat(
		[]Result{subcarrierChannels(s, channel)},
		f.joint(must(isac.NewProblem(s, channel))).check(subject),
		f.joint(must(isac.NewProblem(s, channel, isac.WithScheme(elliptical)))).check(subject+", elliptical"),
	)
}

// subcarrierChannels checks (8) on each subcarrier, where a path with the delay τ gains the factor
// exp(−j2πfτ) at the frequency f = (s − (S−1)/2)·B/S.
func subcarrierChannels(s isac.Scenario, c *isac.Channel) Result {
	var results []Result
	for i := range s.Subcarriers {
		frequency := (float64(i) - float64(s.Subcarriers-1)/2) * s.BandwidthMHz * 1e6 / float64(s.Subcarriers)
		scene, _ := c.Scene()
		for k, paths := range scene.Users {
			for l, path := range paths {
				paths[l].Gain *= cmplx.Rect(1, -2*math.Pi*frequency*path.DelayNs*1e-9)
			}
			results = append(results, Equal("(8) H of each subcarrier", optimizedCode,
				printed.UserChannel(paths, s.TxAntennas, s.Spacing), c.Subcarrier(i).H()[k], algebraTolerance))
		}
	}
	return worst(results)
}

// jointFixture has one fixture for each subcarrier. Their points differ only in W and F.
type jointFixture struct {
	problem *isac.Problem
	parts   []fixture
}

func (f fixture) joint(p *isac.Problem) jointFixture {
	shared := randomDesign(p.Subcarrier(0))
	return jointFixture{p, collect(p.Subcarriers(), func(s int) fixture {
		part := f
		part.problem = must(p.Subcarrier(s).With(isac.WithSeed(f.seed + uint64(s))))
		part.sys = must(printed.NewSystem(part.problem))
		part.x = &isac.Point{Design: withPolarizations(part.problem.RandomStart(), shared), A: f.x.A, B: f.x.B}
		return part
	})}
}

// withPolarizations returns the W and the F of d with the polarizations of shared.
func withPolarizations(d, shared *isac.Design) isac.Design {
	combined := *shared
	combined.W, combined.F = d.W, d.F
	return combined
}

// at returns the point of each subcarrier, if the last has the design d and all share its polarizations.
func (j jointFixture) at(d *isac.Design) []*isac.Point {
	points := collect(len(j.parts), func(i int) *isac.Point {
		x := j.parts[i].x
		return &isac.Point{Design: withPolarizations(&x.Design, d), A: x.A, B: x.B}
	})
	points[len(points)-1].Design = *d
	return points
}

// meanPhi is the mean of φ over the subcarriers, by the reference implementation.
func (j jointFixture) meanPhi(points []*isac.Point) (mean float64) {
	for s, part := range j.parts {
		mean += part.phi(points[s]) / float64(len(points))
	}
	return mean
}

// gradient returns the gradient of meanPhi from the optimized implementation, by (43) and (44).
func (j jointFixture) gradient(points []*isac.Point) []*isac.Design {
	var designs []*isac.Design
	var users, targets [][]float64
	for s, part := range j.parts {
		alpha, beta := part.sys.Weights(points[s], part.lambda, part.mu)
		designs, users, targets = append(designs, &points[s].Design), append(users, alpha), append(targets, beta)
	}
	gradients := must(j.problem.JointGradient(designs, users, targets))
	return collect(len(gradients), func(s int) *isac.Design { return gradients[s].Scaled(-1) })
}

// check compares the joint gradient with finite differences, in the shared polarizations and in the W
// and F of the last subcarrier. It also compares every block with the mean of the printed gradients.
func (j jointFixture) check(subject string) []Result {
	n := len(j.parts)
	own := collect(n, func(s int) vector { return split(&j.parts[s].phiGradient(j.parts[s].x).Design).times(1 / float64(n)) })
	mean := own[0]
	for _, g := range own[1:] {
		mean = mean.plus(1, g)
	}
	last := &j.parts[n-1].x.Design
	gradients := j.gradient(j.at(last))
	return []Result{
		Gradient(subject, func(d *isac.Design) float64 { return j.meanPhi(j.at(d)) },
			func(d *isac.Design) *isac.Design { return j.gradient(j.at(d))[n-1] }, last),
		worst(collect(n, func(s int) Result {
			want := withPolarizations(join[*isac.Design](own[s]), join[*isac.Design](mean))
			return Equal(subject, "the mean of (43)", gradients[s], &want, algebraTolerance)
		})),
	}
}
