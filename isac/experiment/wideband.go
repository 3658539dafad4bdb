package experiment

import (
	"fmt"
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
