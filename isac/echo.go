package isac

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac/cmat"
)

const maxRank = 128

// An echo is G in factors: G = Σᵢⱼ rx[i]·core[i,j]·tx[j]ᵀ, each vector over the 2M ports.
type echo struct {
	rx, tx [][]complex128
	core   cmat.Matrix
}

// pathEcho returns (11) as it stands: the columns of A_rx and A_tx, and the core βJ.
// Vector 0 lies on the H ports and vector 1 on the V ports.
func pathEcho(path Path, spacing float64, tx, rx int) echo {
	response := func(antennas int) [][]complex128 {
		h, v := make([]complex128, 2*antennas), make([]complex128, 2*antennas)
		for m, a := range steering(path.Angle, spacing, antennas) {
			h[2*m], v[2*m+1] = a, a
		}
		return [][]complex128{h, v}
	}
	core := cmat.New(2, 2)
	for i := range core.Data {
		core.Data[i] = path.Gain * path.J[i/2][i%2]
	}
	return echo{response(rx), response(tx), core}
}

// factorEcho splits rank-one terms off g by Gram–Schmidt with pivoting, until only rounding is
// left: that of single precision if every entry is a single. Many terms below −120 dB are rounding
// too, of data that was once kept with fewer digits. It fails above maxRank.
func factorEcho(g cmat.Matrix) (echo, bool) {
	const faint, mostFaintTerms = 1e-12, 2
	tolerance, largest := 3e-7, 0.0
	for _, z := range g.Data {
		if complex128(complex64(z)) != z {
			tolerance = 1e-13
		}
		largest = max(largest, cmplx.Abs(z))
	}
	var e echo
	if largest < 1e-300 {
		return e, true
	}
	rest := g.Clone()
	for i, z := range rest.Data {
		rest.Data[i] = scaled(z, 1/largest)
	}
	row := func(i int) []complex128 { return rest.Data[i*g.Cols : (i+1)*g.Cols] }
	whole, faintTerms := energy(rest.Data), 0
	for left := whole; left > tolerance*tolerance*whole; left = energy(rest.Data) {
		if left < faint*whole {
			if faintTerms == mostFaintTerms || len(e.tx) == maxRank {
				e.rx, e.tx = e.rx[:len(e.rx)-faintTerms], e.tx[:len(e.tx)-faintTerms]
				break
			}
			faintTerms++
		}
		if len(e.tx) == maxRank {
			return e, false
		}
		pivot, most := 0, 0.0
		for i := range g.Rows {
			if size := energy(row(i)); size > most {
				pivot, most = i, size
			}
		}
		tx, rx := slices.Clone(row(pivot)), make([]complex128, g.Rows)
		for j := range tx {
			tx[j] = scaled(tx[j], 1/math.Sqrt(most))
		}
		for i := range rx {
			for j, z := range row(i) {
				rx[i] += z * cmplx.Conj(tx[j])
			}
			for j, z := range tx {
				row(i)[j] -= rx[i] * z
			}
		}
		e.rx, e.tx = append(e.rx, rx), append(e.tx, tx)
	}
	e.core = cmat.New(len(e.tx), len(e.tx))
	for i := range e.tx {
		e.core.Set(i, i, complex(largest, 0))
	}
	return e, true
}

func (e echo) dense() cmat.Matrix {
	g := cmat.New(len(e.rx[0]), len(e.tx[0]))
	for i, rx := range e.rx {
		for j, tx := range e.tx {
			for r, z := range rx {
				z *= e.core.At(i, j)
				for c, w := range tx {
					g.Data[r*g.Cols+c] += z * w
				}
			}
		}
	}
	return g
}

// energy returns ‖G‖², for orthogonal tx vectors and rx vectors that are orthogonal or meet a
// diagonal core.
func (e echo) energy() (sum float64) {
	for i, rx := range e.rx {
		for j, tx := range e.tx {
			sum += abs2(e.core.At(i, j)) * energy(rx) * energy(tx)
		}
	}
	return sum
}

// through returns a path's echo as antennas that all have the polarization p see it: of rank
// one, with the core pᵀβJp.
func (e echo) through(p Polarization) echo {
	merge := func(vectors [][]complex128) [][]complex128 {
		merged := make([]complex128, len(vectors[0]))
		for i := range merged {
			merged[i] = scaled(vectors[i%2][i], p[i%2])
		}
		return [][]complex128{merged}
	}
	core := cmat.New(1, 1)
	for i, z := range e.core.Data {
		core.Data[0] += scaled(z, p[i/2]*p[i%2])
	}
	return echo{merge(e.rx), merge(e.tx), core}
}
