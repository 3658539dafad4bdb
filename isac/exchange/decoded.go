package exchange

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// decoded holds what was read of H and G. Its realizations, subcarriers and users count from 0 among
// those that were read.
type decoded struct {
	h, g                        batch
	draws, subcarriers, targets int
	skipBlocked, pool           bool
	echoesVary                  bool // G has an axis subcarrier
}

// isBlocked reports whether a user's channel is zero on all of these subcarriers.
func (d *decoded) isBlocked(draw, user int, subcarriers []int) bool {
	return !slices.ContainsFunc(subcarriers, func(s int) bool {
		return slices.ContainsFunc(d.h.matrix(draw, s, user).Data, func(z complex128) bool { return z != 0 })
	})
}

// splitBlocked divides users into those with a path on one of the subcarriers and those without.
func (d *decoded) splitBlocked(draw int, users, subcarriers []int) (reached, blocked []int) {
	for _, k := range users {
		if d.isBlocked(draw, k, subcarriers) {
			blocked = append(blocked, k)
		} else {
			reached = append(reached, k)
		}
	}
	return reached, blocked
}

// isEmpty reports whether there are users, and all their channels are zero on a subcarrier.
func (d *decoded) isEmpty(draw, subcarrier int) bool {
	for k := range d.h.n {
		if !d.isBlocked(draw, k, []int{subcarrier}) {
			return false
		}
	}
	return d.h.n > 0
}

// channel builds the channel of these users and subcarriers in one realization.
func (d *decoded) channel(draw int, users, subcarriers []int) (*isac.Channel, error) {
	if len(users) == 0 && d.h.n > 0 && d.targets == 0 {
		return nil, errors.New("every user's channel is zero: there is nothing to serve")
	}
	if _, err := isac.DefaultScenario().Set("users", float64(len(users))); err != nil {
		return nil, messagef("there are %d users, which is too many for one problem. To take some of them, give their axis the word pool in %v", len(users), optAxes)
	}
	if err := d.checkBytes(len(users), len(subcarriers)); err != nil {
		return nil, err
	}
	parts := make([]*isac.Channel, len(subcarriers))
	for i, s := range subcarriers {
		var err error
		if parts[i], err = d.subcarrier(draw, s, users, parts[0]); err != nil {
			return nil, err
		}
	}
	return isac.JoinSubcarriers(parts)
}

// checkBytes refuses a channel that would take more than half of the memory limit of 2 GiB, before it
// is built. A Channel stores two ports for every antenna and user, also where only one exists.
func (d *decoded) checkBytes(users, subcarriers int) error {
	const limit, bytesPerAntennaPair = 1 << 30, 4 * 16
	free, g := limit/bytesPerAntennaPair, d.g
	each, echoes := product(users, d.h.antennas()), product(g.n, g.antennasOf(g.rows), g.antennas())
	if d.echoesVary {
		each += echoes
	} else {
		free -= echoes
	}
	switch {
	case each > free:
		return messagef("G (%s) would need more than the limit of 1 GiB: take a slice with %v", g.asEchoes(), optEchoVar)
	case product(each, subcarriers) > free:
		return messagef("%d subcarriers would need more than the limit of 1 GiB: read at most %v", subcarriers, optSubcarriers.is(fmt.Sprint(free/each)))
	}
	return nil
}

// subcarrier builds the channel of one subcarrier. If G is the same on every subcarrier, the channel
// shares it with other, which is the channel of another subcarrier or nil.
func (d *decoded) subcarrier(draw, subcarrier int, users []int, other *isac.Channel) (*isac.Channel, error) {
	H := make([]cmat.Matrix, len(users))
	for i, k := range users {
		H[i] = d.h.matrix(draw, subcarrier, k)
	}
	switch {
	case other != nil && !d.echoesVary:
		return other.WithUserMatrices(H)
	case d.h.singlePort || d.g.singlePort:
		return isac.NewSinglePortChannel(H, d.g.matrices(draw, subcarrier), d.targets)
	}
	return isac.NewChannel(H, d.g.matrices(draw, subcarrier), d.targets)
}

// digest is part of the keys of stored trials: what it hashes must not change.
func (d *decoded) digest() string {
	hash := sha256.New()
	fmt.Fprintln(hash, d.draws, d.targets, d.skipBlocked)
	if singlePort := d.g.singlePort || d.h.singlePort && d.h.rows == 2; singlePort || d.pool || d.subcarriers > 1 {
		fmt.Fprintln(hash, singlePort, d.pool, d.h.subcarriers, d.g.subcarriers) // what the sizes below do not tell
	}
	var buffer []byte
	for _, b := range []batch{d.h, d.g} {
		fmt.Fprintln(hash, b.draws, b.n, b.rows, b.cols)
		for run := range slices.Chunk(b.entries, 1<<10) {
			buffer = buffer[:0]
			for _, z := range run {
				buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(real(z)))
				buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(imag(z)))
			}
			hash.Write(buffer)
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}
