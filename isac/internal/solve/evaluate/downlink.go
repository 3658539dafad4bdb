package evaluate

import (
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// A downlink evaluates SINR (12) and its gradients (46), (51) and (52).
type downlink struct {
	*Links
	floor  float64 // σ²
	power  float64 // ‖W‖², for robust links
	sinr   []float64
	own    []complex128 // y[k,k]
	noise  []float64    // Dₖ: interference and noise
	factor []float64

	ports, channel     kernel.Mat // pₖᵀHₖ as ports×K, and pₖᵀHₖPtx as width×K
	portsBack, adjoint kernel.Mat // their conjugates, as K×ports and K×width
	y                  kernel.Mat // N×K: what each user gets of each stream, its own set to zero
	dy, dChannel       kernel.Mat // gradients; dChannel is conjugated, K×width
}

func newDownlink(l *Links) downlink {
	d := downlink{Links: l, sinr: make([]float64, l.users), own: make([]complex128, l.users),
		noise: kernel.Vector(l.users), factor: kernel.Vector(l.users),
		ports: kernel.NewMat(l.tx.portWidth(), l.users), portsBack: kernel.NewMat(l.users, l.tx.portWidth()),
		y: kernel.NewMat(l.streams, l.users), dy: kernel.NewMat(l.streams, l.users),
		dChannel: kernel.NewMat(l.users, l.tx.width())}
	d.channel, d.adjoint = d.ports, d.portsBack
	if l.tx.Wiring == Weighted {
		d.channel, d.adjoint = kernel.NewMat(l.tx.width(), l.users), kernel.NewMat(l.users, l.tx.width())
	}
	return d
}

func (d *downlink) forward(x *point.Point, changed point.Blocks) {
	if pu := &x.Polarization[point.UserGroup]; changed.Has(point.Users) {
		pu.MixColumns(&d.ports, &d.toUsers[0], &d.toUsers[1], 0)
		pu.MixRows(&d.portsBack, &d.fromUsers[0], &d.fromUsers[1], kernel.Conjugate)
	}
	if changed.Has(point.Users|point.Tx) && d.tx.Wiring == Weighted {
		x.Polarization[point.TxGroup].CombineRows(&d.channel, &d.ports, 0)
	}
	kernel.Mul(&d.y, &x.W, &d.channel, 0)
	for k := range d.own {
		d.own[k], d.noise[k] = d.y.At(k, k), d.noiseOf(k)
		d.y.Set(k, k, 0)
	}
	kernel.DotColumns(d.noise, &d.y, &d.y)
	for k, y := range d.own {
		d.sinr[k] = num.Abs2(y) / d.noise[k]
	}
}

// noiseOf returns the noise of user k, with what a robust design adds.
func (d *downlink) noiseOf(k int) float64 { return d.floor + float64(d.userErrors[k]*d.power) }

// backward adds the gradient of Σ weights[k]·SINRₖ at the last forward point.
func (d *downlink) backward(dw *kernel.Mat, dPolarization *[3]point.Weights, x *point.Point, weights []float64, wanted point.Blocks) {
	for k, weight := range weights {
		d.factor[k] = -2 * weight * d.sinr[k] / d.noise[k]
	}
	kernel.ScaleColumns(&d.dy, &d.y, d.factor)
	for k, weight := range weights {
		d.dy.Set(k, k, num.Scaled(d.own[k], 2*weight/d.noise[k]))
	}
	if wanted.Has(point.Beams) {
		kernel.Mul(dw, &d.dy, d.atChains(&d.portsBack, x), kernel.Add)
	}
	if !wanted.Has(point.Tx | point.Users) {
		return
	}
	kernel.Mul(&d.dChannel, &d.dy, &x.W, kernel.Transpose|kernel.Conjugate)
	for branch := range 2 {
		if wanted.Has(point.Tx) {
			ports := d.portsBack.View(0, branch*d.dChannel.Cols, d.users, d.dChannel.Cols)
			dPolarization[point.TxGroup].AddColumnProducts(branch, &ports, &d.dChannel)
		}
		if wanted.Has(point.Users) {
			dPolarization[point.UserGroup].AddRowProducts(branch, d.atChains(&d.fromUsers[branch], x), &d.dChannel)
		}
	}
}

// atChains applies Ptx to K×ports channels. The result lasts until the next call.
func (d *downlink) atChains(ports *kernel.Mat, x *point.Point) *kernel.Mat {
	if d.tx.Wiring != Weighted {
		return ports
	}
	x.Polarization[point.TxGroup].CombineColumns(&d.adjoint, ports, kernel.Conjugate)
	return &d.adjoint
}
