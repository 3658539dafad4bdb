package hdf5

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Link leads to an object: it is a member of a group, or a reference, which has no name.
type Link struct {
	Name string

	file    *file
	address uint64
	err     error
}

// Open returns the object. An error concerns this link alone.
func (l Link) Open() (*Object, error) {
	if l.err != nil {
		return nil, l.err
	}
	return l.file.object(l.address)
}

// Members returns the links of a group, sorted by name.
func (o *Object) Members() (links []Link, err error) {
	if !o.Group {
		return nil, errors.New("it is not a group")
	}
	if table := o.message(symbolTableMessage); table != nil {
		links, err = o.file.symbolTable(table)
	} else {
		links, err = o.linkMessages()
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(links, func(a, b Link) int { return strings.Compare(a.Name, b.Name) })
	return links, nil
}

func softLink(target string) error {
	return notRead(fmt.Sprintf("a soft link to %q", target), "name its target instead")
}

// symbolTable lists a group of the original kind: a tree of entries, whose names are in a heap.
func (f *file) symbolTable(table *cursor) (links []Link, err error) {
	const soft = 2 // an entry's cache type
	tree, heap := table.address(), f.upTo(table.address(), 32)
	heap.expect("HEAP")
	heap.skip(4)
	size := heap.length()
	heap.length() // the free list
	names, err := f.read(heap.address(), size)
	if err = cmp.Or(table.err, heap.err, err); err != nil {
		return nil, err
	}
	unread := len(names) // so that overlapping names cannot multiply the heap
	name := func(c *cursor, offset uint64) string {
		text := f.over(names[min(offset, size):])
		name := text.name(1)
		if unread -= len(name); unread < 0 {
			text.fail("the names in a group overlap")
		}
		c.err = cmp.Or(c.err, text.err)
		return name
	}

	walk := treeWalk{file: f, kind: groupTree, keySize: f.lengthSize, leaf: func(_ []byte, address uint64) error {
		head := f.at(address, 8)
		head.expect("SNOD\x01")
		head.skip(1)
		c := f.at(address+8, head.uint(2)*uint64(f.lengthSize+f.addressSize+24))
		for len(c.data) > 0 && c.err == nil {
			link := Link{Name: name(c, c.length()), file: f, address: c.address()}
			cache, target := c.uint(8)&0xffffffff, c.uint(4)
			c.skip(12)
			if cache == soft {
				link.err = softLink(name(c, target))
			}
			links = append(links, link)
		}
		if len(links) > f.limits.Objects {
			return f.tooMany()
		}
		return cmp.Or(head.err, c.err)
	}}
	err = walk.from(tree)
	return links, err
}

// linkMessages lists a group of the kind that HDF5 1.8 added.
func (o *Object) linkMessages() (links []Link, err error) {
	const hard, soft, external = 0, 1, 64
	messages, err := o.collect(linkMessage, linkInfoMessage)
	if len(messages) > o.file.limits.Objects {
		return nil, o.file.tooMany()
	}
	for _, c := range messages {
		c.skip(1) // the version
		flags, kind := c.int(1), hard
		if flags&0x08 != 0 {
			kind = c.int(1)
		}
		if flags&0x04 != 0 {
			c.skip(8) // the order of creation
		}
		if flags&0x10 != 0 {
			c.skip(1) // the name's encoding
		}
		link := Link{Name: string(c.bytes(c.int(1 << (flags & 3)))), file: o.file}
		switch kind {
		case hard:
			link.address = c.address()
		case soft:
			link.err = softLink(string(c.bytes(c.int(2))))
		case external:
			c.skip(3) // its size and flags
			link.err = notRead(fmt.Sprintf("an external link to the file %q", c.name(1)), "open that file instead")
		default:
			link.err = notRead(fmt.Sprint("a user-defined link of type ", kind), saveWithDefaults)
		}
		links, err = append(links, link), cmp.Or(err, c.err)
	}
	return links, err
}
