package arrayfile

import (
	"io"
	"slices"
)

// gather reads the block with these ascending indices from an uncompressed array of entries of
// step bytes. Entries that lie within a page of each other share a read.
func gather(data io.ReaderAt, stored *Array, step int, indices [][]int) ([]byte, error) {
	const page, longestRead = 1 << 12, 1 << 20
	spans, order := make([]span, len(indices)), whole(len(indices)).indices()
	for axis, list := range indices {
		spans[axis] = listed(list)
	}
	block := stored.view(spans)
	if stored.columnMajor {
		slices.Reverse(order)
	}
	block.keepAxes(order)

	var (
		entries = make([]byte, 0, block.Len()*step)
		run     []int64 // offsets of the entries that the next read brings
		buffer  []byte
	)
	read := func() error {
		size := int(run[len(run)-1]-run[0]) + step
		buffer = slices.Grow(buffer[:0], size)[:size]
		err := readFull(io.NewSectionReader(data, run[0], int64(size)), buffer)
		for _, offset := range run {
			entries = append(entries, buffer[offset-run[0]:][:step]...)
		}
		run = run[:0]
		return err
	}
	for _, at := range block.positions() {
		offset := int64(at) * int64(step)
		if len(run) > 0 && (offset-run[len(run)-1] > page || offset-run[0] > longestRead) {
			if err := read(); err != nil {
				return nil, err
			}
		}
		run = append(run, offset)
	}
	err := read()
	return entries, err
}
