package hdf5

import (
	"fmt"
	"slices"
)

// Read returns the selected elements as they are stored, each of Type.Size bytes, the last axis
// running fastest. A selection has a list of indices for each axis, counted from 0 and in any order.
// A nil list selects the whole axis, and a nil selection everything.
func (o *Object) Read(selection [][]int) ([]byte, error) {
	axes, size, err := o.plan(selection)
	if err != nil || size == 0 {
		return nil, err
	}
	s := &o.storage
	result := make([]byte, size)
	if len(s.fill) > 0 {
		for n := copy(result, s.fill); n < size; n *= 2 {
			copy(result[n:], result[:n])
		}
	}
	whole := block{origin: make([]int, len(axes)), shape: o.Shape}
	switch {
	case s.class == compact:
		whole.read = fromMemory(s.data)
		err = whole.gather(result, axes, o.Type.Size)
	case s.address == undefined:
	case s.class == contiguous:
		whole.read = o.file.fromDisk(s.address, o.bytes())
		err = whole.gather(result, axes, o.Type.Size)
	default:
		err = o.readChunks(result, axes)
	}
	if err != nil {
		return nil, err
	}
	return result, nil
}

// plan compares a selection with the shape and the limits, and returns the bytes of its result.
func (o *Object) plan(selection [][]int) (axes []axis, size int, err error) {
	if o.Unreadable != nil {
		return nil, 0, o.Unreadable
	}
	if selection == nil {
		selection = make([][]int, len(o.Shape))
	}
	if len(selection) != len(o.Shape) {
		return nil, 0, fmt.Errorf("a selection of %d axes does not fit the shape %v", len(selection), o.Shape)
	}
	axes, entries := make([]axis, len(selection)), 1
	for k, indices := range slices.Backward(selection) {
		if axes[k], err = newAxis(o.Shape[k], indices); err != nil {
			return nil, 0, fmt.Errorf("axis %d: %w", k+1, err)
		}
		axes[k].stride = product(entries, o.Type.Size)
		entries = product(entries, axes[k].count)
	}
	if limit := o.file.limits.Entries; entries > limit {
		return nil, 0, fmt.Errorf("the selection passes the limit of %d entries: take a slice", limit)
	}
	size = product(entries, o.Type.Size)
	return axes, size, o.file.reserve(size)
}

// reserve counts bytes that are about to be returned against the limit.
func (f *file) reserve(bytes int) error {
	if bytes > f.limits.Bytes-f.returned {
		return fmt.Errorf("its size passes the limit of %s read from one file: save the part you need", inUnits(f.limits.Bytes))
	}
	f.returned += bytes
	return nil
}

func fromMemory(data []byte) func([]byte, int) error {
	return func(destination []byte, offset int) error {
		copy(destination, data[offset:])
		return nil
	}
}

// fromDisk reads from size bytes at an address, through a window that lets nearby elements share
// one system call.
func (f *file) fromDisk(address uint64, size int) func([]byte, int) error {
	const narrow, wide = 4 << 10, 1 << 20
	var window []byte
	var start int
	return func(destination []byte, offset int) (err error) {
		for len(destination) > 0 {
			if offset < start || offset >= start+len(window) {
				start = offset
				window, err = f.read(address+uint64(start), uint64(min(max(len(destination), narrow), wide, size-start)))
				if err != nil {
					return err
				}
			}
			n := copy(destination, window[offset-start:])
			destination, offset = destination[n:], offset+n
		}
		return nil
	}
}
