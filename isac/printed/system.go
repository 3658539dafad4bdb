// Package printed is the reference implementation of the paper's equations. It follows the printed
// formulas literally, with dense matrices and Kronecker products. Each equation has one function, whose
// comment gives the equation's number. It is written to be read, not to be fast.
//
// The optimized implementation in package isac is tested against this package. The two share the types
// that hold a design or a path, but no arithmetic: this package computes everything with package cmat.
//
// Users k, targets t, objects q, streams j and antennas m count from 0, where the paper counts
// from 1. A gradient in a complex variable is ∂/∂Re + j ∂/∂Im. No formula assumes that its
// argument is feasible, so every formula can be differentiated numerically. Shapes that do not fit
// cause a panic, as in package cmat.
//
// The paper's polarizations are real. The complex polarizations of an elliptical design enter every
// equation transposed, like real ones. In (51)–(54), the conjugate then replaces Re(·).
//
// The paper is W. Xiong, J. Lin, D. Jiang, C. Pan, H. Liu, K. Zhong and Q. Li, "Fairness-Aware
// Beamforming for Polarimetric ISAC Systems with Polarization-Reconfigurable Antennas".
package printed

import (
	"errors"
	"fmt"
	"math"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// System holds the channels and the constants of problem (15).
type System struct {
	H          []cmat.Matrix // a user's channel, 2×2Mtx
	G          []cmat.Matrix // an object's channel, 2Mrx×2Mtx; targets first, then clutter
	Targets    int           // T
	Power      float64       // P, in watts
	UserNoise  float64       // σₖ², in watts
	RadarNoise float64       // σᵣ², in watts
	Rho        float64       // ρ, the weight of sensing
}

// NewSystem returns the dense channels and the settings of a problem. It returns an error unless the
// problem has the paper's signal model: one subcarrier, H and V ports at both ends, one RF chain for
// each antenna, and no robust design. It also returns an error if the matrices G would need more than
// 2 GiB. Planar arrays and other channel models are accepted, because they only change H and G.
//
// The system does not depend on the problem's objective, weights or extra constraints. [System.Phi] and
// [System.Constraints] always describe the paper's problem (15), in which the power equals P.
func NewSystem(p *isac.Problem) (System, error) {
	if p == nil || p.Channel() == nil {
		return System{}, errors.New("printed: the problem is nil or empty: make it with isac.NewProblem")
	}
	s, c := p.Scenario(), p.Channel()
	tx, rx := p.Elements()
	switch {
	case p.Subcarriers() > 1:
		return System{}, fmt.Errorf("printed: the paper's equations describe one channel, and the problem has %d subcarriers: pass Subcarrier(s) of the problem", p.Subcarriers())
	case c.ArrayPorts() != 2 || !oneChainEach(tx, c.TxAntennas()) || !oneChainEach(rx, c.RxAntennas()):
		return System{}, errors.New("printed: the paper's equations need antennas with an H and a V port, and one RF chain for each antenna")
	case p.Variant().Robust != isac.NMSE{}:
		return System{}, errors.New("printed: the paper's equations assume perfect CSI, and a robust design adds noise to them: make the problem without Variant.Robust")
	}
	G, err := c.EchoMatrices()
	if err != nil {
		return System{}, fmt.Errorf("printed: %w", err)
	}
	watts := func(dBm float64) float64 { return math.Pow(10, dBm/10) / 1000 }
	return System{
		H: c.H(), G: G, Targets: c.Targets(), Rho: s.Rho,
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

// gradient returns the gradient of |y|² with respect to a polarization p of the group, from v = 2y*·∂y/∂p. Since y is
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
