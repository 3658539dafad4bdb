package exchange

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// ChannelFile is a channel, and what was understood of the file that it came from.
type ChannelFile struct {
	Channel  *isac.Channel
	Notes    []string // where the format chose among readings, and what was left unused
	Warnings []string // where the reading is doubtful

	Axes, EchoAxes string // the [Options] that equal the reading; "" without H or G
	Draw, Draws    int    // the draw that was read, counted from 1, and how many the file has
	Skipped        []int  // the file's users that [Options.SkipBlocked] left out, counted from 0

	understood []string
}

// String says which variables were read and how, one a line, and then the flags that say the same.
func (f *ChannelFile) String() string {
	if f == nil {
		return ""
	}
	return strings.Join(f.understood, "\n")
}

// ReadChannel reads a MAT, HDF5, NPY, NPZ or text file that holds
//
//	H  K×2×2M_tx, the users' channels (8); or a plain K×M matrix, which is unpolarized
//	G  (T+C)×2M_rx×2M_tx, the echo channels (11), targets first; without it, communication only
//	T  the number of targets
//
// The users or scatterers may also be counted by the last axis or by a cell, and singleton axes
// are ignored. Where that leaves more than one reading, the error lists them with the option that
// selects each. For any other layout, [Options.Axes] says what each axis holds.
func ReadChannel(path string, o Options) (*ChannelFile, error) {
	return withChannels(path, o, func(file *arrayfile.Array) (*ChannelFile, error) { return readChannel(file, o) })
}

// withChannels is withArrays for a file of channels.
func withChannels[T any](path string, o Options, read func(file *arrayfile.Array) (T, error)) (value T, err error) {
	if err := o.Validate(); err != nil {
		return value, err
	}
	const largestScene = 1 << 18 // bytes, that are worth the test
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && info.Size() < largestScene {
		if _, err := ReadScene(path); err == nil { // its numbers could pass for a matrix
			return value, fmt.Errorf("%s: this is not a MAT, NPY or NPZ file, but a scene: give it with --scene", path)
		}
	}
	return withArrays(path, read)
}

func readChannel(file *arrayfile.Array, o Options) (*ChannelFile, error) {
	r, err := newChannelReader(file, o)
	if err != nil {
		return nil, err
	}
	f := &ChannelFile{Axes: r.h.axes(), EchoAxes: r.g.axes(), Draw: max(1, o.Draw), Draws: r.draws()}
	switch {
	case f.Draw > 1 && f.Draws == 1:
		return nil, fmt.Errorf("--draw is %d, but no axis counts draws: %v. %s", f.Draw, r.stacks()[0], r.stacks()[0].howToName())
	case f.Draw > f.Draws:
		return nil, fmt.Errorf("--draw is %d, but the draws are 1 to %d", f.Draw, f.Draws)
	}
	c, err := r.decode(f.Draw - 1)
	if err != nil {
		return nil, err
	}
	if f.Channel, err = c.channel(0); err != nil {
		return nil, withWarnings(err, r.warnings)
	}
	if blocked := c.blocked(0); len(blocked) > 0 && o.SkipBlocked {
		f.Skipped = blocked
		r.understood = append(r.understood, fmt.Sprintf("Left out, without any path: %s. The rest are numbered 1 to %d.", numbered("user", blocked), f.Channel.Users()))
	} else if len(blocked) > 0 {
		r.warnf("There is no path to %s. --skip-blocked leaves out such users.", numbered("user", blocked))
	}
	f.Notes, f.Warnings, f.understood = r.notes, r.warnings, r.understood
	return f, nil
}

// withWarnings adds to an error the doubts that may explain it.
func withWarnings(err error, warnings []string) error {
	if err == nil || len(warnings) == 0 {
		return err
	}
	return fmt.Errorf("%w\n%s", err, strings.Join(warnings, "\n"))
}

// joined returns the entries of the matrices, one after the other.
func joined(all []cmat.Matrix) []complex128 {
	parts := make([][]complex128, len(all))
	for i, m := range all {
		parts[i] = m.Data
	}
	return slices.Concat(parts...)
}
