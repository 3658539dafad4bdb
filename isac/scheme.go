package isac

import (
	"fmt"
	"math"
	"strings"

	"example.com/polarisac/isac/internal/numeric/num"
)

// Array says how the base station's transmit and receive antennas are connected to their RF chains.
type Array string

// The kinds of array.
const (
	Reconfigurable Array = "reconfigurable" // one RF chain per antenna, with an optimized polarization
	DualPolarized  Array = "dual"           // two RF chains per antenna, for H and for V
	FixedPolarized Array = "fixed"          // one RF chain per antenna; all antennas, also the users', are at Scheme.Angle
)

// Scheme is an architecture and the way it is optimized. It is plain data: to make your own,
// change one of [Schemes] and rename it.
type Scheme struct {
	Name  string `json:"name"`  // for flags, tables and files
	Label string `json:"label"` // for legends
	Array Array  `json:"array"`

	Angle     float64 `json:"angle"`      // of a FixedPolarized array, in radians from H
	HalfArray bool    `json:"half_array"` // use the first ⌊M/2⌋ antennas only
	SumRate   bool    `json:"sum_rate"`   // maximize (1−ρ) Σ ln(1+SINR) + ρ Σ ln(1+SCNR), not the minima
	Alternate bool    `json:"alternate"`  // optimize one block of variables at a time

	// TiltedUsers holds each user of a FixedPolarized array at an angle of its own, drawn uniformly
	// from the problem's seed.
	TiltedUsers bool `json:"tilted_users,omitzero"`

	// An optimized polarization, at the base station or at a user, has the paper's real weights unless
	// one of these is set. Elliptical weights are complex. They enter (12) and (14) transposed, not
	// conjugated. With B bits, the angle is quantized to multiples of 180°/2ᴮ, so one bit is an H/V switch.
	Elliptical       bool `json:"elliptical,omitzero"`
	PolarizationBits int  `json:"polarization_bits,omitzero"`
}

// PR is the paper's proposal: every polarization is optimized, jointly with the beams.
func PR() Scheme { return Scheme{Name: "pr", Label: "Proposed", Array: Reconfigurable} }

// DP2 gives each antenna an H and a V chain: twice the chains of [PR]. Users keep a PR antenna.
func DP2() Scheme { return Scheme{Name: "dp2", Label: "DP-FB (2×)", Array: DualPolarized} }

// DP1 is [DP2] on the first half of the antennas: as many chains as [PR].
func DP1() Scheme {
	return Scheme{Name: "dp1", Label: "DP-FB (1×)", Array: DualPolarized, HalfArray: true}
}

// WOP holds every antenna at H, the users' too. It is one interpretation of the paper's WOP-FB, which
// "does not consider polarization"; [WOPTilted] is the other.
func WOP() Scheme { return Scheme{Name: "wop", Label: "WOP-FB", Array: FixedPolarized} }

// WOPTilted holds the array at H, and each user at a seeded random angle.
func WOPTilted() Scheme {
	return Scheme{Name: "wop-tilted", Label: "WOP-FB, tilted users", Array: FixedPolarized, TiltedUsers: true}
}

// FP holds every antenna at 45°.
func FP() Scheme {
	return Scheme{Name: "fp", Label: "FP-FB", Array: FixedPolarized, Angle: math.Pi / 4}
}

// AO is [PR] by block ascent that never lowers the objective. It is our implementation of the
// baseline AO-FB, whose method the paper does not specify.
func AO() Scheme { return Scheme{Name: "ao", Label: "AO-FB", Array: Reconfigurable, Alternate: true} }

// Sum is [PR] without fairness: it maximizes the weighted sum rate, whatever the [Objective].
func Sum() Scheme { return Scheme{Name: "sum", Label: "PR-WOFB", Array: Reconfigurable, SumRate: true} }

// Schemes returns the seven schemes of Section IV.
func Schemes() []Scheme { return []Scheme{PR(), DP2(), DP1(), WOP(), FP(), AO(), Sum()} }

// SchemeByName returns the one of [Schemes] with that name, or [WOPTilted].
func SchemeByName(name string) (Scheme, error) {
	var names []string
	for _, s := range append(Schemes(), WOPTilted()) {
		if s.Name == name {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Scheme{}, fmt.Errorf("unknown scheme %q: choose from %s", name, strings.Join(names, ", "))
}

// userPolarizations returns where a FixedPolarized scheme holds its users.
func (s Scheme) userPolarizations(users int, seed uint64) []Polarization {
	all := make([]Polarization, users)
	for k := range all {
		if all[k] = Polarized(s.Angle); s.TiltedUsers {
			all[k] = Polarized(math.Pi * newStream(seed, streamTilt, k).uniform())
		}
	}
	return all
}

// on returns the scheme as it runs on c, or why it cannot.
func (s Scheme) on(c *Channel) (Scheme, error) {
	switch {
	case s.Array != Reconfigurable && s.Array != DualPolarized && s.Array != FixedPolarized:
		return s, fmt.Errorf("scheme %q: the array is %q: choose from %s, %s, %s", s.Name, s.Array, Reconfigurable, DualPolarized, FixedPolarized)
	case !num.Finite(s.Angle):
		return s, fmt.Errorf("scheme %q: the angle is %v: it must be finite", s.Name, s.Angle)
	case s.TiltedUsers && s.Array != FixedPolarized:
		return s, fmt.Errorf("scheme %q: only a %s array has tilted users, and this one is %s", s.Name, FixedPolarized, s.Array)
	case s.PolarizationBits < 0 || s.PolarizationBits > 16:
		return s, fmt.Errorf("scheme %q: the polarization has %d bits: it must have 1 to 16, or 0 for any angle", s.Name, s.PolarizationBits)
	case s.PolarizationBits > 0 && s.Elliptical:
		return s, fmt.Errorf("scheme %q: quantized polarizations are linear: choose either bits or elliptical", s.Name)
	case s.PolarizationBits > 0 && s.Alternate:
		return s, fmt.Errorf("scheme %q: block ascent cannot switch antennas between quantized angles: use the scheme pr", s.Name)
	case (s.PolarizationBits > 0 || s.Elliptical) && s.Array == FixedPolarized:
		return s, fmt.Errorf("scheme %q optimizes no polarization, so it has none to make elliptical or quantized", s.Name)
	case s.HalfArray && (c.tx < 2 || c.targets > 0 && c.rx < 2):
		return s, fmt.Errorf("scheme %q uses half of each array: it needs at least 2 antennas", s.Name)
	case c.unpolarized && (s.Array == DualPolarized || s.Angle != 0 || s.TiltedUsers || s.Elliptical || s.PolarizationBits > 0):
		return s, fmt.Errorf("scheme %q needs a polarized channel, and this one has no V ports", s.Name)
	case c.singlePortArray && (s.Array == DualPolarized || s.Angle != 0):
		return s, fmt.Errorf("scheme %q needs dual-polarized antennas at the base station, and those of this channel have one port: use pr, wop or wop-tilted", s.Name)
	case c.unpolarized:
		s.Array = FixedPolarized
	}
	return s, nil
}
