package exchange

import (
	"fmt"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/format/arrayfile"
)

// A batch is the decoded matrices of H or G: draws×n×rows×cols entries, with each antenna's H and V
// port adjacent.
type batch struct {
	layout
	draws   int
	entries []complex128
}

// matrices returns those of a draw, counted from 0. They share the batch's memory. A batch of one
// draw serves for every draw.
func (b *batch) matrices(draw int) []cmat.Matrix {
	all, size := make([]cmat.Matrix, b.n), b.rows*b.cols
	for k := range all {
		all[k] = cmat.Matrix{Rows: b.rows, Cols: b.cols, Data: b.entries[(draw%b.draws*b.n+k)*size:][:size]}
	}
	return all
}

// decode reads one draw, counted from 0, or arrayfile.All of them. The axes have their words.
// inBlocks is for an axis of ports that holds H₁ H₂ … V₁ V₂ …
func (s *stack) decode(l layout, draw int, inBlocks bool) (batch, error) {
	shape := s.shape()
	b := batch{layout: l, draws: s.size(drawWord)}
	only := slices.Repeat([]int{arrayfile.All}, len(shape))
	for axis, size := range slices.Backward(shape) {
		if s.words[axis] == firstWord {
			only[axis] = 0
		} else if s.words[axis] == drawWord && draw != arrayfile.All {
			only[axis], draw, b.draws = draw%size, draw/size, 1
		}
	}
	if (&arrayfile.Array{Shape: []int{b.draws, l.n, s.storedRows(), l.cols, s.size(pathWord), s.size(partWord)}}).Len() > arrayfile.MaxEntries {
		return b, fmt.Errorf("%v: the limit is %d entries at once; take a slice with %s", s, arrayfile.MaxEntries, s.varFlag)
	}
	b.entries = make([]complex128, b.draws*l.n*l.rows*l.cols)
	to := target{b.entries, s.strides(l, only), only, slices.Index(s.words, partWord), s.has(pathWord) || s.has(partWord) || s.imag != nil}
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

// strides returns how far in a batch a step along each axis leads: nowhere, for one that is summed
// or fixed. Axes of one name are counted together, the last fastest.
func (s *stack) strides(l layout, only []int) []int {
	shape, stride := s.shape(), 1
	strides := make([]int, len(shape))
	for _, word := range []string{antennaPolWord, antennaWord, userPolWord, rxPolWord, rxAntennaWord, s.counter, drawWord} {
		if word == s.counter {
			stride = l.rows * l.cols // past the row of zeros that a user without a V port has
		}
		for axis, size := range slices.Backward(shape) {
			if s.words[axis] == word && only[axis] == arrayfile.All {
				strides[axis], stride = stride, stride*size
			}
		}
	}
	return strides
}

// A target is where a stack's entries go.
type target struct {
	entries       []complex128
	strides, only []int // for each axis
	partAxis      int   // or -1
	summed        bool  // an entry has several terms
}

// addTo puts the entries of the stack, or of its imaginary parts, in their places.
func (s *stack) addTo(to target, imaginary bool) error {
	index := make([]int, len(to.only))
parts:
	for i, part := range s.parts {
		rest := i
		for axis, size := range slices.Backward(s.outer) {
			if index[axis], rest = rest%size, rest/size; to.only[axis] != arrayfile.All && to.only[axis] != index[axis] {
				continue parts
			}
		}
		if part.Len() == 0 {
			continue
		}
		clear(index[len(s.outer):])
		axes, only := s.axesOf(part), make([]int, len(part.Shape))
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
			at := 0
			for axis, stride := range to.strides {
				at += index[axis] * stride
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
