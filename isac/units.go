package isac

import (
	"math"
	"math/cmplx"
)

// tinyRatio stands in for a ratio of zero wherever its logarithm is taken.
const tinyRatio = 1e-30

// dBPerLog converts the natural logarithm of a power ratio to dB.
const dBPerLog = 10 / math.Ln10

// DB converts a power ratio to decibels. Ratios below 1e-30 give −300 dB, never −Inf.
func DB(ratio float64) float64 { return 10 * math.Log10(max(ratio, tinyRatio)) }

// Watts converts a power in dBm to watts.
func Watts(dBm float64) float64 { return fromDB(dBm - 30) }

func fromDB(dB float64) float64 { return exp(dB / dBPerLog) }

// exp stands in for math.Exp, whose last bit depends on the processor's features.
func exp(x float64) float64 { return math.Exp2(x * math.Log2E) }

func logRatio(ratio float64) float64 { return math.Log(max(ratio, tinyRatio)) }

func abs2(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

func scaled(z complex128, s float64) complex128 { return complex(real(z)*s, imag(z)*s) }

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func finiteComplex(z complex128) bool { return !cmplx.IsNaN(z) && !cmplx.IsInf(z) }

// energy returns Σ|z|².
func energy(values []complex128) (sum float64) {
	for _, z := range values {
		sum += abs2(z)
	}
	return sum
}

// least returns the smallest value, and +Inf when there is none.
func least(values []float64) float64 {
	low := math.Inf(1)
	for _, v := range values {
		low = min(low, v)
	}
	return low
}
