package elementary

import (
	"math"
	"math/big"
)

// The oracle: textbook series in math/big, which share no table and no reduction with the package.

const precision = 192

func number(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

func plus(a, b *big.Float) *big.Float  { return new(big.Float).Add(a, b) }
func minus(a, b *big.Float) *big.Float { return new(big.Float).Sub(a, b) }
func times(a, b *big.Float) *big.Float { return new(big.Float).Mul(a, b) }
func over(a, b *big.Float) *big.Float  { return new(big.Float).Quo(a, b) }
func root(a *big.Float) *big.Float     { return new(big.Float).Sqrt(a) }

// series sums terms, each of which is the last times x·p/q, where factor(n) gives p and q for n = 1, 2, ….
func series(first, x *big.Float, factor func(n float64) (p, q float64)) *big.Float {
	sum, term := first, first
	for n := 1.0; term.Sign() != 0 && term.MantExp(nil) > sum.MantExp(nil)-int(sum.Prec()); n++ {
		p, q := factor(n)
		term = over(times(times(term, x), number(p)), number(q))
		sum = plus(sum, term)
	}
	return sum
}

// bigAtan is Euler's series, for |x| ≤ 1.
func bigAtan(x *big.Float) *big.Float {
	x2 := times(x, x)
	d := plus(number(1), x2)
	return series(over(x, d), over(x2, d), func(n float64) (p, q float64) { return 2 * n, 2*n + 1 })
}

// bigLogRatio returns log((1+u)/(1−u)).
func bigLogRatio(u *big.Float) *big.Float {
	return series(plus(u, u), times(u, u), func(n float64) (p, q float64) { return 2*n - 1, 2*n + 1 })
}

var (
	bigPi  = times(number(4), bigAtan(number(1).SetPrec(1400)))
	bigLn2 = bigLogRatio(over(number(1), number(3)))
)

func bigLog(x *big.Float) *big.Float {
	m := new(big.Float)
	exponent := times(x, number(math.Sqrt2)).MantExp(nil) - 1
	m.SetMantExp(x, -exponent)
	return plus(bigLogRatio(over(minus(m, number(1)), plus(m, number(1)))), times(number(float64(exponent)), bigLn2))
}

func bigExp(x *big.Float) *big.Float {
	k, _ := over(x, bigLn2).Int64()
	y := series(number(1), minus(x, times(number(float64(k)), bigLn2)), func(n float64) (p, q float64) { return 1, n })
	return new(big.Float).SetMantExp(y, int(k))
}

func bigSincos(x float64) (sin, cos *big.Float) {
	turn := plus(bigPi, bigPi)
	turns, _ := over(number(x), turn).Int(nil)
	r := minus(number(x), times(new(big.Float).SetInt(turns), turn)).SetPrec(precision)
	return series(r, times(r, r), func(n float64) (p, q float64) { return -1, 2 * n * (2*n + 1) }),
		series(number(1), times(r, r), func(n float64) (p, q float64) { return -1, 2 * n * (2*n - 1) })
}

func bigAtan2(y, x float64) *big.Float {
	if math.Abs(y) > math.Abs(x) {
		return minus(times(bigPi, number(math.Copysign(0.5, y))), bigAtan(over(number(x), number(y))))
	}
	a := bigAtan(over(number(y), number(x)))
	if x < 0 {
		return plus(a, times(bigPi, number(math.Copysign(1, y))))
	}
	return a
}

// bigStudentCDF is the hypergeometric series of the incomplete beta function.
func bigStudentCDF(t float64, freedom int) *big.Float {
	nu, t2 := float64(freedom), times(number(t), number(t))
	x := over(t2, plus(t2, number(nu)))
	beta := number(2) // B(½, ν/2)
	if freedom%2 == 1 {
		beta.Set(bigPi)
	}
	for n := 2 - freedom%2; n < freedom; n += 2 {
		beta = over(times(beta, number(float64(n))), number(float64(n+1)))
	}
	first := over(times(root(x), bigExp(times(number(nu/2), bigLog(minus(number(1), x))))), beta)
	half := series(first, x, func(n float64) (p, q float64) { return nu + 2*n - 1, 2*n + 1 })
	return plus(number(0.5), times(half, number(math.Copysign(1, t))))
}

// ulps returns the distance of got from the true value, in units of the true value's last place.
func ulps(got float64, want *big.Float) float64 {
	if rounded, _ := want.Float64(); math.IsInf(rounded, 0) && got == rounded {
		return 0
	}
	if math.IsNaN(got) {
		return math.Inf(1)
	}
	distance, _ := new(big.Float).SetMantExp(minus(number(got), want), 53-max(want.MantExp(nil), -1021)).Float64()
	return math.Abs(distance)
}
