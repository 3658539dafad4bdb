package exchange

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/format/arrayfile"
)

// A stack is the numbers behind H or G: one array, or the arrays of a cell, whose axes come first.
type stack struct {
	*side
	selector string
	stored   *arrayfile.Array
	cell     bool
	imag     *stack // the imaginary parts, if they are a variable of their own

	parts        []*arrayfile.Array // the last outer axis running fastest
	outer, inner []int              // the shapes of the cell, and of a box that holds any part
	ragged       []bool             // for each axis, whether the parts differ along it

	words, given []string // a word for each axis; and as the axes option would give them
	stated       *layout  // by the axes option; nil if the layout is inferred
}

// selectStack returns nil for no selector and for an empty array. With emptyIsZero, an empty element
// of a cell is a channel without any path.
func selectStack(file *arrayfile.Array, selector string, of *side, emptyIsZero bool) (*stack, error) {
	if selector == "" {
		return nil, nil
	}
	a, err := file.Select(selector)
	if err != nil || a.Len() == 0 {
		return nil, err
	}
	s := &stack{side: of, selector: selector, stored: a, cell: a.Kind == arrayfile.Cell}
	switch a.Kind {
	case arrayfile.Struct:
		return nil, messagef("%v: select one of its fields (%s) with %v", s, strings.Join(a.Fields, ", "), s.varOption.is(selector+".FIELD"))
	case arrayfile.Numeric, arrayfile.Cell:
		if s.outer, s.parts, err = flatten(a); err != nil {
			return nil, messagef("%v: %w. %v", s, err, s.howToPick())
		}
		return s, s.measure(emptyIsZero)
	}
	_, err = a.Numbers()
	return nil, fmt.Errorf("%s %w", selector, err)
}

// flatten returns what a cell holds, and the axes that it and the cells inside it add.
func flatten(a *arrayfile.Array) (shape []int, parts []*arrayfile.Array, err error) {
	if a.Kind != arrayfile.Cell || a.Len() == 0 {
		return nil, []*arrayfile.Array{a}, nil
	}
	elements, err := a.Elements()
	if err != nil {
		return nil, nil, err
	}
	for i, element := range elements {
		inner, more, err := flatten(element)
		switch {
		case err != nil:
			return nil, nil, err
		case i > 0 && !slices.Equal(inner, shape):
			return nil, nil, errors.New("its elements differ in shape")
		case len(parts)+len(more) > arrayfile.MaxArrays:
			return nil, nil, fmt.Errorf("the limit is %d elements", arrayfile.MaxArrays)
		}
		shape, parts = inner, append(parts, more...)
	}
	return append(squeezed(a.Shape, 1), shape...), parts, nil
}

// measure finds the inner shape. Parts that differ only in singleton axes have the same shape.
func (s *stack) measure(emptyIsZero bool) error {
	var filled []*arrayfile.Array
	for i, part := range s.parts {
		switch {
		case part.Kind == arrayfile.Struct:
			every := strings.TrimSuffix(s.selector, "{:}")
			if !strings.Contains(every, "*") {
				every += "{:}"
			}
			return messagef("%v. Select a field (%s) of all the structs, as in %v. %v", s, strings.Join(part.Fields, ", "), s.varOption.is(every+".FIELD"), s.howToPick())
		case part.Kind == arrayfile.Unsupported:
			return fmt.Errorf("%s is %v: %s", s.partName(i), part, part.Text)
		case part.Len() == 0 && !emptyIsZero && s.side == &userSide:
			return messagef("%v, and %s is empty. If that is a user without any path, use %v. %v", s, s.partName(i), optSkipBlocked, s.howToPick())
		case part.Len() == 0 && emptyIsZero:
		case part.Kind != arrayfile.Numeric || part.Len() == 0:
			return messagef("%v, which are not all matrices. %v", s, s.howToPick())
		default:
			filled = append(filled, part)
		}
	}
	if len(filled) == 0 {
		return fmt.Errorf("%v: every element is empty", s)
	}
	s.inner = slices.Clone(filled[0].Shape)
	long := squeezed(s.inner, 0)
	if !slices.ContainsFunc(filled, func(part *arrayfile.Array) bool { return !slices.Equal(squeezed(part.Shape, 0), long) }) {
		s.ragged = make([]bool, len(s.shape()))
		return nil
	}
	axes := len(slices.MaxFunc(filled, func(a, b *arrayfile.Array) int { return len(a.Shape) - len(b.Shape) }).Shape)
	padded := func(shape []int) []int { return slices.Concat(shape, slices.Repeat([]int{1}, axes-len(shape))) }
	s.inner, s.ragged = padded(s.inner), make([]bool, len(s.outer)+axes)
	for _, part := range filled {
		for axis, size := range padded(part.Shape) {
			if size != s.inner[axis] {
				s.inner[axis], s.ragged[len(s.outer)+axis] = max(size, s.inner[axis]), true
			}
		}
	}
	return nil
}

// useImag takes the imaginary parts from another variable, if the selector names one.
func (s *stack) useImag(file *arrayfile.Array, selector string, emptyIsZero bool) (err error) {
	if selector == "" {
		return nil
	}
	switch s.imag, err = selectStack(file, selector, s.side, emptyIsZero); {
	case err != nil:
		return err
	case s.imag == nil:
		return messagef("%v is empty", s.imagOption.is(selector))
	case selector == s.selector:
		return messagef("%v is %s, which holds the real parts: select those with %v", s.imagOption, selector, s.varOption)
	case s.isComplex() || s.imag.isComplex():
		return messagef("%v and %v: %v is for two real arrays", s, s.imag, s.imagOption)
	case !s.shapedLike(s.imag):
		return fmt.Errorf("%v, but %v: the real and the imaginary parts must have one shape", s, s.imag)
	}
	return nil
}

func (s *stack) shapedLike(other *stack) bool {
	return slices.Equal(s.outer, other.outer) &&
		slices.EqualFunc(s.parts, other.parts, func(a, b *arrayfile.Array) bool { return slices.Equal(a.Shape, b.Shape) })
}

func (s *stack) isComplex() bool { return slices.ContainsFunc(s.parts, (*arrayfile.Array).IsComplex) }

// shape returns the outer axes, then the inner ones.
func (s *stack) shape() []int { return slices.Concat(s.outer, s.inner) }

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

func (s *stack) partName(i int) string {
	if !s.cell {
		return s.selector
	}
	if len(s.outer) == 1 && !strings.Contains(s.selector, "{:}") && !strings.Contains(s.selector, "*") {
		return fmt.Sprintf("%s{%d}", s.selector, i+1)
	}
	return fmt.Sprintf("element %d of %s", i+1, s.selector)
}

// howToPick shows how to select one element of a cell, and leaves the choice open.
func (s *stack) howToPick() error {
	if strings.Contains(s.selector, "*") {
		return messagef("A full name in %v, without *, reads one element alone.", s.varOption)
	}
	before, after, _ := strings.Cut(s.selector, "{:}")
	return messagef("%v reads element N alone.", s.varOption.is(before+"{N}"+after))
}

// dims returns the shape of each part, squeezed.
func (s *stack) dims(axes int) []int { return squeezed(s.inner, axes) }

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
