package isac

import (
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/num"
)

// Polarization holds an antenna's real weights on its H and V branch; a feasible one has norm 1.
type Polarization [2]float64

// Polarized returns the unit polarization at an angle from H towards V, in radians.
func Polarized(angle float64) Polarization {
	sin, cos := math.Sincos(angle)
	return Polarization{cos, sin}
}

// Angle returns the angle from H towards V, from −π to π. Angles π apart differ only in sign.
func (p Polarization) Angle() float64 { return math.Atan2(p[1], p[0]) }

func (p Polarization) weights() [2]complex128 {
	return [2]complex128{complex(p[0], 0), complex(p[1], 0)}
}

// Design holds the variables of (15). Rows of W and F, and entries of Ptx and Prx, are RF chains:
// one an antenna, or two (H, then V) in a [DualPolarized] array.
type Design struct {
	W        cmat.Matrix    // transmit beams, chains×(K+L_r), users first, in √W
	Ptx, Prx []Polarization // of the transmit and the receive chains
	Pu       []Polarization // of the K users
	F        cmat.Matrix    // receive filters, chains×T
}

// Clone returns a copy that shares nothing with d.
func (d *Design) Clone() *Design {
	return &Design{d.W.Clone(), slices.Clone(d.Ptx), slices.Clone(d.Prx), slices.Clone(d.Pu), d.F.Clone()}
}

// Point is Ψ of (25): a design with the epigraph variables. Gradients and tangent vectors have
// the same shape, and use the same type.
type Point struct {
	Design
	A, B float64 // the levels that every SINR and every SCNR is to reach
}

// Clone returns a copy that shares nothing with x.
func (x *Point) Clone() *Point { return &Point{*x.Design.Clone(), x.A, x.B} }

var groupNames = [3]string{"Ptx", "Prx", "Pu"}

func (d *Design) polarizations() [3][]Polarization { return [3][]Polarization{d.Ptx, d.Prx, d.Pu} }

// checkShape requires the shapes of like, and finite entries.
func (d *Design) checkShape(like *Design) error {
	if err := checkMatrix("W", d.W, like.W.Rows, like.W.Cols); err != nil {
		return err
	}
	for group, all := range d.polarizations() {
		if want := len(like.polarizations()[group]); len(all) != want {
			return fmt.Errorf("%s has %d rows: it must have %d", groupNames[group], len(all), want)
		}
		for i, p := range all {
			if !num.Finite(p[0]) || !num.Finite(p[1]) {
				return fmt.Errorf("%s: row %d is %v: it must be finite", groupNames[group], i+1, p)
			}
		}
	}
	return checkMatrix("F", d.F, like.F.Rows, like.F.Cols)
}
