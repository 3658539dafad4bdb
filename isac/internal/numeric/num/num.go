// Package num holds the scalar arithmetic that the model, the evaluator and the solvers share.
package num

import (
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// TinyRatio replaces a ratio of zero wherever its logarithm is taken.
const TinyRatio = 1e-30

// Huge bounds the quantities that have no natural limit.
const Huge = 1e100

// DBPerLog converts the natural logarithm of a power ratio to dB.
const DBPerLog = 10 / math.Ln10

// DB converts a power ratio to decibels. Ratios below 1e-30 give −300 dB, never −Inf.
func DB(ratio float64) float64 { return float64(10 * elementary.Log10(max(ratio, TinyRatio))) }

// FromDB converts decibels to a power ratio.
func FromDB(dB float64) float64 { return elementary.Pow(10, dB/10) }

// LogRatio returns the natural logarithm of a ratio, or of TinyRatio below it.
func LogRatio(ratio float64) float64 { return elementary.Log(max(ratio, TinyRatio)) }

// Abs2 returns |z|².
func Abs2(z complex128) float64 { return float64(real(z)*real(z)) + float64(imag(z)*imag(z)) }

// Scaled returns s·z.
func Scaled(z complex128, s float64) complex128 {
	return complex(float64(real(z)*s), float64(imag(z)*s))
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Energy returns Σ|z|².
func Energy(values []complex128) (sum float64) {
	for _, z := range values {
		sum += Abs2(z)
	}
	return sum
}

// Least returns the smallest value, and +Inf when there is none.
func Least(values []float64) float64 {
	low := math.Inf(1)
	for _, v := range values {
		low = min(low, v)
	}
	return low
}

// Leading2 returns the leading eigenvector of [a, c; c*, b], with entries of at most 1.
func Leading2(a, b float64, c complex128) (complex128, complex128) {
	half := (a - b) / 2
	large := math.Abs(half) + math.Sqrt(float64(half*half)+Abs2(c))
	switch {
	case large == 0:
		return 1, 0
	case half >= 0:
		return 1, Scaled(cmplx.Conj(c), 1/large)
	}
	return Scaled(c, 1/large), 1
}
