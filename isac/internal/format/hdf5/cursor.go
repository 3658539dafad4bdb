package hdf5

import (
	"bytes"
	"math"
	"math/bits"
)

// undefined is the address of what has no place in the file.
const undefined = math.MaxUint64

// A cursor decodes the little-endian fields of one structure. After its first error, which it
// keeps, every field is zero or empty.
type cursor struct {
	file *file
	data []byte
	err  error
}

func (f *file) over(data []byte) *cursor { return &cursor{file: f, data: data} }

func (f *file) at(address, size uint64) *cursor {
	data, err := f.read(address, size)
	return &cursor{f, data, err}
}

// upTo is for a structure whose size only its fields tell.
func (f *file) upTo(address, size uint64) *cursor {
	end := uint64(f.source.Size())
	return f.at(address, min(size, end-min(address, end)))
}

func (c *cursor) fail(format string, args ...any) {
	if c.err == nil {
		c.data, c.err = nil, damaged(format, args...)
	}
}

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.fail("a structure is shorter than its fields")
		return nil
	}
	field := c.data[:n:n]
	c.data = c.data[n:]
	return field
}

func (c *cursor) skip(n int) { c.bytes(n) }

// padded returns n bytes, and skips to the next multiple of alignment.
func (c *cursor) padded(n, alignment int) []byte {
	field := c.bytes(n)
	c.skip(-n & (alignment - 1))
	return field
}

func (c *cursor) uint(size int) (value uint64) {
	for i, b := range c.bytes(size) {
		value |= uint64(b) << (8 * i)
	}
	return value
}

func (c *cursor) int(size int) int {
	value := c.uint(size)
	if value > math.MaxInt/2 {
		c.fail("it declares a size of %d", value)
		return 0
	}
	return int(value)
}

func (c *cursor) length() uint64 { return c.uint(c.file.lengthSize) }

func (c *cursor) address() uint64 {
	address := c.uint(c.file.addressSize)
	if bits.OnesCount64(address) == 8*c.file.addressSize {
		return undefined
	}
	return address
}

// name returns a string that ends in a zero byte.
func (c *cursor) name(alignment int) string {
	n := bytes.IndexByte(c.data, 0)
	if n < 0 {
		c.fail("a name has no end")
	}
	return untilZero(c.padded(n+1, alignment))
}

func untilZero(field []byte) string {
	text, _, _ := bytes.Cut(field, []byte{0})
	return string(text)
}

func (c *cursor) expect(mark string) {
	if string(c.bytes(len(mark))) != mark {
		c.fail("a block lacks its signature %q", mark)
	}
}

// widthOf returns the bytes of a field that must hold numbers up to n.
func widthOf(n uint64) int { return max(1, (bits.Len64(n)+7)/8) }

// product does not overflow: it stops growing above every limit and every file's size.
func product(factors ...int) int {
	n := uint64(1)
	for _, factor := range factors {
		high, low := bits.Mul64(n, uint64(factor))
		if n = low; high != 0 || low > math.MaxInt {
			n = math.MaxInt
		}
	}
	return int(n)
}
