package elementary

import (
	"math"
	"math/bits"
)

// reduceAngle writes a finite x ≥ 0 as quadrant·π/2 + r modulo 2π, with |r| ≤ π/4. It multiplies the
// mantissa by those 192 bits of 2/π that matter at x's exponent, as Payne and Hanek do.
func reduceAngle(x float64) (quadrant uint64, r wide) {
	if x <= math.Pi/4 {
		return 0, widen(x)
	}
	raw := math.Float64bits(x)
	mantissa, first := raw&(1<<52-1)|1<<52, raw>>52-1075+62
	var product [3]uint64 // two bits of quadrant, then the fraction
	var carry uint64
	for i := 2; i >= 0; i-- {
		words := twoOverPi[int(first/64)+i:]
		hi, lo := bits.Mul64(mantissa, words[0]<<(first%64)|words[1]>>(64-first%64))
		product[i], carry = bits.Add64(lo, carry, 0)
		carry += hi
	}
	// Read as signed, the fraction is the distance from the nearest quadrant. It is summed in exact pieces.
	fraction := int64(product[0] << 2)
	r = exactSum(float64(float64(fraction>>32)*0x1p-32), float64(float64(uint32(fraction))*0x1p-64))
	r = r.add(wide{float64(float64(product[1]>>16) * 0x1p-110), 0})
	r = r.add(wide{float64(float64(product[1]&(1<<16-1)<<32|product[2]>>32) * 0x1p-158), 0})
	return (product[0] + 1<<61) >> 62, r.mul(halfPi)
}

// Taylor's coefficients of (sin r − r)/r³ and (cos r − 1 + r²/2)/r⁴, in r².
var (
	sinSeries = []float64{-1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800,
		1.0 / 6227020800, -1.0 / 1307674368000, 1.0 / 355687428096000}
	cosSeries = []float64{1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600,
		-1.0 / 87178291200, 1.0 / 20922789888000, -1.0 / 6402373705728000}
)

// Sincos returns the sine and the cosine of x, in radians.
func Sincos(x float64) (sin, cos float64) {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return math.NaN(), math.NaN()
	}
	quadrant, r := reduceAngle(math.Abs(x))
	square := exactProduct(r.hi, r.hi)
	r2, rough := square.hi, orderedSum(1, float64(-0.5*square.hi))
	sin = r.hi + mulAdd(r.hi*r2, polynomial(r2, sinSeries), float64(r.lo*rough.hi))
	cos = rough.hi + mulAdd(r2*r2, polynomial(r2, cosSeries), mulAdd(-r.hi, r.lo, mulAdd(-0.5, square.lo, rough.lo)))
	for range quadrant {
		sin, cos = cos, -sin
	}
	if math.Signbit(x) {
		sin = -sin
	}
	return sin, cos
}

// Sin returns the sine of x, in radians.
func Sin(x float64) float64 {
	sin, _ := Sincos(x)
	return sin
}

const atanSteps = 32

// angle returns atan(y/x) for x, y ≥ 0, the larger of them far from overflow and underflow.
func angle(y, x wide) wide {
	if y.hi > x.hi {
		return halfPi.sub(angle(x, y))
	}
	t := y.div(x)
	j := int(mulAdd(t.hi, atanSteps, 0.5))
	near := widen(float64(float64(j) / atanSteps))
	u := t.sub(near).div(one.add(t.mul(near)))
	sum, v := one, u.mul(u).neg() // atan u = u·(1 + v/3 + v²/5 + …)
	for n, power := 3.0, v; math.Abs(power.hi) > 0x1p-90; n, power = n+2, power.mul(v) {
		sum = sum.add(power.div(widen(n)))
	}
	return arctangents[j].add(u.mul(sum))
}

// Atan2 returns the angle of the point (x, y), in [−π, π].
func Atan2(y, x float64) float64 {
	var a wide
	switch up, across := math.Abs(y), math.Abs(x); {
	case math.IsNaN(x) || math.IsNaN(y):
		return math.NaN()
	case y == 0:
	case up == across:
		a = arctangents[atanSteps]
	case up/across < 0x1p-60:
		a = widen(up / across)
	case across/up < 0x1p-60:
		a = halfPi
	default:
		up, across, _ = rescale(up, across)
		a = angle(widen(up), widen(across))
	}
	if math.Signbit(x) {
		a = halfPi.add(halfPi).sub(a)
	}
	return math.Copysign(a.hi, y)
}

// Hypot returns √(x² + y²), without needless overflow or underflow.
func Hypot(x, y float64) float64 {
	x, y = math.Abs(x), math.Abs(y)
	switch {
	case math.IsInf(x, 0) || math.IsInf(y, 0):
		return math.Inf(1)
	case !(x > 0 && y > 0):
		return x + y
	}
	x, y, scale := rescale(x, y)
	a, b := exactProduct(x, x), exactProduct(y, y)
	sum := exactSum(a.hi, b.hi)
	root := math.Sqrt(sum.hi)
	excess := math.FMA(-root, root, sum.hi) + (sum.lo + (a.lo + b.lo))
	return float64((root + excess/(root+root)) * scale)
}

// rescale divides x, y ≥ 0 by a power of two that keeps the square of the larger well in range.
func rescale(x, y float64) (scaledX, scaledY, scale float64) {
	switch larger := max(x, y); {
	case larger > 0x1p400:
		return x * 0x1p-700, y * 0x1p-700, 0x1p700
	case larger < 0x1p-400:
		return x * 0x1p700, y * 0x1p700, 0x1p-700
	}
	return x, y, 1
}
