package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"example.com/polarisac/isac"
)

// variantFlags change the problem and the antennas' model, alike for a solve and for sweeps.
type variantFlags struct {
	userWeights, targetWeights weightList
	antennaPowerDBm            float64
	polarization               string
	bits                       int

	flags *pflag.FlagSet // these alone
}

const linearPolarization, ellipticalPolarization = "linear", "elliptical"

// register adds the flags to a command's.
func (v *variantFlags) register(to *pflag.FlagSet) {
	v.flags = &pflag.FlagSet{}
	v.flags.Var(&v.userWeights, "user-weights", "priorities `W1,W2,…`, linear, one a user: maximize the least SINR over its weight")
	v.flags.Var(&v.targetWeights, "target-weights", "priorities `W1,W2,…`, one a target, likewise")
	v.flags.Float64Var(&v.antennaPowerDBm, "antenna-power-dbm", 0, "the most that one transmit antenna may send; the total is then at most the transmit power")
	v.flags.StringVar(&v.polarization, "polarization", linearPolarization, "the antennas' `MODEL`, the users' too: linear (real weights) or elliptical (complex ones)")
	v.flags.IntVar(&v.bits, "polarization-bits", 0, "switched antennas with `B` bits: angles on multiples of 180°/2ᴮ, so 1 is an H/V switch (default: any angle)")
	to.AddFlagSet(v.flags)
}

// check reports what is wrong whatever the channel and the scheme are.
func (v *variantFlags) check() error {
	switch {
	case v.polarization != linearPolarization && v.polarization != ellipticalPolarization:
		return fmt.Errorf("--polarization is %q: choose from %s, %s", v.polarization, linearPolarization, ellipticalPolarization)
	case v.bits < 0 || v.bits > 16:
		return fmt.Errorf("--polarization-bits is %d: it must be from 1 to 16, or 0 for any angle", v.bits)
	case v.bits > 0 && v.polarization == ellipticalPolarization:
		return errors.New("--polarization-bits does not go with --polarization elliptical: switched antennas are linear")
	case !(math.Abs(v.antennaPowerDBm) <= 500):
		return fmt.Errorf("--antenna-power-dbm is %v: it must be from -500 to 500", v.antennaPowerDBm)
	}
	return nil
}

// variant returns base with the weights and the limit that are on the command line.
func (v *variantFlags) variant(base isac.Variant) isac.Variant {
	if v.userWeights != nil {
		base.UserWeights = v.userWeights
	}
	if v.targetWeights != nil {
		base.TargetWeights = v.targetWeights
	}
	if v.flags.Changed("antenna-power-dbm") {
		base.AntennaPowerDBm = new(v.antennaPowerDBm)
	}
	return base
}

// antennas returns s with the antennas' model that is on the command line, if one is.
func (v *variantFlags) antennas(s isac.Scheme) isac.Scheme {
	if v.flags.Changed("polarization") || v.flags.Changed("polarization-bits") {
		s.Elliptical, s.PolarizationBits = v.polarization == ellipticalPolarization, v.bits
	}
	return s
}

// A weightList is a flag's positive numbers. Unlike pflag's lists, it prints them with all digits.
type weightList []float64

func (*weightList) Type() string { return "weights" }

func (l *weightList) String() string {
	return strings.Join(converted(*l, func(w float64) string { return strconv.FormatFloat(w, 'g', -1, 64) }), ",")
}

func (l *weightList) Set(text string) error {
	*l = nil
	for i, word := range strings.Split(text, ",") {
		weight, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		if err != nil || !(weight >= 1e-12 && weight <= 1e12) {
			return fmt.Errorf("weight %d is %q: it must be a linear ratio from 1e-12 to 1e12", i+1, word)
		}
		*l = append(*l, weight)
	}
	return nil
}
