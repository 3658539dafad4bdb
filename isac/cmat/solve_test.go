package cmat_test

import (
	"math/cmplx"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/property"
)

func TestSolveInvertsTheProduct(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		rng, n, cols, _ := drawSizes(t, 0)
		a, x := cmat.Gaussian(rng, n, n), cmat.Gaussian(rng, n, cols)
		if n > 1 {
			a.Set(0, 0, 0) // elimination without pivoting would divide by zero
		}
		got, err := cmat.Solve(a, cmat.Mul(a, x))
		if err != nil {
			t.Fatal(err)
		}
		near(t, "A(A\\B)", cmat.Mul(a, got), cmat.Mul(a, x))
	})
}

func TestSolveRefusesSingularAndUndefinedMatrices(t *testing.T) {
	h := cmat.Column(0.3, 1i, 0.7-2i)
	for name, a := range map[string]cmat.Matrix{
		"rank 1": cmat.Mul(h, h.H()), "zero": cmat.New(3, 3), "NaN": cmat.Diag(cmat.Column(1, cmplx.NaN(), 1)),
	} {
		if x, err := cmat.Solve(a, h); err == nil {
			t.Errorf("%s: got\n%v", name, x)
		}
	}
}

func TestMATLABEquivalents(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		rng, l, m, n := drawSizes(t, 1)
		a, b, c, v := cmat.Gaussian(rng, l, m), cmat.Gaussian(rng, l, m), cmat.Gaussian(rng, n, m), cmat.Gaussian(rng, l, 1)
		near(t, "Tr(AᴴB)", cmat.Column(cmat.Dot(a, b)), cmat.Column(cmat.Mul(a.H(), b).Trace()))
		near(t, "|z|²", cmat.Column(cmat.Abs2(v.Data[0])), cmat.Column(v.Data[0]*cmplx.Conj(v.Data[0])))
		near(t, "Re + j Im", cmat.Add(a.Re(), cmat.Scale(1i, a.Im())), a)
		near(t, "diag(v)a", cmat.Mul(cmat.Diag(v), a.Col(0)), cmat.MulElem(v, a.Col(0)))
		near(t, "[A; C]", cmat.Stack(a, c), cmat.Beside(a.T(), c.T()).T())
		byColumns, byRows := a.Clone(), a.Clone()
		for j := range m {
			byColumns.SetCol(j, b.Col(j))
		}
		for i := range l {
			byRows.SetRow(i, b.Row(i))
		}
		near(t, "SetCol", byColumns, b)
		near(t, "SetRow", byRows, b)
	})
}

func TestMisshapenOperandsNameTheOperation(t *testing.T) {
	a := cmat.New(2, 3)
	for op, run := range map[string]func(){
		"Dot":     func() { cmat.Dot(a.Col(0), a.Col(0).T()) },
		"MulElem": func() { cmat.MulElem(a, a.T()) },
		"Stack":   func() { cmat.Stack(a, a.T()) },
		"Diag":    func() { cmat.Diag(a) },
		"SetCol":  func() { a.SetCol(3, a.Col(0)) },
		"SetRow":  func() { a.SetRow(0, a.Col(0)) },
		"Solve":   func() { _, _ = cmat.Solve(a, a) },
	} {
		func() {
			defer func() {
				if err, ok := recover().(*cmat.ShapeError); !ok || err.Op != op {
					t.Errorf("%s: got %v", op, err)
				}
			}()
			run()
		}()
	}
}
