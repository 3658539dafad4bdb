package hdf5

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
)

// The filters that are read.
const (
	deflateFilter  = 1
	shuffleFilter  = 2
	fletcherFilter = 3
	lzfFilter      = 32000 // of h5py
)

const checksumSize = 4

// A filter is a step that a chunk went through when it was written.
type filter struct {
	id          int
	elementSize int // of a shuffle
}

func (o *Object) setFilters() error {
	c := o.message(filtersMessage)
	if c == nil {
		return nil
	}
	version, count := c.int(1), c.int(1)
	alignment := 1
	if version == 1 {
		alignment = 8
		c.skip(6)
	}
	if count > 32 {
		c.fail("a dataset has %d filters", count)
	}
	for range count {
		id, nameSize := c.int(2), 0
		if version == 1 || id >= 256 {
			nameSize = c.int(2)
		}
		c.skip(2) // flags
		values := c.int(2)
		name := untilZero(c.padded(nameSize, alignment))
		parameters := o.file.over(c.padded(4*values, alignment))
		if c.err != nil {
			break
		}
		if (id < deflateFilter || id > fletcherFilter) && id != lzfFilter {
			name = cmp.Or(name, map[int]string{4: "szip", 5: "nbit", 6: "scaleoffset"}[id], "unnamed")
			return notRead(fmt.Sprintf("the filter %.40q (number %d)", name, id), "save it with gzip or lzf compression, or none")
		}
		o.storage.filters = append(o.storage.filters, filter{id, parameters.int(4)})
	}
	return c.err
}

// A chunkDecoder undoes the filters of one dataset's chunks.
type chunkDecoder struct {
	file     *file
	filters  []filter
	size     int // of a decoded chunk, in bytes
	inflater io.ReadCloser
}

// decode undoes the filters, but for those whose bit is set in skipped.
func (d *chunkDecoder) decode(data []byte, skipped uint64) (_ []byte, err error) {
	for i, filter := range slices.Backward(d.filters) {
		switch {
		case skipped>>i&1 != 0:
		case filter.id == deflateFilter:
			data, err = d.inflate(data, d.size+i*checksumSize)
		case filter.id == lzfFilter:
			data, err = d.expandLZF(data, d.size+i*checksumSize)
		case filter.id == shuffleFilter:
			data = unshuffle(data, filter.elementSize)
		default:
			data, err = stripChecksum(data)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(data) != d.size {
		return nil, damaged("a chunk holds %d bytes instead of %d", len(data), d.size)
	}
	return data, nil
}

func (d *chunkDecoder) inflate(stream []byte, most int) (_ []byte, err error) {
	most = min(most, product(len(stream), maxInflation))
	if err := d.file.spend(uint64(most)); err != nil {
		return nil, err
	}
	if reused, ok := d.inflater.(zlib.Resetter); ok {
		err = reused.Reset(bytes.NewReader(stream), nil)
	} else {
		d.inflater, err = zlib.NewReader(bytes.NewReader(stream))
	}
	// With one byte to spare, the stream reaches its end, where its checksum is tested.
	data, n := make([]byte, most+1), 0
	for err == nil && n < len(data) {
		var more int
		more, err = d.inflater.Read(data[n:])
		n += more
	}
	switch {
	case err == nil:
		return nil, damaged("a chunk inflates to more than its %d bytes", d.size)
	case !errors.Is(err, io.EOF):
		return nil, damaged("a compressed chunk: %w", err)
	}
	return data[:n], nil
}

// expandLZF decodes the LZF format. A control byte below 32 precedes that many literal bytes, plus
// one. Any other control byte starts a length and a distance, and repeats earlier output.
func (d *chunkDecoder) expandLZF(stream []byte, most int) ([]byte, error) {
	const maxExpansion = 88 // 3 bytes repeat at most 264
	most = min(most, product(len(stream), maxExpansion))
	if err := d.file.spend(uint64(most)); err != nil {
		return nil, err
	}
	data, c := make([]byte, 0, most), d.file.over(stream)
	for len(c.data) > 0 && len(data) <= most {
		control := c.int(1)
		if control < 32 {
			data = append(data, c.bytes(control+1)...)
			continue
		}
		length := control >> 5
		if length == 7 {
			length += c.int(1)
		}
		distance := (control&31)<<8 + c.int(1) + 1
		if distance > len(data) {
			return nil, damaged("a compressed chunk refers to data before its start")
		}
		for range length + 2 { // byte by byte, because the source may overlap the copy
			data = append(data, data[len(data)-distance])
		}
	}
	if len(data) > most {
		return nil, damaged("a chunk inflates to more than its %d bytes", d.size)
	}
	return data, c.err
}

// unshuffle reorders data that holds every element's first byte, then every second byte, and so on.
func unshuffle(data []byte, size int) []byte {
	if size < 2 || size > len(data) {
		return data
	}
	elements, n := make([]byte, len(data)), len(data)/size
	for place := range size {
		for i, b := range data[place*n:][:n] {
			elements[i*size+place] = b
		}
	}
	copy(elements[n*size:], data[n*size:])
	return elements
}

func stripChecksum(data []byte) ([]byte, error) {
	if n := len(data) - checksumSize; n >= 0 {
		stored, sum := binary.LittleEndian.Uint32(data[n:]), fletcher32(data[:n])
		// Before HDF5 1.6.3, the bytes of each half were swapped.
		if stored == sum || stored == bits.RotateLeft32(bits.ReverseBytes32(sum), 16) {
			return data[:n], nil
		}
	}
	return nil, damaged("a chunk fails its Fletcher-32 checksum")
}

// fletcher32 sums big-endian words of 16 bits, and those sums, in ones' complement.
func fletcher32(data []byte) uint32 {
	var words, sums uint32
	for i := 0; i < len(data); i += 2 {
		if words += uint32(data[i]) << 8; i+1 < len(data) {
			words += uint32(data[i+1])
		}
		words = words&0xffff + words>>16
		sums += words
		sums = sums&0xffff + sums>>16
	}
	return sums<<16 | words
}
