package elementary

import "math"

const (
	expBits  = 7
	expSteps = 1 << expBits
)

// Exp returns eˣ.
func Exp(x float64) float64 { return exp(x, 0) }

// exp returns e^(x+tail), for a tail below x's last place, as 2^(k/expSteps)·eʳ with |r| < 0.003.
func exp(x, tail float64) float64 {
	const (
		stepHi  = 0x1.62e42fef8p-1 / expSteps // short, so that k·stepHi is exact
		stepLo  = math.Ln2/expSteps - stepHi
		rounder = 0x1.8p52 // adding it leaves the nearest integer in the low bits
	)
	if !(math.Abs(x) < 746) {
		if x < 0 {
			return 0
		}
		return x + math.Inf(1)
	}
	shifted := mulAdd(x, expSteps/math.Ln2, rounder)
	k, steps := int32(math.Float64bits(shifted)), shifted-rounder
	r := mulAdd(steps, -stepHi, x) + mulAdd(steps, -stepLo, tail)
	r2 := r * r
	series := mulAdd(r2*r2, mulAdd(r, 1.0/120, 1.0/24), mulAdd(r2, mulAdd(r, 1.0/6, 0.5), r))
	power := &powersOfTwo[k&(expSteps-1)]
	y, exponent := power.hi+mulAdd(power.hi, series, power.lo), int(k>>expBits)
	if exponent < -1021 || exponent > 1022 {
		return math.Ldexp(y, exponent)
	}
	return math.Float64frombits(math.Float64bits(y) + uint64(exponent)<<52)
}

// Pow returns xʸ.
func Pow(x, y float64) float64 {
	whole := y == math.Trunc(y)
	switch {
	case y == 0 || x == 1 || x == -1 && math.IsInf(y, 0):
		return 1
	case math.IsNaN(x) || math.IsNaN(y) || x < 0 && !whole && !math.IsInf(x, 0):
		return math.NaN()
	case math.Signbit(x):
		if half := y / 2; whole && half != math.Trunc(half) {
			return -Pow(-x, y)
		}
		return Pow(-x, y)
	}
	l := log(x)
	if rough := l.hi * y; math.Abs(rough) > 750 {
		return Exp(rough)
	}
	product := l.mul(widen(y))
	return exp(product.hi, product.lo)
}
