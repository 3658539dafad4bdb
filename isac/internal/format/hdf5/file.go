// Package hdf5 reads the arrays of HDF5 files as MATLAB (-v7.3) and h5py write them.
//
// It knows the structures of the format up to HDF5 1.10, and reads only the chunks that hold selected
// elements. What it cannot read is named in an error that concerns that object alone. No declared
// size is allocated before it has been compared with the limits and the size of the file. The
// objects of one file must not be used concurrently.
package hdf5

import (
	"errors"
	"fmt"
	"io"
)

// Limits bound what is read from one file.
type Limits struct {
	Bytes   int // of all elements returned, and of any one chunk, uncompressed
	Entries int // returned at once
	Objects int // groups and datasets opened, and members of any one group
	Axes    int
	Text    int // bytes of one dataset's or attribute's strings
}

const (
	signature = "\x89HDF\r\n\x1a\n"
	// maxInflation is the most that DEFLATE can expand its input.
	maxInflation = 1032
)

var errTruncated = errors.New("the file is truncated or damaged: it declares data beyond its end")

func damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged: %w", fmt.Errorf(format, args...))
}

// notRead names a feature of the format, and says how to do without it.
func notRead(feature, advice string) error {
	return fmt.Errorf("%s is not read: %s", feature, advice)
}

type file struct {
	source                  *io.SectionReader // from the superblock on: addresses count from there
	addressSize, lengthSize int
	limits                  Limits
	objects                 map[uint64]*Object           // by address
	collections             map[uint64]map[uint64][]byte // of the global heap, by address and index
	returned                int                          // bytes of elements
	kept                    uint64                       // bytes of the headers and collections in those maps
	// Many links may lead to the same bytes, so all reading and inflating is counted against one allowance.
	allowance uint64
}

// Is reports whether the source is an HDF5 file.
func Is(source io.ReaderAt, size int64) bool { return findSuperblock(source, size) >= 0 }

// findSuperblock looks behind a user block, such as MATLAB's header, of 0, 512, 1024, … bytes.
func findSuperblock(source io.ReaderAt, size int64) int64 {
	var mark [len(signature)]byte
	for at := int64(0); at >= 0 && at < size; at = max(512, 2*at) {
		if n, _ := source.ReadAt(mark[:], at); string(mark[:n]) == signature {
			return at
		}
	}
	return -1
}

// Open returns the root group of a file. The source must stay open while its objects are in use.
func Open(source io.ReaderAt, size int64, limits Limits) (*Object, error) {
	base := findSuperblock(source, size)
	if base < 0 {
		return nil, errors.New("this is not an HDF5 file: it lacks the signature")
	}
	f := &file{
		source:      io.NewSectionReader(source, base, size-base),
		limits:      limits,
		objects:     map[uint64]*Object{},
		collections: map[uint64]map[uint64][]byte{},
		allowance:   uint64(limits.Bytes) + maxInflation*uint64(size),
	}
	address, err := f.readSuperblock(size)
	if err != nil {
		return nil, err
	}
	root, err := f.object(address)
	if err == nil && !root.Group {
		return nil, damaged("its root is not a group")
	}
	return root, err
}

// readSuperblock sets the widths of addresses and lengths, and returns the root group's address.
func (f *file) readSuperblock(size int64) (uint64, error) {
	c := f.upTo(0, 128)
	c.skip(len(signature))
	version := c.int(1)
	if version > 3 {
		return 0, notRead(fmt.Sprint("HDF5 superblock version ", version), saveWithDefaults)
	}
	if version < 2 {
		c.skip(4) // versions of other structures
	}
	f.addressSize, f.lengthSize = c.int(1), c.int(1)
	for _, width := range []int{f.addressSize, f.lengthSize} {
		if width != 2 && width != 4 && width != 8 {
			c.fail("addresses or lengths of %d bytes", width)
		}
	}
	c.skip([]int{9, 13, 1, 1}[version]) // sizes of tree nodes, and flags
	c.skip(2 * f.addressSize)           // the base, and free space or the extension
	end := c.address()
	if version < 2 {
		if driver := c.address(); c.err == nil && driver != undefined {
			return 0, notRead("a part of an HDF5 file that is split into several", "save it as one file")
		}
		c.skip(f.lengthSize) // the root's name
	}
	root := c.address()
	if c.err == nil && end > uint64(size) {
		return 0, fmt.Errorf("the file is truncated: it holds %d of the %d bytes that it declares", size, end)
	}
	return root, c.err
}

const saveWithDefaults = "save it again with the defaults of h5py or MATLAB"

func (f *file) holds(address, size uint64) bool {
	end := uint64(f.source.Size())
	return address <= end && size <= end-address
}

// keep counts blocks that stay in memory. In an undamaged file they lie side by side.
func (f *file) keep(bytes uint64) error {
	if !f.holds(f.kept, bytes) {
		return damaged("its blocks overlap")
	}
	f.kept += bytes
	return nil
}

func (f *file) spend(bytes uint64) error {
	if bytes > f.allowance {
		return errors.New("the same data would be read more often than the limit allows: read it in one piece")
	}
	f.allowance -= bytes
	return nil
}

func (f *file) read(address, size uint64) ([]byte, error) {
	switch {
	case !f.holds(address, size):
		return nil, errTruncated
	case size > uint64(f.limits.Bytes):
		return nil, fmt.Errorf("a block of %d bytes passes the limit of %s", size, inUnits(f.limits.Bytes))
	}
	if err := f.spend(size); err != nil {
		return nil, err
	}
	data := make([]byte, size)
	switch n, err := f.source.ReadAt(data, int64(address)); {
	case n == len(data):
		return data, nil
	case errors.Is(err, io.EOF):
		return nil, errTruncated
	default:
		return nil, err
	}
}

// inUnits writes a number of bytes in the largest unit that divides it.
func inUnits(bytes int) string {
	units := []string{"bytes", "KiB", "MiB", "GiB"}
	for len(units) > 1 && bytes%1024 == 0 {
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprint(bytes, " ", units[0])
}

// A trail holds the blocks that one walk through a tree or a chain has reached.
type trail map[uint64]bool

func (t trail) visit(address uint64) error {
	if t[address] {
		return damaged("the block at address %d is linked twice", address)
	}
	t[address] = true
	return nil
}
