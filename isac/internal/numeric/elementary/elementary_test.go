package elementary

import (
	"encoding/binary"
	"flag"
	"hash/fnv"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

var samples = flag.Int("samples", 1000, "arguments at which each function is held against math/big")

// between draws from (low, high), with the same bits everywhere.
func between(r *rand.Rand, low, high float64) float64 { return mulAdd(high-low, Uniform(r), low) }

// sized draws a positive number whose binary exponent is uniform from low to high.
func sized(r *rand.Rand, low, high int) float64 {
	return math.Ldexp(math.Float64frombits(1023<<52|r.Uint64()>>12), low+r.IntN(high-low+1))
}

func signed(r *rand.Rand, x float64) float64 { return math.Copysign(x, Uniform(r)-0.5) }

func oneOf(r *rand.Rand, choices ...float64) float64 { return choices[r.IntN(len(choices))] }

func logArgument(r *rand.Rand) (x, _ float64) {
	return oneOf(r, sized(r, -1074, 1023), sized(r, -1074, -1020), sized(r, -2, 1), between(r, 0.97, 1.03), 1+signed(r, sized(r, -53, -4))), 0
}

func angleArgument(r *rand.Rand) (x, _ float64) {
	const nearestToAQuadrant = 6381956970095103 * 0x1p797
	return signed(r, oneOf(r, sized(r, -1074, 1023), sized(r, -4, 12), between(r, 0.7, 0.9), between(r, 0, 7),
		float64(r.IntN(1000))*(math.Pi/2), nearestToAQuadrant)), 0
}

func point(r *rand.Rand) (x, y float64) {
	e := int(oneOf(r, 0, 0, -1068, 1017, between(r, -1000, 1000)))
	return signed(r, sized(r, e-6, e+6)), signed(r, oneOf(r, sized(r, e-6, e+6), sized(r, e, e), sized(r, -70, 70), sized(r, -1074, 1023)))
}

type function struct {
	name         string
	ours, theirs func(x, y float64) float64
	exact        func(x, y float64) *big.Float
	argument     func(*rand.Rand) (x, y float64)
}

func unary(name string, ours, theirs func(float64) float64, exact func(float64) *big.Float, argument func(*rand.Rand) (x, y float64)) function {
	return function{name, func(x, _ float64) float64 { return ours(x) }, func(x, _ float64) float64 { return theirs(x) },
		func(x, _ float64) *big.Float { return exact(x) }, argument}
}

var functions = []function{
	unary("Exp", Exp, math.Exp, func(x float64) *big.Float { return bigExp(number(x)) }, func(r *rand.Rand) (x, _ float64) {
		return oneOf(r, between(r, -750, 715), between(r, -746, -705), between(r, 709, 710), signed(r, sized(r, -60, 4))), 0
	}),
	unary("Log", Log, math.Log, func(x float64) *big.Float { return bigLog(number(x)) }, logArgument),
	unary("Log10", Log10, math.Log10, func(x float64) *big.Float { return over(bigLog(number(x)), bigLog(number(10))) }, logArgument),
	unary("Log1p", Log1p, math.Log1p, func(x float64) *big.Float { return bigLog(plus(number(1), number(x))) }, func(r *rand.Rand) (x, _ float64) {
		return oneOf(r, signed(r, sized(r, -70, -1)), sized(r, -8, 60), sized(r, 0, 1023), sized(r, -53, -1)-1), 0
	}),
	unary("Sin", Sin, math.Sin, func(x float64) *big.Float { sin, _ := bigSincos(x); return sin }, angleArgument),
	unary("Cos", func(x float64) float64 { _, cos := Sincos(x); return cos }, math.Cos, func(x float64) *big.Float { _, cos := bigSincos(x); return cos }, angleArgument),
	{"Pow", Pow, math.Pow, func(x, y float64) *big.Float { return bigExp(times(number(y), bigLog(number(x)))) }, func(r *rand.Rand) (x, y float64) {
		x, _ = logArgument(r)
		if x = oneOf(r, x, x, 10); x == 1 {
			return x, 3
		}
		return x, oneOf(r, between(r, -750, 715), between(r, -3, 3)) / Log(x)
	}},
	{"Atan2", Atan2, math.Atan2, bigAtan2, point},
	{"Hypot", Hypot, math.Hypot, func(x, y float64) *big.Float {
		return root(plus(times(number(x), number(x)), times(number(y), number(y))))
	}, point},
}

func TestWithinOneUlp(t *testing.T) {
	for _, f := range functions {
		r, worst := rand.New(rand.NewPCG(1, 0)), 0.0
		for range *samples {
			x, y := f.argument(r)
			got, want := f.ours(x, y), f.exact(x, y)
			if worst = max(worst, ulps(got, want)); worst >= 1 {
				t.Errorf("%s(%x, %x) = %v is %.3g ulp from %.20g", f.name, x, y, got, worst, want)
				break
			}
		}
		t.Logf("%s: at most %.3f ulp", f.name, worst)
	}
}

func TestSpecialValuesAreThoseOfPackageMath(t *testing.T) {
	values := []float64{math.NaN()}
	for _, x := range []float64{0, 0.5, 1, 2, 3, 1e4, math.Inf(1)} {
		values = append(values, x, -x)
	}
	for _, f := range functions {
		for _, x := range values {
			for _, y := range values {
				got, want := f.ours(x, y), f.theirs(x, y)
				same := math.Signbit(got) == math.Signbit(want) && (got == want || math.Abs(got/want-1) < 1e-14)
				if !same && (!math.IsNaN(got) || !math.IsNaN(want)) {
					t.Errorf("%s(%v, %v) = %v, want %v", f.name, x, y, got, want)
				}
			}
		}
	}
}

func TestPowersOfTenAreExact(t *testing.T) {
	for n := range 23 {
		if power := math.Pow10(n); Pow(10, float64(n)) != power || Log10(power) != float64(n) {
			t.Errorf("10^%d = %v, and the logarithm of that is %v", n, Pow(10, float64(n)), Log10(power))
		}
	}
}

// Stored trials rest on these bits: a change here needs a new isac.NumericsVersion.
func TestBitsAreFrozen(t *testing.T) {
	r, hash := rand.New(rand.NewPCG(2, 0)), fnv.New64a()
	record := func(values ...float64) {
		for _, v := range values {
			hash.Write(binary.LittleEndian.AppendUint64(nil, math.Float64bits(v)))
		}
	}
	for i := range 20_000 {
		for _, f := range functions {
			record(f.ours(f.argument(r)))
		}
		a, b := Gaussian(r), Gaussian(r)
		x := []float64{real(a), imag(a), real(Mul(a, b)), imag(Mul(a, b)), real(Div(a, b)), imag(Div(a, b))}
		AddScaled(x[:3], real(b), x[3:])
		record(Dot(x[:3], x[3:]), Norm(x), Variance(x))
		if i < 200 {
			record(StudentQuantile(Uniform(r), i+1), FairCoinCDF(i/3, i))
		}
	}
	if got, want := hash.Sum64(), uint64(0xaf2256b669774334); got != want {
		t.Errorf("the results hash to %#x, want %#x", got, want)
	}
}

func TestStudentQuantileIsWithinOneUlp(t *testing.T) {
	for _, freedom := range []int{1, 2, 3, 4, 5, 10, 29, 99, 499, 20_000} {
		for _, p := range []float64{0.025, 0.4, 0.500001, 0.9, 0.975, 0.9995} {
			if freedom < 3 && p > 0.99 {
				continue // the oracle's series is too slow
			}
			q := StudentQuantile(p, freedom)
			below, above := bigStudentCDF(math.Nextafter(q, -1e9), freedom), bigStudentCDF(math.Nextafter(q, 1e9), freedom)
			if below.Cmp(number(p)) >= 0 || above.Cmp(number(p)) <= 0 {
				t.Errorf("ν = %d, p = %v: the neighbours of %v have %.20g and %.20g", freedom, p, q, below, above)
			}
		}
	}
	if q := StudentQuantile(0.5, 3); q != 0 {
		t.Errorf("the median is %v", q)
	}
	if !math.IsNaN(StudentQuantile(1, 3)) || !math.IsNaN(StudentQuantile(0.9, 0)) {
		t.Error("a quantile that does not exist is a number")
	}
}

func TestFairCoinCDFIsWithinOneUlp(t *testing.T) {
	for _, n := range []int{0, 1, 6, 7, 100, 1501} {
		sum, ways := number(0), number(1)
		for k := range n + 1 {
			sum, ways = plus(sum, ways), over(times(ways, number(float64(n-k))), number(float64(k+1)))
			if got, want := FairCoinCDF(k, n), new(big.Float).SetMantExp(sum, -n); ulps(got, want) >= 1 {
				t.Fatalf("at most %d of %d: %v, want %.20g", k, n, got, want)
			}
		}
	}
}

func TestComplexArithmeticAndSums(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 0))
	near := func(name string, got, want complex128) {
		t.Helper()
		if !(cmplx.Abs(got-want) <= 1e-13*cmplx.Abs(want)) {
			t.Fatalf("%s: %v, want %v", name, got, want)
		}
	}
	for range 200 {
		a, b := Gaussian(r), Gaussian(r)
		near("Mul", Mul(a, b), a*b)
		near("Div", Div(a*1e200, b*1e200), a/b)
		near("Rect", Rect(Abs(a), cmplx.Phase(a)), a)
		u := []complex128{1i, b}
		near("Inner", Inner([]complex128{a, b}, u), cmplx.Conj(a)*1i+cmplx.Conj(b)*b)
		AddMultiple(u, a, []complex128{b, 2})
		near("AddMultiple", u[0]*u[1], (1i+a*b)*(b+2*a))
		x, y := []float64{Uniform(r), 2, 3 * Uniform(r)}, []float64{4, Uniform(r), Uniform(r)}
		near("Sum and Dot", complex(Sum(x), Dot(x, y)), complex(floats.Sum(x), floats.Dot(x, y)))
		near("Mean and Variance", complex(Mean(x), Variance(x)), complex(stat.MeanVariance(x, nil)))
		want := floats.AddScaledTo(make([]float64, 3), x, 2, y)
		AddScaled(x, 2, y)
		near("AddScaled", complex(x[0], x[2]), complex(want[0], want[2]))
		floats.Scale(oneOf(r, 1, 1e-200, 1e200), x)
		near("Norm", complex(Norm(x), 0), complex(floats.Norm(x, 2), 0))
	}
}

// CN(0, 1) has E z = E z² = 0, E|z|² = 1 and E|z|⁴ = 2.
func TestGaussianHasItsMoments(t *testing.T) {
	const n = 50_000
	source := rand.NewPCG(4, 0)
	var sums [4]complex128
	for range n {
		z := Gaussian(source)
		power := z * cmplx.Conj(z)
		for i, v := range []complex128{z, z * z, power - 1, (power*power - 2) / 4} {
			sums[i] += v / n
		}
	}
	for i, miss := range sums {
		if cmplx.Abs(miss) > 5/math.Sqrt(n) {
			t.Errorf("moment %d is off by %v", i, miss)
		}
	}
}

// BenchmarkFunctions times each function beside package math's, on arguments like the solvers'.
func BenchmarkFunctions(b *testing.B) {
	r := rand.New(rand.NewPCG(5, 0))
	var arguments [1024]float64
	for i := range arguments {
		arguments[i] = sized(r, -4, 4)
	}
	for _, f := range functions {
		for i, call := range []func(x, y float64) float64{f.ours, f.theirs} {
			b.Run(f.name+[]string{"/ours", "/math"}[i], func(b *testing.B) {
				for i := 0; b.Loop(); i++ {
					call(arguments[i&1023], 0.75)
				}
			})
		}
	}
}
