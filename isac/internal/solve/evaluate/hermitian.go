package evaluate

import "example.com/polarisac/isac/internal/numeric/kernel"

// An eigenSolver finds the leading eigenvector of a positive semidefinite matrix by squaring it until
// it has rank one. That runs on the kernels and does not allocate; gonum has no complex eigensolver.
type eigenSolver struct{ a, square kernel.Mat }

func newEigenSolver(n int) eigenSolver { return eigenSolver{kernel.NewMat(n, n), kernel.NewMat(n, n)} }

// leadingRow overwrites a, and returns the conjugate of its leading eigenvector, of any length, as a row.
func (s *eigenSolver) leadingRow() kernel.Mat {
	const mostSquarings = 50 // tell eigenvalues apart that differ by 1e-14
	a, square, pure := &s.a, &s.square, false
	for squarings := 0; ; squarings++ {
		trace, largest := 0.0, 0
		for i := range a.Rows {
			if trace += real(a.At(i, i)); real(a.At(i, i)) > real(a.At(largest, largest)) {
				largest = i
			}
		}
		if pure || squarings == mostSquarings || !(trace > 1e-290) {
			return a.View(largest, 0, 1, a.Cols)
		}
		// At unit trace, 1 − ‖A‖² is about twice the sum of the other eigenvalues, which are squared next.
		pure = kernel.Combine(a.Flat(), 1/trace, a.Flat(), 0, a.Flat(), a.Flat()) > 1-1e-7
		kernel.Mul(square, a, a, 0)
		a, square = square, a
	}
}
