package arrayfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"unicode/utf16"
)

// Classes of matrix, and a flag beside them.
const (
	mxCell   = 1
	mxStruct = 2
	mxChar   = 4
	mxSparse = 5
	mxDouble = 6
	mxUint64 = 15
	mxOpaque = 17 // strings, tables, gpuArrays and other objects; it has no dimensions

	complexFlag = 1 << 11
)

// What to do about a variable that is not read.
const (
	saveFull  = "save full() of it"
	savePlain = "save a plain array, as from gather() or table2array()"
)

var numericClasses = [...]string{"double", "single", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"}

// elements is what remains of the content of a matrix element.
type elements struct {
	*reader
	order binary.ByteOrder
	rest  []byte
}

func (e *elements) next() (kind uint32, data []byte, err error) {
	if len(e.rest) < 8 {
		return 0, nil, errTruncated
	}
	kind = e.order.Uint32(e.rest)
	start, size := int64(8), int64(e.order.Uint32(e.rest[4:]))
	if kind>>16 != 0 { // up to 4 bytes of data share 8 with a short tag
		kind, start, size = kind&0xffff, 4, int64(kind>>16)
	}
	if kind == miMatrix && e.octave {
		size -= e.overstated(bytes.NewReader(e.rest), e.order, start, size, 0)
	}
	end := start + size
	if end > int64(len(e.rest)) {
		return 0, nil, errTruncated
	}
	data, e.rest = e.rest[start:end], e.rest[min((end+7)&^7, int64(len(e.rest))):]
	return kind, data, nil
}

// numbers returns the next element's numbers, and how many they are.
func (e *elements) numbers() (numbers, int, error) {
	kind, data, err := e.next()
	if err != nil {
		return numbers{}, 0, err
	}
	s := matStorage[kind%uint32(len(matStorage))]
	if kind >= uint32(len(matStorage)) || !s.known() {
		return numbers{}, 0, damaged("type %d stands where numbers belong", kind)
	}
	return numbers{s, e.order, s.size, data}, len(data) / s.size, nil
}

// sizes returns the next element's numbers, which must be from one to most sizes.
func (e *elements) sizes(most int) ([]int, error) {
	stored, n, err := e.numbers()
	if err != nil {
		return nil, err
	}
	if n < 1 || n > most {
		return nil, damaged("%d sizes stand where 1 to %d belong", n, most)
	}
	sizes := make([]int, n)
	for i := range sizes {
		size := stored.at(i)
		if !(size >= 0 && size <= math.MaxInt32) {
			return nil, damaged("it declares a size of %.0f", size)
		}
		sizes[i] = int(size)
	}
	return sizes, nil
}

type matHeading struct {
	*Array
	name    string
	complex bool
}

func (e *elements) heading() (h matHeading, err error) {
	_, flags, err := e.next()
	if err != nil || len(flags) < 4 {
		return h, errTruncated
	}
	class := e.order.Uint32(flags) & 0xff
	h = matHeading{Array: &Array{}, complex: e.order.Uint32(flags)&complexFlag != 0}
	if class != mxOpaque {
		if h.Shape, err = e.sizes(maxAxes); err != nil {
			return h, err
		}
	}
	h.setStrides(true)
	switch {
	case class == mxCell:
		h.Kind, h.Class = Cell, "cell"
	case class == mxStruct:
		h.Kind, h.Class = Struct, "struct"
	case class == mxChar:
		h.Kind, h.Class = Text, "char"
	case class == mxSparse:
		h.Class, h.Text = "sparse", saveFull
	case class >= mxDouble && class <= mxUint64:
		if h.Kind, h.Class = Numeric, numericClasses[class-mxDouble]; h.complex {
			h.Class = "complex " + h.Class
		}
	default:
		h.Class, h.Text = "MATLAB object", savePlain
	}
	_, name, err := e.next()
	h.name = string(name)
	return h, err
}

func (e *elements) matrix(depth int) (*Array, error) {
	if depth > maxDepth {
		return nil, tooDeep()
	}
	if len(e.rest) == 0 { // how MATLAB stores [] in a cell
		empty := &Array{Kind: Numeric, Class: "double", Shape: []int{0, 0}}
		empty.setStrides(true)
		return empty, nil
	}
	h, err := e.heading()
	if err != nil {
		return nil, err
	}
	switch h.Kind {
	case Numeric:
		if h.re, err = e.part(h.Len()); err == nil && h.complex {
			h.im, err = e.part(h.Len())
		}
	case Text:
		h.Text, err = e.text()
	case Cell:
		h.items, err = e.children(int64(h.Len()), depth)
	case Struct:
		if h.Fields, err = e.fieldNames(); err == nil {
			h.items, err = e.children(int64(h.Len())*int64(len(h.Fields)), depth)
		}
	}
	return h.Array, err
}

// part returns the real or the imaginary part, which may be stored in a smaller type than its class.
func (e *elements) part(want int) (numbers, error) {
	part, n, err := e.numbers()
	switch {
	case err != nil || n == want:
		return part, err
	case want > MaxBytes:
		return part, fmt.Errorf("its declared size passes the limit of %d GiB", MaxBytes>>30)
	}
	return part, damaged("an array declares %d entries and holds %d", want, n)
}

func (e *elements) text() (string, error) {
	if len(e.rest) == 0 {
		return "", nil
	}
	letters, n, err := e.numbers()
	if err != nil {
		return "", err
	}
	return matText(letters, n), nil
}

// matText decodes n letters of UTF-8 or UTF-16.
func matText(letters numbers, n int) string {
	if letters.size == 1 {
		return string(letters.data[:min(n, maxText)])
	}
	units := make([]uint16, min(n, maxText))
	for i := range units {
		units[i] = uint16(letters.at(i))
	}
	return string(utf16.Decode(units))
}

func (e *elements) fieldNames() (names []string, err error) {
	width, err := e.sizes(1)
	if err != nil {
		return nil, err
	}
	_, padded, err := e.next()
	for ; err == nil && width[0] > 0 && len(padded) >= width[0]; padded = padded[width[0]:] {
		name, _, _ := bytes.Cut(padded[:width[0]], []byte{0})
		if names = append(names, printable(string(name))); len(names) > MaxArrays {
			err = tooMany()
		}
	}
	return names, err
}

func (e *elements) children(n int64, depth int) (items []*Array, err error) {
	if err := e.reserve(n); err != nil {
		return nil, err
	}
	for range n {
		kind, data, err := e.next()
		if err != nil {
			return nil, err
		}
		if kind != miMatrix {
			return nil, damaged("type %d stands where an array belongs", kind)
		}
		item, err := (&elements{e.reader, e.order, data}).matrix(depth + 1)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	return items, nil
}
