// Package arrayfile reads and writes the arrays of MAT (versions 4 to 7), NPY and NPZ files.
//
// A variable is loaded when it is asked for, and its numbers are decoded after slicing, so one
// realization can be taken from a large file. No declared size is allocated before it has been held
// against the limits and the size of the file.
package arrayfile

import (
	"fmt"
	"iter"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"
)

// Limits on what is read.
const (
	MaxBytes   = 1 << 30 // of the variables loaded from one file, uncompressed
	MaxEntries = 1 << 25 // decoded at once: 512 MiB
	maxArrays  = 1 << 18 // variables, cell elements and struct fields of one file
	maxDepth   = 32      // of nested cells and structs
	maxAxes    = 32
	maxText    = 1 << 20 // bytes
)

// Kind says what an Array holds.
type Kind int

// The kinds of array.
const (
	Unsupported Kind = iota // such as a sparse matrix or a pickle
	Numeric
	Text
	Cell
	Struct
)

// Array is a variable or a part of one. A file is a Struct of its variables.
type Array struct {
	Kind   Kind
	Class  string // in the file's own words, such as "complex single"
	Shape  []int
	Text   string   // of a Text; for an Unsupported, what to do about it
	Fields []string // of a Struct

	offset  int
	strides []int
	re, im  numbers
	items   []*Array     // of a Cell; of a Struct, len(Fields) for each element
	pending func() error // loads a variable of which only the heading was read
}

// Len returns the number of elements.
func (a *Array) Len() int { return count(a.Shape) }

// count saturates above any limit.
func count(shape []int) int {
	n := 1.0
	for _, size := range shape {
		n = min(n*float64(size), math.MaxInt32)
	}
	return int(n)
}

// Dimensions writes a shape as 2×64×8.
func Dimensions(shape []int) string {
	sizes := make([]string, len(shape))
	for i, size := range shape {
		sizes[i] = strconv.Itoa(size)
	}
	return strings.Join(sizes, "×")
}

// String returns the shape and the class.
func (a *Array) String() string { return strings.TrimSpace(Dimensions(a.Shape) + " " + a.Class) }

func (a *Array) setStrides(columnMajor bool) {
	a.strides = make([]int, len(a.Shape))
	for axis := range a.Shape {
		if a.strides[axis] = count(a.Shape[axis+1:]); columnMajor {
			a.strides[axis] = count(a.Shape[:axis])
		}
	}
}

// positions yields each element's index and place in storage, the last axis running fastest.
func (a *Array) positions() iter.Seq2[[]int, int] {
	return func(yield func([]int, int) bool) {
		index, at := make([]int, len(a.Shape)), a.offset
		for range a.Len() {
			if !yield(index, at) {
				return
			}
			for axis := len(index) - 1; axis >= 0; axis-- {
				at += a.strides[axis]
				if index[axis]++; index[axis] < a.Shape[axis] {
					break
				}
				at -= a.strides[axis] * index[axis]
				index[axis] = 0
			}
		}
	}
}

// Numbers returns the entries, the last axis running fastest. They must be finite. Its errors
// continue a sentence that starts with the array's name.
func (a *Array) Numbers() ([]complex128, error) {
	switch {
	case a.Kind == Unsupported:
		return nil, fmt.Errorf("is %v: %s", a, a.Text)
	case a.Kind != Numeric:
		return nil, fmt.Errorf("is %v: it must hold numbers", a)
	case a.Len() > MaxEntries:
		return nil, fmt.Errorf("is %v: the limit is %d entries; take a slice", a, MaxEntries)
	}
	entries := make([]complex128, 0, a.Len())
	for index, at := range a.positions() {
		z := complex(a.re.at(at), a.im.at(at))
		if cmplx.IsNaN(z) || cmplx.IsInf(z) {
			place, what := slices.Clone(index), "Inf"
			for axis := range place {
				place[axis]++
			}
			if cmplx.IsNaN(z) {
				what = "NaN"
			}
			return nil, fmt.Errorf("holds %s at (%s), counting from 1: every entry must be finite", what, strings.ReplaceAll(Dimensions(place), "×", ","))
		}
		entries = append(entries, z)
	}
	return entries, nil
}

// Elements returns the elements of a Cell, the last axis running fastest.
func (a *Array) Elements() (elements []*Array) {
	for _, at := range a.positions() {
		elements = append(elements, a.items[at])
	}
	return elements
}

// Has reports whether a is a Struct with that field.
func (a *Array) Has(field string) bool { return slices.Contains(a.Fields, field) }

// Heading returns the kind, class and shape of field i of a single Struct, without loading it.
func (a *Array) Heading(i int) *Array { return a.items[a.offset*len(a.Fields)+i] }

// field returns a field of a Struct; of several structs, a Cell of each one's.
func (a *Array) field(name string) (*Array, error) {
	i := slices.Index(a.Fields, name)
	if a.Len() != 1 {
		all := &Array{Kind: Cell, Class: "cell", Shape: a.Shape}
		all.setStrides(false)
		for _, at := range a.positions() {
			all.items = append(all.items, a.items[at*len(a.Fields)+i])
		}
		return all, nil
	}
	item := a.Heading(i)
	if item.pending != nil {
		if err := item.pending(); err != nil {
			return nil, fmt.Errorf("%s (%v): %w", name, item, err)
		}
		item.pending = nil
	}
	return item, nil
}
