package arrayfile

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"strings"

	"example.com/polarisac/isac/internal/format/textfile"
)

// Select returns the part of a file or Struct that a selector names: a variable, followed by any of
//
//	.field     of a struct, or /field; of a struct array, the cell of that field
//	.snap_*    the cell of all fields that match, with 2 before 10; the rest applies to each
//	{2}        of a cell, as in MATLAB; in {:}.field, the rest applies to every element
//	(:,1:4,2)  a slice as in MATLAB: from 1, ends included, with end, start:step:stop and [1 3 4]
//	[0,:4,...] a slice as in NumPy: from 0, ends excluded, with -1, start:stop:step and [0,2,3]
func (a *Array) Select(selector string) (*Array, error) {
	selector = strings.TrimSpace(selector)
	part, rest, err := a.follow("." + selector)
	if done := selector[:max(0, len(selector)-len(rest))]; err != nil && done != "" {
		return nil, fmt.Errorf("%s: %s %w", selector, done, err)
	}
	return part, err
}

// follow takes the steps of a selector. With an error it returns those that remain.
func (a *Array) follow(steps string) (_ *Array, _ string, err error) {
	for rest := ""; steps != ""; steps = strings.TrimSpace(rest) {
		switch isField := steps[0] == '.' || steps[0] == '/'; {
		case isField && a.Kind == Cell:
			return a.followEach(steps)
		case isField && a.isPattern(steps[1:]):
			return a.followMatches(steps)
		case isField:
			a, rest, err = a.selectField(steps[1:])
		default:
			a, rest, err = a.selectElements(steps)
		}
		if err != nil {
			return nil, steps, err
		}
	}
	return a, "", nil
}

// followEach returns the cell of where the steps lead from each element of a cell.
func (a *Array) followEach(steps string) (*Array, string, error) {
	elements, err := a.Elements()
	if err != nil {
		return nil, steps, fmt.Errorf("is %v: %w", a, err)
	}
	for i, element := range elements {
		var rest string
		if elements[i], rest, err = element.follow(steps); err != nil {
			return nil, rest, fmt.Errorf("in element %d %w", i+1, err)
		}
	}
	return a.cellOf(elements), "", nil
}

const operators = ".({[ /"

// longestField returns the longest field that starts a selector, or "". The names in an NPZ file may
// hold any character.
func (a *Array) longestField(selector string) (name string) {
	for _, f := range a.Fields {
		if after, ok := strings.CutPrefix(selector, f); ok && len(f) > len(name) && (after == "" || strings.ContainsAny(after[:1], operators)) {
			name = f
		}
	}
	return name
}

// firstName returns a selector up to its first operator.
func firstName(selector string) string { return selector[:strings.IndexAny(selector+".", operators)] }

func (a *Array) selectField(selector string) (field *Array, rest string, err error) {
	if a.Kind == Unsupported {
		return nil, "", fmt.Errorf("is %v: %s", a, a.Text)
	} else if a.Kind != Struct {
		return nil, "", fmt.Errorf("is %v, which has no fields", a)
	}
	name := a.longestField(selector)
	if name != "" {
		field, err = a.field(name)
		return field, selector[len(name):], err
	}
	if strings.HasPrefix(selector, "/") && a.Class == "file" { // HDF5's root
		return a, selector, nil
	}
	name = firstName(selector)
	if a.Class == "file" {
		return nil, "", textfile.Unknown("variable", name, a.Fields)
	}
	return nil, "", fmt.Errorf("has an %w", textfile.Unknown("field", name, a.Fields))
}

func (a *Array) selectElements(selector string) (part *Array, rest string, err error) {
	open := selector[0]
	closing, ok := map[byte]byte{'(': ')', '{': '}', '[': ']'}[open]
	if !ok {
		return nil, "", fmt.Errorf("is followed by %q: expected .field, {…}, (…) or […]", selector)
	}
	indices, rest, ok := splitIndices(selector[1:], closing)
	switch {
	case !ok:
		return nil, "", errors.New("is followed by a bracket without its " + string(closing))
	case a.Kind == Unsupported || a.Kind == Text:
		return nil, "", fmt.Errorf("is %v: %s", a, map[Kind]string{Unsupported: a.Text, Text: "it holds no numbers"}[a.Kind])
	case open == '{' && a.Kind != Cell:
		return nil, "", fmt.Errorf("is %v, not a cell: slice it with (…)", a)
	case open == '[':
		part, err = a.sliceNumPy(indices)
	default:
		part, err = a.sliceMATLAB(indices)
	}
	if err != nil {
		return nil, "", fmt.Errorf("is %v: %w", a, err)
	}
	if a.Kind == Cell && part.Len() == 1 && (open == '{' || len(part.Shape) == 0) {
		if part, err = part.items[part.origin()].load(); err != nil {
			return nil, "", fmt.Errorf("is %v: %w", a, err)
		}
	}
	return part, rest, nil
}

// splitIndices returns the indices up to the closing bracket, with no spaces but those of a list.
func splitIndices(text string, closing byte) (indices []string, rest string, closed bool) {
	var index []byte
	for i, depth := 0, 0; i < len(text); i++ {
		switch c := text[i]; {
		case depth == 0 && c == closing:
			return append(indices, string(index)), text[i+1:], true
		case depth == 0 && c == ',':
			indices, index = append(indices, string(index)), nil
		case depth > 0 || c != ' ':
			if index = append(index, c); c == '[' {
				depth++
			} else if c == ']' && depth > 0 {
				depth--
			}
		}
	}
	return nil, "", false
}

// Headings yields the name and the heading of each field of a file or a single Struct. The members
// of an HDF5 group stand in its place, as group.member.
func (a *Array) Headings() iter.Seq2[string, *Array] {
	return func(yield func(string, *Array) bool) { a.yieldHeadings("", yield) }
}

func (a *Array) yieldHeadings(prefix string, yield func(string, *Array) bool) bool {
	for i, name := range a.Fields {
		heading := a.Heading(i)
		if heading.Kind == Struct && heading.Class == groupClass {
			if _, err := heading.load(); err == nil && len(heading.Fields) > 0 {
				if !heading.yieldHeadings(prefix+name+".", yield) {
					return false
				}
				continue
			}
		}
		if !yield(prefix+name, heading) {
			return false
		}
	}
	return true
}

// Contents lists the first of [Array.Headings], one a line, indented, and reports whether those are all.
func (a *Array) Contents() (list string, complete bool) {
	const most = 50
	var lines []string
	for name, heading := range a.Headings() {
		if len(lines) == most {
			return strings.Join(lines, "\n"), false
		}
		lines = append(lines, fmt.Sprintf("  %s: %v", name, heading))
	}
	return cmp.Or(strings.Join(lines, "\n"), "  nothing"), true
}
