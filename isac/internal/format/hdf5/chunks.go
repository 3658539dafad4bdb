package hdf5

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// The structures that index a dataset's chunks. HDF5 1.10 added all but the first.
const (
	oldTreeIndex    = iota // a version 1 B-tree
	singleIndex            // there is one chunk
	implicitIndex          // the chunks lie side by side, without filters
	fixedIndex             // an array, if no axis can grow without limit
	extensibleIndex        // an array, if one axis can
	newTreeIndex           // a version 2 B-tree, if several can
)

// A chunkIndex is what a layout message says about the index of the chunks.
type chunkIndex struct {
	kind            int
	unfilteredEdges bool        // chunks that reach beyond the dataset skip the filters
	single          storedChunk // of a singleIndex with filters
}

// A storedChunk says where a chunk is in the file.
type storedChunk struct {
	address uint64 // undefined if it was never written
	size    uint64 // in the file; 0 stands for the size of a chunk without filters
	skipped uint64 // has a bit for each filter that was not applied
}

// chunkIndex decodes the part of a version 4 layout message that describes the index.
func (c *cursor) chunkIndex(flags int) chunkIndex {
	index := chunkIndex{kind: c.int(1), unfilteredEdges: flags&1 != 0}
	switch index.kind {
	case singleIndex:
		if flags&2 != 0 {
			index.single = storedChunk{size: c.length(), skipped: c.uint(4)}
		}
	case implicitIndex:
	case fixedIndex, extensibleIndex, newTreeIndex:
		c.skip([]int{1, 5, 6}[index.kind-fixedIndex]) // parameters that the index repeats in its header
	default:
		c.err = cmp.Or(c.err, notRead(fmt.Sprint("an index of chunks of type ", index.kind), saveWithDefaults))
	}
	return index
}

// storedChunk decodes an entry of an index, which fills all but the last bytes of the cursor.
func (c *cursor) storedChunk(last int) storedChunk {
	chunk := storedChunk{address: c.address()}
	if len(c.data) > last {
		chunk.size, chunk.skipped = c.uint(len(c.data)-last-4), c.uint(4)
	}
	return chunk
}

// A chunkVisitor takes a chunk and the index in the dataset of its first element.
type chunkVisitor func(origin []int, chunk storedChunk) error

// readChunks gathers from the chunks that hold a selected element.
func (o *Object) readChunks(result []byte, axes []axis) error {
	f, s := o.file, &o.storage
	decoder := chunkDecoder{file: f, filters: s.filters, size: product(s.chunk...) * o.Type.Size}
	visit := func(origin []int, chunk storedChunk) error {
		for k, length := range s.chunk {
			if chunk.address == undefined || !axes[k].meets(origin[k], origin[k]+length) {
				return nil
			}
			if s.index.unfilteredEdges && origin[k]+length > o.Shape[k] {
				chunk.skipped = math.MaxUint64
			}
		}
		data, err := f.read(chunk.address, cmp.Or(chunk.size, uint64(decoder.size)))
		if err == nil {
			data, err = decoder.decode(data, chunk.skipped)
		}
		if err != nil {
			return err
		}
		return block{origin, s.chunk, fromMemory(data)}.gather(result, axes, o.Type.Size)
	}
	switch s.index.kind {
	case oldTreeIndex:
		return o.walkOldTree(axes, visit)
	case newTreeIndex:
		return o.walkNewTree(visit)
	case singleIndex:
		return visit(make([]int, len(axes)), storedChunk{s.address, s.index.single.size, s.index.single.skipped})
	case implicitIndex:
		return o.walkGrid(axes, visit, func(number uint64) (storedChunk, error) {
			return storedChunk{address: s.address + number*uint64(decoder.size)}, nil
		})
	}
	array, err := f.openChunkArray(s.index.kind, s.address)
	if err != nil {
		return err
	}
	return o.walkGrid(axes, visit, array.entry)
}

// walkOldTree visits the chunks of the subtrees that may hold a selected element. A chunk's key is its
// stored size, the filters that it skipped, and its origin.
func (o *Object) walkOldTree(axes []axis, visit chunkVisitor) error {
	f, s := o.file, &o.storage
	var previous []int
	walk := treeWalk{file: f, kind: chunkTree, keySize: 8 + 8*(len(axes)+1)}
	walk.wanted = func(low, high []byte) bool {
		first, last := f.over(low[8:]), f.over(high[8:])
		return axes[0].meets(first.int(8), last.int(8)+s.chunk[0]) || first.err != nil || last.err != nil
	}
	walk.leaf = func(key []byte, address uint64) error {
		c := f.over(key)
		chunk, origin := storedChunk{address, c.uint(4), c.uint(4)}, make([]int, len(axes))
		for k, length := range s.chunk {
			if origin[k] = c.int(8); origin[k]%length != 0 {
				c.fail("a chunk starts off the grid, at index %d of axis %d", origin[k], k+1)
			}
		}
		if slices.Compare(origin, previous) <= 0 {
			c.fail("the chunk at %v is out of order", origin)
		}
		if address == undefined || chunk.size == 0 {
			c.fail("the chunk at %v has no data", origin)
		}
		if previous = origin; c.err != nil {
			return c.err
		}
		return visit(origin, chunk)
	}
	return walk.from(s.address)
}

// walkNewTree visits all chunks. A record ends with the chunk's place in the grid of chunks.
func (o *Object) walkNewTree(visit chunkVisitor) error {
	s := &o.storage
	return o.file.walkRecords(s.address, func(record *cursor) error {
		chunk, origin := record.storedChunk(8*len(s.chunk)), make([]int, len(s.chunk))
		for k, length := range s.chunk {
			origin[k] = min(product(record.int(8), length), o.Shape[k])
		}
		if record.err != nil {
			return record.err
		}
		return visit(origin, chunk)
	})
}

// walkGrid visits the chunks that hold a selected element, for an index that numbers the chunks.
func (o *Object) walkGrid(axes []axis, visit chunkVisitor, lookUp func(number uint64) (storedChunk, error)) error {
	s, origin := &o.storage, make([]int, len(axes))
	strides, err := o.gridStrides()
	if err != nil {
		return err
	}
	var walk func(k int, number uint64) error
	walk = func(k int, number uint64) error {
		if k == len(axes) {
			chunk, err := lookUp(number)
			if err != nil {
				return err
			}
			return visit(origin, chunk)
		}
		a, length := &axes[k], s.chunk[k]
		for rank := 0; rank < a.count; rank = a.below(origin[k] + length) {
			place := a.pick(rank).index / length
			origin[k] = place * length
			if err := walk(k+1, number+uint64(place)*strides[k]); err != nil {
				return err
			}
		}
		return nil
	}
	return walk(0, 0)
}

// gridStrides returns how much the number of a chunk grows with a step along each axis. The chunks
// are numbered in the largest shape of the dataset, with the last axis running fastest, except that
// an axis without a limit runs slowest.
func (o *Object) gridStrides() ([]uint64, error) {
	unlimited := uint64(math.MaxUint64) >> (64 - 8*o.file.lengthSize)
	strides, stride, slowest := make([]uint64, len(o.Shape)), uint64(1), -1
	for k, length := range slices.Backward(o.storage.chunk) {
		largest := uint64(o.Shape[k])
		if o.maxShape != nil {
			largest = o.maxShape[k]
		}
		switch {
		case largest == unlimited && slowest < 0:
			slowest = k
		case largest == unlimited || largest < uint64(o.Shape[k]):
			return nil, damaged("the largest shape of a dataset does not fit its shape or its index")
		default:
			strides[k], stride = stride, stride*((largest-1)/uint64(length)+1)
		}
	}
	if slowest >= 0 {
		strides[slowest] = stride
	}
	return strides, nil
}
