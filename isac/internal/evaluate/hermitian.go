package evaluate

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/num"
)

// leading2 returns the leading eigenvector of [a, c; c*, b], with entries of at most 1.
func leading2(a, b float64, c complex128) (complex128, complex128) {
	half := (a - b) / 2
	large := math.Abs(half) + math.Sqrt(half*half+num.Abs2(c))
	switch {
	case large == 0:
		return 1, 0
	case half >= 0:
		return 1, num.Scaled(cmplx.Conj(c), 1/large)
	}
	return num.Scaled(c, 1/large), 1
}

// leading stores the leading eigenvector of a Hermitian matrix, given by its upper triangle, in v.
// It allocates; only imported channels of rank above 2 need it.
func leading(v []complex128, entry func(i, j int) complex128) {
	n := len(v)
	form := realForm(n, entry)
	var eigen mat.EigenSym
	var vectors mat.Dense
	clear(v)
	if !num.Finite(mat.Sum(form)) || !eigen.Factorize(form, true) {
		return
	}
	eigen.VectorsTo(&vectors)
	for i := range v {
		v[i] = complex(vectors.At(i, 2*n-1), vectors.At(n+i, 2*n-1))
	}
}

// realForm returns [Re A, −Im A; Im A, Re A] for an n×n Hermitian A, given by its upper triangle.
// It is how gonum's real LAPACK serves complex matrices.
func realForm(n int, entry func(i, j int) complex128) *mat.SymDense {
	form := mat.NewSymDense(2*n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			z := entry(i, j)
			form.SetSym(i, j, real(z))
			form.SetSym(n+i, n+j, real(z))
			if i < j {
				form.SetSym(i, n+j, -imag(z))
				form.SetSym(j, n+i, imag(z))
			}
		}
	}
	return form
}
