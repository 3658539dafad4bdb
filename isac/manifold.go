package isac

import (
	"errors"
	"fmt"
	"math"

	"example.com/polarisac/isac/internal/numeric/num"
)

// Manifold is the product manifold (24). It has a sphere for W, a circle for each polarization (a sphere
// in ℂ² if it is elliptical), and Euclidean space for F, a and b.
type Manifold struct {
	Power float64 // ‖W‖², in watts
}

// Manifold returns the set of feasible points.
func (p *Problem) Manifold() Manifold {
	if p == nil || p.space == nil {
		return Manifold{}
	}
	return Manifold{Watts(p.scenario.PowerDBm)}
}

// Inner returns the metric ⟨u, v⟩: the sum over all blocks of Re Tr(uᴴv).
func (m Manifold) Inner(u, v *Point) (float64, error) {
	if err := m.check(u, v); err != nil {
		return 0, err
	}
	sum := realInner(u.W.Data, v.W.Data) + realInner(u.F.Data, v.F.Data) + float64(u.A*v.A) + float64(u.B*v.B)
	for group, all := range u.polarizations() {
		for i := range all {
			p, q := u.weights(group, i), v.weights(group, i)
			sum += realInner(p[:], q[:])
		}
	}
	return sum, nil
}

// Project returns the part of v that is tangent at x:
//
//	V − Re Tr(VWᴴ)·W/P for W,  v − Re(pᴴv)·p for each p,  v itself for F, a and b    (33)
func (m Manifold) Project(x, v *Point) (*Point, error) {
	if err := m.check(x, v); err != nil {
		return nil, err
	}
	t := v.Clone()
	if x.isComplex() {
		t.makeComplex()
	}
	addScaled(t.W.Data, x.W.Data, -realInner(x.W.Data, v.W.Data)/m.Power)
	for group, all := range t.polarizations() {
		for i := range all {
			p, q := x.weights(group, i), t.weights(group, i)
			addScaled(q[:], p[:], -realInner(p[:], q[:]))
			t.setWeights(group, i, q)
		}
	}
	return t, nil
}

// Retract returns x + step·v, brought back to the manifold:
//
//	√P·W/‖W‖ for W,  p/‖p‖ for each p,  F, a and b as they are    (34)–(37)
func (m Manifold) Retract(x, v *Point, step float64) (*Point, error) {
	if err := m.check(x, v); err != nil {
		return nil, err
	}
	y := x.Clone()
	if v.isComplex() {
		y.makeComplex()
	}
	addScaled(y.W.Data, v.W.Data, step)
	addScaled(y.F.Data, v.F.Data, step)
	y.A, y.B = x.A+float64(step*v.A), x.B+float64(step*v.B)
	scale := math.Sqrt(m.Power / num.Energy(y.W.Data))
	if scale == 0 || !num.Finite(scale) {
		return nil, fmt.Errorf("W cannot be normalized after a step of %v: its power is %v", step, num.Energy(y.W.Data))
	}
	for i, z := range y.W.Data {
		y.W.Data[i] = num.Scaled(z, scale)
	}
	for group, all := range y.polarizations() {
		for i := range all {
			p, direction := y.weights(group, i), v.weights(group, i)
			addScaled(p[:], direction[:], step)
			y.setWeights(group, i, p)
		}
	}
	if err := y.normalizePolarizations(); err != nil {
		return nil, err
	}
	return y, nil
}

func (m Manifold) check(x, v *Point) error {
	if !(m.Power > 0) || !num.Finite(m.Power) {
		return fmt.Errorf("the manifold's power is %v: it must be positive", m.Power)
	}
	for _, point := range []*Point{x, v} {
		if err := point.checkLevels(); err != nil {
			return err
		}
		if err := point.checkShape(&x.Design); err != nil {
			return err
		}
	}
	return nil
}

func (x *Point) checkLevels() error {
	switch {
	case x == nil:
		return errors.New("the point is nil")
	case !num.Finite(x.A) || !num.Finite(x.B):
		return fmt.Errorf("a and b are %v and %v: they must be finite", x.A, x.B)
	}
	return nil
}

func realInner(u, v []complex128) (sum float64) {
	for i, z := range u {
		sum += float64(real(z)*real(v[i])) + float64(imag(z)*imag(v[i]))
	}
	return sum
}

func addScaled(dst, v []complex128, s float64) {
	for i, z := range v {
		dst[i] += num.Scaled(z, s)
	}
}
