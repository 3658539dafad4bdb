package experiment

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// Wideband says on which subcarriers a method designs its polarizations, and on which channels they
// are scored. The zero value is the joint design, scored on its own subcarriers. On each scored
// channel, the beamformer and the receive filters are optimized for that channel.
type Wideband struct {
	// Design says how the polarizations are chosen. Default: [JointDesign].
	Design WidebandDesign `json:"design,omitzero"`
	// DesignSubcarriers, if above 0, is the number of evenly spaced subcarriers that the design
	// may use. The metrics are then those of the other subcarriers only.
	DesignSubcarriers int `json:"design_subcarriers,omitzero"`
	// NewFading scores the polarizations after the users have moved a few wavelengths: each path
	// keeps its direction, power, delay and depolarization, and gets a new random phase.
	// It needs a channel that has path parameters, and works with one subcarrier too.
	NewFading bool `json:"new_fading,omitzero"`
}

// WidebandDesign is a way to choose the polarizations for several subcarriers.
type WidebandDesign string

// The three designs.
const (
	// JointDesign optimizes one set of polarizations for all the subcarriers together.
	JointDesign WidebandDesign = "joint"
	// EachAlone optimizes the polarizations again for each scored channel. No hardware can do that
	// across subcarriers, so it is a benchmark.
	EachAlone WidebandDesign = "each"
	// MiddleHeld optimizes the polarizations for the middle subcarrier, and keeps them on the others.
	MiddleHeld WidebandDesign = "middle"
)

// validate checks all that does not depend on the channel.
func (w Wideband) validate() error {
	switch {
	case w.Design != "" && w.Design != JointDesign && w.Design != EachAlone && w.Design != MiddleHeld:
		return fmt.Errorf("unknown wideband design %q: choose from %s, %s, %s", w.Design, JointDesign, EachAlone, MiddleHeld)
	case w.DesignSubcarriers < 0:
		return fmt.Errorf("design_subcarriers is %d: it must be at least 1, or 0 for all subcarriers", w.DesignSubcarriers)
	}
	return nil
}

// withDefaultsOf fills the zero fields from the sweep's. The joint design becomes the zero value,
// so that spelling it out does not change a key.
func (w Wideband) withDefaultsOf(sweep Wideband) Wideband {
	if w.Design == "" {
		w.Design = sweep.Design
	}
	if w.Design == JointDesign {
		w.Design = ""
	}
	if w.DesignSubcarriers == 0 {
		w.DesignSubcarriers = sweep.DesignSubcarriers
	}
	w.NewFading = w.NewFading || sweep.NewFading
	return w
}

// Split returns the channel on which the polarizations are designed, and the channel on which they
// are scored with [isac.Result.ScorePolarizationsOn]. Both are c for the zero value. The design channel
// is nil for [EachAlone]. The scenario must be the one that c was computed with, and the seed selects
// the new fading.
func (w Wideband) Split(scenario isac.Scenario, c *isac.Channel, seed uint64) (design, scored *isac.Channel, err error) {
	if c == nil {
		return nil, nil, errors.New("the channel is nil")
	}
	if err := w.validate(); err != nil {
		return nil, nil, err
	}
	forDesign, forScore, err := w.divide(c.Subcarriers())
	if err != nil {
		return nil, nil, err
	}
	if scored = c; w.NewFading {
		if scored, err = withNewFading(scenario, c, seed); err != nil {
			return nil, nil, err
		}
	}
	if design, err = subcarriersOf(c, forDesign); err != nil {
		return nil, nil, err
	}
	scored, err = subcarriersOf(scored, forScore)
	return design, scored, err
}

// divide returns the subcarriers, counted from 0, that the design uses and those that are scored.
func (w Wideband) divide(subcarriers int) (design, scored []int, err error) {
	n := w.DesignSubcarriers
	if n >= subcarriers {
		return nil, nil, catalog.Errorf("%s is %d, and the channel has %d: it must be fewer, so that other subcarriers remain to be scored",
			catalog.Name("design_subcarriers"), n, subcarriers)
	}
	for s := range subcarriers {
		scored = append(scored, s)
	}
	for i := range n {
		design = append(design, (2*i+1)*subcarriers/(2*n))
	}
	if n == 0 {
		design = scored
	} else {
		scored = slices.DeleteFunc(scored, func(s int) bool { return slices.Contains(design, s) })
	}
	switch w.Design {
	case EachAlone:
		design = nil
	case MiddleHeld:
		design = []int{design[len(design)/2]}
	}
	return design, scored, nil
}

// subcarriersOf returns a channel of some of c's subcarriers: nil for none, and c itself for all.
func subcarriersOf(c *isac.Channel, indices []int) (*isac.Channel, error) {
	switch len(indices) {
	case 0:
		return nil, nil
	case c.Subcarriers():
		return c, nil
	}
	parts := make([]*isac.Channel, len(indices))
	for i, s := range indices {
		parts[i] = c.Subcarrier(s)
	}
	return isac.JoinSubcarriers(parts)
}

// withNewFading returns c with a new uniform phase on each path of each user. The echoes stay as
// they are, because the phase of an echo changes no SCNR.
func withNewFading(scenario isac.Scenario, c *isac.Channel, seed uint64) (*isac.Channel, error) {
	scene, known := c.Scene()
	if !known {
		return nil, catalog.Errorf("%s needs the path parameters of the channel, and this one was given as matrices; "+
			"give its fading states as subcarriers, and use %s", catalog.Name("new_fading"), catalog.Name("design_subcarriers"))
	}
	scenario = withSizesOf(c, scenario)
	if again, err := scenario.Channel(scene); err != nil || again.Digest() != c.Digest() {
		return nil, catalog.Errorf("%s needs a channel that was computed with the scenario's own spacing, array rows and bandwidth", catalog.Name("new_fading"))
	}
	for k, paths := range scene.Users {
		stream := randomStream(seed, 'F', k, 0)
		for l := range paths {
			turns := float64(stream.Uint64()>>11) / (1 << 53)
			paths[l].Gain = elementary.Mul(paths[l].Gain, elementary.Rect(1, float64(2*math.Pi*turns)))
		}
	}
	return scenario.Channel(scene)
}

// trialChannels are the channels that one trial uses.
type trialChannels struct {
	design *isac.Channel // as the solver knows it; nil if each scored subcarrier is solved alone
	scored pair
}

// trialChannels adds the estimation errors, and divides the subcarriers as the method's [Wideband] says.
func (s Series) trialChannels(drawn pair, seed uint64) (c trialChannels, err error) {
	w := s.Method.Wideband
	estimate, err := s.NMSE.Estimate(drawn.known, seed)
	if err != nil {
		return c, err
	}
	c.scored = pair{drawn.truth, estimate}
	if w.NewFading {
		if drawn.known != drawn.truth {
			return c, errors.New("new_fading cannot be combined with DesignOn")
		}
		if c.scored.truth, err = withNewFading(s.Scenario, drawn.truth, seed); err != nil {
			return c, err
		}
		// The new channel is estimated again, with errors that no other trial has.
		if c.scored.known, err = s.NMSE.Estimate(c.scored.truth, seed+MaxTrials); err != nil {
			return c, err
		}
	}
	forDesign, forScore, err := w.divide(estimate.Subcarriers())
	if err != nil {
		return c, err
	}
	holdsPolarizations := forDesign != nil && (w.NewFading || !slices.Equal(forDesign, forScore))
	if holdsPolarizations && (s.Method.Scheme.Array == isac.FixedPolarized || !estimate.Polarized()) {
		forDesign, holdsPolarizations = nil, false // there is no polarization to design
	}
	if holdsPolarizations && s.Method.Robust {
		return c, errors.New("a robust design cannot be scored with its polarizations held on other channels; use the joint design on all subcarriers, or each subcarrier alone")
	}
	exact := c.scored.known == c.scored.truth
	c.design, err = subcarriersOf(estimate, forDesign)
	if err == nil {
		c.scored.known, err = subcarriersOf(c.scored.known, forScore)
	}
	if err == nil && exact {
		c.scored.truth = c.scored.known
	} else if err == nil {
		c.scored.truth, err = subcarriersOf(c.scored.truth, forScore)
	}
	return c, err
}
