package elementary

import "math"

const (
	logBits  = 7
	logSteps = 1 << logBits
)

// A logEntry is for the mantissas m in one subinterval of [1, 2). inverse is near 1/m and has eight bits,
// so that m·inverse − 1 is exact. −log(inverse) is hi + lo, split like ln2Hi and ln2Lo.
type logEntry struct{ inverse, hi, lo float64 }

// reduceLog splits log x into hi + lo + log(1+r), with |r| < 2⁻⁷, given the bits of a normal x > 0.
func reduceLog(bits uint64) (hi, lo, r float64) {
	entry, exponent := &logTable[bits>>(52-logBits)%logSteps], float64(int64(bits)>>52-1023)
	mantissa := math.Float64frombits(bits&(1<<52-1) | 1023<<52)
	return float64(exponent*ln2Hi) + entry.hi, float64(exponent*ln2Lo) + entry.lo, math.FMA(mantissa, entry.inverse, -1)
}

func positiveNormal(bits uint64) bool { return bits-1<<52 < 2046<<52 }

// Log returns the natural logarithm of x.
func Log(x float64) float64 {
	bits := math.Float64bits(x)
	if !positiveNormal(bits) {
		return log(x).hi
	}
	hi, lo, r := reduceLog(bits)
	r2, sum := r*r, orderedSum(hi, r)
	high := mulAdd(r2, -1.0/8, mulAdd(r, 1.0/7, -1.0/6))
	low := mulAdd(r2, mulAdd(r, 1.0/5, -1.0/4), mulAdd(r, 1.0/3, -0.5))
	return sum.hi + mulAdd(r2, mulAdd(r2*r2, high, low), sum.lo+lo)
}

// log is Log to 66 bits, which Pow needs, since it multiplies the error by up to 745.
func log(x float64) wide {
	bits := math.Float64bits(x)
	switch {
	case positiveNormal(bits):
	case x == 0:
		return widen(math.Inf(-1))
	case x < 0:
		return widen(math.NaN())
	case x < 1: // subnormal
		bits = math.Float64bits(x*0x1p52) - 52<<52
	default:
		return widen(x)
	}
	hi, lo, r := reduceLog(bits)
	r2, linear, square := r*r, orderedSum(hi, r), exactProduct(r, -0.5*r)
	sum := orderedSum(linear.hi, square.hi)
	high := mulAdd(r2, mulAdd(r, -1.0/10, 1.0/9), mulAdd(r, -1.0/8, 1.0/7))
	low := mulAdd(r2, mulAdd(r, -1.0/6, 1.0/5), mulAdd(r, -1.0/4, 1.0/3))
	return orderedSum(sum.hi, mulAdd(r2*r, mulAdd(r2*r2, high, low), (linear.lo+lo)+(sum.lo+square.lo)))
}

// Log10 returns the decimal logarithm of x.
func Log10(x float64) float64 {
	l := log(x)
	if math.IsInf(l.hi, 0) {
		return l.hi
	}
	return math.FMA(l.hi, log10E.hi, mulAdd(l.hi, log10E.lo, float64(l.lo*log10E.hi)))
}

// Log1p returns log(1 + x), accurately also for a small x.
func Log1p(x float64) float64 {
	switch size := math.Abs(x); {
	case size < 0x1p-54:
		return x
	case size < 0x1p-30:
		return mulAdd(x*x, -0.5, x)
	case !(x > -1) || math.IsInf(x, 0):
		return Log(1 + x)
	}
	sum := exactSum(1, x)
	l := log(sum.hi)
	return l.hi + (l.lo + sum.lo/sum.hi)
}
