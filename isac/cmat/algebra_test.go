package cmat_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/property"
)

// near compares entry by entry, so that it rests on none of the operations under test.
func near(t rapid.TB, what string, got, want cmat.Matrix) {
	t.Helper()
	if got.Shape() != want.Shape() {
		t.Fatalf("%s: shape %v, want %v", what, got.Shape(), want.Shape())
	}
	for i, v := range want.Data {
		if !(cmplx.Abs(got.Data[i]-v) <= 1e-11) {
			t.Fatalf("%s:\n%v\nwant\n%v", what, got, want)
		}
	}
}

func drawSizes(t *rapid.T, least int) (rng *rand.Rand, l, m, n int) {
	size := rapid.IntRange(least, 5)
	return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), size.Draw(t, "l"), size.Draw(t, "m"), size.Draw(t, "n")
}

func TestProductMatchesBLAS(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		rng, l, m, n := drawSizes(t, 1)
		a, b := cmat.Gaussian(rng, m, l), cmat.Gaussian(rng, m, n)
		want := mat.NewCDense(l, n, nil)
		cblas128.Gemm(blas.ConjTrans, blas.NoTrans, 1, a.CDense().RawCMatrix(), b.CDense().RawCMatrix(), 0, want.RawCMatrix())
		near(t, "AᴴB", cmat.Mul(a.H(), b), cmat.FromGonum(want))
		near(t, "Aᵀ", a.T(), cmat.FromGonum(a.CDense().T()))
	})
}

func TestIdentities(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		rng, l, m, n := drawSizes(t, 0)
		a, a2, b := cmat.Gaussian(rng, l, m), cmat.Gaussian(rng, l, m), cmat.Gaussian(rng, m, n)
		c, d := cmat.Gaussian(rng, n, 2), cmat.Gaussian(rng, 2, l)
		before := a.Clone()
		near(t, "chain", cmat.Mul(a, b, c, d), cmat.Mul(a, cmat.Mul(b, cmat.Mul(c, d))))
		near(t, "identity", cmat.Mul(cmat.Identity(l), a), a)
		near(t, "mixed product", cmat.Mul(cmat.Kron(a, c), cmat.Kron(b, d)), cmat.Kron(cmat.Mul(a, b), cmat.Mul(c, d)))
		near(t, "I ⊗ A", cmat.Kron(cmat.Identity(2), a), cmat.BlockDiag(a, a))
		near(t, "2 Re A", cmat.Add(a, a.Conj()), cmat.Scale(2, a.Re()))
		near(t, "difference", cmat.Sub(cmat.Add(a, a2, a2), a2), cmat.Add(a2, a))
		near(t, "blocks", cmat.Beside(a, a2).Block(0, m, l, m), a2)
		near(t, "inner", cmat.Column(cmat.Inner(a, a2)), cmat.Column(cmat.Mul(a.H(), a2).Trace()).Re())
		near(t, "norm", cmat.Column(a.Norm()), cmat.Column(math.Sqrt(a.SquaredNorm())))
		near(t, "operand", a, before)
	})
}

func TestRowsAndColumnsAreCopies(t *testing.T) {
	m := cmat.FromRows([]int{1, 2, 3}, []int{4, 5, 6})
	near(t, "row", m.Row(1), cmat.Column(4, 5, 6).T())
	near(t, "column", m.Col(2), cmat.Column(3, 6))
	m.Row(0).Set(0, 0, 9)
	m.CDense().Set(0, 0, 9)
	if m.At(0, 0) != 1 {
		t.Errorf("a copy wrote through: %v", m)
	}
	if !cmat.New(4, 0).CDense().IsEmpty() {
		t.Error("a 4×0 matrix is not the empty CDense")
	}
}

func TestNormSurvivesExtremeScales(t *testing.T) {
	for _, scale := range []float64{1e-200, 1e200} {
		if got := cmat.Scale(scale, cmat.Column(3, 4i)).Norm() / scale; math.Abs(got-5) > 1e-14 {
			t.Errorf("norm at scale %g is %g times the scale, want 5", scale, got)
		}
	}
}

func TestSingularValues(t *testing.T) {
	unitary := cmat.Scale(1/math.Sqrt2, cmat.FromRows([]complex128{1, 1i}, []complex128{1i, 1}))
	values, err := cmat.Mul(unitary, cmat.FromRows([]complex128{0, 0, 2i}, []complex128{-3, 0, 0})).SingularValues()
	if err != nil {
		t.Fatal(err)
	}
	near(t, "singular values", cmat.Column(values...), cmat.Column(3, 2))
	if _, err := cmat.Column(1, math.NaN()).SingularValues(); err == nil || !strings.Contains(err.Error(), "(1, 0)") {
		t.Errorf("a NaN entry gave %v", err)
	}
}

func TestShapeMismatchNamesOperationAndShapes(t *testing.T) {
	a, b := cmat.New(2, 3), cmat.New(4, 5)
	for want, op := range map[string]func(){
		"Mul: shapes 2×3 and 4×5 do not fit: factor 2": func() { cmat.Mul(a, b) },
		"Mul: shapes 2×2 and 4×5 do not fit: factor 3": func() { cmat.Mul(a, a.T(), b) },
		"Add: shapes 2×3 and 3×2":                      func() { cmat.Add(a, a.T()) },
		"Sub: shapes 2×3 and 4×5":                      func() { cmat.Sub(a, b) },
		"Inner: shapes 2×3 and 4×5":                    func() { cmat.Inner(a, b) },
		"Beside: shapes 2×3 and 4×5":                   func() { cmat.Beside(a, b) },
		"FromRows: shapes 1×1 and 1×2":                 func() { cmat.FromRows([]int{1}, []int{1, 2}) },
		"Block: shapes 2×3 and 2×2":                    func() { a.Block(0, 2, 2, 2) },
		"Col: shapes 2×3 and 2×1":                      func() { a.Col(3) },
		"Row: shapes 2×3 and 1×3":                      func() { a.Row(-1) },
		"Trace: shapes 2×3 and 2×2":                    func() { a.Trace() },
		"Scalar: shapes 2×3 and 1×1":                   func() { a.Scalar() },
	} {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if err, ok := recover().(*cmat.ShapeError); !ok || !strings.Contains(err.Error(), want) {
					t.Errorf("panicked with %v", err)
				}
			}()
			op()
		})
	}
}

func TestHermitianInverse(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		rng, _, m, n := drawSizes(t, 1)
		a := cmat.Gaussian(rng, m, n)
		covariance := cmat.Add(cmat.Mul(a, a.H()), cmat.Identity(m))
		inverse, err := covariance.HermitianInverse()
		if err != nil {
			t.Fatal(err)
		}
		near(t, "B⁻¹B", cmat.Mul(inverse, covariance), cmat.Identity(m))
	})
	for _, bad := range []cmat.Matrix{{}, cmat.New(2, 3), cmat.New(2, 2), cmat.Column(-1.0), cmat.Column(math.NaN()),
		cmat.FromRows([]float64{2, 1}, []float64{0, 2})} {
		if _, err := bad.HermitianInverse(); err == nil {
			t.Errorf("%v has an inverse", bad)
		}
	}
}
