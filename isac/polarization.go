package isac

import (
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// Polarization holds an antenna's real weights on its H and V branch; a feasible one has norm 1.
type Polarization [2]float64

// Polarized returns the unit polarization at an angle from H towards V, in radians.
func Polarized(angle float64) Polarization {
	sin, cos := elementary.Sincos(angle)
	return Polarization{cos, sin}
}

// Angle returns the angle from H towards V, from −π to π. Angles π apart differ only in sign.
func (p Polarization) Angle() float64 { return elementary.Atan2(p[1], p[0]) }

func (p Polarization) weights() [2]complex128 {
	return [2]complex128{complex(p[0], 0), complex(p[1], 0)}
}

// Weights returns the polarizations as complex weights on H and V, one pair for each RF chain or user.
func (d *Design) Weights() (tx, rx, users [][2]complex128) {
	var all [3][][2]complex128
	for group, rows := range d.polarizations() {
		for i := range rows {
			all[group] = append(all[group], d.weights(group, i))
		}
	}
	return all[point.TxGroup], all[point.RxGroup], all[point.UserGroup]
}

// SetWeights is the inverse of Weights. A group that is real gets no imaginary parts.
func (d *Design) SetWeights(tx, rx, users [][2]complex128) {
	split := func(all [][2]complex128) (re, im []Polarization) {
		for _, p := range all {
			re, im = append(re, Polarization{real(p[0]), real(p[1])}), append(im, Polarization{imag(p[0]), imag(p[1])})
		}
		if !anyNonzero(im) {
			im = nil
		}
		return re, im
	}
	d.Ptx, d.PtxImag = split(tx)
	d.Prx, d.PrxImag = split(rx)
	d.Pu, d.PuImag = split(users)
}

func anyNonzero(all []Polarization) bool {
	return slices.ContainsFunc(all, func(p Polarization) bool { return p != Polarization{} })
}

func (d *Design) weights(group, i int) [2]complex128 {
	re, im := d.polarizations()[group][i], Polarization{}
	if all := d.imaginary()[group]; i < len(all) {
		im = all[i]
	}
	return [2]complex128{complex(re[0], im[0]), complex(re[1], im[1])}
}

// setWeights drops the imaginary parts if the group has none.
func (d *Design) setWeights(group, i int, p [2]complex128) {
	d.polarizations()[group][i] = Polarization{real(p[0]), real(p[1])}
	if all := d.imaginary()[group]; len(all) > 0 {
		all[i] = Polarization{imag(p[0]), imag(p[1])}
	}
}

// makeComplex gives every group imaginary parts.
func (d *Design) makeComplex() {
	for group, all := range [3]*[]Polarization{&d.PtxImag, &d.PrxImag, &d.PuImag} {
		if len(*all) == 0 {
			*all = make([]Polarization, len(d.polarizations()[group]))
		}
	}
}

func (d *Design) isComplex() bool { return len(d.PtxImag)+len(d.PrxImag)+len(d.PuImag) > 0 }

var groupNames = [3]string{"Ptx", "Prx", "Pu"}

func (d *Design) polarizations() [3][]Polarization { return [3][]Polarization{d.Ptx, d.Prx, d.Pu} }

func (d *Design) imaginary() [3][]Polarization {
	return [3][]Polarization{d.PtxImag, d.PrxImag, d.PuImag}
}

// checkRows requires so many polarizations in a group.
func (d *Design) checkRows(group, want int) error {
	if rows := len(d.polarizations()[group]); rows != want {
		return fmt.Errorf("%s has %d rows: it must have %d", groupNames[group], rows, want)
	}
	if rows := len(d.imaginary()[group]); rows != want && rows != 0 {
		return fmt.Errorf("%sImag has %d rows: it must have %d, or none", groupNames[group], rows, want)
	}
	return nil
}

// row names a polarization and its value, for a message.
func (d *Design) row(group, i int) string {
	if len(d.imaginary()[group]) > 0 {
		return fmt.Sprintf("%s: row %d is %v", groupNames[group], i+1, d.weights(group, i))
	}
	return fmt.Sprintf("%s: row %d is %v", groupNames[group], i+1, d.polarizations()[group][i])
}

// norm returns that of a polarization.
func (d *Design) norm(group, i int) float64 {
	p := d.weights(group, i)
	return math.Sqrt(num.Energy(p[:]))
}

// normalizePolarizations gives each polarization unit norm.
func (d *Design) normalizePolarizations() error {
	for group, all := range d.polarizations() {
		for i := range all {
			if err := d.normalizePolarization(group, i); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *Design) normalizePolarization(group, i int) error {
	p, norm := d.weights(group, i), d.norm(group, i)
	if norm == 0 || !num.Finite(norm) {
		return fmt.Errorf("%s: it cannot be normalized", d.row(group, i))
	}
	over := func(z complex128) complex128 { return complex(real(z)/norm, imag(z)/norm) }
	d.setWeights(group, i, [2]complex128{over(p[0]), over(p[1])})
	return nil
}

// polarizationBlocks returns the real parts of the three groups, and then their imaginary parts.
func (d *Design) polarizationBlocks() [6]*[]Polarization {
	return [6]*[]Polarization{&d.Ptx, &d.Prx, &d.Pu, &d.PtxImag, &d.PrxImag, &d.PuImag}
}

// onlyPolarizations returns a copy of the given groups of polarizations, without W and F.
func (d *Design) onlyPolarizations(groups point.Blocks) *Design {
	only := &Design{}
	for i, block := range d.polarizationBlocks() {
		if groups.HasGroup(i % 3) {
			*only.polarizationBlocks()[i] = slices.Clone(*block)
		}
	}
	return only
}
