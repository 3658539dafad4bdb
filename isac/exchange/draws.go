package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"example.com/polarisac/isac"
)

// Draws holds the channels of a file with many realizations, for a sweep. It never changes, and is
// safe for concurrent use.
type Draws struct {
	path, digest, description string
	defaultUsers              int // Options.Users
	fileSubcarriers           int // 0 without an axis subcarrier
	remarks
	decoded
}

// ReadDraws decodes every realization of a file that [ReadChannel] reads. [Options.Axes] names the
// axes that count the realizations; a file without such an axis has one realization. A pool of users
// is read whole.
func ReadDraws(path string, o Options) (*Draws, error) {
	if o.Draw != 0 {
		return nil, messagef("%v selects one realization, but here all realizations are read", optDraw)
	}
	return withChannels(path, o, func(r *channelReader) (*Draws, error) {
		subcarriers, err := r.chooseSubcarriers()
		if err != nil {
			return nil, err
		}
		pick := selection{subcarrierWord: subcarriers}
		d := &Draws{path: path, description: r.describe(pick), defaultUsers: o.Users, fileSubcarriers: r.fileSubcarriers()}
		if d.decoded, err = r.decode(pick); err != nil {
			return nil, err
		}
		if d.pool {
			d.description += "\nEach realization takes its users from this pool."
		}
		if err := r.checkDraws(d, subcarriers); err != nil {
			return nil, err
		}
		d.digest, d.remarks = d.decoded.digest(), r.remarks
		return d, nil
	})
}

// checkDraws reports the blocked users. It also builds one channel, so that an error that every
// realization would give appears now.
func (r *channelReader) checkDraws(d *Draws, fileSubcarriers []int) error {
	var affected []int
	sample := -1
	for draw := range d.draws {
		reached, blocked := d.splitBlocked(draw, indices(d.h.n), indices(d.subcarriers))
		if blocked != nil {
			affected = append(affected, draw)
		}
		if sample < 0 && reached != nil {
			sample = draw
		}
	}
	sample = max(sample, 0)
	where := numbered("realization", affected)
	if d.pool {
		where = "the pool"
	}
	if affected != nil && r.SkipBlocked {
		r.notef("Users without any path are left out of %s.", where)
	} else if affected != nil {
		r.warn(WarnBlockedUsers, messagef("There are users without any path in %s. %v leaves them out.", where, optSkipBlocked))
	}
	r.warnOfEmptySubcarriers(&d.decoded, sample, fileSubcarriers)
	_, err := d.realization(sample, uint64(sample+1), cmp.Or(r.Users, 1), indices(d.subcarriers))
	return r.withWarnings(err)
}

// Len returns the number of realizations in the file.
func (d *Draws) Len() int { return d.orZero().draws }

// PoolSize returns the number of candidate users on the axis pool, or 0 if there is no such axis.
func (d *Draws) PoolSize() int {
	if !d.orZero().pool {
		return 0
	}
	return d.h.n
}

// Subcarriers returns the number of subcarriers that were read, or 0 if there is no axis subcarrier.
func (d *Draws) Subcarriers() int { return min(d.orZero().fileSubcarriers, d.orZero().subcarriers) }

// Channel returns realization n, counted from 1, with all subcarriers that were read. From a pool it
// takes [Options.Users] users. All realizations have the same sizes, except for the users that
// [Options.SkipBlocked] leaves out.
func (d *Draws) Channel(n int) (*isac.Channel, error) {
	return d.Realization(n, d.orZero().defaultUsers, 0)
}

// Realization returns the channel of Monte Carlo trial n, counted from 1, with a chosen number of
// users and subcarriers. It equals what [ReadChannel] reads if [Options.Draw] and [Options.Seed] are n.
// A file with a pool and no axis draw gives a channel for every n ≥ 1.
//
// users has no effect without a pool; 0 gives the default of [Options.Users]. subcarriers is 0 for
// all that were read. It can be smaller than that only if all subcarriers of the file were read.
func (d *Draws) Realization(n, users, subcarriers int) (*isac.Channel, error) {
	if d.Len() == 0 {
		return nil, errors.New("there are no realizations: a Draws must come from ReadDraws")
	}
	subcarriers = cmp.Or(subcarriers, d.subcarriers)
	switch {
	case n < 1 || n > d.draws && (!d.pool || d.draws != 1):
		return nil, fmt.Errorf("%s has no realization %d: its realizations are 1 to %d", d.path, n, d.draws)
	case subcarriers < 0 || subcarriers > d.subcarriers:
		return nil, fmt.Errorf("%s: %d subcarriers are asked for, but there are %d", d.path, subcarriers, d.subcarriers)
	case subcarriers < d.subcarriers && d.subcarriers < d.fileSubcarriers:
		return nil, messagef("%s: to vary the number of subcarriers, read the file without %v", d.path, optSubcarriers)
	}
	c, err := d.realization(n-1, uint64(n), users, evenlySpaced(subcarriers, d.subcarriers))
	if err != nil {
		return nil, messagef("%s: realization %d: %w", d.path, n, err)
	}
	return c, nil
}

func (d *Draws) realization(draw int, seed uint64, count int, subcarriers []int) (_ *isac.Channel, err error) {
	filter := func(users []int) ([]int, error) {
		if d.skipBlocked {
			users, _ = d.splitBlocked(draw, users, subcarriers)
		}
		return users, nil
	}
	var users []int
	if d.pool {
		users, err = takeFromPool(d.h.n, count, seed, filter)
	} else {
		users, err = filter(indices(d.h.n))
	}
	if err != nil {
		return nil, err
	}
	return d.channel(draw, users, subcarriers)
}

func (d *Draws) orZero() *Draws {
	if d == nil {
		return &Draws{}
	}
	return d
}

// Digest returns a SHA-256 hash, in hexadecimal, of all channels that were read. It depends on the
// numbers and on how they are read, but not on the file's name, date or format.
func (d *Draws) Digest() string { return d.orZero().digest }

// Path returns the file's name, as it was given.
func (d *Draws) Path() string { return d.orZero().path }

// String says which variables were read and how, one a line.
func (d *Draws) String() string { return d.orZero().description }

// Notes says which reading was chosen where several fit, and what was left out.
func (d *Draws) Notes() []string { return slices.Clone(d.orZero().notes) }

// Diagnose says where the reading may be wrong, and which users have no path.
func (d *Draws) Diagnose() isac.Warnings { return slices.Clone(d.orZero().warnings) }

// Warnings returns the texts of [Draws.Diagnose].
func (d *Draws) Warnings() []string { return d.Diagnose().Texts() }
