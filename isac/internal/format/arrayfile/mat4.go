package arrayfile

import (
	"encoding/binary"
	"strings"
)

// MAT version 4 is a run of matrices, each behind five 32-bit words: a type whose decimal digits
// are byte order, 0, storage and class; rows; columns; whether it is complex; the name's length.

var mat4Storage = [...]storage{{'f', 8}, {'f', 4}, {'i', 4}, {'i', 2}, {'u', 2}, {'u', 1}}

// mat4Order returns nil if head does not start with those five words.
func mat4Order(head []byte) binary.ByteOrder {
	if len(head) < 20 {
		return nil
	}
	for i, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		kind, name := order.Uint32(head)-uint32(1000*i), order.Uint32(head[16:])
		if kind < 60 && kind%10 <= 2 && order.Uint32(head[12:]) <= 1 && name > 1 && name <= 256 &&
			order.Uint32(head[4:]) <= MaxBytes && order.Uint32(head[8:]) <= MaxBytes {
			return order
		}
	}
	return nil
}

func (r *reader) listMAT4(order binary.ByteOrder) error {
	for offset := int64(0); offset < r.file.Size(); {
		head := make([]byte, 20)
		if err := readFull(r.section(offset, 20), head); err != nil {
			return err
		}
		if mat4Order(head) != order {
			return damaged("no variable starts at byte %d", offset)
		}
		word := func(i int) int { return int(order.Uint32(head[4*i:])) }
		name, s := make([]byte, word(4)), mat4Storage[word(0)%100/10]
		if err := readFull(r.section(offset+20, int64(len(name))), name); err != nil {
			return err
		}
		a := &Array{Kind: Numeric, Class: strings.Repeat("complex ", word(3)) + "double", Shape: []int{word(1), word(2)}}
		a.setStrides(true)
		if word(0)%10 != 0 {
			a.Kind, a.Class, a.Text = Unsupported, "text or sparse", "save a full numeric matrix"
		}
		start, part := offset+20+int64(len(name)), int64(a.Len())*int64(s.size)
		size := part * int64(1+word(3))
		if offset = start + size; offset > r.file.Size() {
			return errTruncated
		}
		a.pending = func() error {
			data, err := r.load(r.section(start, size), size, size)
			if a.re = (numbers{s, order, s.size, data}); err == nil && size > part {
				a.im = numbers{s, order, s.size, data[part:]}
			}
			return err
		}
		if err := r.add(strings.TrimRight(string(name), "\x00"), a); err != nil {
			return err
		}
	}
	return nil
}
