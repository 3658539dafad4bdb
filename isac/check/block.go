package check

import (
	"fmt"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// Block selects the part of a design that a partial gradient refers to. Indices count from 0.
type Block struct {
	field string
	slice slicing
	index int
}

type slicing int

const (
	whole  slicing = iota
	column         // one column of the field
	row            // one row of the field, seen as a column
)

// W selects the beamformer, Mtx×(K+Lr).
func W() Block { return Block{field: "W"} }

// F selects all receive filters, Mrx×T.
func F() Block { return Block{field: "F"} }

// Filter selects target t's receive filter, Mrx×1. It counts targets from 0, as Go's slices do,
// whereas figure.ReceivePattern counts them from 1, as the paper does. The first target is Filter(0).
func Filter(t int) Block { return Block{"F", column, t} }

// Tx selects transmit antenna m's polarization, 2×1. Antennas count from 0.
func Tx(m int) Block { return Block{"Ptx", row, m} }

// Rx selects receive antenna m's polarization, 2×1. Antennas count from 0.
func Rx(m int) Block { return Block{"Prx", row, m} }

// User selects user k's polarization, 2×1. Users count from 0.
func User(k int) Block { return Block{"Pu", row, k} }

// String returns the block's name, such as "W" or "Ptx[3]".
func (b Block) String() string {
	if b.slice == whole {
		return b.field
	}
	return fmt.Sprintf("%s[%d]", b.field, b.index)
}

// Of returns a copy of this block of d, which may be a gradient. It panics if d has no such block.
func (b Block) Of(d *isac.Design) cmat.Matrix { return b.from(split(d)).Matrix }

// from returns the selected piece of v.
func (b Block) from(v vector) block {
	field := v[b.position(v)]
	switch b.slice {
	case column:
		field.Matrix = field.Col(b.index)
	case row:
		field.Matrix = field.Row(b.index).T()
	}
	field.name = b.String()
	return field
}

// indexRules says, for each field that can be indexed, how the index counts.
var indexRules = map[string]string{
	"F":   "check.Filter counts targets from 0, whereas figure.ReceivePattern counts them from 1",
	"Ptx": "check.Tx counts transmit antennas from 0",
	"Prx": "check.Rx counts receive antennas from 0",
	"Pu":  "check.User counts users from 0",
}

// position returns where the block's field stands in v.
func (b Block) position(v vector) int {
	for i, field := range v {
		if field.name != b.field {
			continue
		}
		count := map[slicing]int{whole: 1, column: field.Cols, row: field.Rows}[b.slice]
		if b.index < 0 || b.index >= count {
			giveUp("there is no block %v: the design has %d, and %s", b, count, indexRules[b.field])
		}
		return i
	}
	giveUp("there is no block %q", b)
	return -1
}

// moved returns v with step added to the selected piece.
func (b Block) moved(v vector, step cmat.Matrix) vector {
	at := b.position(v)
	return v.each(func(i int, field block) cmat.Matrix {
		if i != at {
			return field.Matrix
		}
		first, stride := 0, 1
		switch b.slice {
		case column:
			first, stride = b.index, field.Cols
		case row:
			first = b.index * field.Cols
		}
		m := field.Clone()
		for n, entry := range step.Data {
			m.Data[first+n*stride] += entry
		}
		return m
	})
}
