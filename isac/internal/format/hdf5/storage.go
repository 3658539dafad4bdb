package hdf5

import (
	"cmp"
	"fmt"
	"slices"
)

// The classes of layout.
const (
	compact    = 0 // in the header
	contiguous = 1
	chunked    = 2
	virtual    = 3
)

// storage says where the elements of an object are.
type storage struct {
	class   int
	data    []byte // if compact
	address uint64 // of the elements, or of the index of chunks; undefined if none was written
	chunk   []int  // its shape
	index   chunkIndex
	filters []filter
	fill    []byte // the element that stands for those never written; empty for zero
}

// locate sets the storage of a dataset.
func (o *Object) locate() error {
	if o.message(externalMessage) != nil {
		return notRead("a dataset whose elements are in external files", saveWithDefaults)
	}
	layout := o.message(layoutMessage)
	if layout == nil {
		return damaged("a dataset has no layout")
	}
	return cmp.Or(o.setLayout(layout), o.setFilters(), o.setFill())
}

func (o *Object) setLayout(c *cursor) error {
	s := &o.storage
	version, axes := c.int(1), 0
	old := version < 3 // gives the lengths of the axes in any class, and no size
	if old {
		axes = c.int(1)
	}
	if s.class = c.int(1); old {
		c.skip(5)
	}
	switch {
	case s.class == virtual:
		return notRead("a virtual dataset", "open the files that it is made of")
	case s.class == chunked && version > 3:
		flags, axes, width := c.int(1), c.int(1), c.int(1)
		for range axes {
			s.chunk = append(s.chunk, c.int(width))
		}
		s.index = c.chunkIndex(flags)
		s.address = c.address()
		return o.checkChunkShape(c)
	case s.class == chunked:
		if !old {
			axes = c.int(1)
		}
		s.address = c.address()
		for range axes {
			s.chunk = append(s.chunk, c.int(4))
		}
		return o.checkChunkShape(c)
	case s.class == contiguous:
		size := uint64(o.bytes())
		if s.address = c.address(); !old {
			size = c.length()
		}
		if c.err != nil || s.address == undefined {
			return c.err
		}
		if !o.file.holds(s.address, size) {
			return errTruncated
		}
		if size > uint64(o.bytes()) {
			return damaged("a dataset of shape %v holds %d bytes", o.Shape, size)
		}
		return o.checkSize(size)
	case s.class != compact:
		c.fail("a layout of class %d", s.class)
	case old:
		c.skip(4 * axes)
		s.data = c.bytes(c.int(4))
	default:
		s.data = c.bytes(c.int(2))
	}
	return cmp.Or(c.err, o.checkSize(uint64(len(s.data))))
}

// checkChunkShape also removes the last axis of the stored shape, which is the size of an element.
func (o *Object) checkChunkShape(c *cursor) error {
	s, axes := &o.storage, len(o.storage.chunk)
	if axes < 2 || axes != len(o.Shape)+1 || s.chunk[axes-1] != o.Type.Size || slices.Contains(s.chunk, 0) {
		c.fail("chunks of shape %v do not fit their dataset", s.chunk)
		return c.err
	}
	if limit := o.file.limits.Bytes; product(s.chunk...) > limit {
		return fmt.Errorf("one of its chunks passes the limit of %s: save it in smaller chunks", inUnits(limit))
	}
	s.chunk = s.chunk[:axes-1]
	return c.err
}

// bytes returns the size of all elements.
func (o *Object) bytes() int { return product(product(o.Shape...), o.Type.Size) }

func (o *Object) checkSize(stored uint64) error {
	if stored < uint64(o.bytes()) {
		return damaged("an array of shape %v holds only %d bytes", o.Shape, stored)
	}
	return nil
}

func (o *Object) setFill() error {
	c, defined := o.message(fillMessage), true
	if c == nil {
		if c = o.message(oldFillMessage); c == nil {
			return nil
		}
	} else if version := c.int(1); version < 3 {
		c.skip(2) // when to allocate and to fill
		defined = c.int(1) != 0
	} else {
		defined = c.int(1)&0x20 != 0
	}
	if defined {
		o.storage.fill = c.bytes(c.int(4))
	}
	if n := len(o.storage.fill); n != 0 && n != o.Type.Size {
		c.fail("a fill value of %d bytes for elements of %d", n, o.Type.Size)
	}
	return c.err
}
