package evaluate

import (
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
)

// The rank×rank algebra of the echoes runs on all objects at once. A vector of each object is a
// slice of planes; a matrix of each is one Mat, whose row i·rank+j holds the entries [i,j].

// How mixPlanes reads each object's small matrix.
const (
	plainMatrix     = iota
	adjointMatrix   // as its conjugate transpose
	hermitianMatrix // from its upper triangle
)

// mixPlanes computes dst[j] = Σᵢ src[i]·z[i,j], with each object's own rank×rank matrix z.
func mixPlanes(dst, src []kernel.Mat, z *kernel.Mat, reading int) {
	rank := len(src)
	for j := range rank {
		for i := range rank {
			row, mode := i*rank+j, kernel.Mode(0)
			if reading == adjointMatrix || reading == hermitianMatrix && i > j {
				row, mode = j*rank+i, kernel.Conjugate
			}
			if i > 0 {
				mode |= kernel.Add
			}
			kernel.MulColumns(&dst[j], &src[i], z, row, mode)
		}
	}
}

// gramPlanes computes z[i,j] = Σ_rows a[i]·conj b[j] for i ≤ j.
func gramPlanes(z *kernel.Mat, a, b []kernel.Mat) {
	for i := range a {
		for j := i; j < len(b); j++ {
			kernel.GramColumns(z, i*len(a)+j, &a[i], &b[j])
		}
	}
}

// choleskyPlanes computes each object's lower triangular L with LLᴴ = z, where z is given by its
// upper triangle and may be singular.
func choleskyPlanes(l, z *kernel.Mat, rank, objects int) {
	for j := range rank {
		for q := range objects {
			var inverse float64
			for i := j; i < rank; i++ {
				entry := cmplx.Conj(z.At(j*rank+i, q))
				whole := real(entry)
				for k := range j {
					entry -= elementary.Mul(l.At(i*rank+k, q), cmplx.Conj(l.At(j*rank+k, q)))
				}
				if i == j && real(entry) > 1e-15*whole && whole > 0 {
					inverse = 1 / math.Sqrt(real(entry))
				}
				l.Set(i*rank+j, q, num.Scaled(entry, inverse))
			}
		}
	}
}
