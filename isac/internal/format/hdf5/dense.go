package hdf5

import (
	"cmp"
	"errors"
	"math/bits"
)

// collect returns an object's link or attribute messages. A few stand in its header. Many are in
// "dense" storage, to which the info message points: a fractal heap, indexed by a version 2 B-tree.
func (o *Object) collect(kind, infoKind int) (messages []*cursor, err error) {
	f := o.file
	if err := f.spend(8 * uint64(len(o.messages))); err != nil {
		return nil, err
	}
	for _, m := range o.messages {
		if m.kind == kind {
			messages = append(messages, f.overMessage(m.data, m.shared))
		}
	}
	info := o.message(infoKind)
	if info == nil {
		return messages, nil
	}
	counterSize, idOffset := 8, 4 // a link's record starts with the hash of its name
	if kind == attributeMessage {
		counterSize, idOffset = 2, 0
	}
	info.skip(1) // the version
	if info.int(1)&1 != 0 {
		info.skip(counterSize) // of creation
	}
	heapAddress, tree := info.address(), info.address()
	if info.err != nil || heapAddress == undefined {
		return messages, info.err
	}
	heap, err := f.openFractalHeap(heapAddress)
	if err != nil {
		return messages, err
	}
	total := uint64(0)
	err = f.walkRecords(tree, func(record *cursor) error {
		record.skip(idOffset)
		m := heap.object(record)
		messages = append(messages, m)
		if total += uint64(len(m.data)); !f.holds(0, total) {
			return damaged("the objects in a heap overlap")
		}
		if len(messages) > f.limits.Objects {
			return f.tooMany()
		}
		return nil
	})
	return messages, err
}

// walkRecords visits the records of a version 2 B-tree, in no particular order.
func (f *file) walkRecords(address uint64, visit func(record *cursor) error) error {
	const overhead = 10 // of a node: signature, version, type and checksum
	c := f.upTo(address, 40)
	c.expect("BTHD\x00")
	c.skip(1) // the type
	nodeSize, recordSize, depth := c.int(4), c.int(2), c.int(2)
	c.skip(2) // when nodes split and merge
	root, rootRecords := c.address(), c.int(2)
	if recordSize == 0 || nodeSize < overhead+recordSize || depth > 16 {
		c.fail("a tree of depth %d has nodes of %d bytes for records of %d", depth, nodeSize, recordSize)
	}
	if c.err != nil || rootRecords == 0 {
		return c.err
	}

	// A pointer to a child gives its count of records and, unless it is a leaf, the count of all
	// below it, each in the fewest bytes that hold the largest possible.
	most := (nodeSize - overhead) / recordSize
	countSize := widthOf(uint64(most))
	totalSize := make([]int, depth+1)
	for level := 1; level <= depth; level++ {
		pointer := f.addressSize + countSize + totalSize[level-1]
		records := max(0, nodeSize-overhead-pointer) / (recordSize + pointer)
		most = product(records+1, most+1) - 1
		totalSize[level] = widthOf(uint64(most))
	}

	seen := trail{}
	var node func(address uint64, records, level int) error
	node = func(address uint64, records, level int) error {
		c := f.upTo(address, uint64(nodeSize))
		c.expect([]string{"BTLF", "BTIN"}[min(level, 1)])
		c.skip(2) // the version and the type
		err := seen.visit(address)
		for i := 0; i < records && cmp.Or(err, c.err) == nil; i++ {
			err = visit(f.over(c.bytes(recordSize)))
		}
		for i := 0; level > 0 && i <= records && cmp.Or(err, c.err) == nil; i++ {
			child, count := c.address(), c.int(countSize)
			c.skip(totalSize[level-1])
			err = node(child, count, level-1)
		}
		return cmp.Or(c.err, err)
	}
	return node(root, rootRecords, depth)
}

// A fractalHeap lays its space out as a table of blocks: two rows of the starting size, and each
// further row twice as large. A block above the largest direct size is such a table itself.
type fractalHeap struct {
	file                    *file
	width, start, maxDirect uint64
	offsetSize, lengthSize  int // in an object's identifier
	root                    uint64
	rootIsDirect            bool
}

func (f *file) openFractalHeap(address uint64) (*fractalHeap, error) {
	c := f.upTo(address, 160)
	c.expect("FRHP\x00")
	c.skip(2) // the size of an identifier
	if c.int(2) != 0 {
		return nil, notRead("a group whose list of members is compressed", saveWithDefaults)
	}
	c.skip(1) // flags
	maxObject := c.uint(4)
	c.skip(10*f.lengthSize + 2*f.addressSize) // statistics, free space and huge objects
	h := &fractalHeap{file: f, width: c.uint(2), start: c.length(), maxDirect: c.length()}
	h.offsetSize = (c.int(2) + 7) / 8
	h.lengthSize = min(widthOf(h.maxDirect-1), widthOf(maxObject))
	c.skip(2) // the root's first number of rows
	h.root, h.rootIsDirect = c.address(), c.int(2) == 0
	if h.width == 0 || h.start == 0 || h.start > h.maxDirect || h.maxDirect > 1<<32 || h.offsetSize > 7 {
		c.fail("a heap has impossible block sizes")
	}
	return h, c.err
}

// errOutsized stands for an object that is too large for the table of a heap.
var errOutsized = errors.New("a link of more than 4 KiB is not read: give it a shorter name")

func (h *fractalHeap) object(id *cursor) *cursor {
	f := h.file
	if id.int(1) != 0 { // not "managed", that is, not in the table
		return &cursor{file: f, err: errOutsized}
	}
	offset, length := id.uint(h.offsetSize), id.uint(h.lengthSize)
	block := h.root
	for direct, depth := h.rootIsDirect, 0; !direct && id.err == nil; depth++ {
		row, size := uint64(bits.Len64(offset/(h.width*h.start))), h.start
		if row > 0 {
			size <<= row - 1
			offset -= h.width * size
		}
		entry := row*h.width + offset/size
		c := f.at(block+uint64(5+f.addressSize+h.offsetSize)+entry*uint64(f.addressSize), uint64(f.addressSize))
		block, offset, direct, id.err = c.address(), offset%size, size <= h.maxDirect, c.err
		if depth > 64 {
			id.fail("a heap's blocks nest without end")
		}
	}
	mark := f.at(block, 4)
	mark.expect("FHDB")
	if err := cmp.Or(id.err, mark.err); err != nil {
		return &cursor{file: f, err: err}
	}
	return f.at(block+offset, length)
}
