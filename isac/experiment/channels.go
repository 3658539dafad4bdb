package experiment

import (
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

// Draw tells your functions for which Monte Carlo trial they are called.
type Draw struct {
	Seed     uint64        // from 1; derive all random numbers from it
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

func (s Sweep) source() source {
	from := source{draws: s.Draws, channel: s.Channel, designOn: s.DesignOn}
	if s.Model != nil {
		from.channel = func(at Draw) (*isac.Channel, error) { return at.Scenario.DrawWith(s.Model, at.Seed) }
	}
	if from.hasFunctions() {
		from.digests = new(sync.Map)
	}
	return from
}

// hasFunctions reports whether the channels come from a user's function. Their trials are then keyed by the channels' content.
func (s source) hasFunctions() bool { return s.channel != nil || s.designOn != nil }

// pair is a trial's true channel and the one that its solver is given.
type pair struct{ truth, known *isac.Channel }

func (s source) draw(at Draw) (c pair, err error) {
	defer recoverAs(&err)
	switch {
	case s.draws != nil:
		c.truth, err = realization(s.draws, at)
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

// sizes describes what a design must fit.
func sizes(c *isac.Channel) string {
	text := fmt.Sprintf("%d transmit and %d receive antennas, %d users and %d targets", c.TxAntennas(), c.RxAntennas(), c.Users(), c.Targets())
	if c.Subcarriers() > 1 {
		text += fmt.Sprintf(" on %d subcarriers", c.Subcarriers())
	}
	return text
}

// channelDigests identify the outcome of [source.draw] by its content.
type channelDigests struct {
	// paths covers H, and the path parameters or else G. It is part of the keys in users' stores.
	// It can miss a change of the array geometry.
	paths string
	// full covers everything that the solver reads. Trials of format 2 may lack it.
	full string
}

func (c pair) digests(err error) channelDigests {
	if err != nil {
		digest := fingerprint.Digest([]byte(err.Error()))
		return channelDigests{digest, digest}
	}
	paths, full := sha256.New(), []byte(nil)
	for _, channel := range slices.Compact([]*isac.Channel{c.truth, c.known}) {
		digest := channel.Digest()
		full = append(full, digest...)
		fmt.Fprintln(paths, sizes(channel), channel.Clutter(), channel.Polarized())
		matrices := channel.H()
		if scene, ok := channel.Scene(); ok && channel.Users() > 0 && channel.TxAntennas() > 1 {
			fmt.Fprintln(paths, fingerprint.Fields(reflect.ValueOf(scene)))
		} else {
			matrices = append(matrices, channel.G()...)
		}
		if len(matrices) == 0 { // there are several subcarriers, or G is too large to form
			fmt.Fprintln(paths, digest)
		}
		for _, m := range matrices {
			_ = binary.Write(paths, binary.LittleEndian, m.Data) // writing to a hash cannot fail
		}
	}
	return channelDigests{fingerprint.Digest(paths.Sum(nil)), fingerprint.Digest(full)}
}

func (s source) digestsAt(at Draw) channelDigests {
	known, found := s.digests.Load(at)
	if !found {
		c, err := s.draw(at)
		known = c.digests(err)
		s.digests.Store(at, known)
	}
	digests, _ := known.(channelDigests)
	return digests
}

// locate finds the key of a series whose channels come from functions. The key holds the first
// realization alone, so that more trials can be added, and each stored trial holds the digests of its
// own channel. The first stored digest that differs joins the key, until none differs.
func (s Store) locate(one *Series, limit int) error {
	for one.source.hasFunctions() {
		seed, digest, err := s.changedChannel(*one, limit, channelRows, func(d channelDigests) string { return d.paths })
		if err == nil && seed == 0 {
			seed, digest, err = s.changedChannel(*one, limit, hashRows, func(d channelDigests) string { return d.full })
		}
		if err != nil || seed == 0 {
			return err
		}
		m := one.key.settings
		m.Channels.Content = fingerprint.Digest(fmt.Appendln(nil, m.Channels.Content, seed, digest))
		if one.key, err = newKey(m, one.key.transient); err != nil {
			return err
		}
	}
	return nil
}

// changedChannel returns the first seed, up to the limit, whose stored digest differs from the
// present one, and the present one. The seed is 0 if there is none.
func (s Store) changedChannel(one Series, limit int, stored *attachment, pick func(channelDigests) string) (seed uint64, digest string, err error) {
	for _, dir := range s.dirs() {
		rows, err := trialstore.Read(dir, one.key.place(), stored.Kind)
		if err != nil {
			return 0, "", err
		}
		for _, r := range rows {
			if limit > 0 && r.Seed > uint64(limit) {
				break
			}
			if digest := pick(one.source.digestsAt(one.at(r.Seed))); !strings.HasSuffix(r.Text, ","+digest) {
				return r.Seed, digest, nil
			}
		}
	}
	return 0, "", nil
}

// checkFollows refuses a swept setting that the user's channel function ignores, because the points
// of the curve would then be the same trials under different labels. The series are those of one method.
func checkFollows(curve []Series, setting string) error {
	for i, one := range curve {
		values := map[string][]int{"antennas": {one.Scenario.TxAntennas, one.Scenario.RxAntennas}}
		for _, size := range sizesOf(one.example, new(isac.Scenario)) {
			values[size.name] = []int{size.value}
		}
		sameAs := func(alike func(a, b *isac.Channel) bool) int {
			return slices.IndexFunc(curve[:i], func(other Series) bool { return alike(other.example, one.example) })
		}
		sameSizes := func(a, b *isac.Channel) bool { return sizes(a) == sizes(b) && a.Clutter() == b.Clutter() }
		if got, isSize := values[setting]; isSize && (len(curve) == 1 && !slices.Contains(got, int(one.X)) || sameAs(sameSizes) >= 0) {
			return fmt.Errorf("your channel function ignores %s: at %s = %g it returns %s; take the size from the scenario that the function receives",
				setting, setting, one.X, sizes(one.example))
		}
		if !slices.Contains(pathSettings, setting) {
			continue
		}
		if j := sameAs(func(a, b *isac.Channel) bool { return a.Digest() == b.Digest() }); j >= 0 {
			return fmt.Errorf("your channel function ignores %s: it returns the same channel at %g and at %g; take the value from the scenario that the function receives",
				setting, curve[j].X, one.X)
		}
	}
	return nil
}
