package check_test

import (
	"fmt"

	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/cmat"
)

func ExampleGradient() {
	h, w := cmat.Column(1, 2i), cmat.Column(0.5i, 1-1i)
	gain := func(w cmat.Matrix) float64 { return cmat.Mul(h.H(), w).SquaredNorm() }
	right := func(w cmat.Matrix) cmat.Matrix { return cmat.Scale(2, cmat.Mul(h, h.H(), w)) }
	wrong := func(w cmat.Matrix) cmat.Matrix { return right(w).Conj() }
	fmt.Println(check.Gradient("∇|hᴴw|²", gain, right, w))
	fmt.Println(check.Gradient("∇|hᴴw|²", gain, wrong, w))
	// Output:
	// ok ∇|hᴴw|²: correct: slope 2.00
	// FAIL ∇|hᴴw|²: x: slope 1.00, not 2: a conjugate is missing: the formula is the conjugate of the gradient
}

func ExampleProjection() {
	circle := func(p []float64) []float64 { return []float64{p[0]*p[0] + p[1]*p[1] - 1} }
	project := func(p, v []float64) []float64 {
		radial := p[0]*v[0] + p[1]*v[1]
		return []float64{v[0] - radial*p[0], v[1] - radial*p[1]}
	}
	for _, r := range check.Projection("(33)", project, circle, []float64{0.6, 0.8}) {
		fmt.Println(r)
	}
	// Output:
	// ok (33) is tangent: holds within 1e-07
	// ok (33) keeps tangents: holds within 1e-07
	// ok (33) is idempotent: holds within 1e-10
	// ok (33) is self-adjoint: holds within 1e-10
}
