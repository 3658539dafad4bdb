package evaluate

import (
	"example.com/polarisac/isac/internal/kernel"
	"example.com/polarisac/isac/internal/num"
	"example.com/polarisac/isac/internal/point"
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
	vector                              []complex128
}

func newFilterSolver(l *Links) *filterSolver {
	chains, columns := l.rx.used(), l.rx.response.Cols
	n := min(chains, columns)
	s := &filterSolver{Links: l, tall: columns < chains, ridge: kernel.NewRidge(n, l.rank*kernel.Pad(l.targets)),
		root: kernel.NewMat(l.core.Rows, l.objects), s: kernel.NewMat(l.rx.width(), columns),
		blocks: kernel.NewMat(l.core.Rows, l.targets), v: kernel.NewMat(l.rank, l.targets), y: kernel.NewMat(n, l.targets),
		cholesky: kernel.NewMat(l.core.Rows, l.objects), vector: make([]complex128, l.rank)}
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

// solve stores Fᴴ in filters, given the receive chains' response, always the same Mat, and Γ.
func (s *filterSolver) solve(filters, response, gram *kernel.Mat) {
	if s.responsePlanes == nil {
		s.responsePlanes = response.Columns(s.rank)
	}
	choleskyPlanes(&s.cholesky, gram, s.rank, s.objects)
	mixPlanes(s.rootColumns, s.coreColumns, &s.cholesky, plainMatrix)
	mixPlanes(s.sPlanes, s.responsePlanes, &s.root, plainMatrix)
	s.factor()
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
	kernel.Adjoint(filters, &s.f, s.f.Rows, s.targets)
	for t := range s.targets {
		if row := filters.Row(t); !point.Normalize(row) { // no echo at all: every filter is as good
			clear(row)
			row[0] = 1
		}
	}
}

// factor leaves U⁻ᴴ times each target's columns, of S or of the identity, in the ridge's B.
func (s *filterSolver) factor() {
	if s.tall {
		kernel.Copy(&s.ridge.B, &s.identity)
		s.ridge.Factor(&s.s, 1)
		return
	}
	for i := range s.sidePlanes {
		kernel.Copy(&s.sidePlanes[i], &s.sPlanes[i])
	}
	kernel.Adjoint(&s.adjoint, &s.s, s.rx.used(), s.s.Cols)
	s.ridge.Factor(&s.adjoint, 1)
}

// eigenvector stores target t's eigenvector, of any length, in v.
func (s *filterSolver) eigenvector(t int) {
	sign := 1.0
	if s.tall {
		sign = -1
	}
	switch entry := func(i, j int) complex128 { return num.Scaled(s.blocks.At(i*s.rank+j, t), sign) }; s.rank {
	case 1:
		s.vector[0] = 1
	case 2:
		s.vector[0], s.vector[1] = leading2(real(entry(0, 0)), real(entry(1, 1)), entry(0, 1))
	default:
		leading(s.vector, entry)
	}
	for i, z := range s.vector {
		s.v.Set(i, t, z)
	}
}
