package isac_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// noisyEchoes adds to each G noise that lies so many dB below it.
func noisyEchoes(c *isac.Channel, dB float64) *isac.Channel {
	G, random := c.G(), rand.New(rand.NewPCG(1, 2))
	for q, g := range G {
		noise := cmat.Gaussian(random, g.Rows, g.Cols)
		G[q] = cmat.Add(g, cmat.Scale(math.Pow(10, -dB/20)*g.Norm()/noise.Norm(), noise))
	}
	return must(isac.NewChannel(c.H(), G, c.Targets()))
}

func TestFullRankEchoesAreSolved(t *testing.T) {
	p := small.problem(1)
	exact := must(isac.ALM{}.Solve(t.Context(), p))
	for _, dB := range []float64{80, 20} {
		noisy := noisyEchoes(p.Channel(), dB)
		r := must(isac.ALM{From: exact.Design}.Solve(t.Context(), must(isac.NewProblem(p.Scenario(), noisy))))
		if noisy.EchoRank() != 18 || r.Status != isac.Converged || dB == 80 && math.Abs(r.Value-exact.Value) > 0.01 {
			t.Errorf("noise at −%v dB: rank %d, %s at %v dB against %v dB", dB, noisy.EchoRank(), r.Status, r.Value, exact.Value)
		}
	}
	large := settings{"antennas": 70, "users": 1, "targets": 1, "clutter": 1, "radar_streams": 2}.problem(1)
	if r := must(isac.ALM{}.Solve(t.Context(), must(isac.NewProblem(large.Scenario(), noisyEchoes(large.Channel(), 30))))); r.Status != isac.Converged {
		t.Errorf("rank 140: %s", r.Certificate.Verdict())
	}
}

// G is a sum of orthogonal terms, the rows and columns of Fourier matrices, with known powers.
func TestTruncationKeepsTheStrongestTerms(t *testing.T) {
	sum := func(amplitudes ...float64) cmat.Matrix {
		g := cmat.New(6, 8)
		for k, amplitude := range amplitudes {
			for i := range g.Data {
				g.Data[i] += cmplx.Rect(amplitude, 2*math.Pi*float64(k)*(float64(i/8)/6+float64(i%8)/8)+float64(k))
			}
		}
		return g
	}
	c := must(isac.NewChannel(nil, []cmat.Matrix{sum(0.1, 3, 1e-4, 2, 0.01), cmat.New(6, 8)}, 1))
	for _, test := range []struct {
		isac.Truncation
		want cmat.Matrix
		kept int
	}{
		{isac.Truncation{Rank: 2}, sum(0, 3, 0, 2), 2},
		{isac.Truncation{ThresholdDB: -40}, sum(0.1, 3, 0, 2), 3},
		{isac.Truncation{Rank: 1, ThresholdDB: -40}, sum(0, 3), 1},
		{isac.Truncation{Rank: 99}, c.G()[0], 5},
	} {
		truncated, report, err := c.Truncate(test.Truncation)
		if err != nil || !slices.Equal(report.Found, []int{5, 0}) || !slices.Equal(report.Kept, []int{test.kept, 0}) {
			t.Fatalf("%+v: %+v, %v", test.Truncation, report, err)
		}
		near(t, "G", parts(truncated.G()[0]), parts(test.want), 1e-12)
		nearEach(t, "kept energy", []float64{1 - report.Dropped[0]}, []float64{test.want.SquaredNorm() / c.G()[0].SquaredNorm()}, 1e-12)
	}
}
