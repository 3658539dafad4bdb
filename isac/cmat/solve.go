package cmat

import (
	"errors"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Solve returns the solution X of AX = B for a square A: A\B in MATLAB, and solve(A, B) in NumPy.
// It uses Gaussian elimination with partial pivoting, since gonum has no complex solver. It returns
// an error if an entry is not finite, or if a pivot is as small as the rounding error of A.
func Solve(a, b Matrix) (Matrix, error) {
	if a.Rows != a.Cols || a.Rows != b.Rows {
		panic(&ShapeError{"Solve", a.Shape(), b.Shape(), "the first must be square, and both must have equally many rows"})
	}
	n, size := a.Rows, a.Norm()
	if !num.Finite(size) || !num.Finite(b.Norm()) {
		return Matrix{}, errors.New("cmat.Solve: an entry is not finite")
	}
	system := Beside(a, b)
	rows := make([][]complex128, n)
	for i := range rows {
		rows[i] = system.Row(i).Data
	}
	for j := range n {
		for i := j + 1; i < n; i++ {
			if elementary.Abs(rows[i][j]) > elementary.Abs(rows[j][j]) {
				rows[i], rows[j] = rows[j], rows[i]
			}
		}
		if elementary.Abs(rows[j][j]) <= 0x1p-52*size {
			return Matrix{}, errors.New("cmat.Solve: the matrix is singular to working precision")
		}
		for _, row := range rows[j+1:] {
			elementary.AddMultiple(row[j:], -elementary.Div(row[j], rows[j][j]), rows[j][j:])
		}
	}
	x := New(n, b.Cols)
	for i := n - 1; i >= 0; i-- {
		for k := i + 1; k < n; k++ {
			elementary.AddMultiple(rows[i][n:], -rows[i][k], x.Row(k).Data)
		}
		for j, v := range rows[i][n:] {
			x.Set(i, j, elementary.Div(v, rows[i][i]))
		}
	}
	return x, nil
}
