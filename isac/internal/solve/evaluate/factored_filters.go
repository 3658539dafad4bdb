package evaluate

import (
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
)

// A filterSolver maximizes each quotient (49) in closed form.
//
// Write the covariance of all echoes and noise as SSᴴ + I, where Sₜ, rank columns of S, belongs to
// target t. Then fₜ = (SSᴴ + I)⁻¹Sₜv, with v the leading eigenvector of Sₜᴴ(SSᴴ + I)⁻¹Sₜ. One
// factorization serves all targets. Where S is tall, it is that of SᴴS + I, and v is the last
// eigenvector of target t's diagonal block of the inverse.
type filterSolver struct {
	*Links
	tall  bool
	ridge *kernel.Ridge

	cholesky, root kernel.Mat // L of Γ = LLᴴ, and core·L, in the layout of core
	s, adjoint     kernel.Mat
	identity       kernel.Mat // the targets' columns of it
	blocks, v      kernel.Mat // each target's rank×rank matrix, and its eigenvector
	y, f           kernel.Mat // one column a target

	sPlanes, responsePlanes, sidePlanes []kernel.Mat
	rootColumns, coreColumns            []kernel.Mat
	eigen                               eigenSolver
}

func newFilterSolver(l *Links, response *kernel.Mat) *filterSolver {
	chains, columns := l.rx.used(), l.rx.response.Cols
	n := min(chains, columns)
	s := &filterSolver{Links: l, tall: columns < chains, ridge: kernel.NewRidge(n, l.rank*kernel.Pad(l.targets)),
		root: kernel.NewMat(l.core.Rows, l.objects), s: kernel.NewMat(l.rx.width(), columns),
		blocks: kernel.NewMat(l.core.Rows, l.targets), v: kernel.NewMat(l.rank, l.targets), y: kernel.NewMat(n, l.targets),
		cholesky: kernel.NewMat(l.core.Rows, l.objects), responsePlanes: response.Columns(l.rank), eigen: newEigenSolver(l.rank)}
	s.sPlanes, s.sidePlanes = s.s.Columns(l.rank), s.ridge.B.Columns(l.rank)
	s.rootColumns, s.coreColumns = s.root.Interleaved(l.rank), l.core.Interleaved(l.rank)
	if s.f = s.y; s.tall {
		s.f, s.identity = kernel.NewMat(chains, l.targets), kernel.NewMat(n, s.ridge.B.Cols)
		for i := range l.rank {
			for t := range l.targets {
				s.identity.Set(i*s.root.Cols+t, i*s.y.Cols+t, 1)
			}
		}
	} else {
		s.adjoint = kernel.NewMat(columns, chains)
	}
	return s
}

// solve stores Fᴴ in filters, given S and σ².
func (s *filterSolver) solve(filters *kernel.Mat, noise float64) {
	s.factor(noise)
	gramPlanes(&s.blocks, s.sidePlanes, s.sidePlanes)
	for t := range s.targets {
		s.eigenvector(t)
	}
	for i := range s.sidePlanes {
		mode := kernel.Conjugate // gramPlanes gives the conjugate blocks
		if i > 0 {
			mode |= kernel.Add
		}
		kernel.MulColumns(&s.y, &s.sidePlanes[i], &s.v, i, mode)
	}
	s.ridge.Finish(&s.y)
	if s.tall {
		kernel.Mul(&s.f, &s.s, &s.y, 0)
	}
	storeFilters(filters, &s.f)
}

// factor leaves U⁻ᴴ times each target's columns, of S or of the identity, in the ridge's B.
func (s *filterSolver) factor(noise float64) {
	if s.tall {
		kernel.Copy(&s.ridge.B, &s.identity)
		s.ridge.Factor(&s.s, noise)
		return
	}
	for i := range s.sidePlanes {
		kernel.Copy(&s.sidePlanes[i], &s.sPlanes[i])
	}
	kernel.Adjoint(&s.adjoint, &s.s, s.rx.used(), s.s.Cols)
	s.ridge.Factor(&s.adjoint, noise)
}

// eigenvector stores target t's eigenvector, of any length, in v.
func (s *filterSolver) eigenvector(t int) {
	sign := 1.0
	if s.tall {
		sign = -1
	}
	entry := func(i, j int) complex128 { return num.Scaled(s.blocks.At(i*s.rank+j, t), sign) }
	switch s.rank {
	case 1:
		s.v.Set(0, t, 1)
	case 2:
		first, second := num.Leading2(real(entry(0, 0)), real(entry(1, 1)), entry(0, 1))
		s.v.Set(0, t, first)
		s.v.Set(1, t, second)
	default:
		var shift float64 // makes a negated block positive
		for i := range s.rank {
			shift += max(0, -real(entry(i, i)))
		}
		for i := range s.rank {
			s.eigen.a.Set(i, i, complex(real(entry(i, i))+shift, 0))
			for j := range i {
				s.eigen.a.Set(j, i, entry(j, i))
				s.eigen.a.Set(i, j, cmplx.Conj(entry(j, i)))
			}
		}
		row := s.eigen.leadingRow()
		for i := range s.rank {
			s.v.Set(i, t, cmplx.Conj(row.At(0, i)))
		}
	}
}
