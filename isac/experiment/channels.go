package experiment

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/store/fingerprint"
	"example.com/polarisac/isac/internal/store/trialstore"
)

// Draws is a fixed set of channels, such as those that exchange.ReadDraws reads from a file.
type Draws interface {
	Len() int
	// Channel returns draw n, counted from 1. It is called from several goroutines at once.
	Channel(n int) (*isac.Channel, error)
	// Digest changes with the content of any draw.
	Digest() string
}

// Draw tells your functions which trial they are called for.
type Draw struct {
	Seed     uint64        // from 1; take any randomness from it
	X        float64       // the value of the swept setting or parameter
	Scenario isac.Scenario // at X
}

// source makes the channels of one point of a sweep. The zero value draws them from the scenario.
type source struct {
	draws    Draws
	channel  func(Draw) (*isac.Channel, error)
	designOn func(Draw, *isac.Channel) (*isac.Channel, error)
	digests  *sync.Map // of what the two functions return, by Draw
}

// hasFunctions reports whether only the channels themselves tell what they are.
func (s source) hasFunctions() bool { return s.channel != nil || s.designOn != nil }

// pair is a trial's true channel and the one that its solver is given.
type pair struct{ truth, known *isac.Channel }

func (s source) draw(at Draw) (c pair, err error) {
	defer recoverAs(&err)
	switch {
	case s.draws != nil:
		c.truth, err = s.draws.Channel(int(at.Seed))
	case s.channel != nil:
		c.truth, err = s.channel(at)
	default:
		c.truth, err = at.Scenario.Draw(at.Seed)
	}
	if c.known = c.truth; err == nil && c.truth != nil && s.designOn != nil {
		c.known, err = s.designOn(at, c.truth)
	}
	switch {
	case err != nil:
	case c.known == nil:
		err = errors.New("the sweep's function returned neither a channel nor an error")
	case sizes(c.known) != sizes(c.truth):
		err = fmt.Errorf("the channel to design on has %s, and the true one %s", sizes(c.known), sizes(c.truth))
	}
	return c, err
}

// sizes words what a design must fit.
func sizes(c *isac.Channel) string {
	return fmt.Sprintf("%d transmit and %d receive antennas, %d users and %d targets", c.TxAntennas(), c.RxAntennas(), c.Users(), c.Targets())
}

// digest identifies the outcome of [source.draw] by its content.
func (c pair) digest(err error) string {
	if err != nil {
		return fingerprint.Digest([]byte(err.Error()))
	}
	sum := sha256.New()
	for _, channel := range slices.Compact([]*isac.Channel{c.truth, c.known}) {
		fmt.Fprintln(sum, sizes(channel), channel.Clutter(), channel.Polarized())
		matrices := channel.H()
		// Paths stand for the echoes, which are large, if H shows the spacing of the array.
		if scene, ok := channel.Scene(); ok && channel.Users() > 0 && channel.TxAntennas() > 1 {
			fmt.Fprintln(sum, fingerprint.Fields(reflect.ValueOf(scene)))
		} else {
			matrices = append(matrices, channel.G()...)
		}
		for _, m := range matrices {
			_ = binary.Write(sum, binary.LittleEndian, m.Data) // a hash takes everything
		}
	}
	return fingerprint.Digest(sum.Sum(nil))
}

func (s source) digest(at Draw) string {
	known, found := s.digests.Load(at)
	if !found {
		c, err := s.draw(at)
		known = c.digest(err)
		s.digests.Store(at, known)
	}
	text, _ := known.(string)
	return text
}

// locate moves a series whose channels come from functions off stored trials of other channels.
// Its key holds the first draw alone, so that more trials can be added; each stored trial holds
// the digest of its own. The first of them that differs joins the key, until none does.
func (s Store) locate(one *Series, limit int) error {
	for one.source.hasFunctions() {
		var rows []trialstore.Row
		for _, dir := range s.dirs() {
			more, err := trialstore.Read(dir, one.key.place(), channelRows.Kind)
			if err != nil {
				return err
			}
			rows = append(rows, more...)
		}
		stale := slices.IndexFunc(rows, func(r trialstore.Row) bool {
			return (limit == 0 || r.Seed <= uint64(limit)) && !strings.HasSuffix(r.Text, ","+one.source.digest(one.at(r.Seed)))
		})
		if stale < 0 {
			break
		}
		m, seed := one.key.settings, rows[stale].Seed
		m.Channels.Content = fingerprint.Digest(fmt.Appendln(nil, m.Channels.Content, seed, one.source.digest(one.at(seed))))
		var err error
		if one.key, err = newKey(m, one.key.transient); err != nil {
			return err
		}
	}
	return nil
}

// probes is how many draws may fail before a sweep counts as unable to run.
const probes = 8

// firstChannel returns the first of the draws that can be read.
func firstChannel(draws Draws) (*isac.Channel, error) {
	var first error
	for n := range min(draws.Len(), probes) {
		c, err := source{draws: draws}.draw(Draw{Seed: uint64(n + 1)})
		if err == nil {
			return c.truth, nil
		}
		first = cmp.Or(first, err)
	}
	return nil, cmp.Or(first, errors.New("there are no draws"))
}

// ErrFixedSetting is the error of sweeping or changing a setting that the sweep's Draws decide.
var ErrFixedSetting = errors.New("the channel file fixes")

// fitTo returns the scenario with the sizes of a fixed channel, unless it asks for others.
func fitTo(c *isac.Channel, s isac.Scenario) (isac.Scenario, error) {
	usual := isac.DefaultScenario()
	if s.Paths != usual.Paths || s.Spacing != usual.Spacing || s.Chi != usual.Chi {
		return s, fmt.Errorf("%w paths, spacing and chi, so they cannot be set", ErrFixedSetting)
	}
	for _, size := range []struct {
		name         string
		value        *int
		usual, fixed int
	}{
		{"tx_antennas", &s.TxAntennas, usual.TxAntennas, c.TxAntennas()}, {"rx_antennas", &s.RxAntennas, usual.RxAntennas, c.RxAntennas()},
		{"users", &s.Users, usual.Users, c.Users()}, {"targets", &s.Targets, usual.Targets, c.Targets()}, {"clutter", &s.Clutter, usual.Clutter, c.Clutter()},
	} {
		if *size.value != size.usual && *size.value != size.fixed {
			return s, fmt.Errorf("%w %s at %d, and the scenario has %d", ErrFixedSetting, size.name, size.fixed, *size.value)
		}
		*size.value = size.fixed
	}
	return s, nil
}

// checkSweepable refuses a setting that a fixed channel decides or makes idle.
func checkSweepable(c *isac.Channel, setting string) error {
	fixed := strings.Fields("antennas tx_antennas rx_antennas users targets clutter paths spacing chi")
	var idle []string
	if c.Targets() == 0 {
		idle = append(idle, "rho", "radar_noise_dbm", echoNMSE)
	}
	if c.Users() == 0 {
		idle = append(idle, "rho", "user_noise_dbm", userNMSE)
	}
	if !c.Polarized() {
		fixed = append(fixed, polarizationBits)
	}
	free := strings.Join(slices.DeleteFunc(SettingNames(), func(name string) bool { return slices.Contains(slices.Concat(fixed, idle), name) }), ", ")
	switch {
	case slices.Contains(fixed, setting):
		return fmt.Errorf("%w %s, so it cannot be swept; these can: %s", ErrFixedSetting, setting, free)
	case slices.Contains(idle, setting):
		return fmt.Errorf("%w %d users and %d targets, so %s has no effect and cannot be swept; these can: %s", ErrFixedSetting, c.Users(), c.Targets(), setting, free)
	}
	return nil
}
