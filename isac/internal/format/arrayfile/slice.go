package arrayfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

func (a *Array) sliceMATLAB(indices []string) (*Array, error) {
	if len(indices) == 1 {
		if long := slices.IndexFunc(a.Shape, func(n int) bool { return n == a.Len() }); long >= 0 { // a vector
			indices = append(slices.Repeat([]string{"1"}, long), indices[0])
		} else if indices[0] == ":" && a.Kind != Numeric { // every cell or struct, with its axes
			return a, nil
		} else if s, err := matlabSpan(indices[0], a.Len()); err != nil {
			return nil, err
		} else if s.n == 1 { // counting down the columns
			at := s.at(0)
			indices = nil
			for _, size := range a.Shape {
				indices, at = append(indices, strconv.Itoa(at%size+1)), at/size
			}
		}
	}
	if len(indices) < len(a.Shape) && count(a.Shape[len(indices):]) != 1 {
		return nil, fmt.Errorf("give %d indices, one an axis", len(a.Shape))
	}
	spans := slices.Repeat([]span{single(0)}, max(len(indices), len(a.Shape)))
	for axis, index := range indices {
		size := 1
		if axis < len(a.Shape) {
			size = a.Shape[axis]
		}
		var err error
		if spans[axis], err = matlabSpan(index, size); err != nil {
			return nil, fmt.Errorf("axis %d: %w", axis+1, err)
		}
	}
	part := a.view(spans)
	for len(part.Shape) > 2 && part.Shape[len(part.Shape)-1] == 1 {
		part.keepAxes(whole(len(part.Shape) - 1).indices())
	}
	return part, nil
}

// listSpan joins what each word of a list such as [1 3 5:7] picks.
func listSpan(list string, size int, parse func(index string, size int) (span, error)) (span, error) {
	var indices []int
	inside, closed := strings.CutSuffix(list[1:], "]")
	for word := range strings.FieldsSeq(strings.NewReplacer(",", " ", ";", " ").Replace(inside)) {
		if word[0] == '[' || word[0] == ':' {
			closed = false
			break
		}
		s, err := parse(word, size)
		if err != nil {
			return span{}, err
		}
		if len(indices)+s.n > MaxEntries {
			return span{}, fmt.Errorf("a list is limited to %d indices", MaxEntries)
		}
		indices = append(indices, s.indices()...)
	}
	if !closed || len(indices) == 0 {
		return span{}, fmt.Errorf("%s is not a list such as [1,3,4]", list)
	}
	return listed(indices), nil
}

func isList(index string) bool { return strings.HasPrefix(index, "[") }

func matlabSpan(index string, size int) (span, error) {
	switch {
	case index == ":":
		return whole(size), nil
	case isList(index):
		return listSpan(index, size, matlabSpan)
	}
	var values []int
	for word := range strings.SplitSeq(index, ":") {
		base := 0
		if after, ok := strings.CutPrefix(word, "end"); ok && (after == "" || after[0] == '-') {
			base, word = size, "-0"+strings.TrimPrefix(after, "-")
		}
		value, err := strconv.ParseInt(word, 10, 32)
		if err != nil || len(values) == 3 {
			return span{}, fmt.Errorf("%q is none of 3, 1:4, 1:2:end, [1 3 4] or a colon", index)
		}
		values = append(values, base+int(value))
	}
	first, step, last := values[0], 1, values[len(values)-1]
	if len(values) == 3 {
		step = values[1]
	}
	switch {
	case min(first, last) < 1 || max(first, last) > size:
		return span{}, fmt.Errorf("%s is outside 1 to %d", index, size)
	case step == 0 || last != first && (last > first) != (step > 0):
		return span{}, fmt.Errorf("%s picks nothing", index)
	}
	return span{first: first - 1, step: step, n: (last-first)/step + 1}, nil
}

func (a *Array) sliceNumPy(indices []string) (*Array, error) {
	// NumPy puts a list's axis first if a slice stands between the list and a single index.
	picking := func(index string) bool { return index != "..." && !strings.Contains(index, ":") }
	groups := slices.CompactFunc(slices.Clone(indices), func(a, b string) bool { return picking(a) == picking(b) })
	listLeads := len(slices.DeleteFunc(groups, func(index string) bool { return !picking(index) })) > 1
	if list := slices.IndexFunc(indices, isList); list >= 0 && slices.ContainsFunc(indices[list+1:], isList) {
		return nil, errors.New("NumPy would pair the entries of two lists: give each its own brackets, as in [[0,2]][:,[1,3]]")
	}
	if !slices.Contains(indices, "...") {
		indices = append(indices, "...")
	}
	missing, at := len(a.Shape)-len(indices)+1, slices.Index(indices, "...")
	if missing < 0 {
		return nil, fmt.Errorf("give at most %d indices", len(a.Shape))
	}
	indices = slices.Replace(indices, at, at+1, slices.Repeat([]string{":"}, missing)...)
	spans := make([]span, len(indices))
	for axis, index := range indices {
		var err error
		if spans[axis], err = numpySpan(index, a.Shape[axis]); err != nil {
			return nil, fmt.Errorf("%q on an axis of %d: %w", index, a.Shape[axis], err)
		}
	}
	part := a.view(spans)
	var kept []int
	for axis, index := range indices {
		if isList(index) && listLeads {
			kept = slices.Insert(kept, 0, axis)
		} else if isList(index) || !picking(index) {
			kept = append(kept, axis)
		}
	}
	part.keepAxes(kept)
	return part, nil
}

// numpySpan refuses an end beyond the axis, which NumPy would clip.
func numpySpan(index string, size int) (span, error) {
	if isList(index) {
		return listSpan(index, size, numpySpan)
	}
	words, values := strings.Split(index, ":"), []int{0, size, 1}
	for i, word := range words {
		if word == "" && len(words) > 1 && i < 3 {
			continue
		}
		value, err := strconv.ParseInt(word, 10, 32)
		if err != nil || i == 3 {
			return span{}, errors.New("write an index such as 0, -1, 2:6, ::2, [0,2,3] or a colon")
		}
		if values[i] = int(value); value < 0 && i < 2 {
			values[i] += size
		}
	}
	first, stop, step := values[0], values[1], values[2]
	if len(words) == 1 {
		stop = first + 1
	}
	if first < 0 || stop > size || stop <= first || step < 1 {
		return span{}, fmt.Errorf("square brackets count upwards from 0 to %d", size-1)
	}
	return span{first: first, step: step, n: (stop-first-1)/step + 1}, nil
}
