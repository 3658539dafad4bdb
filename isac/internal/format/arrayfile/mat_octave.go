package arrayfile

import (
	"encoding/binary"
	"io"
)

// overstated returns by how many bytes Octave overstates the size of the matrix element whose
// content starts at that offset. It counts 4 too many for a character matrix of three or four
// letters, such as ['HH'; 'VV'], and so for every cell and struct around one.
func (r *reader) overstated(data io.ReaderAt, order binary.ByteOrder, offset, size int64, depth int) (excess int64) {
	const mostTags = 16 * MaxArrays
	for end := offset + size; r.octave && depth <= maxDepth && offset < end-excess && r.tags < mostTags; r.tags++ {
		if end-excess-offset == 4 { // no element is so short
			return excess + 4
		}
		kind, size, err := readTag(io.NewSectionReader(data, offset, 8), order)
		switch offset += 8; {
		case err != nil:
			return 0
		case kind>>16 != 0: // the data is in the tag
			continue
		case kind == miMatrix:
			inner := r.overstated(data, order, offset, size, depth+1)
			excess, size = excess+inner, size-inner
		}
		offset += (size + 7) &^ 7
	}
	return min(excess, size)
}
