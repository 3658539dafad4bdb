package isac

import (
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/assess"
	"example.com/polarisac/isac/internal/solve/evaluate"
	"example.com/polarisac/isac/internal/solve/point"
)

// Start returns the initial design of [EPPRMGD], which the paper does not specify. The polarizations
// are random, from the problem's seed. Half the power goes to regularized zero forcing for the users. The
// other half goes to radar beams, steered at the targets within the users' null space. The receive filters
// are optimal.
// It is nil for a zero Problem, and for a joint problem: use [Problem.Subcarrier] there.
func (p *Problem) Start() *Design {
	if p.requireOneChannel() != nil {
		return nil
	}
	return p.space.design(p.candidate(p.withoutFunctions().newAssessor(), 0))
}

// RandomStart returns the polarizations of [Problem.Start] with Gaussian beams and filters.
func (p *Problem) RandomStart() *Design {
	if p.requireOneChannel() != nil {
		return nil
	}
	return p.space.design(p.randomStart())
}

// randomPolarizations returns a point without beams. Each index gives other random polarizations.
func (p *Problem) randomPolarizations(index int) *point.Point {
	x := p.space.newPoint()
	for group, n := range p.space.shape.Antennas {
		if p.space.free.HasGroup(group) {
			random := newStream(p.seed, streamTxPolarization+group, index)
			for i := range n {
				x.Polarization[group].Set(i, Polarized(random.phase()).weights())
			}
		}
	}
	return x
}

func (p *Problem) randomStart() *point.Point {
	x, random := p.randomPolarizations(0), newStream(p.seed, streamBeams, 0)
	random.fill(&x.W, p.space.tx)
	random.fill(&x.F, p.space.rx)
	point.Normalize(x.Sphere)
	p.space.restoreHeld(x)
	return x
}

// fill gives every chain of the beams or filters a Gaussian weight.
func (s randomStream) fill(vectors *kernel.Mat, layout evaluate.Layout) {
	for row := range vectors.Rows {
		for chain := range layout.Chains() {
			vectors.Set(row, layout.Column(chain), s.gaussian())
		}
	}
}

// candidate returns the point of Problem.Start for index 0, and another random start for any other
// index. It leaves the assessor, which must be one of p, at that point.
func (p *Problem) candidate(a *assess.Assessor, index int) *point.Point {
	x := p.randomPolarizations(index)
	a.Evaluator.Steer(x)
	if index > 0 && !a.Free.Has(point.Tx) { // the starts must differ: give a fifth of the power to random beams
		random := kernel.NewMat(x.W.Rows, x.W.Cols)
		newStream(p.seed, streamBeams, index).fill(&random, p.space.tx)
		w := x.W.Flat()
		point.Normalize(random.Flat())
		kernel.Combine(w, 1, w, 0.5, random.Flat(), w)
		point.Normalize(x.Sphere)
	}
	a.ForwardFiltered(x, point.All)
	return x
}
