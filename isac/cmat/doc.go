// Package cmat provides a dense complex matrix, and the algebra that lets a formula in a notebook
// cell read like the mathematics:
//
//	cmat.Abs2(cmat.Dot(h, w))                         // |hᴴw|²
//	cmat.Mul(f.H(), Prx.T(), G, Ptx, W).SquaredNorm() // ‖fᴴ Prxᵀ G Ptx W‖²
//
// A vector is a matrix with one column, and indices count from 0. Only Set, SetRow and SetCol
// change a matrix; every other operation returns a new one. Notebook 00 lists the MATLAB and NumPy
// equivalents.
//
// The operations are plain textbook loops. The solvers of package isac do not use them, so a
// formula that is written with this package is an independent check of the solvers' arithmetic.
//
// If the shapes of the operands do not fit, the formula has a mistake, and the operation panics,
// as in gonum. The panic value is a [*ShapeError] that names the operation and both shapes.
// Package check reports it as a failed check.
package cmat
