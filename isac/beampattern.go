package isac

import (
	"fmt"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// Beampattern returns the power sent towards each angle, in both polarizations together:
//
//	‖Aᵀ(θ)·Ptx·W‖²
//
// It is in watts times the array gain, so a beam that is the same everywhere gives P. It takes the
// array to be uniform and linear, with the scenario's spacing.
func (p *Problem) Beampattern(d *Design, angles []float64) ([]float64, error) {
	if _, err := p.Metrics(d); err != nil {
		return nil, err
	}
	elements, pattern := p.space.tx.Elements(), make([]float64, len(angles))
	h, v := make([]complex128, d.W.Cols), make([]complex128, d.W.Cols)
	for i, angle := range angles {
		if !num.Finite(angle) {
			return nil, fmt.Errorf("angle %d is %v: it must be finite", i+1, angle)
		}
		clear(h)
		clear(v)
		a := p.scenario.geometry().steer(make([]complex128, p.channel.tx), angle, 0)
		for chain, m := range elements {
			weights := d.weights(point.TxGroup, chain)
			for stream := range h {
				field := elementary.Mul(a[m], d.W.At(chain, stream))
				h[stream] += elementary.Mul(field, weights[0])
				v[stream] += elementary.Mul(field, weights[1])
			}
		}
		pattern[i] = num.Energy(h) + num.Energy(v)
	}
	return pattern, nil
}
