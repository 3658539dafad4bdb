package elementary

import (
	"math"
	"math/rand/v2"
)

// Uniform draws from the open interval (0, 1), using one number of the source.
func Uniform(source rand.Source) float64 {
	return float64((float64(source.Uint64()>>12) + 0.5) / (1 << 52))
}

// Gaussian draws from CN(0, 1) by Box and Muller's method, using two numbers of the source.
func Gaussian(source rand.Source) complex128 {
	return Rect(math.Sqrt(-Log(Uniform(source))), 2*math.Pi*Uniform(source))
}

// Mean returns the mean of x, and NaN if x is empty.
func Mean(x []float64) float64 { return Sum(x) / float64(len(x)) }

// Variance returns the unbiased sample variance of at least two values. It is never negative.
func Variance(x []float64) float64 {
	mean, sum := Mean(x), 0.0
	for _, v := range x {
		sum = mulAdd(v-mean, v-mean, sum)
	}
	return sum / float64(len(x)-1)
}

// StudentQuantile returns the t below which Student's distribution has the probability p. It takes
// time linear in the degrees of freedom, and gives NaN unless there is one and 0 < p < 1.
func StudentQuantile(p float64, freedom int) float64 {
	if !(p > 0 && p < 1) || freedom < 1 {
		return math.NaN()
	}
	want := exactSum(p+p, -1)
	if p < 0.5 {
		want = want.neg()
	}
	// The probability is concave in t ≥ 0, so Newton's method converges from below.
	t := 0.0
	for range 100 {
		inside, slope := studentInside(t, freedom)
		step := want.sub(inside).hi / slope
		if t += step; math.Abs(step) <= 0x1p-40*t {
			break
		}
	}
	return math.Copysign(t, p-0.5)
}

// studentInside returns P(|T| < t) and its derivative. With tan θ = t/√ν, it is sin θ times a
// polynomial in cos θ, and for an odd ν that plus θ, over π/2.
func studentInside(t float64, freedom int) (inside wide, slope float64) {
	nu := widen(float64(freedom))
	hypotenuse2 := nu.add(exactProduct(t, t))
	cos2 := nu.div(hypotenuse2)
	sin, cos := widen(t).div(hypotenuse2.sqrt()), cos2.sqrt()
	term, theta, whole := one, wide{}, one
	if freedom%2 == 1 {
		term, theta, whole = cos, angle(sin, cos), halfPi
	}
	var sum wide
	for power := freedom % 2; power < freedom; power += 2 {
		sum, term = sum.add(term), term.mul(cos2).mul(ratio(power+1, power+2))
	}
	return theta.add(sin.mul(sum)).div(whole), math.Sqrt(nu.hi) * term.hi * cos.hi / whole.hi
}

// FairCoinCDF returns the probability of at most k heads in n tosses of a fair coin.
func FairCoinCDF(k, n int) float64 {
	var below, all wide
	count := func(heads int, weight wide) {
		if all = all.add(weight); heads <= k {
			below = below.add(weight)
		}
	}
	// The binomial coefficients, scaled so that none that matters underflows, from the middle outwards.
	for heads, weight := n/2, widen(0x1p900); heads >= 0 && weight.hi > 0x1p-300; heads-- {
		if count(heads, weight); n-heads != heads {
			count(n-heads, weight)
		}
		weight = weight.mul(ratio(heads, n-heads+1))
	}
	return below.div(all).hi
}
