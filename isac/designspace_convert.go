package isac

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// newPoint returns a point that has only what is held.
func (s *designSpace) newPoint() *point.Point {
	x := s.shape.NewPoint()
	s.restoreHeld(x)
	return x
}

func (s *designSpace) restoreHeld(x *point.Point) {
	for group, n := range s.shape.Antennas {
		for i := 0; i < n && !s.free.HasGroup(group); i++ {
			x.Polarization[group].Set(i, s.held.weights(group, i))
		}
	}
	s.packFilters(&x.F, s.held.F)
}

func (s *designSpace) packBeams(dst *kernel.Mat, w cmat.Matrix, scale float64) {
	for i, z := range w.Data {
		dst.Set(i%w.Cols, s.tx.Column(i/w.Cols), num.Scaled(z, scale))
	}
}

func (s *designSpace) packFilters(dst *kernel.Mat, f cmat.Matrix) {
	for i, z := range f.Data {
		dst.Set(i%f.Cols, s.rx.Column(i/f.Cols), cmplx.Conj(z))
	}
}

// unpack returns beams, filters and the polarizations that are not wired, in the shapes of a Design.
func (s *designSpace) unpack(w, f *kernel.Mat, polarizations *[3]point.Weights, beamScale float64) *Design {
	d := s.newDesign()
	for i := range d.W.Data {
		d.W.Data[i] = num.Scaled(w.At(i%d.W.Cols, s.tx.Column(i/d.W.Cols)), beamScale)
	}
	for i := range d.F.Data {
		d.F.Data[i] = cmplx.Conj(f.At(i%d.F.Cols, s.rx.Column(i/d.F.Cols)))
	}
	for group, n := range s.shape.Antennas {
		for i := 0; i < n && !s.wired.HasGroup(group); i++ {
			d.setWeights(group, i, polarizations[group].At(i))
		}
	}
	return d
}

func (s *designSpace) design(x *point.Point) *Design {
	d := s.unpack(&x.W, &x.F, &x.Polarization, math.Sqrt(s.power))
	for group, all := range d.polarizations() {
		if s.wired.HasGroup(group) {
			copy(all, s.held.polarizations()[group])
		}
	}
	return d
}

// point checks d and converts it. It need not be feasible, but must keep what the scheme fixes.
func (s *designSpace) point(d *Design) (*point.Point, error) {
	if d == nil {
		return nil, errors.New("the design is nil")
	}
	if err := d.checkShape(s.newDesign()); err != nil {
		return nil, err
	}
	if err := checkFilters(d.F); err != nil {
		return nil, err
	}
	x := s.newPoint()
	s.packBeams(&x.W, d.W, 1/math.Sqrt(s.power))
	s.packFilters(&x.F, d.F)
	if s.shape.Spare {
		x.FillSpare()
	}
	for group, all := range d.polarizations() {
		if err := s.checkReal(d, group); err != nil {
			return nil, err
		}
		for i := range all {
			if !s.wired.HasGroup(group) {
				x.Polarization[group].Set(i, d.weights(group, i))
			} else if s.offHeld(d, group, i) > 1e-6 {
				return nil, fmt.Errorf("%s: this scheme holds it at %v", d.row(group, i), s.held.polarizations()[group][i])
			}
		}
	}
	return x, nil
}

// offHeld returns how far a polarization of d lies from its held value.
func (s *designSpace) offHeld(d *Design, group, i int) float64 {
	return distance(d.weights(group, i), s.held.weights(group, i))
}

// retracted is point followed by the retraction (37), with what is held put in its place.
func (s *designSpace) retracted(d *Design) (*point.Point, error) {
	x, err := s.point(d)
	if err == nil {
		d = d.Clone()
		if err = d.normalizePolarizations(); err == nil {
			x, err = s.point(d)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("start: %w", err)
	}
	if num.Energy(d.W.Data) == 0 || !point.Normalize(x.Sphere) {
		return nil, errors.New("start: W is zero or too large to normalize")
	}
	s.restoreHeld(x)
	return x, nil
}
