package arrayfile

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf16"
)

// Type is how a Variable is written.
type Type int

// The types. MAT files hold an Integer as a double, since MATLAB's integers round what they touch.
const (
	Complex Type = iota
	Real
	Integer
	String
)

// Variable is an array to write. In a MAT file one of fewer than two axes becomes a column.
type Variable struct {
	Name  string
	Type  Type
	Shape []int
	Data  []complex128 // the last axis running fastest
	Text  string       // of a String, which has no Shape
}

// Nothing is compressed or dated, so equal variables give equal bytes in every Go release.

var little = binary.LittleEndian

// WriteMAT writes a MAT file of version 5.
func WriteMAT(file io.Writer, variables []Variable) error {
	w := bufio.NewWriter(file)
	fmt.Fprintf(w, "%-124s\x00\x01IM", "MATLAB 5.0 MAT-file, written by polarisac")
	for _, v := range variables {
		class, shape, parts := uint32(mxDouble), append([]int{}, v.Shape...), 1
		for len(shape) < 2 {
			shape = append(shape, 1)
		}
		var text []byte
		switch v.Type {
		case Complex:
			class, parts = class|complexFlag, 2
		case String:
			units := utf16.Encode([]rune(v.Text))
			class, shape, parts, text = mxChar, []int{1, len(units)}, 0, matElement(miUTF8, []byte(v.Text))
			if len(units) != len(v.Text) {
				text = matElement(miUTF16, encode(units))
			}
		}
		sizes := make([]int32, len(shape))
		for i, size := range shape {
			sizes[i] = int32(size)
		}
		head := fmt.Sprintf("%s%s%s%s", matElement(miUint32, encode([]uint32{class, 0})), matElement(miInt32, encode(sizes)),
			matElement(miInt8, []byte(v.Name)), text)
		fmt.Fprintf(w, "%s%s", encode([]uint32{miMatrix, uint32(len(head) + parts*(8+8*len(v.Data)))}), head)
		for part := range parts {
			fmt.Fprintf(w, "%s", encode([]uint32{miDouble, uint32(8 * len(v.Data))}))
			for _, at := range transposed(shape).positions() {
				putWord(w, math.Float64bits([]float64{real(v.Data[at]), imag(v.Data[at])}[part]))
			}
		}
	}
	return w.Flush()
}

// transposed returns the view of a row-major array that runs through it in column-major order.
func transposed(shape []int) *Array {
	a := &Array{Shape: slices.Clone(shape)}
	slices.Reverse(a.Shape)
	a.setStrides(true)
	return a
}

func matElement(kind uint32, data []byte) []byte {
	return append(append(encode([]uint32{kind, uint32(len(data))}), data...), make([]byte, -len(data)&7)...)
}

func encode[T uint16 | int32 | uint32](values []T) []byte {
	data, _ := binary.Append(nil, little, values) // fails only for types without a fixed size
	return data
}

// putWord leaves errors to Flush.
func putWord(w *bufio.Writer, word uint64) {
	_, _ = w.Write(little.AppendUint64(w.AvailableBuffer(), word))
}

// WriteNPZ writes an NPZ file, which NumPy opens without pickles.
func WriteNPZ(file io.Writer, variables []Variable) error {
	archive := zip.NewWriter(file)
	for _, v := range variables {
		member, err := archive.CreateHeader(&zip.FileHeader{Name: v.Name + ".npy", Modified: time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err != nil {
			return err
		}
		if err := writeNPY(member, v); err != nil {
			return err
		}
	}
	return archive.Close()
}

func writeNPY(file io.Writer, v Variable) error {
	letters, shape := []rune(v.Text), ""
	for _, size := range v.Shape {
		shape += fmt.Sprint(size, ",")
	}
	dtype := map[Type]string{Complex: "c16", Real: "f8", Integer: "i8", String: fmt.Sprint("U", len(letters))}[v.Type]
	header := fmt.Sprintf("{'descr': '<%s', 'fortran_order': False, 'shape': (%s), }", dtype, shape)
	header += strings.Repeat(" ", -(len(header)+11)&63) + "\n"
	w := bufio.NewWriter(file)
	fmt.Fprintf(w, "%s\x01\x00%s%s%s", npyMagic, encode([]uint16{uint16(len(header))}), header, encode(letters))
	for _, z := range v.Data {
		if v.Type == Integer {
			putWord(w, uint64(int64(real(z))))
			continue
		}
		if putWord(w, math.Float64bits(real(z))); v.Type == Complex {
			putWord(w, math.Float64bits(imag(z)))
		}
	}
	return w.Flush()
}
