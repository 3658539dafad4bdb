package isac

import (
	"fmt"
	"math/cmplx"
	"slices"

	"example.com/polarisac/isac/cmat"
)

// Design holds the variables of (15). Rows of W and F, and entries of Ptx and Prx, are RF chains:
// one an antenna, or two (H, then V) in a [DualPolarized] array.
type Design struct {
	W        cmat.Matrix    // transmit beams, chains×(K+L_r), users first, in √W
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

// Point is Ψ of (25): a design with the epigraph variables. Gradients and tangent vectors have
// the same shape, and use the same type.
type Point struct {
	Design
	A, B float64 // the levels that every SINR and every SCNR is to reach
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
