package isac

import (
	"fmt"
	"math/cmplx"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// Direction is a direction as seen from the base station, in radians. The azimuth is measured from
// broadside, and the elevation from the horizontal plane.
type Direction struct{ Azimuth, Elevation float64 }

// Direction returns the azimuth and the elevation of the path.
func (p Path) Direction() Direction { return Direction{p.Angle, p.Elevation} }

// Beampattern returns the [Problem.TransmitPattern] at each azimuth θ, in radians, and at an
// elevation of 0.
func (p *Problem) Beampattern(d *Design, angles []float64) ([]float64, error) {
	directions := make([]Direction, len(angles))
	for i, angle := range angles {
		directions[i].Azimuth = angle
	}
	return p.TransmitPattern(d, directions)
}

// TransmitPattern returns the power that is sent in each direction, summed over both polarizations:
//
//	‖Aᵀ(θ)·Ptx·W‖²
//
// The unit is watts times the array gain, so an isotropic transmission gives P. The array has the
// Spacing and the ArrayRows of [Problem.Scenario]. For a channel that was given as matrices, these are
// the values that you passed to [NewProblem].
func (p *Problem) TransmitPattern(d *Design, directions []Direction) ([]float64, error) {
	if _, err := p.Metrics(d); err != nil {
		return nil, err
	}
	return p.arrayPattern(d, point.TxGroup, d.W, directions)
}

// ReceivePattern returns the gain of one target's receive filter in each direction of arrival, for
// the polarization that the filter receives best:
//
//	‖fₜᴴ·Prxᵀ·A(θ)‖² / ‖fₜ‖²
//
// The gain is a linear ratio, and is 1 for a single antenna. The target is a column of F, so it is
// counted from 0; figure.ReceivePattern counts from 1. The array is that of [Problem.TransmitPattern].
func (p *Problem) ReceivePattern(d *Design, target int, directions []Direction) ([]float64, error) {
	if _, err := p.Metrics(d); err != nil {
		return nil, err
	}
	if targets := p.scenario.Targets; target < 0 || target >= targets {
		return nil, fmt.Errorf("there is no target %d: the problem has %d, counted from 0", target, targets)
	}
	filter := d.F.Col(target)
	norm := filter.Norm()
	for chain, z := range filter.Data {
		filter.Data[chain] = num.Scaled(cmplx.Conj(z), 1/norm)
	}
	return p.arrayPattern(d, point.RxGroup, filter, directions)
}

// arrayPattern returns ‖Aᵀ(θ)·P·X‖² in each direction, where P holds the polarizations of the transmit
// or the receive array. X has one row for each RF chain.
func (p *Problem) arrayPattern(d *Design, group int, x cmat.Matrix, directions []Direction) ([]float64, error) {
	antennaOfChain, a := p.space.tx.Elements(), make([]complex128, p.scenario.TxAntennas)
	if group == point.RxGroup {
		antennaOfChain, a = p.space.rx.Elements(), make([]complex128, p.scenario.RxAntennas)
	}
	array, pattern := p.scenario.geometry(), make([]float64, len(directions))
	h, v := make([]complex128, x.Cols), make([]complex128, x.Cols)
	for i, direction := range directions {
		for _, angle := range [2]float64{direction.Azimuth, direction.Elevation} {
			if !num.Finite(angle) {
				return nil, fmt.Errorf("angle %d is %v: it must be finite", i+1, angle)
			}
		}
		clear(h)
		clear(v)
		array.steer(a, direction.Azimuth, direction.Elevation)
		for chain, m := range antennaOfChain {
			weights := d.weights(group, chain)
			for column, z := range x.Data[chain*x.Cols:][:x.Cols] {
				field := elementary.Mul(a[m], z)
				h[column] += elementary.Mul(field, weights[0])
				v[column] += elementary.Mul(field, weights[1])
			}
		}
		pattern[i] = num.Energy(h) + num.Energy(v)
	}
	return pattern, nil
}
