package isac

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/echo"
)

// Channel holds the users' channels H (8) and the echo channels G (11), for one subcarrier or for
// several. It never changes, and is safe for concurrent use.
//
// A channel comes from a random model ([Scenario.Draw], [Scenario.DrawWith]), from path parameters
// ([Scenario.Channel]), from matrices ([NewChannel], [NewSinglePortChannel]), or from the channels
// of single subcarriers ([JoinSubcarriers]).
type Channel struct {
	targets         int
	tx, rx          int
	singlePortArray bool   // the base station's antennas have an H port only
	unpolarized     bool   // the users' antennas have an H port only, too
	seed            uint64 // the default seed of a Problem

	// A channel of one subcarrier has these matrices. A port that does not exist holds zeros.
	h      []cmat.Matrix // K matrices, 2×2M_tx
	echoes []echo.Echo   // T+C, targets first
	g      []cmat.Matrix // the echo channels, if they were given as matrices
	dense  bool          // the echoes are only the leading terms of g

	// A channel of several subcarriers has these instead.
	parts []*Channel

	// scene is nil unless the echoes were computed from paths.
	scene *sceneOrigin
}

var errNoChannel = errors.New("the channel is nil")

// Users returns K.
func (c *Channel) Users() int { return len(c.Subcarrier(0).h) }

// Targets returns T.
func (c *Channel) Targets() int { return c.targets }

// Clutter returns C.
func (c *Channel) Clutter() int { return len(c.Subcarrier(0).echoes) - c.targets }

// TxAntennas returns M_tx.
func (c *Channel) TxAntennas() int { return c.tx }

// RxAntennas returns M_rx. A channel that was given as matrices without G reports M_tx.
func (c *Channel) RxAntennas() int { return c.rx }

// Polarized is false if every antenna, at the base station and at the users, has a single port.
func (c *Channel) Polarized() bool { return !c.unpolarized }

// ArrayPorts returns the number of ports of each antenna of the base station: 2 (H and V) or 1.
func (c *Channel) ArrayPorts() int {
	if c.singlePortArray {
		return 1
	}
	return 2
}

// UserPorts returns the number of ports of each user's antenna: 2 (H and V) or 1.
func (c *Channel) UserPorts() int {
	if c.unpolarized {
		return 1
	}
	return 2
}

// EchoRank returns the highest rank that the solvers use for any G. This is the numerical rank if G
// is stored as a product of factors, and the full rank if the numerical rank is too high for that.
func (c *Channel) EchoRank() (rank int) {
	for _, part := range c.parts {
		rank = max(rank, part.EchoRank())
	}
	if c.dense {
		return c.ArrayPorts() * min(c.tx, c.rx)
	}
	for _, e := range c.echoes {
		rank = max(rank, e.Rank())
	}
	return rank
}

// SelectUsers returns the channel of some of the users, in the given order and counted from 0.
// The echo channels stay the same.
func (c *Channel) SelectUsers(users []int) (*Channel, error) {
	if c == nil {
		return nil, errNoChannel
	}
	for i, k := range users {
		if k < 0 || k >= c.Users() {
			return nil, fmt.Errorf("there is no user %d: the channel has %d, counted from 0", k, c.Users())
		}
		if slices.Contains(users[:i], k) {
			return nil, fmt.Errorf("user %d (counted from 0) is selected twice", k)
		}
	}
	selected := c.selectUsers(users)
	if err := selected.checkSizes(); err != nil {
		return nil, err
	}
	return selected, nil
}

func (c *Channel) selectUsers(users []int) *Channel {
	selected := *c
	selected.h, selected.parts = entriesAt(c.h, users), nil
	for _, part := range c.parts {
		selected.parts = append(selected.parts, part.selectUsers(users))
	}
	if c.scene != nil {
		origin := *c.scene
		origin.paths.Users = entriesAt(origin.paths.Users, users)
		selected.scene = &origin
	}
	return &selected
}

// entriesAt returns the entries with the given indices, or nil if the slice is empty.
func entriesAt[T any](all []T, indices []int) (entries []T) {
	if len(all) == 0 {
		return nil
	}
	for _, i := range indices {
		entries = append(entries, all[i])
	}
	return entries
}

// Digest returns a hash of everything that a solver reads from the channel: the sizes, the ports,
// the array geometry, and H and G on every subcarrier. It does not form G from its factors. The seed
// is not included. A later release may hash the same channel differently.
func (c *Channel) Digest() string {
	sum := sha256.New()
	add := func(vectors ...[]complex128) {
		for _, v := range vectors {
			_ = binary.Write(sum, binary.LittleEndian, int64(len(v))) // writing to a hash cannot fail
			_ = binary.Write(sum, binary.LittleEndian, v)
		}
	}
	for s := range c.Subcarriers() {
		part := c.Subcarrier(s)
		_, _ = fmt.Fprintln(sum, part.sizes(), part.dense)
		if part.scene != nil {
			_, _ = fmt.Fprintln(sum, part.scene.spacing, max(1, part.scene.arrayRows))
		}
		for _, h := range part.h {
			add(h.Data)
		}
		for q, e := range part.echoes {
			if part.dense {
				add(part.g[q].Data)
			}
			add(e.Core.Data)
			add(e.Rx...)
			add(e.Tx...)
		}
	}
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// describe returns s with the settings that the channel determines.
func (c *Channel) describe(s Scenario) Scenario {
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter = c.tx, c.rx, c.Users(), c.Targets(), c.Clutter()
	s.Subcarriers = len(c.parts)
	if c.scene != nil {
		s.Spacing, s.ArrayRows = c.scene.spacing, c.scene.arrayRows
		if c.parts != nil && c.scene.bandwidthMHz > 0 {
			s.BandwidthMHz = c.scene.bandwidthMHz
		}
	}
	return s
}

// sizes describes the numbers of antennas, ports, users, targets and clutter sources.
func (c *Channel) sizes() string {
	return fmt.Sprintf("%d transmit and %d receive antennas (%d-port), %d users (%d-port), %d targets and %d clutter sources",
		c.tx, c.rx, c.ArrayPorts(), c.Users(), c.UserPorts(), c.Targets(), c.Clutter())
}

// checkSizes reports sizes for which no problem can be solved.
func (c *Channel) checkSizes() error {
	s := c.describe(DefaultScenario())
	s.RadarStreams = 1
	if err := s.Validate(); err != nil {
		return fmt.Errorf("channel: %w", err)
	}
	return nil
}

// echoEnergy returns ‖G‖² of target or clutter source q.
func (c *Channel) echoEnergy(q int) float64 {
	if c.dense {
		return num.Energy(c.g[q].Data)
	}
	return c.echoes[q].Energy()
}

func (c *Channel) objectName(q int) string {
	if q < c.targets {
		return fmt.Sprintf("target %d", q+1)
	}
	return fmt.Sprintf("clutter source %d", q-c.targets+1)
}
