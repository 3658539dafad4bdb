// Package printed is the paper's equations as they stand on the page: dense matrices, Kronecker
// products and one function an equation, with its number. It is slow on purpose.
//
// It is the independent witness for package isac. It borrows that package's types to hold a
// design or a path and none of its arithmetic; everything is computed with package cmat.
//
// Users k, targets t, objects q, streams j and antennas m count from 0, where the paper counts
// from 1. A gradient in a complex variable is ∂/∂Re + j ∂/∂Im. No formula assumes that its
// argument is feasible, so all can be differentiated numerically. Shapes that do not fit panic
// as in package cmat.
//
// The paper's polarizations are real. Those of a design that has imaginary parts enter every
// equation transposed, as the real ones do, and Re(·) in (51)–(54) then becomes the conjugate.
//
// The paper is W. Xiong, J. Lin, D. Jiang, C. Pan, H. Liu, K. Zhong and Q. Li, "Fairness-Aware
// Beamforming for Polarimetric ISAC Systems with Polarization-Reconfigurable Antennas".
package printed

import (
	"errors"
	"math"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// System is what problem (15) takes as given.
type System struct {
	H          []cmat.Matrix // a user's channel, 2×2Mtx
	G          []cmat.Matrix // an object's channel, 2Mrx×2Mtx; targets first, then clutter
	Targets    int           // T
	Power      float64       // P, in watts
	UserNoise  float64       // σₖ², in watts
	RadarNoise float64       // σᵣ², in watts
	Rho        float64       // ρ, the weight of sensing
}

// NewSystem returns the dense channels and the settings of a problem. The problem must have the
// paper's architecture: a polarized channel and one RF chain for each antenna.
func NewSystem(p *isac.Problem) (System, error) {
	if p == nil {
		return System{}, errors.New("printed: the problem is nil")
	}
	s, c := p.Scenario(), p.Channel()
	tx, rx := p.Elements()
	if !c.Polarized() || !oneChainEach(tx, c.TxAntennas()) || !oneChainEach(rx, c.RxAntennas()) {
		return System{}, errors.New("printed: the paper's equations need a polarized channel and one RF chain for each antenna")
	}
	watts := func(dBm float64) float64 { return math.Pow(10, dBm/10) / 1000 }
	return System{
		H: c.H(), G: c.G(), Targets: c.Targets(), Rho: s.Rho,
		Power: watts(s.PowerDBm), UserNoise: watts(s.UserNoiseDBm), RadarNoise: watts(s.RadarNoiseDBm),
	}, nil
}

func oneChainEach(antennaOfChain []int, antennas int) bool {
	for chain, antenna := range antennaOfChain {
		if chain != antenna {
			return false
		}
	}
	return len(antennaOfChain) == antennas
}

// Vector returns a polarization as the 2×1 matrix [pᴴ, pⱽ]ᵀ.
func Vector(p isac.Polarization) cmat.Matrix { return cmat.Column(p[0], p[1]) }

// A group is the polarizations of an array or of the users. Without im they are real.
type group struct{ re, im []isac.Polarization }

func txOf(d *isac.Design) group    { return group{d.Ptx, d.PtxImag} }
func rxOf(d *isac.Design) group    { return group{d.Prx, d.PrxImag} }
func usersOf(d *isac.Design) group { return group{d.Pu, d.PuImag} }

func groupsOf(d *isac.Design) [3]group { return [3]group{txOf(d), rxOf(d), usersOf(d)} }

// at returns polarization m, 2×1.
func (g group) at(m int) cmat.Matrix {
	if len(g.im) == 0 {
		return Vector(g.re[m])
	}
	return cmat.Add(Vector(g.re[m]), cmat.Scale(1i, Vector(g.im[m])))
}

func (g group) set(m int, p cmat.Matrix) {
	g.re[m] = isac.Polarization{real(p.At(0, 0)), real(p.At(1, 0))}
	if len(g.im) > 0 {
		g.im[m] = isac.Polarization{imag(p.At(0, 0)), imag(p.At(1, 0))}
	}
}

// combiner is (2).
func (g group) combiner() cmat.Matrix {
	blocks := make([]cmat.Matrix, len(g.re))
	for m := range blocks {
		blocks[m] = g.at(m)
	}
	return cmat.BlockDiag(blocks...)
}

// gradient returns that of |y|² in a polarization p of the group, from v = 2y*·∂y/∂p. Since y is
// linear in p, it is Re v for a real p, and v* for a complex one.
func (g group) gradient(v cmat.Matrix) cmat.Matrix {
	if len(g.im) == 0 {
		return v.Re()
	}
	return v.Conj()
}

// sumExcept returns Σ term(i) over i in [0, n) without skip; an empty sum is zero of the shape
// of term(skip).
func sumExcept(n, skip int, term func(int) cmat.Matrix) cmat.Matrix {
	sum := cmat.Scale(0, term(skip))
	for i := range n {
		if i != skip {
			sum = cmat.Add(sum, term(i))
		}
	}
	return sum
}
