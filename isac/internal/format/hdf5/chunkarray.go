package hdf5

import "math/bits"

// A chunkArray is a fixed or an extensible array that has an entry for each chunk. Its entries lie in
// data blocks. A large data block is divided into pages, and a bitmap says which pages were written.
//
// A fixed array has one data block. An extensible array starts with a few entries in its index block.
// Then come groups of data blocks: group g has 2^⌊g/2⌋ blocks of 2^⌈g/2⌉·smallestBlock entries. The
// index block holds the addresses of the first groups' data blocks, and for each later group the
// address of a secondary block, which holds them.
type chunkArray struct {
	file                   *file
	entrySize, pageEntries uint64
	root                   uint64 // the data block of a fixed array, or the index block

	fixedEntries uint64

	extensible                                bool
	indexEntries, smallestBlock, directGroups uint64
	directBlocks, offsetSize                  uint64

	cached entryRun
}

// An entryRun is the entries of one page or undivided block, which have consecutive numbers.
type entryRun struct {
	first, count uint64
	data         []byte // nil if none of them was written
}

func (f *file) openChunkArray(kind int, address uint64) (*chunkArray, error) {
	a, c := &chunkArray{file: f, extensible: kind == extensibleIndex}, f.upTo(address, 80)
	var pageBits uint64
	if a.extensible {
		c.expect("EAHD\x00")
		c.skip(1) // whether the chunks have filters, which the size of an entry tells too
		a.entrySize, a.offsetSize, a.indexEntries, a.smallestBlock = c.uint(1), (c.uint(1)+7)/8, c.uint(1), c.uint(1)
		fewestPointers := c.uint(1) // of a secondary block
		if pageBits = c.uint(1); bits.OnesCount64(fewestPointers) != 1 || bits.OnesCount64(a.smallestBlock) != 1 {
			c.fail("an index of chunks has impossible block sizes")
		}
		a.directGroups, a.directBlocks = 2*uint64(bits.TrailingZeros64(fewestPointers)), 2*(fewestPointers-1)
		c.skip(6 * f.lengthSize) // statistics
	} else {
		c.expect("FAHD\x00")
		c.skip(1)
		a.entrySize, pageBits, a.fixedEntries = c.uint(1), c.uint(1), c.length()
	}
	if a.root, a.pageEntries = c.address(), 1<<pageBits; pageBits > 32 || a.entrySize == 0 {
		c.fail("an index of chunks has impossible pages")
	}
	return a, c.err
}

// entry returns the chunk with that number.
func (a *chunkArray) entry(number uint64) (_ storedChunk, err error) {
	if number-a.cached.first >= a.cached.count { // also if number < first
		switch {
		case number >= 1<<48 || !a.extensible && number >= a.fixedEntries:
			err = damaged("chunk %d is beyond the end of its index", number)
		case a.root == undefined:
			a.cached = entryRun{count: 1 << 48}
		case a.extensible:
			a.cached, err = a.extensibleRun(number)
		default:
			a.cached, err = a.fixedRun(number)
		}
	}
	if err != nil || a.cached.data == nil {
		return storedChunk{address: undefined}, err
	}
	c := a.file.over(a.cached.data[(number-a.cached.first)*a.entrySize:][:a.entrySize])
	chunk := c.storedChunk(0)
	return chunk, c.err
}

// contents checks the signature of a block, and returns the address after the fields that all blocks
// start with.
func (a *chunkArray) contents(block uint64, signature string) (uint64, error) {
	c := a.file.at(block, 4)
	c.expect(signature)
	return block + 6 + uint64(a.file.addressSize), c.err
}

// pointer returns address i of a list.
func (a *chunkArray) pointer(list, i uint64) (uint64, error) {
	size := uint64(a.file.addressSize)
	c := a.file.at(list+i*size, size)
	address := c.address()
	return address, c.err
}

// pages returns the number of pages of a data block, or 0 if it is not divided.
func (a *chunkArray) pages(entries uint64) uint64 {
	if entries <= a.pageEntries {
		return 0
	}
	return (entries-1)/a.pageEntries + 1
}

func (a *chunkArray) fixedRun(number uint64) (entryRun, error) {
	bitmap, err := a.contents(a.root, "FADB")
	if err != nil {
		return entryRun{}, err
	}
	return a.readRun(entryRun{count: a.fixedEntries}, number, bitmap+(a.pages(a.fixedEntries)+7)/8, bitmap, 0)
}

func (a *chunkArray) extensibleRun(number uint64) (entryRun, error) {
	entries, err := a.contents(a.root, "EAIB")
	if err != nil {
		return entryRun{}, err
	}
	if number < a.indexEntries {
		data, err := a.file.read(entries, a.indexEntries*a.entrySize)
		return entryRun{0, a.indexEntries, data}, err
	}
	// Find the group, and the data block in it.
	run, group, blocks, earlierBlocks := entryRun{first: a.indexEntries, count: a.smallestBlock}, uint64(0), uint64(1), uint64(0)
	for number-run.first >= blocks*run.count {
		run.first, earlierBlocks, group = run.first+blocks*run.count, earlierBlocks+blocks, group+1
		blocks, run.count = 1<<(group/2), a.smallestBlock<<((group+1)/2)
	}
	block := (number - run.first) / run.count
	run.first += block * run.count

	pointers, place, bitmap := entries+a.indexEntries*a.entrySize, earlierBlocks+block, uint64(undefined)
	if group >= a.directGroups {
		secondary, err := a.pointer(pointers, a.directBlocks+group-a.directGroups)
		if err != nil || secondary == undefined {
			return run, err
		}
		if bitmap, err = a.contents(secondary, "EASB"); err != nil {
			return run, err
		}
		bitmap += a.offsetSize
		pointers, place = bitmap+blocks*((a.pages(run.count)+7)/8), block
	}
	address, err := a.pointer(pointers, place)
	if err != nil || address == undefined {
		return run, err
	}
	if entries, err = a.contents(address, "EADB"); err != nil {
		return run, err
	}
	return a.readRun(run, number, entries+a.offsetSize, bitmap, block*a.pages(run.count))
}

// readRun reads the entries of a data block that follow its header at address. Of a divided block it
// reads the page with that number; the block's pages start at firstBit of the bitmap.
func (a *chunkArray) readRun(block entryRun, number, address, bitmap, firstBit uint64) (_ entryRun, err error) {
	run := block
	if a.pages(block.count) > 0 {
		page := (number - block.first) / a.pageEntries
		run.first, run.count = block.first+page*a.pageEntries, min(a.pageEntries, block.count-page*a.pageEntries)
		c := a.file.at(bitmap+(firstBit+page)/8, 1)
		if c.uint(1)&(0x80>>((firstBit+page)%8)) == 0 {
			return run, c.err
		}
		address += checksumSize + page*(a.pageEntries*a.entrySize+checksumSize)
	}
	run.data, err = a.file.read(address, run.count*a.entrySize)
	return run, err
}
