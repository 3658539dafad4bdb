package exchange

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/arrayfile"
)

// A stack is the numbers behind H or G: one array, or the equally shaped arrays of a cell.
type stack struct {
	selector, flag string
	stored         *arrayfile.Array
	parts          []*arrayfile.Array
	cell           bool
}

// selectStack returns nil for no selector and for an empty array.
func selectStack(file *arrayfile.Array, selector, flag string) (*stack, error) {
	if selector == "" {
		return nil, nil
	}
	a, err := file.Select(selector)
	if err != nil || a.Len() == 0 {
		return nil, err
	}
	s := &stack{selector: selector, flag: flag, stored: a, parts: []*arrayfile.Array{a}, cell: a.Kind == arrayfile.Cell}
	switch a.Kind {
	case arrayfile.Numeric:
		return s, nil
	case arrayfile.Struct:
		return nil, fmt.Errorf("%v: name one of its fields (%s) with %s '%s.FIELD'", s, strings.Join(a.Fields, ", "), flag, selector)
	case arrayfile.Cell:
		s.parts = a.Elements()
		unlike := func(part *arrayfile.Array) bool {
			return part.Kind != arrayfile.Numeric || part.Len() == 0 || !slices.Equal(squeezed(part.Shape, 0), s.dims(0))
		}
		if len(squeezed(a.Shape, 0)) > 1 || slices.ContainsFunc(s.parts, unlike) {
			return nil, fmt.Errorf("%v, which is not a row or column of equally shaped matrices. %s", s, s.howToPick())
		}
		if a.Len()*s.parts[0].Len() > arrayfile.MaxEntries {
			return nil, fmt.Errorf("%v: the limit is %d entries", s, arrayfile.MaxEntries)
		}
		return s, nil
	}
	_, err = a.Numbers()
	return nil, fmt.Errorf("%s %w", selector, err)
}

// String returns "H is 8×2×64 complex double".
func (s *stack) String() string {
	var shapes []string
	if s.cell {
		for _, part := range s.parts {
			shapes = append(shapes, part.String())
		}
	}
	if shapes = slices.Compact(shapes); len(shapes) > 8 {
		shapes = append(shapes[:8], "…")
	}
	return strings.TrimSuffix(fmt.Sprintf("%s is %v of %s", s.selector, s.stored, strings.Join(shapes, ", ")), " of ")
}

// howToPick shows selectors for a part of the stack, or nothing if it is a matrix already.
func (s *stack) howToPick() string {
	if s.cell {
		return fmt.Sprintf("Pick an element, as in %s '%s{1}'.", s.flag, s.selector)
	}
	long := len(s.dims(0))
	if long < 3 {
		return ""
	}
	matlab, numpy := slices.Repeat([]string{":"}, len(s.stored.Shape)), []string{"0"}
	for axis, size := range slices.Backward(s.stored.Shape) {
		if size > 1 {
			matlab[axis] = "1"
			break
		}
	}
	for _, size := range s.stored.Shape {
		if size > 1 {
			break
		}
		numpy = append(numpy, "0")
	}
	return fmt.Sprintf("Pick a slice, as in %s '%s(%s)' (counting from 1) or '%[2]s[%[4]s]' (from 0).", s.flag, s.selector, strings.Join(matlab, ","), strings.Join(numpy, ","))
}

// dims returns the shape of each part, squeezed.
func (s *stack) dims(axes int) []int { return squeezed(s.parts[0].Shape, axes) }

// squeezed drops singleton axes, the last first, while more than axes remain, and adds leading ones
// while fewer do.
func squeezed(shape []int, axes int) []int {
	shape = slices.Clone(shape)
	for axis := len(shape) - 1; axis >= 0 && len(shape) > axes; axis-- {
		if shape[axis] == 1 {
			shape = slices.Delete(shape, axis, axis+1)
		}
	}
	for len(shape) < axes {
		shape = slices.Insert(shape, 0, 1)
	}
	return shape
}

// A layout reads a stack as n matrices of rows×cols. Those of an unpolarized H have one row.
type layout struct {
	n, rows, cols int
	axis          string // that counts the matrices; "" for a cell or a single matrix
}

// layouts returns the ways in which s is a run of matrices with an even number of rows and columns.
func (s *stack) layouts() (all []layout) {
	switch d := s.dims(0); {
	case len(d) == 2:
		all = []layout{{len(s.parts), d[0], d[1], ""}}
	case len(d) == 3 && len(s.parts) == 1:
		all = []layout{{d[0], d[1], d[2], first}, {d[2], d[0], d[1], last}}
	}
	return keep(all, func(l layout) bool { return l.rows%2 == 0 && l.cols%2 == 0 })
}

func keep(all []layout, wanted func(layout) bool) []layout {
	return slices.DeleteFunc(slices.Clone(all), func(l layout) bool { return !wanted(l) })
}

// matrices decodes the stack. With inBlocks it interleaves each axis's two halves.
func (s *stack) matrices(l layout, inBlocks bool) ([]cmat.Matrix, error) {
	var entries []complex128
	for i, part := range s.parts {
		numbers, err := part.Numbers()
		switch {
		case err != nil && s.cell:
			return nil, fmt.Errorf("%s{%d} %w", s.selector, i+1, err)
		case err != nil:
			return nil, fmt.Errorf("%s %w", s.selector, err)
		case i == 0:
			entries = numbers
		default:
			entries = append(entries, numbers...)
		}
	}
	stored := func(port, ports int) int {
		if inBlocks {
			return port/2 + port%2*(ports/2)
		}
		return port
	}
	between, within := l.rows*l.cols, 1
	if l.axis == last {
		between, within = 1, l.n
	}
	all := make([]cmat.Matrix, l.n)
	for k := range all {
		all[k] = cmat.New(l.rows, l.cols)
		for i := range all[k].Data {
			all[k].Data[i] = entries[k*between+(stored(i/l.cols, l.rows)*l.cols+stored(i%l.cols, l.cols))*within]
		}
	}
	return all, nil
}
