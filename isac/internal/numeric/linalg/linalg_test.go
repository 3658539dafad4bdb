package linalg

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// overMatrices visits full, sparse, low-rank and zero matrices of at most 12 rows and columns.
func overMatrices(visit func(trial int, a *mat.Dense)) {
	r := rand.New(rand.NewPCG(1, 0))
	entries := []func(i, j int) float64{
		func(_, _ int) float64 { return r.NormFloat64() },
		func(_, _ int) float64 { return float64(r.IntN(9) / 7 * (r.IntN(3) - 1)) },
		func(i, j int) float64 { return float64((i - 2) * (j - 3)) },
		func(_, _ int) float64 { return 0 },
	}
	for trial := range 800 {
		a := mat.NewDense(1+r.IntN(12), 1+r.IntN(12), nil)
		a.Apply(func(i, j int, _ float64) float64 { return entries[trial%len(entries)](i, j) }, a)
		visit(trial, a)
	}
}

// gram returns scale·AAᵀ + shift·I.
func gram(a *mat.Dense, scale, shift float64) *mat.SymDense {
	var s mat.SymDense
	s.SymOuterK(scale, a)
	for i := range s.SymmetricDim() {
		s.SetSym(i, i, s.At(i, i)+shift)
	}
	return &s
}

func TestSingularValuesAreGonums(t *testing.T) {
	overMatrices(func(trial int, a *mat.Dense) {
		var svd mat.SVD
		svd.Factorize(a, mat.SVDNone)
		scale := []float64{1, 1e-250, 1e250}[trial%3]
		a.Scale(scale, a)
		got, want := SingularValues(a), svd.Values(nil)
		if floats.Scale(1/scale, got); !(floats.Distance(got, want, 2) <= 1e-14*want[0]) {
			t.Fatalf("trial %d: %v, want %v", trial, got, want)
		}
	})
}

func TestCholeskyInverts(t *testing.T) {
	overMatrices(func(trial int, a *mat.Dense) {
		s := gram(a, 1, 0.5)
		l, definite := NewCholesky(s)
		got, trusted := l.Inverse()
		var want mat.Dense
		if err := want.Inverse(s); err != nil || !definite || !trusted || !mat.EqualApprox(got, &want, 1e-9) {
			t.Fatalf("trial %d: definite %v, trusted %v, gonum's error %v, inverse %v", trial, definite, trusted, err, got)
		}
		if _, definite := NewCholesky(gram(a, -1, 0)); definite {
			t.Fatalf("trial %d: −AAᵀ passes as positive definite", trial)
		}
	})
	l, _ := NewCholesky(mat.NewDiagDense(2, []float64{1, 1e-17}))
	if _, trusted := l.Inverse(); trusted {
		t.Error("a condition number of 1e17 is trusted")
	}
}

func TestLeastSquaresIsGonums(t *testing.T) {
	overMatrices(func(trial int, a *mat.Dense) {
		rows, cols := a.Dims()
		if trial%4 != 0 || cols < 2 || rows < cols-1 {
			return
		}
		columns, _ := scaledColumns(a)
		got := LeastSquares(columns[1:], columns[0])
		var want mat.VecDense
		if err := want.SolveVec(a.Slice(0, rows, 1, cols), a.ColView(0)); err != nil || !floats.EqualApprox(got, want.RawVector().Data, 1e-10) {
			t.Fatalf("trial %d: %v, want %v (%v)", trial, got, want.RawVector().Data, err)
		}
	})
}
