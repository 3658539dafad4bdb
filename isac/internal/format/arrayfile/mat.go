package arrayfile

import (
	"compress/zlib"
	"encoding/binary"
	"io"
)

// The container of MAT versions 5 to 7, after MathWorks' "MAT-File Format": a header, then one
// element a variable, each with a tag of its type and size.

const matHeaderBytes = 128

// Types of element.
const (
	miInt8       = 1
	miInt32      = 5
	miUint32     = 6
	miDouble     = 9
	miMatrix     = 14
	miCompressed = 15
	miUTF8       = 16
	miUTF16      = 17
	miUTF32      = 18
)

// matStorage holds the form of each type of element that is numbers.
var matStorage = [...]storage{
	miInt8: {'i', 1}, 2: {'u', 1}, 3: {'i', 2}, 4: {'u', 2}, miInt32: {'i', 4}, miUint32: {'u', 4}, 7: {'f', 4},
	miDouble: {'f', 8}, 12: {'i', 8}, 13: {'u', 8}, miUTF8: {'u', 1}, miUTF16: {'u', 2}, miUTF32: {'u', 4},
}

// matOrder returns nil if head is not the header of such a file.
func matOrder(head []byte) binary.ByteOrder {
	if len(head) < matHeaderBytes || head[124] != 0 && head[125] != 0 { // no text has a version's zero byte
		return nil
	}
	return map[string]binary.ByteOrder{"IM": binary.LittleEndian, "MI": binary.BigEndian}[string(head[126:128])]
}

func (r *reader) listMAT(order binary.ByteOrder) error {
	for offset := int64(matHeaderBytes); offset < r.file.Size(); {
		kind, size, err := readTag(r.section(offset, 8), order)
		if err != nil {
			return err
		}
		if kind == miMatrix {
			size -= r.overstated(r.file, order, offset+8, size, 0)
		}
		if offset+8+size > r.file.Size() {
			return errTruncated
		}
		if err := r.listMatrix(matVariable{r, order, offset + 8, size, kind}); err != nil {
			return err
		}
		if offset += 8 + size; kind != miCompressed {
			offset += -size & 7
		}
	}
	return nil
}

func readTag(source io.Reader, order binary.ByteOrder) (kind uint32, size int64, err error) {
	var tag [8]byte
	err = readFull(source, tag[:])
	return order.Uint32(tag[:]), int64(order.Uint32(tag[4:])), err
}

// A matVariable is the place of a top-level element's data.
type matVariable struct {
	*reader
	order          binary.ByteOrder
	offset, stored int64
	kind           uint32
}

// open returns the content of the variable's matrix element, and its declared size.
func (v matVariable) open() (source io.Reader, size int64, err error) {
	source, size = v.section(v.offset, v.stored), v.stored
	if v.kind == miCompressed {
		if source, err = zlib.NewReader(source); err != nil {
			return nil, 0, damaged("%w", err)
		}
		if v.kind, size, err = readTag(source, v.order); err != nil {
			return nil, 0, err
		}
	}
	if v.kind != miMatrix {
		return nil, 0, damaged("the element at byte %d has type %d, which is no variable", v.offset-8, v.kind)
	}
	return source, size, nil
}

func (r *reader) listMatrix(v matVariable) error {
	source, size, err := v.open()
	if err != nil {
		return err
	}
	head, err := readAtMost(source, min(size, 1024))
	if err != nil {
		return err
	}
	h, err := (&elements{r, v.order, head}).heading()
	if err != nil {
		return err
	}
	if h.name == "" { // MATLAB's private data for objects
		return r.reserve(1)
	}
	h.pending = func() error {
		source, size, err := v.open()
		if err != nil {
			return err
		}
		data, err := r.loadAtMost(source, size, maxInflation*v.stored) // Octave may declare more
		if err != nil {
			return err
		}
		loaded, err := (&elements{r, v.order, data}).matrix(0)
		if err == nil {
			*h.Array = *loaded
		}
		return err
	}
	return r.add(h.name, h.Array)
}
