package arrayfile

import (
	"iter"
	"slices"
)

// A span picks n elements of an axis, counted from 0: those of the list, or else evenly spaced ones.
type span struct {
	first, step, n int
	list           []int
}

func whole(size int) span       { return span{step: 1, n: size} }
func single(index int) span     { return span{first: index, step: 1, n: 1} }
func listed(indices []int) span { return span{n: len(indices), list: indices} }

func (s span) at(i int) int {
	if s.list != nil {
		return s.list[i]
	}
	return s.first + i*s.step
}

func (s span) indices() []int {
	indices := make([]int, s.n)
	for i := range indices {
		indices[i] = s.at(i)
	}
	return indices
}

// within returns what s picks among the elements that outer picks.
func (s span) within(outer span) span {
	if s.list == nil && outer.list == nil {
		return span{first: outer.at(s.first), step: s.step * outer.step, n: s.n}
	}
	indices := s.indices()
	for i, index := range indices {
		indices[i] = outer.at(index)
	}
	return listed(indices)
}

// A storedAxis is an axis of the array in the file, and what is picked of it.
type storedAxis struct {
	span
	stride int
}

// added stands in Array.shown for an axis that a slice added after the last one.
const added = -1

// setStrides makes a the whole of a stored array of its shape.
func (a *Array) setStrides(columnMajor bool) {
	a.columnMajor, a.stored, a.shown = columnMajor, make([]storedAxis, len(a.Shape)), whole(len(a.Shape)).indices()
	for axis, size := range a.Shape {
		if a.stored[axis] = (storedAxis{whole(size), count(a.Shape[axis+1:])}); columnMajor {
			a.stored[axis].stride = count(a.Shape[:axis])
		}
	}
}

// view returns the elements that the spans pick, one span an axis.
func (a *Array) view(spans []span) *Array {
	part := *a
	part.Shape, part.shown, part.stored = make([]int, len(spans)), slices.Repeat([]int{added}, len(spans)), slices.Clone(a.stored)
	copy(part.shown, a.shown)
	for axis, s := range spans {
		if part.Shape[axis] = s.n; part.shown[axis] != added {
			stored := &part.stored[part.shown[axis]]
			stored.span = s.within(stored.span)
		}
	}
	return &part
}

// keepAxes leaves a view with those axes, in that order. The others must have one element.
func (a *Array) keepAxes(axes []int) {
	shape, shown := make([]int, len(axes)), make([]int, len(axes))
	for i, axis := range axes {
		shape[i], shown[i] = a.Shape[axis], a.shown[axis]
	}
	a.Shape, a.shown = shape, shown
}

// origin returns the first element's place in storage.
func (a *Array) origin() (at int) {
	for _, axis := range a.stored {
		at += axis.at(0) * axis.stride
	}
	return at
}

// positions yields each element's index and place in storage, the last axis running fastest.
func (a *Array) positions() iter.Seq2[[]int, int] {
	return func(yield func([]int, int) bool) {
		index, at := make([]int, len(a.Shape)), a.origin()
		for range a.Len() {
			if !yield(index, at) {
				return
			}
			for axis := len(index) - 1; axis >= 0; axis-- {
				from := index[axis]
				if index[axis]++; index[axis] == a.Shape[axis] {
					index[axis] = 0
				}
				if a.shown[axis] != added {
					stored := &a.stored[a.shown[axis]]
					at += (stored.at(index[axis]) - stored.at(from)) * stored.stride
				}
				if index[axis] > 0 {
					break
				}
			}
		}
	}
}

// A fetcher reads, from an array that stays in its file, the block with these ascending indices on
// each stored axis. The block is in the order of the stored array.
type fetcher func(indices [][]int) (re, im numbers, err error)

// fetched returns a with the entries that it picks in memory.
func (a *Array) fetched() (_ *Array, err error) {
	if a.fetch == nil || a.Len() == 0 {
		return a, nil
	}
	block, indices, spans := &Array{}, make([][]int, len(a.stored)), make([]span, len(a.stored))
	for axis, s := range a.stored {
		if indices[axis], spans[axis] = s.indices(), whole(s.n); s.list != nil || s.step < 0 {
			slices.Sort(indices[axis])
			indices[axis], spans[axis] = slices.Compact(indices[axis]), listed(s.indices())
			for i, index := range spans[axis].list {
				spans[axis].list[i], _ = slices.BinarySearch(indices[axis], index)
			}
		}
		block.Shape = append(block.Shape, len(indices[axis]))
	}
	block.setStrides(a.columnMajor)
	block = block.view(spans)
	block.Shape, block.shown = a.Shape, a.shown
	block.re, block.im, err = a.fetch(indices)
	return block, err
}
