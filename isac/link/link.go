// Package link simulates a design at link level. It sends seeded random symbols and noise through
// the signal model (1) to (5) and the receive filters (13), and counts symbol errors, false alarms
// and detections. It also has the formulas that predict these counts from an SINR or an SCNR.
//
// Users and targets count from 0. Every SINR and SCNR is a linear ratio.
package link

import (
	"errors"
	"fmt"
	"math"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// System is a design on a channel, reduced to the gain from each of the K+L_r streams to each
// receiver. It never changes, and is safe for concurrent use.
type System struct {
	// Each gain is divided by the standard deviation of its receiver's noise.
	users  cmat.Matrix   // K×(K+L_r): row k is pₖᵀHₖPtxW/σₖ, from (4)
	echoes []cmat.Matrix // for each target t, (T+C)×(K+L_r): row q is fₜᴴPrxᵀG_qPtxW/(σᵣ‖fₜ‖), from (5) and (13)
}

var errNoSystem = errors.New("link: the system is nil: make it with New")

// New prepares the simulation of a design on the problem's channel. The design may belong to any
// scheme, and need not come from a solver. For a result r, call New(r.Problem, r.Design).
func New(p *isac.Problem, d *isac.Design) (*System, error) {
	if p == nil || p.Channel() == nil || d == nil {
		return nil, errors.New("link: the problem or the design is empty")
	}
	channel, scenario := p.Channel(), p.Scenario()
	if n := channel.Subcarriers(); n > 1 {
		return nil, fmt.Errorf("link: the problem has %d subcarriers: simulate one at a time, with the problem and design of Result.Subcarriers[s]", n)
	}
	if _, err := p.Metrics(d); err != nil { // checks the design's shapes and entries
		return nil, fmt.Errorf("link: %w", err)
	}
	H, err := channel.UserMatrices()
	if err != nil {
		return nil, fmt.Errorf("link: %w", err)
	}
	txElements, rxElements := p.Elements()
	tx, rx, users := d.Weights()
	radiated := atPorts(d.W, tx, txElements, channel.TxAntennas(), channel.ArrayPorts()) // (3)
	s := &System{users: cmat.New(len(H), d.W.Cols)}
	for k, h := range H {
		combiner := cmat.Matrix{Rows: 1, Cols: h.Rows, Data: users[k][:h.Rows]}
		setRow(s.users, k, cmat.Mul(combiner, h, radiated), isac.Watts(scenario.UserNoiseDBm))
	}
	if channel.Targets() == 0 {
		return s, nil
	}
	G, err := channel.EchoMatrices()
	if err != nil {
		return nil, fmt.Errorf("link: %w", err)
	}
	filters := atPorts(d.F.Conj(), rx, rxElements, channel.RxAntennas(), channel.ArrayPorts()).T() // FᴴPrxᵀ
	for t := range channel.Targets() {
		noise := isac.Watts(scenario.RadarNoiseDBm) * d.F.Col(t).SquaredNorm()
		if noise == 0 {
			return nil, fmt.Errorf("link: column %d of F, counted from 0, is zero: a target needs a receive filter", t)
		}
		gains := cmat.New(len(G), d.W.Cols)
		for q, g := range G {
			setRow(gains, q, cmat.Mul(cmat.Mul(filters.Row(t), g), radiated), noise)
		}
		s.echoes = append(s.echoes, gains)
	}
	return s, nil
}

// atPorts returns P·x, where x has a row for each RF chain and the result a row for each antenna
// port. P is the polarization matrix (2), in which chain i feeds the antenna elements[i].
func atPorts(x cmat.Matrix, weights [][2]complex128, elements []int, antennas, ports int) cmat.Matrix {
	product := cmat.New(antennas*ports, x.Cols)
	for chain, antenna := range elements {
		for port := range ports {
			for j, entry := range row(x, chain) {
				row(product, antenna*ports+port)[j] += weights[chain][port] * entry
			}
		}
	}
	return product
}

// row returns row i of m without copying it.
func row(m cmat.Matrix, i int) []complex128 { return m.Data[i*m.Cols:][:m.Cols] }

// setRow stores the gains in row i of m, relative to the given noise power.
func setRow(m cmat.Matrix, i int, gains cmat.Matrix, noise float64) {
	m.SetRow(i, cmat.Scale(1/math.Sqrt(noise), gains))
}

// checkIndex requires that index selects one of count users or targets.
func checkIndex(noun string, index, count int) error {
	if index < 0 || index >= count {
		return fmt.Errorf("link: there is no %s %d: the system has %d %ss, counted from 0", noun, index, count, noun)
	}
	return nil
}
