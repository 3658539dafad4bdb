package arrayfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A span picks n elements of an axis, counted from 0.
type span struct{ first, step, n int }

// view returns the elements that the spans pick. Spans beyond the last axis are of one element.
func (a *Array) view(spans []span) *Array {
	part := *a
	part.Shape, part.strides = make([]int, len(spans)), make([]int, len(spans))
	for axis, s := range spans {
		if part.Shape[axis] = s.n; axis < len(a.strides) {
			part.offset += s.first * a.strides[axis]
			part.strides[axis] = s.step * a.strides[axis]
		}
	}
	return &part
}

func (a *Array) dropAxis(axis int) {
	a.Shape, a.strides = slices.Delete(a.Shape, axis, axis+1), slices.Delete(a.strides, axis, axis+1)
}

func (a *Array) sliceMATLAB(indices []string) (*Array, error) {
	if len(indices) == 1 {
		if long := slices.IndexFunc(a.Shape, func(n int) bool { return n == a.Len() }); long >= 0 { // a vector
			indices = append(slices.Repeat([]string{"1"}, long), indices[0])
		} else if s, err := matlabSpan(indices[0], a.Len()); err != nil {
			return nil, err
		} else if s.n == 1 { // counting down the columns
			indices = nil
			for _, size := range a.Shape {
				indices, s.first = append(indices, strconv.Itoa(s.first%size+1)), s.first/size
			}
		}
	}
	if len(indices) < len(a.Shape) && count(a.Shape[len(indices):]) != 1 {
		return nil, fmt.Errorf("give %d indices, one an axis", len(a.Shape))
	}
	spans := slices.Repeat([]span{{0, 1, 1}}, max(len(indices), len(a.Shape)))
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
		part.dropAxis(len(part.Shape) - 1)
	}
	return part, nil
}

func matlabSpan(index string, size int) (span, error) {
	if index == ":" {
		return span{0, 1, size}, nil
	}
	var values []int
	for word := range strings.SplitSeq(index, ":") {
		base := 0
		if after, ok := strings.CutPrefix(word, "end"); ok && (after == "" || after[0] == '-') {
			base, word = size, "-0"+strings.TrimPrefix(after, "-")
		}
		value, err := strconv.ParseInt(word, 10, 32)
		if err != nil || len(values) == 3 {
			return span{}, fmt.Errorf("%q is none of 3, 1:4, 1:2:end or a colon", index)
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
	return span{first - 1, step, (last-first)/step + 1}, nil
}

func (a *Array) sliceNumPy(indices []string) (*Array, error) {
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
	for axis, index := range slices.Backward(indices) {
		if !strings.Contains(index, ":") {
			part.dropAxis(axis)
		}
	}
	return part, nil
}

// numpySpan refuses an end beyond the axis, which NumPy would clip.
func numpySpan(index string, size int) (span, error) {
	words, values := strings.Split(index, ":"), []int{0, size, 1}
	for i, word := range words {
		if word == "" && len(words) > 1 && i < 3 {
			continue
		}
		value, err := strconv.ParseInt(word, 10, 32)
		if err != nil || i == 3 {
			return span{}, errors.New("write an index such as 0, -1, 2:6, ::2 or a colon")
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
	return span{first, step, (stop-first-1)/step + 1}, nil
}
