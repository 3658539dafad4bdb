package cmat

import "fmt"

// Shape is the size of a matrix.
type Shape struct{ Rows, Cols int }

// String returns the shape as in "2×3".
func (s Shape) String() string { return fmt.Sprintf("%d×%d", s.Rows, s.Cols) }

// Shape returns the size of m.
func (m Matrix) Shape() Shape { return Shape{m.Rows, m.Cols} }

// ShapeError is the value that an operation panics with when shapes do not fit.
type ShapeError struct {
	Op          string // the operation, such as "Mul"
	Left, Right Shape  // the two shapes; for an operation on one matrix, its own and the one asked for
	Reason      string // the condition that the shapes must satisfy
}

// Error names the operation, both shapes and the condition that they violate.
func (e *ShapeError) Error() string {
	return fmt.Sprintf("cmat.%s: shapes %v and %v do not fit: %s", e.Op, e.Left, e.Right, e.Reason)
}

func needSameShape(op string, a, b Matrix) {
	if a.Shape() != b.Shape() {
		panic(&ShapeError{op, a.Shape(), b.Shape(), "they must be equal"})
	}
}
