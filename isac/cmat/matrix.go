package cmat

import "slices"

// Matrix is a dense complex matrix in row-major order. Copies of a Matrix share its Data.
type Matrix struct {
	Rows, Cols int
	Data       []complex128 // entry (i, j) is Data[i*Cols+j]
}

// New returns a rows×cols matrix of zeros.
func New(rows, cols int) Matrix {
	return Matrix{Rows: rows, Cols: cols, Data: make([]complex128, rows*cols)}
}

// At returns the entry in row i and column j, counted from 0.
func (m Matrix) At(i, j int) complex128 { return m.Data[i*m.Cols : (i+1)*m.Cols][j] }

// Set stores v in row i and column j, counted from 0.
func (m Matrix) Set(i, j int, v complex128) { m.Data[i*m.Cols : (i+1)*m.Cols][j] = v }

// Clone returns a copy that shares nothing with m.
func (m Matrix) Clone() Matrix {
	m.Data = slices.Clone(m.Data)
	return m
}
