package leastpower

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/cmat"
)

func randomLinks(random *rand.Rand, count, rows, size int, level float64) (links []Link) {
	for range count {
		l := Link{Level: level}
		for range rows {
			l.Rows = append(l.Rows, cmat.Scale(5, cmat.Gaussian(random, 1, size)).Data)
		}
		links = append(links, l)
	}
	return links
}

// lowest returns the least eigenvalue of the dual's matrices, formed densely.
func lowest(users, targets []Link, y []float64) float64 {
	links := slices.Concat(users, targets)
	n, low := len(links[0].Rows[0]), math.Inf(1)
	for k := range max(len(users), 1) {
		s := mat.NewSymDense(2*n, nil)
		for i, l := range links {
			for q, row := range l.Rows {
				weight := y[i] * l.Level
				if q == 0 && (i == k || i >= len(users)) {
					weight = -y[i]
				}
				for _, phase := range []complex128{1, 1i} {
					v := mat.NewVecDense(2*n, nil)
					for j, z := range row {
						v.SetVec(j, real(phase*cmplx.Conj(z)))
						v.SetVec(n+j, imag(phase*cmplx.Conj(z)))
					}
					s.SymRankOne(s, weight, v)
				}
			}
		}
		var eigen mat.EigenSym
		eigen.Factorize(s, false)
		low = min(low, 1+eigen.Values(nil)[0])
	}
	return low
}

func TestThePointIsFeasibleAndOnTheBoundary(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct{ users, targets, size int }{{3, 2, 9}, {0, 3, 7}, {4, 0, 5}, {2, 2, 20}, {9, 1, 12}} {
		users, targets := randomLinks(random, c.users, 1, c.size, 2), randomLinks(random, c.targets, 3, c.size, 1.5)
		bound, err := Solve(t.Context(), users, targets)
		if low := lowest(users, targets, bound.Multipliers); err != nil || low < 0 || low > 1e-5 {
			t.Errorf("%+v: the least eigenvalue is %g (%v)", c, low, err)
		}
	}
}

func TestVerificationRepairsAnInfeasiblePoint(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	users, targets := randomLinks(random, 3, 1, 9, 2), randomLinks(random, 2, 3, 9, 1.5)
	bound, _ := Solve(t.Context(), users, targets)
	y := bound.Multipliers
	floats.Scale(1.001, y)
	before := lowest(users, targets, y)
	if ok := newBarrier(newDual(users, targets)).makeFeasible(y); !ok || before >= 0 || lowest(users, targets, y) < 0 {
		t.Errorf("the least eigenvalue went from %g to %g", before, lowest(users, targets, y))
	}
}

func TestDerivatives(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	b := newBarrier(newDual(randomLinks(random, 3, 1, 5, 2), randomLinks(random, 2, 3, 5, 1.5)))
	y := []float64{2e-3, 1e-3, 3e-3, 1e-3, 2e-3}
	gradient, hessian := make([]float64, len(y)), mat.NewSymDense(len(y), nil)
	b.derivatives(gradient, hessian, y)
	value := func(y []float64) float64 { return b.at(y, b.users) }
	settings := &fd.Settings{Formula: fd.Central, Step: 1e-6}
	if want := fd.Gradient(nil, value, y, settings); !floats.EqualApprox(gradient, want, 1e-6) {
		t.Errorf("the gradient is %v, want %v", gradient, want)
	}
	var want mat.SymDense
	if fd.Hessian(&want, value, y, settings); !mat.EqualApprox(hessian, &want, 1e-3) {
		t.Errorf("the Hessian is\n%v, want\n%v", mat.Formatted(hessian), mat.Formatted(&want))
	}
}
