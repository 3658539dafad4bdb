package arrayfile

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"example.com/polarisac/isac/internal/textfile"
)

// Select returns the part of a file or Struct that a selector names: a variable, followed by any of
//
//	.field     of a struct; of a struct array, the cell of that field
//	{2}        of a cell, as in MATLAB
//	(:,1:4,2)  a slice as in MATLAB: from 1, ends included, with end and start:step:stop
//	[0,:4,...] a slice as in NumPy: from 0, ends excluded, with negative indices and start:stop:step
func (a *Array) Select(selector string) (*Array, error) {
	selector = strings.TrimSpace(selector)
	for rest := "." + selector; rest != ""; rest = strings.TrimSpace(rest) {
		var err error
		done := selector[:max(0, len(selector)-len(rest))]
		if rest[0] == '.' {
			a, rest, err = a.selectField(rest[1:])
		} else {
			a, rest, err = a.selectElements(rest)
		}
		if err != nil && done == "" {
			return nil, err
		} else if err != nil {
			return nil, fmt.Errorf("%s: %s %w", selector, done, err)
		}
	}
	return a, nil
}

const operators = ".({[ "

// selectField takes the longest name that fits, since those of an NPZ file may hold any sign.
func (a *Array) selectField(selector string) (field *Array, rest string, err error) {
	if a.Kind != Struct {
		return nil, "", fmt.Errorf("is %v, which has no fields", a)
	}
	name := ""
	for _, f := range a.Fields {
		if after, ok := strings.CutPrefix(selector, f); ok && len(f) > len(name) && (after == "" || strings.ContainsAny(after[:1], operators)) {
			name = f
		}
	}
	if name != "" {
		field, err = a.field(name)
		return field, selector[len(name):], err
	}
	name = selector[:strings.IndexAny(selector+".", operators)]
	if a.Class == "file" {
		return nil, "", textfile.Unknown("variable", name, a.Fields)
	}
	return nil, "", fmt.Errorf("has an %w", textfile.Unknown("field", name, a.Fields))
}

func (a *Array) selectElements(selector string) (part *Array, rest string, err error) {
	open := selector[0]
	closing, ok := map[byte]string{'(': ")", '{': "}", '[': "]"}[open]
	if !ok {
		return nil, "", fmt.Errorf("is followed by %q: expected .field, {…}, (…) or […]", selector)
	}
	inside, rest, ok := strings.Cut(selector[1:], closing)
	switch indices := strings.Split(strings.ReplaceAll(inside, " ", ""), ","); {
	case !ok:
		return nil, "", errors.New("is followed by a bracket without its " + closing)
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
	if a.Kind == Cell && (open == '{' && part.Len() == 1 || len(part.Shape) == 0) {
		part = part.items[part.offset]
	}
	return part, rest, nil
}

// Contents lists a file's or a single Struct's fields with their shapes, one a line, indented.
func (a *Array) Contents() string {
	var lines []string
	for i, name := range a.Fields[:min(len(a.Fields), 50)] {
		lines = append(lines, fmt.Sprintf("  %s: %v", name, a.Heading(i)))
	}
	if more := len(a.Fields) - len(lines); more > 0 {
		lines = append(lines, fmt.Sprintf("  and %d more", more))
	}
	return cmp.Or(strings.Join(lines, "\n"), "  nothing")
}
