package exchange

import (
	"cmp"
	"errors"
	"iter"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/arrayfile"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// fileSubcarriers returns the length of the axis subcarrier, or 0 if there is none.
func (r *channelReader) fileSubcarriers() int {
	if !r.h.has(subcarrierWord) && !r.g.has(subcarrierWord) {
		return 0
	}
	return r.size(subcarrierWord)
}

// chooseSubcarriers returns the file's subcarriers to read, or nil if it has no such axis.
func (r *channelReader) chooseSubcarriers() ([]int, error) {
	const longestAxis = 1 << 22
	all, s := r.fileSubcarriers(), r.stacks()[0]
	count := cmp.Or(r.Subcarriers, all)
	switch setting, _ := catalog.Find(subcarriersVariable); {
	case all == 0 && count > 1:
		return nil, messagef("%v is %d, but no axis counts subcarriers: %v. %v", optSubcarriers, count, s, s.howToName())
	case all == 0:
		return nil, nil
	case count > all:
		return nil, messagef("%v is %d, but the file has %s", optSubcarriers, count, counted(all, "subcarrier"))
	case all > longestAxis:
		return nil, messagef("the file has %d subcarriers, and the limit is %d: take a slice with %v", all, longestAxis, s.varOption)
	case setting.Check(float64(count)) != nil:
		return nil, messagef("%d subcarriers are too many for one problem: read fewer with %v", count, optSubcarriers)
	}
	return evenlySpaced(count, all), nil
}

// warnOfEmptySubcarriers names those of the file's subcarriers on which H is zero. A resource grid
// has such subcarriers in its guard bands and at its centre.
func (r *channelReader) warnOfEmptySubcarriers(d *decoded, draw int, subcarriers []int) {
	var empty []int
	for s, inFile := range subcarriers {
		if d.isEmpty(draw, s) {
			empty = append(empty, inFile)
		}
	}
	if len(empty) > 0 && len(empty) < len(subcarriers) {
		r.warn(WarnBlockedUsers, messagef("Every user's channel is zero on %s, which makes the mean SINR in dB meaningless. Leave out unused subcarriers with a slice in %v.",
			numbered("subcarrier", empty), optVar))
	}
}

// OtherSubcarriers yields the channel of each subcarrier of the file that is not in f.Channel, in the
// order of the file, for the same realization and users. Pass each to
// [isac.Result.ScorePolarizationsOn] to score a design on subcarriers that it was not designed on.
//
// It reads the file again, a few subcarriers at a time. It leaves out a subcarrier on which every
// user's channel is zero, such as one in a guard band. After an error it yields nothing more.
func (f *ChannelFile) OtherSubcarriers() iter.Seq2[*isac.Channel, error] {
	return func(yield func(*isac.Channel, error) bool) {
		if f == nil {
			return
		}
		remaining := slices.DeleteFunc(indices(f.FileSubcarriers), func(s int) bool {
			_, read := slices.BinarySearch(f.Subcarriers, s)
			return read
		})
		for len(remaining) > 0 { // the limits count all that is read while the file is open
			var err error
			remaining, err = withChannels(f.path, f.options, func(r *channelReader) ([]int, error) {
				return f.yieldSubcarriers(r, remaining, yield)
			})
			if err != nil {
				yield(nil, err)
				return
			}
		}
	}
}

// yieldSubcarriers reads subcarriers until it has decoded half the limit of entries, and returns the rest.
func (f *ChannelFile) yieldSubcarriers(r *channelReader, remaining []int, yield func(*isac.Channel, error) bool) ([]int, error) {
	const entriesAtOnce = 1 << 18 // 4 MiB
	if r.fileSubcarriers() != f.FileSubcarriers || r.size(drawWord) != f.Draws || slices.ContainsFunc(f.users, func(k int) bool { return k >= r.userLayout.n }) {
		return nil, errors.New("the file has changed since it was read")
	}
	if !r.g.has(subcarrierWord) {
		r.g = nil // every subcarrier shares the G of f.Channel
	}
	pick, entriesEach := selection{drawWord: {f.Draw - 1}, userWord: f.users}, 0
	for _, s := range r.stacks() {
		entriesEach += product(s.count(s.counter, pick), s.entriesPerMatrix())
	}
	for total := 0; len(remaining) > 0 && total < arrayfile.MaxEntries/2; {
		n := min(len(remaining), max(1, entriesAtOnce/entriesEach))
		pick[subcarrierWord], remaining, total = remaining[:n], remaining[n:], total+n*entriesEach
		d, err := r.decode(pick)
		if err != nil {
			return nil, err
		}
		for s := range n {
			if d.isEmpty(0, s) {
				continue
			}
			c, err := d.subcarrier(0, s, indices(len(f.users)), f.Channel.Subcarrier(0))
			if err != nil || !yield(c, nil) {
				return nil, err
			}
		}
	}
	return remaining, nil
}
