package evaluate

import (
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// exemptions lists the changes of WᵀZ that cause no interference, although the quadratic form of a
// [Preconditioner] would penalize them. Each combines the columns of Z by a vector eᵢ, and the streams
// by a vector vᵢ. There are two kinds:
//
//   - A user's own stream is not interference at that user.
//   - If some streams illuminate an object in one polarization, the same streams may illuminate it in
//     the other polarization too. The optimal receive filters then move their nulls.
//
// Penalizing them would overstate the curvature in these directions by a factor of the SNR. Woodbury's
// identity removes them from the inverse: with bᵢ = vᵢ(eᵢᵀU⁻¹), Σ bᵢ[(BᴴB + D)⁻¹Bᴴ·heard]ᵢ is subtracted
// from the preconditioner's matrix heard. The diagonal D sets the curvature that remains. It is zero
// for a user. For an object, it is larger if the filters have less freedom to move their nulls.
type exemptions struct {
	count            int
	columns, adjoint *kernel.Mat // a row eᵢᵀU⁻¹ each, and the conjugate transpose
	streams          kernel.Mat  // a column vᵢ each
	kept             []float64   // D
	system           smallSystem // BᴴB + D

	columnGram, streamGram, product, coefficients kernel.Mat
}

func newExemptions(count, streams int, columns, adjoint *kernel.Mat) *exemptions {
	return &exemptions{count: count, columns: columns, adjoint: adjoint, streams: kernel.NewMat(streams, count), kept: make([]float64, count),
		system: newSmallSystem(count), columnGram: kernel.NewMat(columns.Rows, count), streamGram: kernel.NewMat(count, count),
		product: kernel.NewMat(streams, count), coefficients: kernel.NewMat(1, count)}
}

// list stores each exemption's streams, what it keeps, and its mix of columns before U⁻¹. The
// radar has weighed the harm; it is nil if the objects have no exemptions.
func (e *exemptions) list(x *point.Point, users int, r *factoredRadar, nu float64) {
	clear(e.columns.Flat())
	for k := range users {
		e.columns.Set(k, k, 1)
		e.streams.Set(k, k, 1)
	}
	if e.count == users {
		return
	}
	for q, freedom := range r.nullFreedom(x) {
		lit, harmed := strongest(&r.gram, r.rank, q), strongest(&r.weightedGram, r.rank, q)
		for i := range r.rank {
			e.columns.Set(users+q, kernel.Pad(users)+i*r.harmRoot.Cols+q, r.harmRoot.At(harmed*r.rank+i, q))
		}
		for n := range r.streams {
			e.streams.Set(n, users+q, r.planes.v[lit].At(n, q))
		}
		e.kept[users+q] = real(r.weightedGram.At(harmed*(r.rank+1), q)) * real(r.gram.At(lit*(r.rank+1), q)) / (float64(nu*freedom) + num.TinyRatio)
	}
}

// nullFreedom returns, for each object, the power over the noise of that part of its strongest echo
// which no other echo shares: 1/[σ²(σ²I + SᴴS)⁻¹]ᵢᵢ − 1.
func (r *factoredRadar) nullFreedom(x *point.Point) []float64 {
	echoes, plane := kernel.NewMat(r.rx.width(), r.rx.response.Cols), kernel.Pad(r.objects)
	r.echoesAtChains(echoes.Columns(r.rank), &x.Polarization[point.RxGroup])
	powers, ridge := kernel.Vector(echoes.Cols), kernel.NewRidge(echoes.Cols, r.objects)
	kernel.DotColumns(powers, &echoes, &echoes)
	for q := range r.objects {
		column := q
		for i := q; i < len(powers); i += plane {
			if powers[i] > powers[column] {
				column = i
			}
		}
		ridge.B.Set(column, q, 1)
	}
	ridge.Factor(&echoes, r.floor)
	freedom := kernel.Vector(r.objects)
	kernel.DotColumns(freedom, &ridge.B, &ridge.B)
	for q, inverse := range freedom[:r.objects] {
		freedom[q] = max(0, 1/(r.floor*inverse)-1)
	}
	return freedom[:r.objects]
}

// strongest returns the row of the largest diagonal entry in object q's rank×rank matrix.
func strongest(z *kernel.Mat, rank, q int) (row int) {
	for i := range rank {
		if real(z.At(i*(rank+1), q)) > real(z.At(row*(rank+1), q)) {
			row = i
		}
	}
	return row
}

// factor follows list, once the columns have been multiplied by U⁻¹.
func (e *exemptions) factor() {
	kernel.Mul(&e.columnGram, e.columns, e.adjoint, 0)
	kernel.Mul(&e.streamGram, &e.streams, &e.streams, kernel.Transpose|kernel.Conjugate)
	e.system.factor(func(i, j int) complex128 {
		entry := elementary.Mul(e.streamGram.At(i, j), e.columnGram.At(j, i))
		if i == j {
			entry += complex(e.kept[i], 0)
		}
		return entry
	})
}

// remove takes the exempt part out of heard, and returns by how much that lowers the form ‖heard‖².
// A nil list has no exemptions.
func (e *exemptions) remove(heard *kernel.Mat) float64 {
	if e == nil {
		return 0
	}
	kernel.Mul(&e.product, heard, e.adjoint, 0)
	kernel.GramColumns(&e.coefficients, 0, &e.product, &e.streams)
	for i := range e.system.x {
		e.system.x[i] = e.coefficients.At(0, i)
	}
	exempt := e.system.whiten()
	e.system.finish()
	for i, z := range e.system.x {
		e.coefficients.Set(0, i, z)
	}
	kernel.MulColumns(&e.product, &e.streams, &e.coefficients, 0, 0)
	kernel.Mul(heard, &e.product, e.columns, kernel.Subtract)
	return exempt
}

// gram returns the inner products of the exempt parts of what each turn lets be heard: column i
// of levers times row i of factor.
func (e *exemptions) gram(levers, factor *kernel.Mat) kernel.Mat {
	n := levers.Cols
	byStreams, byColumns := kernel.NewMat(n, e.count), kernel.NewMat(n, e.count)
	kernel.Mul(&byStreams, levers, &e.streams, kernel.Transpose|kernel.Conjugate)
	kernel.Mul(&byColumns, factor, e.adjoint, 0)
	parts, gram := kernel.NewMat(e.count, n), kernel.NewMat(n, n)
	for i := range n {
		for j := range e.system.x {
			e.system.x[j] = elementary.Mul(cmplx.Conj(byStreams.At(i, j)), byColumns.At(i, j))
		}
		e.system.whiten()
		for j, z := range e.system.x {
			parts.Set(j, i, z)
		}
	}
	kernel.Mul(&gram, &parts, &parts, kernel.Transpose|kernel.Conjugate)
	return gram
}
