package evaluate

import (
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/point"
)

// A denseFilterSolver maximizes each quotient (49) for G of any rank.
//
// With X_q = PrxᵀG_qPtxW and UᴴU = ΣX_qX_qᴴ + σ²I, the best filter is U⁻¹ times the leading left
// singular vector of U⁻ᴴXₜ. One factorization serves all targets.
type denseFilterSolver struct {
	*Links
	ridge *kernel.Ridge // B holds each target's Xₜ, side by side
	eigen eigenSolver

	half, chains kernel.Mat // G_qᴴ after Prx, and after Ptx too
	echoes       kernel.Mat // the X_qᴴ, one below the other
	adjoint      kernel.Mat // of one U⁻ᴴXₜ
	row          kernel.Mat // the conjugate of a left singular vector
	y            kernel.Mat // one column a target
}

func newDenseFilterSolver(l *Links) *denseFilterSolver {
	chains, width := l.rx.used(), l.rx.width()
	return &denseFilterSolver{Links: l, ridge: kernel.NewRidge(chains, l.targets*kernel.Pad(l.streams)), eigen: newEigenSolver(min(chains, l.streams)),
		half: kernel.NewMat(l.tx.portWidth(), width), chains: kernel.NewMat(l.tx.width(), width), echoes: kernel.NewMat(l.objects*l.streams, width),
		adjoint: kernel.NewMat(l.streams, chains), row: kernel.NewMat(1, chains), y: kernel.NewMat(chains, l.targets)}
}

func (s *denseFilterSolver) solve(x *point.Point, noise float64) {
	chains, cols := s.y.Rows, kernel.Pad(s.streams)
	for q := range s.objects {
		g := &s.dense.adjoint[q]
		if s.tx.Wiring == Weighted {
			x.Polarization[point.RxGroup].CombineColumns(&s.half, g, kernel.Conjugate)
			x.Polarization[point.TxGroup].CombineRows(&s.chains, &s.half, kernel.Conjugate)
			g = &s.chains
		}
		echo := s.echoes.View(q*s.streams, 0, s.streams, s.echoes.Cols)
		kernel.Mul(&echo, &x.W, g, kernel.Conjugate)
		if q < s.targets {
			own := s.ridge.B.View(0, q*cols, chains, cols)
			kernel.Adjoint(&own, &echo, s.streams, chains)
		}
	}
	s.ridge.Factor(&s.echoes, noise)
	for t := range s.targets {
		own := s.ridge.B.View(0, t*cols, chains, cols)
		kernel.Adjoint(&s.adjoint, &own, chains, s.streams)
		var left kernel.Mat
		if s.streams < chains {
			kernel.Mul(&s.eigen.a, &own, &own, kernel.Transpose|kernel.Conjugate)
			right := s.eigen.leadingRow()
			kernel.Mul(&s.row, &right, &s.adjoint, 0)
			left = s.row
		} else {
			kernel.Mul(&s.eigen.a, &own, &s.adjoint, 0)
			left = s.eigen.leadingRow()
		}
		for m := range chains {
			s.y.Set(m, t, cmplx.Conj(left.At(0, m)))
		}
	}
	s.ridge.Finish(&s.y)
	storeFilters(&x.F, &s.y)
}
