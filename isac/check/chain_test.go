package check_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/property"
)

// The third line loses a factor 2, and the fourth line carries the mistake along.
func ExampleChain() {
	rng := rand.New(rand.NewPCG(1, 0))
	h, w, dw := cmat.Gaussian(rng, 4, 1), cmat.Gaussian(rng, 4, 1), cmat.Gaussian(rng, 4, 1)
	gain := func(w cmat.Matrix) float64 { return cmat.Abs2(cmat.Dot(h, w)) }
	y, dy := cmat.Dot(h, w), cmat.Dot(h, dw)
	for _, r := range check.Chain(
		check.Differential("d|y|²", gain, w, dw),
		check.Line("y* dy + y dy*", cmplx.Conj(y)*dy+y*cmplx.Conj(dy)),
		check.Line("Re(y* dy)", real(cmplx.Conj(y)*dy)),
		check.Line("⟨hy, dw⟩", cmat.Inner(cmat.Scale(y, h), dw)),
	) {
		fmt.Println(r)
	}
	// Output:
	// ok y* dy + y dy*: follows
	// FAIL Re(y* dy): line 3 is the first that does not follow: a factor 2 is missing
	// ok ⟨hy, dw⟩: follows
}

// d(XᴴX) = dXᴴX + XᴴdX holds at every scale, and a small mistake from any line on is found there.
func TestChainFindsTheFirstWrongLine(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		x := cmat.Scale(math.Pow10(rapid.IntRange(-12, 12).Draw(t, "size of x")), cmat.Gaussian(rng, 3, 2))
		dx := cmat.Scale(math.Pow10(rapid.IntRange(-12, 12).Draw(t, "size of dx")), cmat.Gaussian(rng, 3, 2))
		half := cmat.Mul(x.H(), dx)
		right := cmat.Add(half, half.H())
		lines := []check.ChainLine{check.Differential("1", func(x cmat.Matrix) cmat.Matrix { return cmat.Mul(x.H(), x) }, x, dx)}
		wrongFrom := rapid.IntRange(2, 5).Draw(t, "first wrong line") // 5 means none
		for n := 2; n <= 4; n++ {
			value := right
			if n >= wrongFrom {
				value = cmat.Scale(1.0001, right)
			}
			lines = append(lines, check.Line(fmt.Sprint(n), value))
		}
		for i, r := range check.Chain(lines...) {
			if wrong := i+2 == wrongFrom; r.Passed == wrong || wrong && !strings.Contains(r.Verdict, fmt.Sprintf("line %d is the first", i+2)) {
				t.Fatal(r)
			}
		}
	})
}

func TestChainNamesTheMistake(t *testing.T) {
	z := check.Line("z", 1+2i)
	for want, lines := range map[string][]check.ChainLine{
		"the sign is wrong":                {z, check.Line("", -1-2i)},
		"a factor 2 too many":              {z, check.Line("", cmat.Column(2+4i))},
		"the conjugate of the line before": {z, check.Line("", 1-2i)},
		"it is only the real part":         {z, check.Line("", 1.0)},
		"only its real part equals":        {check.Line("", 1.0), z},
		"its value is 3, where":            {z, check.Line("", 3.0)},
		"its entry (1, 0) is 5, where":     {check.Line("", cmat.Column(1, 2)), check.Line("", cmat.Column(1, 5))},
		"it is 2×1, and the line before":   {z, check.Line("", cmat.Column(1, 2))},
		"move a term to the other side":    {check.Line("", 1e-17), check.Line("", 0.0)},
		"line 3 does not follow":           {z, check.Line("", 3.0), z},
		"line 2 has no value":              {z, check.Line("", math.NaN())},
		"no entries":                       {z, check.Line("", cmat.Matrix{})},
		"line 1 has no value":              {{}, {}},
		"at least 2 lines":                 {z},
		"the direction is zero":            {check.Differential("", math.Sin, 1.0, 0.0), z},
		"not defined on both sides":        {check.Differential("", math.Sqrt, 0.0, 1.0), z},
		"the function panicked":            {check.Differential[float64, float64]("", nil, 1, 1), z},
		"the direction has shape 1×1":      {check.Differential("", cmat.Matrix.Norm, cmat.Column(1, 2), cmat.Column(1)), z},
		"inconclusive":                     {check.Differential("", func(x float64) float64 { return 1e20 + x }, 1.0, 1.0), check.Line("", 2.0)},
	} {
		results := check.Chain(lines...)
		if last := results[len(results)-1]; last.Passed || !strings.Contains(last.Verdict, want) {
			t.Errorf("want a failure with %q, got %v", want, last)
		}
	}
}

func TestDifferentialsOfADesign(t *testing.T) {
	d := &isac.Design{W: cmat.Column(1, 2i), Pu: []isac.Polarization{{1, 0}, {0.6, 0.8}}}
	f := func(d *isac.Design) float64 { return d.W.SquaredNorm() * d.Pu[1][1] }
	for _, lines := range [][]check.ChainLine{
		{check.PartialDifferential("", check.User(1), f, d, cmat.Column(7, 3)), check.Line("", 5*3.0)},
		{check.Differential("", f, d, &isac.Design{W: cmat.Column(0, 1i)}), check.Line("", 4*0.8)},
	} {
		wantPass(t, check.Chain(lines...)[0])
	}
	wantFailure(t, check.Chain(check.PartialDifferential("", check.User(1), f, d, cmat.Column(7, 3i)), check.Line("", 0.0))[0], "must be real")
	d.F = cmat.Column(1)
	wantFailure(t, check.Chain(check.PartialDifferential("", check.Filter(1), f, d, d.F), check.Line("", 0.0))[0],
		"check.Filter counts targets from 0", "figure.ReceivePattern counts them from 1")
}
