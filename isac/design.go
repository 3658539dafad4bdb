package isac

import (
	"fmt"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac/cmat"
)

// Design holds the variables of (15). The rows of W and F, and the entries of Ptx and Prx, belong to RF
// chains. An antenna has one RF chain, or two (H, then V) in a [DualPolarized] array.
type Design struct {
	W        cmat.Matrix    // transmit beamformer, chains×(K+L_r), the users' columns first, in √W
	Ptx, Prx []Polarization // of the transmit and the receive chains
	Pu       []Polarization // of the K users
	F        cmat.Matrix    // receive filters, chains×T

	// The imaginary parts of an elliptical scheme's weights. Empty means zero.
	PtxImag, PrxImag, PuImag []Polarization
}

// Clone returns a copy that shares nothing with d.
func (d *Design) Clone() *Design {
	return &Design{d.W.Clone(), slices.Clone(d.Ptx), slices.Clone(d.Prx), slices.Clone(d.Pu), d.F.Clone(),
		slices.Clone(d.PtxImag), slices.Clone(d.PrxImag), slices.Clone(d.PuImag)}
}

// Scaled returns c·d. Use it with [Design.Plus] to combine gradients by the chain rule.
func (d *Design) Scaled(c float64) *Design {
	if d == nil {
		return nil
	}
	scaled := d.Clone()
	scaleVector(scaled.W.Data, c)
	scaleVector(scaled.F.Data, c)
	for _, block := range scaled.polarizationBlocks() {
		for i, p := range *block {
			(*block)[i] = Polarization{c * p[0], c * p[1]}
		}
	}
	return scaled
}

// Plus returns d + other, where an empty block counts as zero. It returns nil if either is nil, or if
// a block has two different shapes. A solver reports a nil gradient as an error.
func (d *Design) Plus(other *Design) *Design {
	if d == nil || other == nil {
		return nil
	}
	sum, add := d.Clone(), other.Clone()
	for _, m := range [2][2]*cmat.Matrix{{&sum.W, &add.W}, {&sum.F, &add.F}} {
		switch a, b := m[0], m[1]; {
		case len(b.Data) == 0:
		case len(a.Data) == 0:
			*a = *b
		case a.Rows != b.Rows || a.Cols != b.Cols || len(a.Data) != len(b.Data):
			return nil
		default:
			addScaled(a.Data, b.Data, 1)
		}
	}
	for block, a := range sum.polarizationBlocks() {
		switch b := *add.polarizationBlocks()[block]; {
		case len(b) == 0:
		case len(*a) == 0:
			*a = b
		case len(*a) != len(b):
			return nil
		default:
			for i, p := range *a {
				(*a)[i] = Polarization{p[0] + b[i][0], p[1] + b[i][1]}
			}
		}
	}
	return sum
}

// Point is Ψ of (25): a design with the auxiliary variables a and b. Gradients and tangent vectors have
// the same shape, and use the same type.
type Point struct {
	Design
	A, B float64 // the lower bounds on every SINR and on every SCNR
}

// Clone returns a copy that shares nothing with x.
func (x *Point) Clone() *Point { return &Point{*x.Design.Clone(), x.A, x.B} }

// checkShape requires the shapes of like, and finite entries.
func (d *Design) checkShape(like *Design) error {
	if err := checkMatrix("W", d.W, like.W.Rows, like.W.Cols); err != nil {
		return err
	}
	for group, all := range d.polarizations() {
		if err := d.checkRows(group, len(like.polarizations()[group])); err != nil {
			return err
		}
		for i := range all {
			if p := d.weights(group, i); cmplx.IsNaN(p[0]) || cmplx.IsInf(p[0]) || cmplx.IsNaN(p[1]) || cmplx.IsInf(p[1]) {
				return fmt.Errorf("%s: it must be finite", d.row(group, i))
			}
		}
	}
	return checkMatrix("F", d.F, like.F.Rows, like.F.Cols)
}
