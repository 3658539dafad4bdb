// Package echo stores an echo channel G as a product of low-rank factors.
package echo

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Echo holds the factors of G = Σᵢⱼ Rx[i]·Core[i,j]·Tx[j]ᵀ. Each vector has one entry for each of the
// 2M ports of its array. The transmit vectors are orthogonal.
type Echo struct {
	Rx, Tx [][]complex128
	Core   cmat.Matrix
}

// OfPath returns the factors of (11), given the steering vectors. They are the columns of A_rx and A_tx,
// and the core βJ. Vector 0 is nonzero on the H ports only, and vector 1 on the V ports only.
func OfPath(gain complex128, J [2][2]complex128, tx, rx []complex128) Echo {
	response := func(steering []complex128) [][]complex128 {
		h, v := make([]complex128, 2*len(steering)), make([]complex128, 2*len(steering))
		for m, a := range steering {
			h[2*m], v[2*m+1] = a, a
		}
		return [][]complex128{h, v}
	}
	core := cmat.New(2, 2)
	for i := range core.Data {
		core.Data[i] = elementary.Mul(gain, J[i/2][i%2])
	}
	return Echo{response(rx), response(tx), core}
}

// Factor extracts rank-one terms from g by Gram–Schmidt with pivoting, until the remainder is a rounding
// error. The tolerance is that of single precision if every entry is a single-precision number. If
// more than two terms lie below −120 dB, they are taken as rounding errors too, of data that was once
// stored with fewer digits. Factor stops at maxRank terms, and reports whether they represent all of g.
func Factor(g cmat.Matrix, maxRank int) (e Echo, complete bool) {
	const faint, maxFaintTerms = 1e-12, 2
	tolerance, largest := 3e-7, 0.0
	for _, z := range g.Data {
		if complex128(complex64(z)) != z {
			tolerance = 1e-13
		}
		largest = max(largest, elementary.Abs(z))
	}
	if largest < 1e-300 {
		return e, true
	}
	rest := g.Clone()
	for i, z := range rest.Data {
		rest.Data[i] = num.Scaled(z, 1/largest)
	}
	row := func(i int) []complex128 { return rest.Data[i*g.Cols : (i+1)*g.Cols] }
	whole, faintTerms := num.Energy(rest.Data), 0
	complete = true
	for left := whole; left > tolerance*tolerance*whole; left = num.Energy(rest.Data) {
		if left < faint*whole {
			if faintTerms == maxFaintTerms || len(e.Tx) == maxRank {
				e.Rx, e.Tx = e.Rx[:len(e.Rx)-faintTerms], e.Tx[:len(e.Tx)-faintTerms]
				break
			}
			faintTerms++
		}
		if len(e.Tx) == maxRank {
			complete = false
			break
		}
		pivot, most := 0, 0.0
		for i := range g.Rows {
			if size := num.Energy(row(i)); size > most {
				pivot, most = i, size
			}
		}
		tx, rx := slices.Clone(row(pivot)), make([]complex128, g.Rows)
		for j := range tx {
			tx[j] = num.Scaled(tx[j], 1/math.Sqrt(most))
		}
		for i := range rx {
			for j, z := range row(i) {
				rx[i] += elementary.Mul(z, cmplx.Conj(tx[j]))
			}
			for j, z := range tx {
				row(i)[j] -= elementary.Mul(rx[i], z)
			}
		}
		e.Rx, e.Tx = append(e.Rx, rx), append(e.Tx, tx)
	}
	e.Core = cmat.New(len(e.Tx), len(e.Tx))
	for i := range e.Tx {
		e.Core.Set(i, i, complex(largest, 0))
	}
	return e, complete
}

// Rank returns the number of vectors on each side.
func (e Echo) Rank() int { return len(e.Tx) }

// Equal reports whether two echoes have the same factors.
func (e Echo) Equal(other Echo) bool {
	return slices.Equal(e.Core.Data, other.Core.Data) && slices.EqualFunc(e.Rx, other.Rx, slices.Equal) && slices.EqualFunc(e.Tx, other.Tx, slices.Equal)
}

// Dense forms G. The rank must be at least 1.
func (e Echo) Dense() cmat.Matrix {
	g := cmat.New(len(e.Rx[0]), len(e.Tx[0]))
	for i, rx := range e.Rx {
		for j, tx := range e.Tx {
			for r, z := range rx {
				z = elementary.Mul(z, e.Core.At(i, j))
				for c, w := range tx {
					g.Data[r*g.Cols+c] += elementary.Mul(z, w)
				}
			}
		}
	}
	return g
}

// Energy returns ‖G‖². Either the receive vectors must be orthogonal, or the core must be diagonal.
func (e Echo) Energy() (sum float64) {
	for i, rx := range e.Rx {
		for j, tx := range e.Tx {
			sum += float64(num.Abs2(e.Core.At(i, j)) * num.Energy(rx) * num.Energy(tx))
		}
	}
	return sum
}

// Through returns the equivalent echo of a path for arrays in which every antenna has the polarization p.
// It has rank one and the core pᵀβJp.
func (e Echo) Through(p [2]float64) Echo {
	merge := func(vectors [][]complex128) [][]complex128 {
		merged := make([]complex128, len(vectors[0]))
		for i := range merged {
			merged[i] = num.Scaled(vectors[i%2][i], p[i%2])
		}
		return [][]complex128{merged}
	}
	core := cmat.New(1, 1)
	for i, z := range e.Core.Data {
		core.Data[0] += num.Scaled(z, p[i/2]*p[i%2])
	}
	return Echo{merge(e.Rx), merge(e.Tx), core}
}

// FactorAll factors echo channels of one shape, and reports whether the factors are complete. If any
// rank is so high that dense products are faster, they are not, and each echo has only its two leading terms.
func FactorAll(all []cmat.Matrix) (echoes []Echo, complete bool) {
	for _, g := range all {
		e, complete := Factor(g, max(2, min(min(g.Rows, g.Cols)/12, 128)))
		if !complete {
			echoes = echoes[:0]
			for _, g := range all {
				e, _ = Factor(g, 2)
				echoes = append(echoes, e)
			}
			return echoes, false
		}
		echoes = append(echoes, e)
	}
	return echoes, true
}
