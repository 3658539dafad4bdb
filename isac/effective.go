package isac

import (
	"math/cmplx"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/echo"
)

// An effectiveChannel is the channel of one subcarrier between the RF chains, at the polarizations of
// a design. The bounds and the warnings use it. It shares no arithmetic with the solvers.
type effectiveChannel struct {
	channel *Channel
	tx, rx  rfChains
	users   [][2]complex128
}

// rfChains holds the antenna and the polarization of each RF chain of an array.
type rfChains struct {
	antennas      []int
	polarizations [][2]complex128
}

func (p *Problem) effectiveChannel(d *Design) effectiveChannel {
	tx, rx := p.Elements()
	ptx, prx, pu := d.Weights()
	return effectiveChannel{p.channel, rfChains{tx, ptx}, rfChains{rx, prx}, pu}
}

// combine turns a vector over the 2M ports into a vector over the RF chains: Pᵀ·ports.
func (a rfChains) combine(ports []complex128) []complex128 {
	combined := make([]complex128, len(a.antennas))
	for i, m := range a.antennas {
		combined[i] = elementary.Mul(a.polarizations[i][0], ports[2*m]) + elementary.Mul(a.polarizations[i][1], ports[2*m+1])
	}
	return combined
}

// combineRows returns weights[0]·(row i of m) + weights[1]·(row i+1 of m), over the transmit chains.
func (e effectiveChannel) combineRows(m cmat.Matrix, i int, weights [2]complex128) []complex128 {
	row := make([]complex128, len(e.tx.antennas))
	for port, weight := range weights {
		elementary.AddMultiple(row, weight, e.tx.combine(m.Data[(i+port)*m.Cols:][:m.Cols]))
	}
	return row
}

// user returns the row hₖᴴ = pₖᵀHₖPtx.
func (e effectiveChannel) user(k int) []complex128 {
	return e.combineRows(e.channel.h[k], 0, e.users[k])
}

// echo returns the factors of PrxᵀG_qPtx. They are complete unless the channel is dense.
func (e effectiveChannel) echo(q int) echo.Echo {
	factors := e.channel.echoes[q]
	combined := echo.Echo{Core: factors.Core}
	for i := range factors.Rank() {
		combined.Rx, combined.Tx = append(combined.Rx, e.rx.combine(factors.Rx[i])), append(combined.Tx, e.tx.combine(factors.Tx[i]))
	}
	return combined
}

// filteredEcho returns the row fᴴPrxᵀG_qPtx for each filter f. It never forms G_q.
func (e effectiveChannel) filteredEcho(q int, filters [][]complex128) [][]complex128 {
	rows := make([][]complex128, len(filters))
	for t := range rows {
		rows[t] = make([]complex128, len(e.tx.antennas))
	}
	if e.channel.dense {
		for chain, m := range e.rx.antennas {
			heard := e.combineRows(e.channel.g[q], 2*m, e.rx.polarizations[chain])
			for t, f := range filters {
				elementary.AddMultiple(rows[t], cmplx.Conj(f[chain]), heard)
			}
		}
		return rows
	}
	factors := e.echo(q)
	for t, f := range filters {
		for i, rx := range factors.Rx {
			heard := elementary.Inner(f, rx)
			for j, tx := range factors.Tx {
				if core := factors.Core.At(i, j); core != 0 {
					elementary.AddMultiple(rows[t], elementary.Mul(heard, core), tx)
				}
			}
		}
	}
	return rows
}

// echoProduct returns the inner product tr(AᴴB) of two echo channels, from their factors.
func echoProduct(a, b echo.Echo) (sum complex128) {
	products := func(left, right [][]complex128) cmat.Matrix {
		m := cmat.New(len(left), len(right))
		for i := range m.Data {
			m.Data[i] = elementary.Inner(left[i/m.Cols], right[i%m.Cols])
		}
		return m
	}
	rx, tx := products(a.Rx, b.Rx), products(a.Tx, b.Tx)
	for i, x := range a.Core.Data {
		for j, y := range b.Core.Data {
			if x != 0 && y != 0 {
				factors := elementary.Mul(rx.At(i/a.Rank(), j/b.Rank()), tx.At(i%a.Rank(), j%b.Rank()))
				sum += elementary.Mul(elementary.Mul(cmplx.Conj(x), y), factors)
			}
		}
	}
	return sum
}

// A noisePower is the noise at a receiver, in watts, as a function of the transmit power ‖W‖²:
// fixed + perWatt·‖W‖². Only a robust design has the second term.
type noisePower struct{ fixed, perWatt float64 }

func (n noisePower) at(power float64) float64 { return n.fixed + float64(n.perWatt*power) }

// noisePowers returns the noise of each user and then of each target.
func (p *Problem) noisePowers() []noisePower {
	s := p.scenario
	users, radar := p.errorVariances()
	noise := make([]noisePower, s.Users+s.Targets)
	for i := range noise {
		switch {
		case i >= s.Users:
			noise[i] = noisePower{Watts(s.RadarNoiseDBm), radar}
		case users != nil:
			noise[i] = noisePower{Watts(s.UserNoiseDBm), users[i]}
		default:
			noise[i] = noisePower{fixed: Watts(s.UserNoiseDBm)}
		}
	}
	return noise
}

func scaleVector(v []complex128, factor float64) []complex128 {
	for i, z := range v {
		v[i] = num.Scaled(z, factor)
	}
	return v
}
