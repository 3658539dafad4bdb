// Package detection holds the detection probability of a square-law detector on one sample, in
// Gaussian clutter and noise of known power. An SCNR is a linear ratio.
package detection

import (
	"math"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// MinFalseAlarm is the least false-alarm probability that the formulas are accurate for.
const MinFalseAlarm = 1e-30

// Swerling is for an echo with a complex Gaussian amplitude (Swerling's case 1):
//
//	P_d = P_fa^(1/(1+SCNR))
func Swerling(scnr, falseAlarm float64) float64 {
	return elementary.Exp(elementary.Log(falseAlarm) / (1 + scnr))
}

// ConstantAmplitude is for an echo of constant amplitude and unknown phase:
//
//	P_d = Q₁(√(2 SCNR), √(2t)),  t = −ln P_fa
//
// Marcum's Q₁ is summed as the probability that a Poisson count of mean t is at most an
// independent Poisson count of mean SCNR.
func ConstantAmplitude(scnr, falseAlarm float64) float64 {
	t := -elementary.Log(falseAlarm)
	if math.Sqrt(scnr)-math.Sqrt(t) > 7 { // 1 − Q₁ ≤ ½ exp(−(√SCNR − √t)²) is below the rounding error
		return 1
	}
	echo, noise := elementary.Exp(-scnr), falseAlarm // the probability that each count equals k
	atMost, sum := noise, 0.0
	for k := 1.0; k < 2*(scnr+t+20); k++ {
		sum += float64(echo * atMost)
		echo, noise = echo*scnr/k, noise*t/k
		atMost += noise
	}
	return min(sum, 1)
}
