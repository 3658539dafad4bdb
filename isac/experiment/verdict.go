package experiment

import (
	"math"
	"slices"
)

// Verdict is the judgement on one claim. [VerdictRule] says how it is reached.
type Verdict string

// The verdicts, from most to least favourable.
const (
	Reproduced    Verdict = "reproduced"
	SameDirection Verdict = "same direction"
	Inconclusive  Verdict = "inconclusive"
	NotReproduced Verdict = "not reproduced"
)

// NotCounted takes the place of a verdict where a claim is about the paper's
// solver and the trials are another's.
const NotCounted Verdict = "not counted"

// verdicts returns the four verdicts, from most to least favourable.
func verdicts() []Verdict { return []Verdict{Reproduced, SameDirection, Inconclusive, NotReproduced} }

func (v Verdict) severity() int { return slices.Index(verdicts(), v) }

// VerdictRule states, in Markdown, how verdicts are reached.
func VerdictRule() string {
	return `A **gap with a size** is judged by our estimate and its paired 95% confidence interval. The tolerance is half of the paper's gap, and at most 1 dB. An estimate below half of the paper's gap is nearer to zero than to that gap. Each end of a range has its own tolerance.

- *reproduced*: the interval lies on the paper's side of zero, and the estimate is within the tolerance of the paper's value or range;
- *same direction*: the interval lies on the paper's side of zero, and the estimate is further off;
- *inconclusive*: the interval includes zero, and also comes within the tolerance of the paper's value;
- *not reproduced*: otherwise.

A **value** ("near 0 dB") is *reproduced* if the estimate is within 1 dB of it, *inconclusive* if only the interval comes within 1 dB, and otherwise *not reproduced*.

A **trend** ("ahead", "rises") has no size, and names a range. It is *reproduced* if the whole interval is inside the range, *not reproduced* if the whole interval is outside, and otherwise *inconclusive*. "Never falls", "never rises" and "settled" allow 0.1 dB. A claim about single runs must hold in 90% of the trials.

A claim about **several cases** ("at every M", "every scheme") gets the verdict of its worst case.

Verdicts are **counted in three groups**: the hardware, the paper's solver, and the baselines that the paper does not specify ("stand-in baselines"). In each group, sizes (gaps and values) and trends are counted separately. Claims on the convergence of EP-PRMGD are *not counted* under any other solver. The last group is counted once for each of our two assumptions for WOP-FB.`
}

// The rule's constants.
const (
	toleranceDB    = 1.0
	toleranceShare = 0.5 // of a gap
	slackDB        = 0.1
	requiredShare  = 90.0 // percent
)

// gapTolerance returns how far, in dB, an estimate may lie from a gap of the
// paper and still reproduce it under [VerdictRule].
func gapTolerance(paperDB float64) float64 { return min(toleranceDB, toleranceShare*math.Abs(paperDB)) }

// target is what the paper says of one quantity: that it lies from low to high.
type target struct {
	kind      targetKind
	low, high float64
}

type targetKind int

const (
	sized  targetKind = iota // a gap above zero
	level                    // a value
	inside                   // a range without a size
)

func about(dB float64) target    { return target{sized, dB, dB} }
func above(bound float64) target { return target{inside, bound, math.Inf(1)} }
func below(bound float64) target { return target{inside, math.Inf(-1), bound} }

// miss is how far x is outside the target's range; negative inside it.
func (t target) miss(x float64) float64 { return max(t.low-x, x-t.high) }

// accepted returns the target's range, widened by its tolerance.
func (t target) accepted() (low, high float64) {
	switch t.kind {
	case sized:
		return t.low - gapTolerance(t.low), t.high + gapTolerance(t.high)
	case level:
		return t.low - toleranceDB, t.high + toleranceDB
	}
	return t.low, t.high
}

func (t target) judge(e Estimate) Verdict {
	if e.N < 2 || math.IsInf(e.Low, 0) {
		return Inconclusive // no interval
	}
	low, high := t.accepted()
	near, reaches := low <= e.Value && e.Value <= high, e.High >= low && e.Low <= high
	switch t.kind {
	case sized:
		switch {
		case e.Low > 0 && near:
			return Reproduced
		case e.Low > 0:
			return SameDirection
		case e.High >= 0 && reaches:
			return Inconclusive
		}
	case level:
		switch {
		case near:
			return Reproduced
		case reaches:
			return Inconclusive
		}
	case inside:
		switch {
		case e.Low > t.low && e.High < t.high:
			return Reproduced
		case e.High > t.low && e.Low < t.high:
			return Inconclusive
		}
	}
	return NotReproduced
}

// share is hits out of n in percent, with Wilson's 95% confidence interval.
func share(hits, n int) Estimate {
	if n == 0 {
		return unbounded(math.NaN(), 0)
	}
	const z = 1.959963984540054
	p, size := float64(hits)/float64(n), float64(n)
	centre := (p + z*z/(2*size)) / (1 + z*z/size)
	half := z * math.Sqrt(p*(1-p)/size+z*z/(4*size*size)) / (1 + z*z/size)
	return Estimate{Value: 100 * p, Low: 100 * max(centre-half, 0), High: 100 * min(centre+half, 1), N: n}
}
