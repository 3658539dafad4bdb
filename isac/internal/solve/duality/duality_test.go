package duality

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/property"
)

// maxMin returns the optimum for the channel h, whose rows are the users.
func maxMin(t interface{ Fatal(...any) }, h cmat.Matrix) float64 {
	sinr, err := MaxMinSINR(mat.NewCDense(h.Rows, h.Rows, cmat.Mul(h, h.H()).Data))
	if err != nil {
		t.Fatal(err)
	}
	return sinr
}

func TestClosedForms(t *testing.T) {
	// Two users of gain g and squared correlation c each get half of the uplink power.
	symmetric := func(g, c float64) float64 { return g / 2 * (1 - c*g/2/(1+g/2)) }
	for name, c := range map[string]struct {
		h    cmat.Matrix
		want float64
	}{
		"one user":                   {cmat.FromRows([]complex128{1, 2i, -2}), 9},
		"orthogonal users":           {cmat.FromRows([]complex128{2, 0}, []complex128{0, 3i}), 1 / (1.0/4 + 1.0/9)},
		"three users on one antenna": {cmat.Column(1, 2i, -4), 1 / (2 + 1 + 1.0/4 + 1.0/16)},
		"correlated users":           {cmat.FromRows([]complex128{5, 0}, []complex128{3i, 4}), symmetric(25, 0.36)},
		"a user without a channel":   {cmat.FromRows([]complex128{1, 1}, []complex128{0, 0}), 0},
	} {
		if got := maxMin(t, c.h); !scalar.EqualWithinRel(got, c.want, 1e-9) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

// Zero forcing is one beamformer, so it cannot be better. Users without interference cannot be worse.
func TestTheOptimumLiesBetweenZeroForcingAndNoInterference(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		users := rapid.IntRange(1, 4).Draw(t, "users")
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		h := cmat.Scale(math.Pow(10, rapid.Float64Range(-2, 2).Draw(t, "log gain")), cmat.Gaussian(random, users, users+1))
		gram := cmat.Mul(h, h.H())
		inverse, err := cmat.Solve(gram, cmat.Identity(users))
		if err != nil {
			t.Fatal(err)
		}
		var zeroForcing, alone float64 // the power for an SINR of 1
		for k := range users {
			zeroForcing, alone = zeroForcing+cmplx.Abs(inverse.At(k, k)), alone+1/real(gram.At(k, k))
		}
		if got := maxMin(t, h); got < (1-1e-8)/zeroForcing || got > (1+1e-8)/alone {
			t.Fatalf("%v is outside [%v, %v]", got, 1/zeroForcing, 1/alone)
		}
	})
}

func TestDependentChannelsAtAHugePowerAreAnError(t *testing.T) {
	if sinr, err := MaxMinSINR(mat.NewCDense(2, 2, []complex128{1e20, 1e20, 1e20, 1e20})); err == nil {
		t.Errorf("got %v", sinr)
	}
}
