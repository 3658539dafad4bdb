package kernel

import "unsafe"

// Lanes is the number of float64 values that rows and vectors are padded to.
const Lanes = 8

// Pad rounds n up to a whole number of vectors.
func Pad(n int) int { return (n + Lanes - 1) &^ (Lanes - 1) }

// Vector returns Pad(n) zeros that start on a cache line.
func Vector(n int) []float64 {
	n = Pad(n)
	room := make([]float64, n+Lanes)
	skip := int(-uintptr(unsafe.Pointer(&room[0]))%64) / 8
	return room[skip : skip+n : skip+n]
}

// Mat is a complex matrix whose rows each hold their real parts, then their imaginary parts.
// Cols is a multiple of Lanes. The assembly reads the fields by offset: keep their order.
type Mat struct {
	data         []float64
	Rows, Cols   int
	stride, imag int // entry (i, j) is data[i*stride+j] + data[i*stride+imag+j]·i
}

// NewMat returns a rows×Pad(cols) matrix of zeros.
func NewMat(rows, cols int) Mat { return Over(Vector(2*rows*Pad(cols)), rows, cols) }

// Over returns a rows×Pad(cols) matrix that uses the start of data as its storage.
func Over(data []float64, rows, cols int) Mat {
	cols = Pad(cols)
	return Mat{data: data[:2*rows*cols], Rows: rows, Cols: cols, stride: 2 * cols, imag: cols}
}

// View returns the rows×cols block at (i, j), sharing storage; j and cols are multiples of Lanes.
func (m *Mat) View(i, j, rows, cols int) Mat {
	require(i|j|rows|cols >= 0 && (j|cols)%Lanes == 0 && i+rows <= m.Rows && j+cols <= m.Cols)
	return Mat{m.data[min(i*m.stride+j, len(m.data)):], rows, cols, m.stride, m.imag}
}

// Columns splits m into n views of equal width.
func (m *Mat) Columns(n int) []Mat {
	views := make([]Mat, n)
	for i := range views {
		views[i] = m.View(0, i*m.Cols/n, m.Rows, m.Cols/n)
	}
	return views
}

// Interleaved splits m into n views: view i has the rows i, i+n, i+2n and so on.
func (m *Mat) Interleaved(n int) []Mat {
	views := make([]Mat, n)
	for i := range views {
		views[i] = m.View(i, 0, m.Rows/n, m.Cols)
		views[i].stride *= n
	}
	return views
}

// At returns entry (i, j).
func (m *Mat) At(i, j int) complex128 {
	at := i*m.stride + j
	return complex(m.data[at], m.data[at+m.imag])
}

// Set stores entry (i, j).
func (m *Mat) Set(i, j int, v complex128) {
	at := i*m.stride + j
	m.data[at], m.data[at+m.imag] = real(v), imag(v)
}

// Parts returns the real and the imaginary parts of row i.
func (m *Mat) Parts(i int) (re, im []float64) {
	row := m.data[i*m.stride:]
	return row[:m.Cols], row[m.imag:][:m.Cols]
}

// Row returns row i of a matrix of full width as one real vector.
func (m *Mat) Row(i int) []float64 { return m.data[i*m.stride:][:m.stride] }

// Flat returns a whole matrix, not a view, as one real vector.
func (m *Mat) Flat() []float64 { return m.data[:m.Rows*m.stride] }

// Copy stores the first dst.Rows×dst.Cols entries of a in dst.
func Copy(dst, a *Mat) {
	for i := range dst.Rows {
		re, im := dst.Parts(i)
		fromRe, fromIm := a.Parts(i)
		copy(re, fromRe)
		copy(im, fromIm)
	}
}

// Adjoint stores the conjugate transpose of the top left rows×cols block of a in dst.
func Adjoint(dst, a *Mat, rows, cols int) {
	for i := range rows {
		re, im := a.Parts(i)
		re, im = re[:cols], im[:cols]
		at := i
		for j := range re {
			dst.data[at], dst.data[at+dst.imag] = re[j], -im[j]
			at += dst.stride
		}
	}
}

func (m *Mat) empty() bool { return m.Rows == 0 || m.Cols == 0 }

func (m *Mat) shaped(as *Mat) bool { return m.Rows == as.Rows && m.Cols == as.Cols }
