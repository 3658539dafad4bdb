package exchange

import (
	"fmt"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// A batch is the decoded matrices of H or G: draws×subcarriers×n×rows×cols entries, with each
// antenna's H and V port adjacent.
type batch struct {
	layout
	draws, subcarriers int
	entries            []complex128
}

// matrix returns matrix k of a realization and a subcarrier, all counted from 0. It shares the batch's
// memory. A batch of one realization, or of one subcarrier, stands for all of them.
func (b *batch) matrix(draw, subcarrier, k int) cmat.Matrix {
	at, size := (draw%b.draws*b.subcarriers+subcarrier%b.subcarriers)*b.n+k, b.rows*b.cols
	return cmat.Matrix{Rows: b.rows, Cols: b.cols, Data: b.entries[at*size:][:size]}
}

// matrices returns all n matrices of a realization and a subcarrier.
func (b *batch) matrices(draw, subcarrier int) []cmat.Matrix {
	all := make([]cmat.Matrix, b.n)
	for k := range all {
		all[k] = b.matrix(draw, subcarrier, k)
	}
	return all
}

// A selection maps an axis word to the distinct entries to read along it, counted from 0. All
// entries are read for a word that has no list. A word that names no axis has no effect.
type selection map[string][]int

// count returns the number of entries that pick selects along the axes with that word.
func (s *stack) count(word string, pick selection) int {
	if s.has(word) && pick[word] != nil {
		return len(pick[word])
	}
	return s.size(word)
}

// decode reads the selected matrices of a stack whose axes have their words.
// inBlocks is for an axis of ports that holds H₁ H₂ … V₁ V₂ …
func (s *stack) decode(l layout, pick selection, inBlocks bool) (batch, error) {
	b := batch{layout: l, draws: s.count(drawWord, pick), subcarriers: s.count(subcarrierWord, pick)}
	b.n = s.count(s.counter, pick)
	if err := s.checkEntries(b); err != nil {
		return b, err
	}
	b.entries = make([]complex128, b.draws*b.subcarriers*b.n*l.rows*l.cols)
	to := s.newDestination(b, pick)
	if err := s.addTo(to, false); err != nil {
		return b, err
	}
	if s.imag != nil {
		if err := s.imag.addTo(to, true); err != nil {
			return b, err
		}
	}
	if inBlocks && !s.has(antennaPolWord) {
		interleave(b.entries, l.cols, 1)
	}
	if inBlocks && s.has(rxAntennaWord) && !s.has(rxPolWord) {
		interleave(b.entries, l.rows, l.cols)
	}
	return b, nil
}

// entriesPerMatrix returns the number of stored entries that one decoded matrix is made of.
func (s *stack) entriesPerMatrix() int {
	return product(s.storedRows(), s.storedCols(), s.size(pathWord), s.size(partWord))
}

// checkEntries refuses a batch that passes the limit, before it is allocated.
func (s *stack) checkEntries(b batch) error {
	each := product(b.draws, b.n, s.entriesPerMatrix())
	switch fitting := arrayfile.MaxEntries / each; {
	case fitting == 0:
		return messagef("%v: the limit is %d entries at once; take a slice with %v", s, arrayfile.MaxEntries, s.varOption)
	case fitting < b.subcarriers:
		return messagef("%v: the limit is %d entries at once; read fewer subcarriers, at most %v", s, arrayfile.MaxEntries, optSubcarriers.is(fmt.Sprint(fitting)))
	}
	return nil
}

// A destination says where in a batch each entry of a stack goes.
type destination struct {
	entries  []complex128
	only     [][]int // for each axis, the indices to read, in rising order; nil for all
	strides  []int   // for each axis; 0 for one that is summed or has a list of its own
	lists    []listedAxes
	partAxis int  // or -1
	summed   bool // an entry has several terms
}

// listedAxes are the axes of one word, of which a selection lists the entries.
type listedAxes struct {
	strides []int       // for each axis of the stack, in the joint count of these axes
	offsets map[int]int // in the batch, of each listed entry
}

// newDestination counts the axes of one word together, the last fastest.
func (s *stack) newDestination(b batch, pick selection) destination {
	shape := s.shape()
	to := destination{
		entries: b.entries, only: make([][]int, len(shape)), strides: make([]int, len(shape)),
		partAxis: slices.Index(s.words, partWord), summed: s.has(pathWord) || s.has(partWord) || s.imag != nil,
	}
	for axis, word := range s.words {
		if word == firstWord {
			to.only[axis] = []int{0}
		}
	}
	stride := 1
	for _, word := range []string{antennaPolWord, antennaWord, userPolWord, rxPolWord, rxAntennaWord, s.counter, subcarrierWord, drawWord} {
		if word == s.counter {
			stride = b.rows * b.cols // past the row of zeros that a user without a V port has
		}
		list, step := listedAxes{make([]int, len(shape)), map[int]int{}}, 1
		for axis, size := range slices.Backward(shape) {
			if s.words[axis] != word {
				continue
			}
			if list.strides[axis] = step; pick[word] == nil {
				to.strides[axis] = step * stride
			}
			for place, entry := range pick[word] {
				to.only[axis], list.offsets[entry] = append(to.only[axis], entry/step%size), place*stride
			}
			slices.Sort(to.only[axis])
			to.only[axis], step = slices.Compact(to.only[axis]), step*size
		}
		if stride *= s.count(word, pick); len(list.offsets) > 0 {
			to.lists = append(to.lists, list)
		}
	}
	return to
}

// place returns where the entry with that index goes, and false if it is not selected.
func (to *destination) place(index []int) (at int, selected bool) {
	dot := func(strides []int) (sum int) {
		for axis, stride := range strides {
			sum += index[axis] * stride
		}
		return sum
	}
	for _, list := range to.lists {
		offset, listed := list.offsets[dot(list.strides)]
		if !listed {
			return 0, false
		}
		at += offset
	}
	return at + dot(to.strides), true
}

// addTo puts the entries of the stack, or of its imaginary parts, in their places.
func (s *stack) addTo(to destination, imaginary bool) error {
	index := make([]int, len(to.only))
parts:
	for i, part := range s.parts {
		rest := i
		for axis, size := range slices.Backward(s.outer) {
			index[axis], rest = rest%size, rest/size
			if _, listed := slices.BinarySearch(to.only[axis], index[axis]); !listed && to.only[axis] != nil {
				continue parts
			}
		}
		if part.Len() == 0 {
			continue
		}
		clear(index[len(s.outer):])
		axes, only := s.axesOf(part), make([][]int, len(part.Shape))
		for own, axis := range axes {
			if axis >= 0 {
				only[own] = to.only[axis]
			}
		}
		err := part.Each(only, func(place []int, z complex128) {
			for own, axis := range axes {
				if axis >= 0 {
					index[axis] = place[own]
				}
			}
			at, selected := to.place(index)
			if !selected {
				return
			}
			if imaginary || to.partAxis >= 0 && index[to.partAxis] == 1 {
				z = complex(0, real(z))
			}
			if to.summed {
				z += to.entries[at]
			}
			to.entries[at] = z
		})
		if err != nil {
			return fmt.Errorf("%s %w", s.partName(i), err)
		}
	}
	return nil
}

// axesOf returns the stack's axis for each axis of a part, or -1 for a singleton.
func (s *stack) axesOf(part *arrayfile.Array) []int {
	axes, next := slices.Repeat([]int{-1}, len(part.Shape)), 0
	for own, size := range part.Shape {
		if size == 1 {
			continue
		}
		if slices.Contains(s.ragged, true) {
			next = own
		}
		for s.inner[next] == 1 {
			next++
		}
		axes[own], next = len(s.outer)+next, next+1
	}
	return axes
}

// interleave turns H₁ H₂ … V₁ V₂ … into H₁ V₁ H₂ V₂ … in each run of that many ports, a port being
// width entries.
func interleave(entries []complex128, ports, width int) {
	stored := make([]complex128, ports*width)
	for run := range slices.Chunk(entries, len(stored)) {
		copy(stored, run)
		for port := range ports {
			copy(run[port*width:], stored[(port/2+port%2*(ports/2))*width:][:width])
		}
	}
}
