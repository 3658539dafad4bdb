package echo

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/property"
)

func requireNear(t *rapid.T, name string, got, want cmat.Matrix) {
	t.Helper()
	if distance := cmat.Sub(got, want).Norm(); !(distance <= 1e-10*want.Norm()) {
		t.Fatalf("%s is off by %g, and its norm is %g", name, distance, want.Norm())
	}
}

func seeded(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) }

func ofRank(random *rand.Rand, rows, cols, rank int) cmat.Matrix {
	return cmat.Mul(cmat.Gaussian(random, rows, rank), cmat.Gaussian(random, rank, cols))
}

func TestAPathsEchoIsTheKroneckerProduct(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		random := seeded(t)
		tx, rx, J := cmat.Gaussian(random, 3, 1), cmat.Gaussian(random, 4, 1), cmat.Gaussian(random, 2, 2)
		e := OfPath(2-1i, [2][2]complex128{{J.Data[0], J.Data[1]}, {J.Data[2], J.Data[3]}}, tx.Data, rx.Data)
		want := cmat.Kron(cmat.Mul(rx, tx.T()), cmat.Scale(2-1i, J))
		requireNear(t, "G", e.Dense(), want)
		requireNear(t, "‖G‖²", cmat.Column(e.Energy()), cmat.Column(want.SquaredNorm()))

		// Antennas that all have the polarization p cannot distinguish G from the echo of rank one.
		sin, cos := math.Sincos(rapid.Float64Range(0, math.Pi).Draw(t, "angle"))
		Ptx, Prx := cmat.Kron(cmat.Identity(3), cmat.Column(cos, sin)), cmat.Kron(cmat.Identity(4), cmat.Column(cos, sin))
		requireNear(t, "PrxᵀGPtx", cmat.Mul(Prx.T(), e.Through([2]float64{cos, sin}).Dense(), Ptx), cmat.Mul(Prx.T(), want, Ptx))
	})
}

func TestFactorFindsTheRankAtAnyScale(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		rank := rapid.IntRange(1, 5).Draw(t, "rank")
		g := cmat.Scale(math.Pow10(rapid.IntRange(-100, 100).Draw(t, "exponent")), ofRank(seeded(t), 8, 10, rank))
		e, complete := Factor(g, 6)
		if !complete || e.Rank() != rank {
			t.Fatalf("rank %d, complete: %v", e.Rank(), complete)
		}
		requireNear(t, "G", e.Dense(), g)
		requireNear(t, "‖G‖", cmat.Column(math.Sqrt(e.Energy())), cmat.Column(g.Norm()))
		if _, complete := Factor(g, rank-1); complete {
			t.Fatal("too few terms are called complete")
		}
	})
}

func TestFactorAllKeepsTwoTermsIfAnyRankIsHigh(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	all := []cmat.Matrix{ofRank(random, 36, 36, 3), cmat.New(36, 36)}
	if echoes, complete := FactorAll(all); !complete || echoes[0].Rank() != 3 || echoes[1].Rank() != 0 {
		t.Errorf("complete: %v, with the ranks %d and %d", complete, echoes[0].Rank(), echoes[1].Rank())
	}
	if echoes, complete := FactorAll(append(all, ofRank(random, 36, 36, 4))); complete || len(echoes) != 3 || echoes[0].Rank() != 2 || echoes[2].Rank() != 2 {
		t.Errorf("complete: %v, with %d echoes", complete, len(echoes))
	}
}

// By the Eckart–Young theorem, the error of the nearest matrix is the sum of the dropped σ².
func TestNearestDropsTheSmallestSingularValues(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		g, kept := ofRank(seeded(t), 6, 8, 4), rapid.IntRange(1, 3).Draw(t, "kept")
		e, _ := Factor(g, 4)
		var shares []float64
		dropped := 0.0
		sigmas, err := g.SingularValues()
		if err != nil {
			t.Fatal(err)
		}
		for i, sigma := range sigmas[:4] {
			if shares = append(shares, sigma*sigma/g.SquaredNorm()); i >= kept {
				dropped += sigma * sigma
			}
		}
		ofMatrix, ofFactors := Decompose(g), e.Decompose()
		requireNear(t, "the spectrum of the matrix", cmat.Column(ofMatrix.Shares[:4]...), cmat.Column(shares...))
		requireNear(t, "the spectrum of the factors", cmat.Column(ofFactors.Shares...), cmat.Column(shares...))
		nearest := e.Nearest(ofFactors, kept)
		requireNear(t, "the nearest echo", nearest.Dense(), ofMatrix.Nearest(kept))
		requireNear(t, "the error", cmat.Column(cmat.Sub(g, nearest.Dense()).SquaredNorm()), cmat.Column(dropped))
		requireNear(t, "the kept energy", cmat.Column(nearest.Energy()), cmat.Column(g.SquaredNorm()-dropped))
	})
}
