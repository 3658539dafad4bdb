package isac

import (
	"errors"
	"fmt"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/solve/echo"
)

// JoinSubcarriers returns one channel with the given channels as its subcarriers. A [Problem] on it
// has one set of polarizations, and a beamformer and receive filters for each subcarrier. The
// channels may also be fading states in time, during which the polarizations do not change.
//
// All parts must have the same sizes. A part with several subcarriers contributes all of them.
// The first part gives the default seed.
func JoinSubcarriers(parts []*Channel) (*Channel, error) {
	if len(parts) == 0 {
		return nil, errors.New("there are no subcarriers to join")
	}
	var all []*Channel
	for i, part := range parts {
		if part == nil {
			return nil, fmt.Errorf("subcarrier %d of %d: %w", i+1, len(parts), errNoChannel)
		}
		if part.sizes() != parts[0].sizes() {
			return nil, fmt.Errorf("subcarrier %d of %d has %s, but the first has %s", i+1, len(parts), part.sizes(), parts[0].sizes())
		}
		for s := range part.Subcarriers() {
			all = append(all, part.Subcarrier(s))
		}
	}
	joined := join(all)
	if err := joined.checkSizes(); err != nil {
		return nil, err
	}
	return joined, nil
}

// join returns the channel of single subcarriers of equal sizes. If they all come from paths and have
// the same array geometry, the joined channel has that geometry too.
func join(parts []*Channel) *Channel {
	first := parts[0]
	if len(parts) == 1 {
		return first
	}
	joined := &Channel{parts: parts, targets: first.targets, tx: first.tx, rx: first.rx,
		singlePortArray: first.singlePortArray, unpolarized: first.unpolarized, seed: first.seed}
	otherGeometry := func(part *Channel) bool { return part.scene == nil || part.scene.geometry != first.scene.geometry }
	if !slices.ContainsFunc(parts, otherGeometry) {
		joined.scene = &sceneOrigin{geometry: first.scene.geometry, echoesOnly: true}
	}
	return joined
}

// Subcarriers returns the number S of subcarriers. It is 1 for the paper's narrowband channel.
func (c *Channel) Subcarriers() int { return max(1, len(c.parts)) }

// Subcarrier returns the channel of subcarrier s, counted from 0, or nil if there is no such
// subcarrier. Subcarrier(0) of a narrowband channel is the channel itself.
func (c *Channel) Subcarrier(s int) *Channel {
	switch {
	case c == nil || s < 0 || s >= c.Subcarriers():
		return nil
	case c.parts == nil:
		return c
	}
	return c.parts[s]
}

// EchoesVary reports whether the echo channels G differ between subcarriers.
func (c *Channel) EchoesVary() bool {
	return slices.ContainsFunc(c.parts, func(part *Channel) bool { return !part.hasEchoesOf(c.parts[0]) })
}

// hasEchoesOf reports whether two single subcarriers of equal sizes have the same echo channels.
func (c *Channel) hasEchoesOf(other *Channel) bool {
	if len(c.echoes) == 0 || &c.echoes[0] == &other.echoes[0] {
		return true
	}
	if c.g != nil || other.g != nil {
		return slices.EqualFunc(c.g, other.g, func(a, b cmat.Matrix) bool { return slices.Equal(a.Data, b.Data) })
	}
	return slices.EqualFunc(c.echoes, other.echoes, echo.Echo.Equal)
}

// checkOneSubcarrier reports a channel that a method for single subcarriers cannot take.
func (c *Channel) checkOneSubcarrier(method string) error {
	if c == nil {
		return errNoChannel
	}
	if c.parts != nil {
		return fmt.Errorf("the channel has %d subcarriers: call %s on one of them, Subcarrier(s)", len(c.parts), method)
	}
	return nil
}

// subcarrierOffsetMHz returns the distance of subcarrier s from the centre of the band:
//
//	f = (s − (S−1)/2)·B/S
func subcarrierOffsetMHz(s, subcarriers int, bandwidthMHz float64) float64 {
	return float64(2*s-subcarriers+1) * bandwidthMHz / float64(2*subcarriers)
}
