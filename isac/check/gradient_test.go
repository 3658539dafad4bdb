package check_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/property"
	"example.com/polarisac/isac/printed"
)

func wantPass(t rapid.TB, results ...check.Result) {
	t.Helper()
	for _, r := range check.Failed(results) {
		t.Errorf("%v", r)
	}
}

func wantFailure(t rapid.TB, r check.Result, words ...string) {
	t.Helper()
	if r.Passed {
		t.Errorf("a wrong formula passed: %v", r)
	}
	for _, word := range words {
		if !strings.Contains(r.Verdict, word) {
			t.Errorf("the verdict lacks %q: %v", word, r)
		}
	}
}

// randomSystem returns unstructured channels and a point on the manifold, without the optimized implementation.
func randomSystem(seed uint64, power float64) (printed.System, *isac.Point) {
	rng := rand.New(rand.NewPCG(seed, 0))
	sys := printed.System{Targets: 2, Power: power, UserNoise: power, RadarNoise: 2 * power, Rho: 0.4}
	angles := func(n int) (p []isac.Polarization) {
		for range n {
			sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
			p = append(p, isac.Polarization{cos, sin})
		}
		return p
	}
	sys.H = []cmat.Matrix{cmat.Gaussian(rng, 2, 6), cmat.Gaussian(rng, 2, 6)}
	sys.G = []cmat.Matrix{cmat.Gaussian(rng, 4, 6), cmat.Gaussian(rng, 4, 6), cmat.Gaussian(rng, 4, 6)}
	W := cmat.Gaussian(rng, 3, 3)
	return sys, &isac.Point{A: 0.3, B: 0.2, Design: isac.Design{
		W: cmat.Scale(math.Sqrt(power)/W.Norm(), W), F: cmat.Gaussian(rng, 2, 2), Ptx: angles(3), Prx: angles(2), Pu: angles(2)}}
}

// Over 24 decades of scale, with an offset on top, the right gradient passes and one that is off
// by a thousandth fails.
func TestGradientAtEveryScale(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		size, height := math.Pow10(rapid.IntRange(-12, 12).Draw(t, "size")), math.Pow10(rapid.IntRange(-12, 12).Draw(t, "height"))
		offset := math.Pow10(rapid.IntRange(-2, 5).Draw(t, "offset"))
		A, x := cmat.Scale(1/size, cmat.Gaussian(rng, 3, 4)), cmat.Scale(size, cmat.Gaussian(rng, 4, 2))
		f := func(x cmat.Matrix) float64 { return height * (offset + math.Log1p(cmat.Mul(A, x).SquaredNorm())) }
		times := func(c float64) func(cmat.Matrix) cmat.Matrix {
			return func(x cmat.Matrix) cmat.Matrix {
				return cmat.Scale(c*2*height/(1+cmat.Mul(A, x).SquaredNorm()), cmat.Mul(A.H(), A, x))
			}
		}
		wantPass(t, check.Gradient("right", f, times(1), x))
		wantFailure(t, check.Gradient("nearly", f, times(1.001), x))
	})
}

func TestGradientAtTheRoundingFloor(t *testing.T) {
	constant := func(c float64) func(float64) float64 { return func(float64) float64 { return c } }
	cancelling := func(x float64) float64 { return (1e8 + math.Sin(x)) - 1e8 }
	wantPass(t,
		check.Gradient("linear", func(x float64) float64 { return 3*x + 1 }, constant(3), 0.7),
		check.Gradient("constant", constant(5), constant(0), 0.7),
		check.Gradient("zero", constant(0), constant(0), 0.0),
		check.Gradient("stationary", math.Cos, func(x float64) float64 { return -math.Sin(x) }, math.Pi),
		check.Gradient("inflection", math.Sin, math.Cos, 0.0),
		check.Gradient("cancelling", cancelling, math.Cos, 0.7),
		check.Gradient("undefined nearby", func(x float64) float64 { return math.Log(1e-4 - math.Abs(x-1)) },
			func(x float64) float64 { return -1 / (1e-4 - (x - 1)) }, 1.00001),
		check.Gradient("sharp", func(x float64) float64 { return printed.Smooth(x-1, 1e-6) },
			func(x float64) float64 { return printed.Logistic((x - 1) / 1e-6) }, 1.000001),
	)
	wantFailure(t, check.Gradient("linear", func(x float64) float64 { return 3*x + 1 }, constant(3.0001), 0.7), "slope 1.00")
	wantFailure(t, check.Gradient("cancelling", cancelling, func(x float64) float64 { return 2 * math.Cos(x) }, 0.7), "factor 2 too many")
	wantFailure(t, check.Gradient("drowned", func(x float64) float64 { return 1e20 + x }, constant(2), 0.7), "inconclusive")
	wantFailure(t, check.Gradient("kink", math.Abs, constant(1), 0.0), "kink")
	wantFailure(t, check.Gradient("kink", math.Abs, constant(-1), 0.0), "kink")
	wantFailure(t, check.Gradient("kink", math.Abs, constant(0), 0.0), "kink")
}

func TestGradientRecognizesSlips(t *testing.T) {
	sys, x := randomSystem(1, 1)
	sinr := func(d *isac.Design) float64 { return sys.SINR(d, 0) }
	for verdict, slip := range map[string]func(cmat.Matrix) cmat.Matrix{
		"a factor 2 is missing (":                      func(g cmat.Matrix) cmat.Matrix { return cmat.Scale(0.5, g) },
		"a factor 2 too many":                          func(g cmat.Matrix) cmat.Matrix { return cmat.Scale(2, g) },
		"the sign is wrong":                            func(g cmat.Matrix) cmat.Matrix { return cmat.Scale(-1, g) },
		"the sign is wrong, and a factor 2 is missing": func(g cmat.Matrix) cmat.Matrix { return cmat.Scale(-0.5, g) },
		"2.3026 times the gradient":                    func(g cmat.Matrix) cmat.Matrix { return cmat.Scale(math.Ln10, g) },
		"the conjugate of the gradient":                cmat.Matrix.Conj,
		"a conjugate is missing, and a factor 2":       func(g cmat.Matrix) cmat.Matrix { return cmat.Scale(0.5, g.Conj()) },
		"the formula gives zero":                       func(g cmat.Matrix) cmat.Matrix { return cmat.Scale(0, g) },
		"entry (1, 2)":                                 func(g cmat.Matrix) cmat.Matrix { g.Set(1, 2, 0); return g },
	} {
		grad := func(d *isac.Design) cmat.Matrix { return slip(sys.SINRGradientW(d, 0)) }
		wantFailure(t, check.Partial("(46)", check.W(), sinr, grad, &x.Design), "W: slope 1.00", verdict)
	}
}

func TestPartialFindsSlipsInsideAFormula(t *testing.T) {
	sys, x := randomSystem(2, 1)
	s := func(d *isac.Design) cmat.Matrix { return cmat.Mul(sys.H[1], printed.Combiner(d.Ptx), d.W.Col(1)) }
	y := func(d *isac.Design) complex128 { return cmat.Mul(printed.Vector(d.Pu[1]).T(), s(d)).Scalar() }
	power := func(d *isac.Design) float64 { return cmat.Column(y(d)).SquaredNorm() }
	right := func(d *isac.Design) cmat.Matrix { return cmat.Scale(2*cmplx.Conj(y(d)), s(d)).Re() }
	try := func(b check.Block, grad func(*isac.Design) cmat.Matrix) check.Result {
		return check.Partial("|y|²", b, power, grad, &x.Design)
	}
	wantPass(t, try(check.User(1), right))
	wantFailure(t, try(check.User(1), func(d *isac.Design) cmat.Matrix { return cmat.Scale(2*y(d), s(d)).Re() }), "Pu[1]", "a conjugate is missing")
	wantFailure(t, try(check.User(1), func(d *isac.Design) cmat.Matrix { return cmat.Scale(2*cmplx.Conj(y(d)), s(d)) }), "take the real part")
	wantFailure(t, try(check.User(0), right), "does not depend on this block")
	wantFailure(t, try(check.User(2), right), "there is no block Pu[2]")
	wantFailure(t, try(check.Block{}, right), "there is no block")
	wantFailure(t, try(check.F(), right), "2×1", "2×2")
}

func TestGradientNamesTheBlockAtFault(t *testing.T) {
	sys, x := randomSystem(3, 1e-12) // W is a millionth of the other blocks, and its gradient a million times theirs
	phi := func(x *isac.Point) float64 { return sys.Phi(x, 0.7, 0.3) }
	wantPass(t, check.Gradient("φ", phi, func(x *isac.Point) *isac.Point { return sys.PhiGradient(x, 0.7, 0.3) }, x))
	for name, spoil := range map[string]func(*isac.Point){
		"W":   func(g *isac.Point) { g.W.Data[4] *= 1.01 },
		"F":   func(g *isac.Point) { g.F.Data[1] *= 1.01 },
		"Ptx": func(g *isac.Point) { g.Ptx[2][0] *= 1.01 },
		"Prx": func(g *isac.Point) { g.Prx[0][1] *= 1.01 },
		"Pu":  func(g *isac.Point) { g.Pu[1][1] *= 1.01 },
		"a":   func(g *isac.Point) { g.A *= 1.01 },
		"b":   func(g *isac.Point) { g.B *= 1.01 },
	} {
		r := check.Gradient("φ", phi, func(x *isac.Point) *isac.Point {
			g := sys.PhiGradient(x, 0.7, 0.3)
			spoil(g)
			return g
		}, x)
		if r.Passed || !strings.HasPrefix(r.Verdict, name+": ") || strings.Count(r.Verdict, "not 2") != 1 {
			t.Errorf("spoiling %s gave %v", name, r)
		}
	}
}

// With a small μ the weights (44) of inactive constraints vanish, and whole blocks go flat.
func TestGradientOfPhiPassesForEverySmoothing(t *testing.T) {
	for seed := range uint64(15) {
		sys, x := randomSystem(seed, 1)
		mu := math.Pow10(-int(seed % 5))
		wantPass(t, check.Gradient("φ", func(x *isac.Point) float64 { return sys.Phi(x, 0.7, mu) },
			func(x *isac.Point) *isac.Point { return sys.PhiGradient(x, 0.7, mu) }, x))
	}
}

func TestBrokenFormulasFailClearly(t *testing.T) {
	x := cmat.Column(1, 2i, 3)
	f, grad := cmat.Matrix.SquaredNorm, func(x cmat.Matrix) cmat.Matrix { return cmat.Scale(2, x) }
	calls := 0.0
	for verdict, r := range map[string]check.Result{
		"the gradient panicked: cmat.Mul: shapes 3×1 and 3×1": check.Gradient("", f, func(x cmat.Matrix) cmat.Matrix { return cmat.Mul(x, x) }, x),
		"the function panicked: runtime error":                check.Gradient("", func(x cmat.Matrix) float64 { return real(x.Data[7]) }, grad, x),
		"the gradient panicked: runtime error":                check.Gradient("", f, nil, x),
		"the function is NaN":                                 check.Gradient("", func(cmat.Matrix) float64 { return math.NaN() }, grad, x),
		"the gradient is not finite: entry (0, 0)":            check.Gradient("", f, func(x cmat.Matrix) cmat.Matrix { return cmat.Scale(math.Inf(1), x) }, x),
		"shape 1×3 in x, where 3×1 is needed":                 check.Gradient("", f, cmat.Matrix.T, x),
		"the point is not finite":                             check.Gradient("", f, grad, cmat.Column(math.NaN())),
		"nothing to check":                                    check.Gradient("", f, grad, cmat.Matrix{}),
		"the point is nil":                                    check.Gradient[*isac.Point]("", nil, nil, nil),
		"not defined on both sides":                           check.Gradient("", math.Sqrt, math.Sqrt, 0.0),
		"at the same point":                                   check.Gradient("", func(float64) float64 { calls++; return calls }, math.Sqrt, 1.0),
	} {
		wantFailure(t, r, verdict)
	}
}

func TestFormulasMayOverwriteTheirArgument(t *testing.T) {
	x := []complex128{1, 2i}
	wantPass(t, check.Gradient("", func(x []complex128) float64 {
		defer clear(x)
		return cmat.Column(x...).SquaredNorm()
	}, func(x []complex128) []complex128 {
		x[0], x[1] = 2*x[0], 2*x[1]
		return x
	}, x))
	if !slices.Equal(x, []complex128{1, 2i}) {
		t.Errorf("the point became %v", x)
	}
}

func TestEqual(t *testing.T) {
	_, x := randomSystem(4, 1e-20)
	y := x.Clone()
	wantPass(t, check.Equal("", "", x, y, 0))
	y.W.Data[0] *= 1 + 1e-6
	wantFailure(t, check.Equal("", "", x, y, 1e-10), "W differs")
	wantFailure(t, check.Equal("", "", math.NaN(), 1, 1), "not finite")
	wantFailure(t, check.Equal("", "", []float64{1}, []float64{1, 2}, 1), "1×1", "2×1")
}
