package exchange

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// Draws are the channels of a file that holds many realizations. They never change, and are safe
// for concurrent use.
type Draws struct {
	path, digest string
	account
	channels
}

// ReadDraws decodes every draw of a file that [ReadChannel] reads. [Options.Axes] names the axes
// that count the draws; a file without one has one draw.
func ReadDraws(path string, o Options) (*Draws, error) {
	if o.Draw != 0 {
		return nil, errors.New("--draw picks one draw, and here all are read")
	}
	return withChannels(path, o, func(file *arrayfile.Array) (*Draws, error) {
		r, err := newChannelReader(file, o)
		if err != nil {
			return nil, err
		}
		c, err := r.decode(arrayfile.All)
		if err != nil {
			return nil, err
		}
		if err := r.checkDraws(&c); err != nil {
			return nil, err
		}
		return &Draws{path, c.digest(), r.account, c}, nil
	})
}

// checkDraws tells of the blocked users, and builds one channel, so that what would fail in every
// draw fails now.
func (r *channelReader) checkDraws(c *channels) error {
	var affected []int
	for draw := range c.draws {
		if len(c.blocked(draw)) > 0 {
			affected = append(affected, draw)
		}
	}
	if len(affected) > 0 && r.SkipBlocked {
		r.notes = append(r.notes, fmt.Sprintf("Users without any path are left out of %s.", numbered("draw", affected)))
	} else if len(affected) > 0 {
		r.warnf("There are users without any path in %s. --skip-blocked leaves them out.", numbered("draw", affected))
	}
	sample := 0
	for sample < c.draws-1 && len(c.blocked(sample)) == c.h.n && c.h.n > 0 {
		sample++
	}
	_, err := c.channel(sample)
	return withWarnings(err, r.warnings)
}

// Len returns the number of draws.
func (d *Draws) Len() int {
	if d == nil {
		return 0
	}
	return d.draws
}

// Channel returns draw n, counted from 1. All draws have the same sizes, but for the users that
// [Options.SkipBlocked] leaves out.
func (d *Draws) Channel(n int) (*isac.Channel, error) {
	if d.Len() == 0 {
		return nil, errors.New("there are no draws: they come from ReadDraws")
	}
	if n < 1 || n > d.draws {
		return nil, fmt.Errorf("%s has no draw %d: its draws are 1 to %d", d.path, n, d.draws)
	}
	c, err := d.channel(n - 1)
	if err != nil {
		return nil, fmt.Errorf("%s: draw %d: %w", d.path, n, err)
	}
	return c, nil
}

func (d *Draws) orZero() *Draws {
	if d == nil {
		return &Draws{}
	}
	return d
}

// Digest returns a SHA-256 hash, in hexadecimal, of every draw's channel. It follows the numbers
// and their reading, and not the file's name, date or format.
func (d *Draws) Digest() string { return d.orZero().digest }

// Path returns the file's name, as it was given.
func (d *Draws) Path() string { return d.orZero().path }

// String says which variables were read and how, one a line.
func (d *Draws) String() string { return strings.Join(d.orZero().understood, "\n") }

// Notes says where the format chose among readings, and what was left out.
func (d *Draws) Notes() []string { return slices.Clone(d.orZero().notes) }

// Warnings says where the reading is doubtful.
func (d *Draws) Warnings() []string { return slices.Clone(d.orZero().warnings) }

// channels are decoded draws, counted from 0.
type channels struct {
	h, g           batch
	draws, targets int
	skipBlocked    bool
}

// blocked returns the users whose channel is zero.
func (c *channels) blocked(draw int) (users []int) {
	for k, h := range c.h.matrices(draw) {
		if isZero(h) {
			users = append(users, k)
		}
	}
	return users
}

func isZero(m cmat.Matrix) bool {
	return !slices.ContainsFunc(m.Data, func(z complex128) bool { return z != 0 })
}

func (c *channels) channel(draw int) (*isac.Channel, error) {
	H := c.h.matrices(draw)
	if c.skipBlocked {
		if H = slices.DeleteFunc(H, isZero); len(H) == 0 && c.targets == 0 {
			return nil, errors.New("every user's channel is zero: there is nothing to serve")
		}
	}
	if c.h.n > 0 && !c.h.polarized() {
		return isac.NewUnpolarizedChannel(cmat.Matrix{Rows: len(H), Cols: c.h.cols, Data: joined(H)})
	}
	return isac.NewChannel(H, c.g.matrices(draw), c.targets)
}

// digest is part of the keys of stored trials: what it hashes must not change.
func (c *channels) digest() string {
	hash := sha256.New()
	fmt.Fprintln(hash, c.draws, c.targets, c.skipBlocked)
	var buffer []byte
	for _, b := range []batch{c.h, c.g} {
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

// numbered returns "user 3" or "users 3, 5", for indices from 0.
func numbered(noun string, indices []int) string {
	const most = 40
	var numbers []string
	for _, index := range indices[:min(len(indices), most)] {
		numbers = append(numbers, fmt.Sprint(index+1))
	}
	if len(indices) > 1 {
		noun += "s"
	}
	list := noun + " " + strings.Join(numbers, ", ")
	if len(indices) > most {
		list += fmt.Sprintf(" and %d more", len(indices)-most)
	}
	return list
}
