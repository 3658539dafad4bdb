package exchange

import (
	"os"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// ChannelFile is a channel, with a record of how its file was read.
type ChannelFile struct {
	Channel  *isac.Channel
	Notes    []string // which reading was chosen where several fit, and what was left unused
	Warnings []string // the texts of [ChannelFile.Diagnose]

	Axes, EchoAxes string // the [Options] that give this reading; "" without H or G
	Draw, Draws    int    // the realization that was read, counted from 1, and how many the file has
	Skipped        []int  // the file's users that [Options.SkipBlocked] left out, counted from 0

	PoolUsers []int // the candidates taken from an axis pool, counted from 0, in the order of the users
	PoolSize  int   // the number of candidates; 0 without an axis pool

	Subcarriers     []int // the file's subcarriers that were read, counted from 0; nil without such an axis
	FileSubcarriers int   // the number of subcarriers in the file; 0 without such an axis

	path, description string
	options           Options
	users             []int // the file's users in Channel, counted from 0
	warnings          isac.Warnings
}

// String says which variables were read and how, one a line, and then the options that give the same
// reading.
func (f *ChannelFile) String() string {
	if f == nil {
		return ""
	}
	return f.description
}

// Diagnose says where the reading may be wrong, and which users have no path.
func (f *ChannelFile) Diagnose() isac.Warnings {
	if f == nil {
		return nil
	}
	return slices.Clone(f.warnings)
}

// ReadChannel reads a MAT, HDF5, NPY, NPZ or text file that holds
//
//	H  K×2×2M_tx, the users' channels (8)
//	G  (T+C)×2M_rx×2M_tx, the echo channels (11), targets first; without G there is no sensing
//	T  the number of targets
//
// An unpolarized channel has a plain K×M_tx matrix H, and G is then (T+C)×M_rx×M_tx.
//
// The last axis or a cell may also count the users or scatterers, and axes of length 1 are ignored.
// If more than one reading fits, the error lists the readings with the option that selects each.
// For any other layout, [Options.Axes] says what each axis holds.
func ReadChannel(path string, o Options) (*ChannelFile, error) {
	return withChannels(path, o, func(r *channelReader) (*ChannelFile, error) {
		f, err := r.readChannel()
		if err == nil {
			f.path, f.options = path, o
		}
		return f, err
	})
}

// withChannels calls read while a file of channels is open.
func withChannels[T any](path string, o Options, read func(*channelReader) (T, error)) (value T, err error) {
	if err := o.Validate(); err != nil {
		return value, err
	}
	const largestScene = 1 << 18 // bytes; a larger file is not tested
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() < largestScene {
		if _, err := ReadScene(path); err == nil { // its numbers could be mistaken for a matrix
			return value, messagef("%s: this is not a MAT, NPY or NPZ file, but the path parameters of a scene: read it with %v", path, funcReadScene)
		}
	}
	return withArrays(path, func(file *arrayfile.Array) (value T, _ error) {
		r, err := newChannelReader(file, o)
		if err != nil {
			return value, err
		}
		return read(r)
	})
}

func (r *channelReader) readChannel() (*ChannelFile, error) {
	f := &ChannelFile{Axes: r.h.axes(), EchoAxes: r.g.axes(), Draw: max(1, r.Draw), Draws: r.size(drawWord), FileSubcarriers: r.fileSubcarriers()}
	switch s := r.stacks()[0]; {
	case f.Draw > 1 && f.Draws == 1:
		return nil, messagef("%v is %d, but no axis counts realizations: %v. %v", optDraw, f.Draw, s, s.howToName())
	case f.Draw > f.Draws:
		return nil, messagef("%v is %d, but the realizations are 1 to %d", optDraw, f.Draw, f.Draws)
	}
	var err error
	if f.Subcarriers, err = r.chooseSubcarriers(); err != nil {
		return nil, err
	}
	pick := selection{drawWord: {f.Draw - 1}, subcarrierWord: f.Subcarriers}
	if f.description = r.describe(pick); r.h.isPool() {
		if f.PoolUsers, err = r.choosePoolUsers(pick); err != nil {
			return nil, err
		}
		f.PoolSize, pick[userWord] = r.userLayout.n, f.PoolUsers
		f.description += "\nTaken from this pool of users: " + numbered("candidate", f.PoolUsers)
	}
	d, err := r.decode(pick)
	if err != nil {
		return nil, err
	}
	users, subcarriers := indices(d.h.n), indices(d.subcarriers)
	reached, blocked := d.splitBlocked(0, users, subcarriers)
	if r.SkipBlocked {
		users, f.Skipped = reached, blocked
	}
	if f.Channel, err = d.channel(0, users, subcarriers); err != nil {
		return nil, r.withWarnings(err)
	}
	if f.users = users; f.PoolUsers != nil {
		f.users = slices.Clone(f.PoolUsers)
	}
	if f.Skipped != nil {
		f.description += "\nLeft out, without any path: " + numbered("user", blocked) + ". The remaining users are numbered from 1."
	} else if blocked != nil {
		r.warn(WarnBlockedUsers, messagef("There is no path to %s. %v leaves out such users.", numbered("user", blocked), optSkipBlocked))
	}
	r.warnOfEmptySubcarriers(&d, 0, f.Subcarriers)
	f.Notes, f.Warnings, f.warnings = r.notes, r.warnings.Texts(), r.warnings
	return f, nil
}

// choosePoolUsers reads only as many candidates as it takes to find enough with a path.
func (r *channelReader) choosePoolUsers(pick selection) ([]int, error) {
	return takeFromPool(r.userLayout.n, r.Users, r.Seed, func(candidates []int) (kept []int, err error) {
		if !r.SkipBlocked {
			return candidates, nil
		}
		var d decoded
		d.h, err = r.h.decode(r.userLayout, selection{drawWord: pick[drawWord], subcarrierWord: pick[subcarrierWord], userWord: candidates}, false)
		if err != nil {
			return nil, err
		}
		for k, candidate := range candidates {
			if !d.isBlocked(0, k, indices(d.h.subcarriers)) {
				kept = append(kept, candidate)
			}
		}
		return kept, nil
	})
}
