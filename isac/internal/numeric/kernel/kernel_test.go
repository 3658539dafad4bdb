package kernel

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
)

func randomVector(r *rand.Rand, n int) []float64 {
	v := Vector(n)
	for i := range v {
		v[i] = r.NormFloat64()
	}
	return v
}

func randomMat(r *rand.Rand, rows, cols int) *Mat {
	m := Over(randomVector(r, 2*rows*Pad(cols)), rows, cols)
	return &m
}

// onEveryKernel runs seeded cases on each kernel and requires the same bits from all.
func onEveryKernel(t *testing.T, run func(r *rand.Rand) []float64) {
	t.Helper()
	defer func(was instructionSet) { active = was }(active)
	sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
	for seed := range uint64(200) {
		var first []float64
		for i, name := range Available() {
			if err := Use(name); err != nil {
				t.Fatal(err)
			}
			got := run(rand.New(rand.NewPCG(seed, 0)))
			if i == 0 {
				first = got
			} else if !slices.EqualFunc(got, first, sameBits) {
				t.Fatalf("seed %d: %s differs from portable", seed, name)
			}
		}
	}
}

func expect(t *testing.T, name string, got *Mat, want func(i, j int) complex128) {
	t.Helper()
	for i := range got.Rows {
		for j := range got.Cols {
			if !(cmplx.Abs(got.At(i, j)-want(i, j)) < 1e-11) {
				t.Fatalf("%s on %s: entry (%d, %d) is %v, want %v", name, names[active], i, j, got.At(i, j), want(i, j))
			}
		}
	}
}

func clone(m *Mat) *Mat {
	c := Over(slices.Clone(m.Flat()), m.Rows, m.Cols)
	return &c
}

func TestMul(t *testing.T) {
	onEveryKernel(t, func(r *rand.Rand) []float64 {
		m, n, k, mode := r.IntN(11), r.IntN(65), r.IntN(10), Mode(r.IntN(16))
		a, b, c := randomMat(r, 12, 12), randomMat(r, k, n), randomMat(r, m, n)
		before := clone(c)
		MulAt(c, a, 1, 2, b, mode)
		expect(t, "Mul", c, func(i, j int) (sum complex128) {
			for l := range k {
				x := a.At(1+i, 2+l)
				if mode&Transpose != 0 {
					x = a.At(1+l, 2+i)
				}
				if mode&Conjugate != 0 {
					x = cmplx.Conj(x)
				}
				sum += x * b.At(l, j)
			}
			switch {
			case mode&Subtract != 0:
				return before.At(i, j) - sum
			case mode&Add != 0:
				return before.At(i, j) + sum
			}
			return sum
		})
		return c.Flat()
	})
}

func TestColumnKernels(t *testing.T) {
	onEveryKernel(t, func(r *rand.Rand) (all []float64) {
		rows, cols := 1+r.IntN(9), 1+r.IntN(24)
		view := randomMat(r, rows+1, cols+Lanes).View(1, Lanes, rows, Pad(cols))
		a, b, dst := &view, randomMat(r, rows, cols), randomMat(r, rows, cols)
		x, y := randomVector(r, 24), randomVector(r, 24)
		done := func(name string, got *Mat, want func(i, j int) complex128) {
			expect(t, name, got, want)
			all = append(all, got.Flat()...)
		}
		times := func(z complex128, s float64) complex128 { return z * complex(s, 0) }
		ScaleColumns(dst, a, x)
		done("ScaleColumns", dst, func(i, j int) complex128 { return times(a.At(i, j), x[j]) })
		ScaleRows(dst, a, x)
		done("ScaleRows", dst, func(i, j int) complex128 { return times(a.At(i, j), x[i]) })
		MixColumns(dst, a, b, x, y)
		done("MixColumns", dst, func(i, j int) complex128 { return times(a.At(i, j), x[j]) + times(b.At(i, j), y[j]) })
		MixRows(dst, a, b, x, y)
		done("MixRows", dst, func(i, j int) complex128 { return times(a.At(i, j), x[i]) + times(b.At(i, j), y[i]) })
		MulColumns(dst, a, b, rows-1, 0)
		MulColumns(dst, a, b, 0, Conjugate|Add)
		done("MulColumns", dst, func(i, j int) complex128 { return a.At(i, j) * (b.At(rows-1, j) + cmplx.Conj(b.At(0, j))) })

		gram := randomMat(r, 1, cols)
		GramColumns(gram, 0, a, b)
		done("GramColumns", gram, func(_, j int) (sum complex128) {
			for i := range rows {
				sum += a.At(i, j) * cmplx.Conj(b.At(i, j))
			}
			return sum
		})
		once := clone(gram)
		DotColumns(gram.Flat(), a, b)
		done("DotColumns", gram, func(_, j int) complex128 { return once.At(0, j) + complex(real(once.At(0, j)), 0) })
		return all
	})
}

func TestCopyAndAdjointTouchOnlyTheirBlock(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		rows, cols := r.IntN(18), r.IntN(18)
		a, dst := randomMat(r, 24, 32), randomMat(r, 24, 24)
		before := clone(dst)
		Adjoint(dst, a, rows, cols)
		expect(t, "Adjoint", dst, func(i, j int) complex128 {
			if i < cols && j < rows {
				return cmplx.Conj(a.At(j, i))
			}
			return before.At(i, j)
		})
		before, block := clone(dst), dst.View(0, 0, rows, Pad(cols))
		Copy(&block, a)
		expect(t, "Copy", dst, func(i, j int) complex128 {
			if i < rows && j < Pad(cols) {
				return a.At(i, j)
			}
			return before.At(i, j)
		})
	}
}

// A product with three multiplications must be as accurate as one with four, relative to Σ|a||b|,
// also where a real part dwarfs an imaginary one or the sum cancels, as it does in a null.
func TestMulErrsByRoundingOfTheTerms(t *testing.T) {
	const k = 32
	r := rand.New(rand.NewPCG(2, 0))
	for trial := range 200 {
		a, b, c, size := randomMat(r, 1, k), randomMat(r, k, 1), NewMat(1, 1), 0.0
		for l := 0; l < k; l += 2 { // pairs of terms that cancel exactly, from factors that differ
			x, y := complex(r.NormFloat64(), math.Ldexp(r.NormFloat64(), -trial/4)), b.At(l, 0)
			a.Set(0, l, x)
			a.Set(0, l+1, 1i*y)
			b.Set(l+1, 0, 1i*x)
			size += 2 * cmplx.Abs(x*y)
		}
		if Mul(&c, a, b, 0); !(cmplx.Abs(c.At(0, 0)) < 0x1p-50*size) {
			t.Fatalf("trial %d: %v is left of terms that sum to %v in size", trial, c.At(0, 0), size)
		}
	}
}

func TestVectorKernels(t *testing.T) {
	onEveryKernel(t, func(r *rand.Rand) []float64 {
		n := Lanes * r.IntN(14)
		x, y, z, dst := randomVector(r, n), randomVector(r, n), randomVector(r, n), Vector(n)
		got, want := []float64{Dot(x, y), Combine(dst, 0.3, x, -2, y, z)}, []float64{0, 0}
		h, v := Vector(n), Vector(n)
		Turn(h, v, x, y, z, 0.7)
		for i := range n {
			want[0] += x[i] * y[i]
			want[1] += (0.3*x[i] - 2*y[i]) * z[i]
			sin, cos := math.Sincos(math.Atan2(y[i], x[i]) + math.Atan(0.7*z[i]))
			got, want = append(got, h[i], v[i], dst[i]), append(want, cos, sin, 0.3*x[i]-2*y[i])
		}
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Fatalf("%s: got %v, want %v", names[active], got, want)
		}
		return got
	})
}

func TestRidgeSolvesTheNormalEquations(t *testing.T) {
	onEveryKernel(t, func(r *rand.Rand) []float64 {
		rows, n := 1+r.IntN(20), 1+r.IntN(20)
		z, b, ridge := randomMat(r, rows, n), randomMat(r, n, 3), NewRidge(n, 3)
		Copy(&ridge.B, b)
		ridge.Factor(z, 0.5)
		ridge.Finish(&ridge.B)
		zx, back := NewMat(rows, 3), NewMat(n, 3)
		Mul(&zx, z, &ridge.B, 0)
		Mul(&back, z, &zx, Transpose|Conjugate)
		expect(t, "Ridge", b, func(i, j int) complex128 { return back.At(i, j) + 0.5*ridge.B.At(i, j) })
		return back.Flat()
	})
}

func TestUseRefusesAnUnknownKernel(t *testing.T) {
	if err := Use("sse"); err == nil {
		t.Error("no error")
	}
}

// BenchmarkMul times a 24×32×32 product on each kernel, beside gonum's Zgemm.
func BenchmarkMul(b *testing.B) {
	const m, n, k = 24, 32, 32
	defer func(was instructionSet) { active = was }(active)
	r := rand.New(rand.NewPCG(1, 0))
	x, y, z := randomMat(r, m, k), randomMat(r, k, n), NewMat(m, n)
	for i, name := range Available() {
		active = instructionSet(i)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Mul(&z, x, y, 0)
			}
		})
	}
	b.Run("gonum", func(b *testing.B) {
		in, out := slices.Repeat([]complex128{1 + 2i}, k*n), make([]complex128, m*n)
		for b.Loop() {
			gonum.Implementation{}.Zgemm(blas.NoTrans, blas.NoTrans, m, n, k, 1, in, k, in, n, 0, out, n)
		}
	})
}
