package isac

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/kernel"
)

// newDesign returns zeros in the model's shapes.
func (m *model) newDesign() *Design {
	tx, rx := m.tx.chains(), m.rx.chains()
	return &Design{W: cmat.New(tx, m.streams), F: cmat.New(rx, m.targets),
		Ptx: make([]Polarization, tx), Prx: make([]Polarization, rx), Pu: make([]Polarization, m.users)}
}

// held returns the polarization of a chain that the scheme does not optimize.
func (m *model) held(group, chain int) (p Polarization) {
	if group == userGroup {
		return m.fixedUsers[chain]
	}
	if m.tx.kind == FixedPolarized {
		return m.fixed
	}
	p[chain%2] = 1
	return p
}

// fromKernels returns beams, filters and the free polarizations in the shapes of a Design.
func (m *model) fromKernels(w, f *kernel.Mat, p *polarizations, beamScale float64) *Design {
	d := m.newDesign()
	for i := range d.W.Data {
		d.W.Data[i] = scaled(w.At(i%d.W.Cols, m.tx.column(i/d.W.Cols)), beamScale)
	}
	for i := range d.F.Data {
		d.F.Data[i] = cmplx.Conj(f.At(i%d.F.Cols, m.rx.column(i/d.F.Cols)))
	}
	for group, all := range d.polarizations() {
		if m.free.hasGroup(group) {
			for i := range all {
				all[i] = p[group].at(i)
			}
		}
	}
	return d
}

func (m *model) design(x *iterate) *Design {
	d := m.fromKernels(&x.w, &x.f, &x.polarization, math.Sqrt(m.power))
	for group, all := range d.polarizations() {
		if !m.free.hasGroup(group) {
			for i := range all {
				all[i] = m.held(group, i)
			}
		}
	}
	return d
}

// iterate checks d and converts it. It need not be feasible, but must keep what the scheme fixes.
func (m *model) iterate(d *Design) (*iterate, error) {
	if d == nil {
		return nil, errors.New("the design is nil")
	}
	if err := d.checkShape(m.newDesign()); err != nil {
		return nil, err
	}
	x := m.newIterate()
	for i, z := range d.W.Data {
		x.w.Set(i%d.W.Cols, m.tx.column(i/d.W.Cols), scaled(z, 1/math.Sqrt(m.power)))
	}
	for i, z := range d.F.Data {
		x.f.Set(i%d.F.Cols, m.rx.column(i/d.F.Cols), cmplx.Conj(z))
	}
	for t := range m.targets {
		if kernel.Dot(x.f.Row(t), x.f.Row(t)) < 1e-200 {
			return nil, fmt.Errorf("F: column %d is zero, so target %d has no SCNR", t+1, t+1)
		}
	}
	for group, all := range d.polarizations() {
		for i, p := range all {
			if m.free.hasGroup(group) {
				x.polarization[group].set(i, p)
			} else if held := m.held(group, i); math.Hypot(p[0]-held[0], p[1]-held[1]) > 1e-6 {
				return nil, fmt.Errorf("%s: row %d is %v: this scheme holds it at %v", groupNames[group], i+1, p, held)
			}
		}
	}
	return x, nil
}

// feasibleIterate is iterate followed by the retraction (37).
func (m *model) feasibleIterate(d *Design) (*iterate, error) {
	x, err := m.iterate(d)
	if err != nil {
		return nil, fmt.Errorf("start: %w", err)
	}
	if !normalize(x.w.Flat()) {
		return nil, errors.New("start: W is zero or too large to normalize")
	}
	for group, all := range d.polarizations() {
		if m.free.hasGroup(group) {
			for i, p := range all {
				if p, err = p.unit(group, i); err != nil {
					return nil, fmt.Errorf("start: %w", err)
				}
				x.polarization[group].set(i, p)
			}
		}
	}
	return x, nil
}
