package check_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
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
		{problem(isac.PR()), isac.Function{}, "At is nil"},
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

// rates is Σ log(1+SINR) + Σ log(1+SCNR) from the library's metrics, with its gradient times a factor.
func rates(factor float64) isac.Function {
	return isac.Function{Name: "rates", At: func(p *isac.Problem, d *isac.Design) (value float64, _ *isac.Design) {
		m, err := p.Metrics(d)
		if err != nil {
			panic(err)
		}
		for _, side := range [][]float64{m.SINR, m.SCNR} {
			for i, ratio := range side {
				value, side[i] = value+math.Log1p(ratio), factor/(1+ratio)
			}
		}
		gradient, _ := p.Gradient(d, m.SINR, m.SCNR)
		return value, gradient
	}}
}

// The check and the solvers must accept and refuse the same functions, on every kind of problem.
func TestFunctionAgreesWithTheSolvers(t *testing.T) {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams = 4, 3, 2, 2, 1, 1
	wide, rng := s, rand.New(rand.NewPCG(1, 0))
	wide.Subcarriers, wide.BandwidthMHz, wide.DelaySpreadNs = 2, 100, 100
	gaussian := func(rows, cols int) []cmat.Matrix {
		return []cmat.Matrix{cmat.Gaussian(rng, rows, cols), cmat.Gaussian(rng, rows, cols)}
	}
	plain, _ := s.Draw(1)
	joint, _ := wide.Draw(1)
	singlePort, _ := isac.NewSinglePortChannel(gaussian(2, 4), gaussian(3, 4), 1)
	noSensing, _ := isac.NewChannel(gaussian(2, 8), nil, 0)
	firstTap := isac.Function{Name: "first tap", At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		if math.Abs(d.F.Col(0).Norm()-1) > 1e-12 {
			return math.NaN(), nil
		}
		return cmat.Abs2(d.F.At(0, 0)) + d.W.SquaredNorm(), &isac.Design{W: cmat.Scale(2, d.W)}
	}}
	for name, c := range map[string]struct {
		channel *isac.Channel
		variant isac.Variant
		f       isac.Function
		failure string
	}{
		"metrics":            {plain, isac.Variant{}, rates(1), ""},
		"wrong":              {plain, isac.Variant{}, rates(2), "a factor 2 too many"},
		"robust":             {plain, isac.Variant{Robust: isac.NMSE{Users: 0.1, Echoes: 0.1}}, rates(1), ""},
		"single port":        {singlePort, isac.Variant{}, rates(1), ""},
		"no sensing":         {noSensing, isac.Variant{}, rates(1), ""},
		"subcarriers":        {joint, isac.Variant{}, rates(1), ""},
		"wrong, subcarriers": {joint, isac.Variant{}, rates(-1), "on Subcarrier(0): W"},
		"free filters":       {plain, isac.Variant{}, firstTap, "depends on F in another way"},
		"held filters":       {plain, isac.Variant{Hold: &isac.Design{F: cmat.Gaussian(rng, 3, 2)}}, firstTap, ""},
	} {
		c.variant.Terms = []isac.Function{c.f}
		p, err := isac.NewProblem(s, c.channel, isac.WithVariant(c.variant))
		if err != nil {
			t.Fatal(name, err)
		}
		r := check.Function(p, c.f)
		if r.Passed != (c.failure == "") || !strings.Contains(r.Verdict, c.failure) {
			t.Errorf("%s: want %q, got %v", name, c.failure, r)
		}
		if _, err := (isac.ALM{}).Solve(t.Context(), p); (err == nil) != r.Passed {
			t.Errorf("%s: the check says %v, and the solver says %v", name, r, err)
		}
	}
}
