package cmat

import (
	"fmt"
	"math/rand/v2"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// Number is a real or complex scalar.
type Number interface{ int | float64 | complex128 }

func toComplex[S Number](s S) complex128 {
	switch v := any(s).(type) {
	case int:
		return complex(float64(v), 0)
	case float64:
		return complex(v, 0)
	default:
		return any(s).(complex128)
	}
}

// Identity returns the n×n identity matrix.
func Identity(n int) Matrix {
	m := New(n, n)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// Column returns the column vector with the given entries.
func Column[S Number](entries ...S) Matrix {
	m := New(len(entries), 1)
	for i, s := range entries {
		m.Data[i] = toComplex(s)
	}
	return m
}

// FromRows returns the matrix with the given rows, which must have one length.
func FromRows[S Number](rows ...[]S) Matrix {
	columns := make([]Matrix, len(rows))
	for i, row := range rows {
		if len(row) != len(rows[0]) {
			panic(&ShapeError{"FromRows", Shape{1, len(rows[0])}, Shape{1, len(row)}, "the rows must have one length"})
		}
		columns[i] = Column(row...)
	}
	return Beside(columns...).T()
}

// Gaussian returns a matrix of independent CN(0, 1) entries.
func Gaussian(rng *rand.Rand, rows, cols int) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = elementary.Gaussian(rng)
	}
	return m
}

// Beside returns [A, B, …], the blocks side by side. They must have equally many rows.
func Beside(blocks ...Matrix) Matrix {
	var size Shape
	for _, b := range blocks {
		if b.Rows != blocks[0].Rows {
			panic(&ShapeError{"Beside", blocks[0].Shape(), b.Shape(), "they must have equally many rows"})
		}
		size = Shape{b.Rows, size.Cols + b.Cols}
	}
	m, col := New(size.Rows, size.Cols), 0
	for _, b := range blocks {
		m.paste(0, col, b)
		col += b.Cols
	}
	return m
}

// Stack returns [A; B; …], each block above the next. They must have equally many columns.
func Stack(blocks ...Matrix) Matrix {
	var m Matrix
	for _, b := range blocks {
		if b.Cols != blocks[0].Cols {
			panic(&ShapeError{"Stack", blocks[0].Shape(), b.Shape(), "they must have equally many columns"})
		}
		m = Matrix{m.Rows + b.Rows, b.Cols, append(m.Data, b.Data...)}
	}
	return m
}

// Diag returns the diagonal matrix diag(v) of a row or column vector v.
func Diag(v Matrix) Matrix {
	n := len(v.Data)
	if min(v.Rows, v.Cols) > 1 {
		panic(&ShapeError{"Diag", v.Shape(), Shape{n, 1}, "the argument must be a vector"})
	}
	m := New(n, n)
	for i, entry := range v.Data {
		m.Set(i, i, entry)
	}
	return m
}

// BlockDiag returns blkdiag(A, B, …). The blocks need not be square.
func BlockDiag(blocks ...Matrix) Matrix {
	var size Shape
	for _, b := range blocks {
		size = Shape{size.Rows + b.Rows, size.Cols + b.Cols}
	}
	m, row, col := New(size.Rows, size.Cols), 0, 0
	for _, b := range blocks {
		m.paste(row, col, b)
		row, col = row+b.Rows, col+b.Cols
	}
	return m
}

// Kron returns the Kronecker product A ⊗ B.
func Kron(a, b Matrix) Matrix {
	m := New(a.Rows*b.Rows, a.Cols*b.Cols)
	for i := range a.Rows {
		for j := range a.Cols {
			m.paste(i*b.Rows, j*b.Cols, Scale(a.At(i, j), b))
		}
	}
	return m
}

func (m Matrix) paste(row, col int, block Matrix) {
	for i := range block.Rows {
		copy(m.Data[(row+i)*m.Cols+col:], block.Data[i*block.Cols:(i+1)*block.Cols])
	}
}

// Block returns a copy of the rows×cols block whose first entry is (row, col), counted from 0.
func (m Matrix) Block(row, col, rows, cols int) Matrix { return m.cut("Block", row, col, rows, cols) }

// Row returns a copy of row i, counted from 0.
func (m Matrix) Row(i int) Matrix { return m.cut("Row", i, 0, 1, m.Cols) }

// Col returns a copy of column j, counted from 0.
func (m Matrix) Col(j int) Matrix { return m.cut("Col", 0, j, m.Rows, 1) }

// SetRow overwrites row i, counted from 0, with the 1×Cols matrix v. It changes m in place.
func (m Matrix) SetRow(i int, v Matrix) { m.overwrite("SetRow", i, 0, Shape{1, m.Cols}, v) }

// SetCol overwrites column j, counted from 0, with the Rows×1 matrix v. It changes m in place.
func (m Matrix) SetCol(j int, v Matrix) { m.overwrite("SetCol", 0, j, Shape{m.Rows, 1}, v) }

func (m Matrix) overwrite(op string, row, col int, size Shape, v Matrix) {
	if v.Shape() != size {
		panic(&ShapeError{op, m.Shape(), v.Shape(), "the new entries must be " + size.String()})
	}
	m.needInside(op, row, col, size)
	m.paste(row, col, v)
}

func (m Matrix) needInside(op string, row, col int, size Shape) {
	if min(row, col, size.Rows, size.Cols) < 0 || size.Rows > m.Rows-row || size.Cols > m.Cols-col {
		reason := fmt.Sprintf("the block that starts at (%d, %d) must lie inside the matrix; indices count from 0", row, col)
		panic(&ShapeError{op, m.Shape(), size, reason})
	}
}

func (m Matrix) cut(op string, row, col, rows, cols int) Matrix {
	m.needInside(op, row, col, Shape{rows, cols})
	block := New(rows, cols)
	for i := range rows {
		copy(block.Data[i*cols:(i+1)*cols], m.Data[(row+i)*m.Cols+col:])
	}
	return block
}
