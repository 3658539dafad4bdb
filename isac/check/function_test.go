package check_test

import (
	"math/cmplx"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/cmat"
)

// leak is ‖W‖² + Σₘ |hₘ + (1+j)vₘ|², with a slip applied to the gradient in each polarization.
func leak(slip func(complex128) complex128) isac.Function {
	return isac.Function{Name: "leak", At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		value, gradient := d.W.SquaredNorm(), &isac.Design{W: cmat.Scale(2, d.W)}
		tx, _, _ := d.Weights()
		for m, p := range tx {
			z := p[0] + (1+1i)*p[1]
			value, tx[m] = value+real(z*cmplx.Conj(z)), [2]complex128{slip(2 * z), slip(2 * (1 - 1i) * z)}
		}
		gradient.SetWeights(tx, nil, nil)
		return value, gradient
	}}
}

func TestFunctionOnEveryKindOfAntenna(t *testing.T) {
	s, elliptical := isac.DefaultScenario(), isac.PR()
	s.TxAntennas, s.RxAntennas, elliptical.Elliptical = 4, 3, true
	channel, _ := s.Draw(1)
	problem := func(scheme isac.Scheme) *isac.Problem {
		p, _ := isac.NewProblem(s, channel, isac.WithScheme(scheme))
		return p
	}
	right, none := leak(func(z complex128) complex128 { return z }), leak(func(complex128) complex128 { return 0 })
	for _, c := range []struct {
		p    *isac.Problem
		f    isac.Function
		want string
	}{
		{problem(isac.PR()), right, "ok leak: correct"},
		{problem(elliptical), right, "ok leak: correct"},
		{problem(isac.DP2()), none, "ok leak: correct"}, // its arrays are wired
		{problem(isac.PR()), none, "Ptx: slope 1.00, not 2: the formula gives zero"},
		{problem(elliptical), leak(cmplx.Conj), "a conjugate is missing"},
		{problem(elliptical), leak(func(z complex128) complex128 { return complex(real(z), 0) }), "FAIL leak: Ptx"},
		{problem(isac.PR()), isac.Function{At: func(*isac.Problem, *isac.Design) (float64, *isac.Design) { return 1, nil }}, "the gradient is nil"},
		{problem(isac.PR()), isac.Function{}, "no function At"},
		{nil, right, "the problem is empty"},
	} {
		if got := check.Function(c.p, c.f).String(); !strings.Contains(got, c.want) {
			t.Errorf("want %q, got %s", c.want, got)
		}
	}
	p := problem(elliptical)
	if r := check.Gradient("leak", func(d *isac.Design) float64 { value, _ := right.At(p, d); return value },
		func(d *isac.Design) *isac.Design { _, gradient := right.At(p, d); return gradient }, p.RandomStart()); !r.Passed {
		t.Errorf("with empty blocks: %v", r)
	}
}
