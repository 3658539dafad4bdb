// Package arrayfile reads and writes the arrays of MAT, NPY and NPZ files, and reads those of HDF5
// and text files.
//
// A variable is loaded when it is asked for, and its numbers are decoded after slicing, so one
// realization can be taken from a large file; of NPY and HDF5 only the slice is read. No declared size
// is allocated before it has been compared with the limits and the size of the file.
package arrayfile

import (
	"fmt"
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
	MaxArrays  = 1 << 18 // variables, cell elements and struct fields of one file
	maxDepth   = 32      // of nested cells and structs
	maxAxes    = 32
	maxText    = 1 << 20 // bytes

	mostCounted = min(1<<36, math.MaxInt) // entries of an array that stays in its file
)

// Unnamed is the variable of an NPY or text file, which has one array and no names.
const Unnamed = "H"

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

	Nameless      bool     // of a file: its one array has no name, and is listed as Unnamed
	Notes, Doubts []string // of a text file: what was left out, and what may not belong to the matrix

	stored      []storedAxis
	shown       []int // for each axis of Shape, the stored one
	columnMajor bool

	re, im   numbers
	fetch    fetcher      // replaces re and im, for entries that stay in the file
	items    []*Array     // of a Cell; of a Struct, len(Fields) for each element
	describe func()       // fills the heading of an HDF5 object of which nothing was read
	pending  func() error // loads a variable of which only the heading was read
}

// Len returns the number of elements.
func (a *Array) Len() int { return count(a.Shape) }

// count returns the number of elements. It does not overflow: it stops growing above every limit.
func count(shape []int) int {
	n := 1.0
	for _, size := range shape {
		n = min(n*float64(size), mostCounted)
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

// IsComplex reports whether the file stores imaginary parts.
func (a *Array) IsComplex() bool { return strings.HasPrefix(a.Class, "complex") }

// Each calls visit with the index and the value of each entry, the last axis running fastest. only
// lists the indices to visit on each axis; a nil list, or a nil only, stands for all. The entries must
// be finite. Its errors continue a sentence that starts with the array's name.
func (a *Array) Each(only [][]int, visit func(index []int, z complex128)) error {
	spans := make([]span, len(a.Shape))
	for axis, size := range a.Shape {
		if spans[axis] = whole(size); only != nil && only[axis] != nil {
			spans[axis] = listed(only[axis])
		}
	}
	switch {
	case a.Kind == Unsupported:
		return fmt.Errorf("is %v: %s", a, a.Text)
	case a.Kind != Numeric:
		return fmt.Errorf("is %v: it must hold numbers", a)
	}
	part := a.view(spans)
	if part.Len() > MaxEntries {
		return fmt.Errorf("is %v: the limit is %d entries at once; take a slice", a, MaxEntries)
	}
	part, err := part.fetched()
	if err != nil {
		return fmt.Errorf("is %v: %w", a, err)
	}
	place := make([]int, len(spans))
	for index, at := range part.positions() {
		for axis, i := range index {
			place[axis] = spans[axis].at(i)
		}
		z := complex(part.re.at(at), part.im.at(at))
		if cmplx.IsNaN(z) || cmplx.IsInf(z) {
			return notFinite(z, place)
		}
		visit(place, z)
	}
	return nil
}

func notFinite(z complex128, index []int) error {
	place, what := make([]string, len(index)), "Inf"
	for axis, i := range index {
		place[axis] = strconv.Itoa(i + 1)
	}
	if cmplx.IsNaN(z) {
		what = "NaN"
	}
	return fmt.Errorf("holds %s at (%s), counting from 1: every entry must be finite", what, strings.Join(place, ","))
}

// Numbers returns every entry, in the order and with the errors of [Array.Each].
func (a *Array) Numbers() (entries []complex128, err error) {
	err = a.Each(nil, func(_ []int, z complex128) {
		if entries == nil {
			entries = make([]complex128, 0, a.Len())
		}
		entries = append(entries, z)
	})
	if err != nil {
		return nil, err
	}
	return entries, nil
}

// described returns a with its heading.
func (a *Array) described() *Array {
	if describe := a.describe; describe != nil {
		a.describe = nil
		describe()
	}
	return a
}

// load completes an array of which only the heading was read.
func (a *Array) load() (*Array, error) {
	if pending := a.described().pending; pending != nil {
		a.pending = nil
		if err := pending(); err != nil {
			a.pending = func() error { return err }
			return nil, err
		}
	}
	return a, nil
}

// Elements returns the elements of a Cell, the last axis running fastest.
func (a *Array) Elements() (elements []*Array, err error) {
	for _, at := range a.positions() {
		element, err := a.items[at].load()
		if err != nil {
			return nil, err
		}
		elements = append(elements, element)
	}
	return elements, nil
}

// cellOf returns a Cell of the shape of a, with the elements in the order of [Array.Elements].
func (a *Array) cellOf(elements []*Array) *Array {
	cell := &Array{Kind: Cell, Class: "cell", Shape: a.Shape, items: elements}
	cell.setStrides(false)
	return cell
}

// Has reports whether a is a Struct with that field.
func (a *Array) Has(field string) bool { return slices.Contains(a.Fields, field) }

// Heading returns the kind, class and shape of field i of a single Struct, without loading it.
func (a *Array) Heading(i int) *Array { return a.items[a.origin()*len(a.Fields)+i].described() }

// field returns a field of a Struct; of several structs, a Cell of each one's.
func (a *Array) field(name string) (*Array, error) {
	i := slices.Index(a.Fields, name)
	if a.Len() != 1 {
		var all []*Array
		for _, at := range a.positions() {
			all = append(all, a.items[at*len(a.Fields)+i])
		}
		return a.cellOf(all), nil
	}
	item, err := a.Heading(i).load()
	if err != nil {
		return nil, fmt.Errorf("%s (%v): %w", name, a.Heading(i), err)
	}
	return item, nil
}
