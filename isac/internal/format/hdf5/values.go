package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// elements reads an object of the given class, to make one link or string of each element.
func (o *Object) elements(class Class, what string, selection [][]int) ([][]byte, error) {
	if o.Unreadable == nil && o.Type.Class != class {
		return nil, fmt.Errorf("it holds %s, not %s", o.Type.Name, what)
	}
	data, err := o.Read(selection)
	if err != nil {
		return nil, err
	}
	if limit := o.file.limits.Objects; len(data)/o.Type.Size > limit {
		return nil, fmt.Errorf("it holds more than the limit of %d %s", limit, what)
	}
	return slices.Collect(slices.Chunk(data, o.Type.Size)), nil
}

// References returns the selected elements of class Reference, as Read orders them.
func (o *Object) References(selection [][]int) ([]Link, error) {
	elements, err := o.elements(Reference, "references", selection)
	links := make([]Link, len(elements))
	for i, element := range elements {
		links[i] = Link{file: o.file, address: o.file.over(element).address()}
		if links[i].address == 0 || links[i].address == undefined {
			links[i].err = errors.New("the reference points to nothing")
		}
	}
	return links, err
}

// Strings returns all elements of class Text, as Read orders them.
func (o *Object) Strings() ([]string, error) {
	f := o.file
	tooLong := func() error { return fmt.Errorf("its text passes the limit of %s", inUnits(f.limits.Text)) }
	if o.Type.Class == Text && !o.Type.inHeap && o.bytes() > f.limits.Text {
		return nil, tooLong()
	}
	elements, err := o.elements(Text, "strings", nil)
	if err != nil {
		return nil, err
	}
	texts, total := make([]string, len(elements)), 0
	for i, element := range elements {
		if o.Type.inHeap {
			if element, err = f.heapObject(f.over(element)); err != nil {
				return nil, err
			}
		}
		if total += len(element); total > f.limits.Text {
			return nil, tooLong()
		}
		if texts[i] = untilZero(element); o.Type.spacePadded {
			texts[i] = strings.TrimRight(texts[i], " ")
		}
	}
	return texts, nil
}

// heapObject returns the bytes of a variable-length element, which are in the global heap.
func (f *file) heapObject(element *cursor) ([]byte, error) {
	length, address, index := element.int(4), element.address(), element.uint(4)
	if length == 0 {
		return nil, element.err
	}
	if f.collections[address] == nil {
		objects, err := f.readCollection(address)
		if err != nil {
			return nil, err
		}
		f.collections[address] = objects
	}
	c := f.over(f.collections[address][index])
	data := c.bytes(length)
	return data, cmp.Or(c.err, f.reserve(length))
}

// readCollection returns the objects of one block of the global heap, by index.
func (f *file) readCollection(address uint64) (map[uint64][]byte, error) {
	const headSize = 16 // of the collection and of each object, with padding
	head := f.at(address, headSize)
	head.expect("GCOL\x01")
	head.skip(3)
	c := f.at(address, head.length())
	size := uint64(len(c.data))
	c.skip(headSize)
	objects := map[uint64][]byte{}
	for len(c.data) >= headSize {
		head := f.over(c.bytes(headSize))
		index := head.uint(2)
		if index == 0 { // the free space at the end
			break
		}
		head.skip(6)
		objects[index] = c.padded(head.int(f.lengthSize), 8)
	}
	if err := cmp.Or(head.err, c.err); err != nil {
		return nil, err
	}
	return objects, f.keep(size)
}
