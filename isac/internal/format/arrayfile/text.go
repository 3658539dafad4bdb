package arrayfile

import (
	"errors"
	"fmt"
	"math"

	"example.com/polarisac/isac/internal/format/textfile"
)

// RealText is the class of a matrix in text that has no imaginary parts.
const RealText = "real text"

// listText reads a file of no binary format as one matrix of text.
func (r *reader) listText(head []byte) error {
	if _, err := textfile.Decode(head); errors.Is(err, textfile.ErrLFSPointer) {
		return err
	} else if err != nil {
		return fmt.Errorf("this is not a MAT, NPY or NPZ file, nor HDF5 or text: it starts with %q", head[:min(len(head), 24)])
	}
	text, err := textfile.ReadAll(r.section(0, r.file.Size()))
	if err != nil {
		return err
	}
	m, err := textfile.ParseMatrix(text)
	if errors.Is(err, textfile.ErrNoMatrix) {
		return fmt.Errorf("this is not a MAT, NPY or NPZ file, nor HDF5 or a matrix in text: %w", err)
	} else if err != nil {
		return err
	}
	a := &Array{Kind: Numeric, Class: RealText, Shape: []int{m.Rows, m.Cols}}
	a.setStrides(false)
	a.re = numbers{storage{'f', 8}, little, 16, make([]byte, 0, 16*len(m.Data))}
	for _, z := range m.Data {
		a.re.data = little.AppendUint64(little.AppendUint64(a.re.data, math.Float64bits(real(z))), math.Float64bits(imag(z)))
	}
	if m.Complex {
		a.Class, a.im = "complex text", a.re.from(8)
	}
	r.root.Notes, r.root.Doubts = m.Notes, m.Doubts
	return r.add(Unnamed, a)
}
