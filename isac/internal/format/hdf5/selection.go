package hdf5

import (
	"cmp"
	"fmt"
	"slices"
)

// An axis holds the indices selected along it, ranked so that the file is read forwards.
type axis struct {
	count  int
	picks  []pick // by rising index; nil if all are selected
	stride int    // of the result, in bytes
}

// A pick is an index in the dataset, and its place in the selection.
type pick struct{ index, place int }

func newAxis(length int, indices []int) (axis, error) {
	if indices == nil {
		return axis{count: length}, nil
	}
	a := axis{count: len(indices), picks: make([]pick, len(indices))}
	for place, index := range indices {
		if index < 0 || index >= length {
			return a, fmt.Errorf("index %d is outside 0 to %d", index, length-1)
		}
		a.picks[place] = pick{index, place}
	}
	slices.SortFunc(a.picks, func(p, q pick) int { return cmp.Compare(p.index, q.index) })
	return a, nil
}

// pick returns the selected index of that rank.
func (a *axis) pick(rank int) pick {
	if a.picks == nil {
		return pick{rank, rank}
	}
	return a.picks[rank]
}

// below returns how many of the selected indices are less than index.
func (a *axis) below(index int) int {
	if a.picks == nil {
		return min(index, a.count)
	}
	rank, _ := slices.BinarySearchFunc(a.picks, index, func(p pick, index int) int { return cmp.Compare(p.index, index) })
	return rank
}

// meets reports whether an index from low up to, but without, high is selected.
func (a *axis) meets(low, high int) bool { return a.below(low) < a.below(high) }

// A block is a box of a dataset's elements that are stored together, the last axis running fastest:
// a chunk, or the whole.
type block struct {
	origin, shape []int
	// read fills its destination from an offset in the block, in bytes.
	read func(destination []byte, offset int) error
}

// gather copies the selected elements of a block, each of size bytes, to their places in result.
func (b block) gather(result []byte, axes []axis, size int) error {
	// Last axes that are whole in both the block and the result are copied in one run.
	n, run := len(axes), size
	for ; n > 0 && axes[n-1].picks == nil && axes[n-1].count == b.shape[n-1] && b.origin[n-1] == 0; n-- {
		run *= b.shape[n-1]
	}
	var walk func(k, from, to int) error // from counts runs, to counts bytes
	walk = func(k, from, to int) error {
		if k == n {
			return b.read(result[to:to+run], from*run)
		}
		a, origin := &axes[k], b.origin[k]
		from *= b.shape[k]
		first, end := a.below(origin), a.below(origin+b.shape[k])
		if k == n-1 && a.picks == nil {
			return b.read(result[to+first*run:to+end*run], from*run)
		}
		for rank := first; rank < end; rank++ {
			p := a.pick(rank)
			if err := walk(k+1, from+p.index-origin, to+p.place*a.stride); err != nil {
				return err
			}
		}
		return nil
	}
	return walk(0, 0, 0)
}
