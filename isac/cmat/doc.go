// Package cmat holds a dense complex matrix and enough algebra that a formula in a notebook
// cell reads like the mathematics:
//
//	cmat.Mul(f.H(), Prx.T(), G, Ptx, W).SquaredNorm() // ‖fᴴ Prxᵀ G Ptx W‖²
//
// A vector is a matrix of one column. Every operation returns a new matrix and leaves its
// operands alone. The loops are the textbook ones: package isac uses [Matrix] only as a
// container, so a formula written with this package is an independent witness for it.
//
// Operands whose shapes do not fit are a mistake in the formula, and as in gonum the operation
// panics. The value is a [*ShapeError] that names the operation and both shapes; package check
// turns it into a failed check.
package cmat
