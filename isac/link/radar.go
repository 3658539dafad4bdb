package link

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/detection"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Detector holds the simulated outputs of a square-law detector for one target.
type Detector struct {
	// SCNR is the mean power of the target's echo, divided by the mean power of the disturbance:
	// the other echoes and the noise. It is (14) with the default [Settings]. With a longer block it
	// is the value after the matched filter, by a formula that is exact for Gaussian symbols.
	SCNR float64
	// ClutterShare is the fraction of the disturbance's power that comes from the other echoes.
	ClutterShare float64

	// Absent and Present hold the detector's output |z|² in each trial, without and with the
	// target's echo. Each is divided by the mean power of the disturbance.
	Absent, Present []float64
}

// Detect simulates (5) and (13) for one target, counted from 0. The radar knows the symbols, so it
// knows the echo e[n] = fₜᴴPrxᵀGₜPtxW·s[n] except for its phase. Over a block of samples r[n] of
// (13), it computes the matched filter's output
//
//	z = Σₙ e[n]*·r[n] / ‖e‖
//
// For a block of one sample, |z| = |r|. Each echo's phase is constant within a block.
func (s *System) Detect(target int, settings Settings) (*Detector, error) {
	if s == nil {
		return nil, errNoSystem
	}
	settings, err := settings.withDefaults()
	if err = cmp.Or(err, checkIndex("target", target, len(s.echoes))); err != nil {
		return nil, err
	}
	own, others := row(s.echoes[target], target), otherEchoes(s.echoes[target], target, settings.FixedPhases)
	if num.Energy(own) == 0 {
		return nil, fmt.Errorf("link: the echo of target %d, counted from 0, has no power after its receive filter", target)
	}
	clutter := clutterPower(own, others, settings.BlockLength)
	d := &Detector{SCNR: float64(settings.BlockLength) * num.Energy(own) / (1 + clutter), ClutterShare: clutter / (1 + clutter),
		Absent: make([]float64, settings.Trials), Present: make([]float64, settings.Trials)}

	sender, noise, phases := newTransmitter(settings, len(own)), settings.source(forNoise), settings.source(forPhases)
	turn := func() complex128 {
		if settings.FixedPhases {
			return 1
		}
		return randomPhase(phases)
	}
	clutterGains := make([]complex128, len(own))
	for trial := range settings.Trials {
		clear(clutterGains)
		for _, gains := range others {
			cmplxs.AddScaled(clutterGains, turn(), gains)
		}
		disturbance, echo := matchedFilter(own, clutterGains, settings.BlockLength, sender, noise)
		d.Absent[trial] = num.Abs2(disturbance) / (1 + clutter)
		d.Present[trial] = num.Abs2(disturbance+turn()*complex(echo, 0)) / (1 + clutter)
	}
	return d, nil
}

func randomPhase(source rand.Source) complex128 {
	return elementary.Rect(1, 2*math.Pi*elementary.Uniform(source))
}

// otherEchoes returns the gains of every echo but the target's. Echoes with fixed phases add in
// amplitude, and are returned as one.
func otherEchoes(echoes cmat.Matrix, target int, fixedPhases bool) (others [][]complex128) {
	for q := range echoes.Rows {
		switch {
		case q == target:
		case fixedPhases && len(others) > 0:
			cmplxs.Add(others[0], row(echoes, q))
		default:
			others = append(others, slices.Clone(row(echoes, q)))
		}
	}
	return others
}

// clutterPower returns the mean power of the other echoes after the matched filter over L symbols.
// All echoes carry the same symbols. So the part of an echo's gains c that is parallel to the
// target's gains a is amplified L times, as the target's echo is:
//
//	Σ_q ‖c_q‖² + (L − 1)·|aᴴc_q|²/‖a‖²
func clutterPower(own []complex128, others [][]complex128, length int) (power float64) {
	for _, gains := range others {
		power += num.Energy(gains) + float64(length-1)*num.Abs2(cmplxs.Dot(own, gains))/num.Energy(own)
	}
	return power
}

// matchedFilter sends one block. It returns the two parts of the output z: that of the clutter and
// noise, and that of the target's echo, which is ‖e‖.
func matchedFilter(own, clutter []complex128, length int, sender *transmitter, noise rand.Source) (disturbance complex128, echo float64) {
	var energy float64
	var sample complex128
	for range length {
		symbols := sender.next()
		expected := combine(own, symbols)
		sample = combine(clutter, symbols) + elementary.Gaussian(noise)
		disturbance += cmplx.Conj(expected) * sample
		energy += num.Abs2(expected)
	}
	if energy == 0 { // the streams cancel at the target, so any filter of unit norm is matched
		return sample, 0
	}
	echo = math.Sqrt(energy)
	return disturbance / complex(echo, 0), echo
}

// OperatingPoint is one point of the receiver operating characteristic (ROC).
type OperatingPoint struct {
	// FalseAlarms and Detections count the trials above the threshold, without and with the target.
	FalseAlarms, Detections Rate

	// Swerling is the detection probability P_fa^(1/(1+SCNR)) of an echo with a complex Gaussian
	// amplitude. ConstantAmplitude is Q₁(√(2 SCNR), √(−2 ln P_fa)), that of an echo of constant
	// amplitude. Both formulas assume a Gaussian disturbance.
	Swerling, ConstantAmplitude float64
}

// At applies the threshold −ln P_fa, for a nominal false-alarm probability P_fa from 1e-30 to below
// 1. The simulated rate of false alarms equals P_fa if the disturbance is Gaussian.
func (d *Detector) At(falseAlarm float64) (OperatingPoint, error) {
	switch {
	case d == nil:
		return OperatingPoint{}, errors.New("link: the detector is nil: make it with System.Detect")
	case !(falseAlarm >= detection.MinFalseAlarm && falseAlarm < 1):
		return OperatingPoint{}, fmt.Errorf("link: the false-alarm probability is %v: it must be from %g to below 1", falseAlarm, detection.MinFalseAlarm)
	}
	threshold := -elementary.Log(falseAlarm)
	return OperatingPoint{
		FalseAlarms: countAbove(d.Absent, threshold), Detections: countAbove(d.Present, threshold),
		Swerling: detection.Swerling(d.SCNR, falseAlarm), ConstantAmplitude: detection.ConstantAmplitude(d.SCNR, falseAlarm),
	}, nil
}

func countAbove(outputs []float64, threshold float64) Rate {
	rate := Rate{Trials: len(outputs)}
	for _, output := range outputs {
		if output > threshold {
			rate.Events++
		}
	}
	return rate
}
