package isac

import "example.com/polarisac/isac/internal/kernel"

// A downlink evaluates SINR (12) and its gradients (46), (51) and (52).
type downlink struct {
	*model
	sinr   []float64
	own    []complex128 // y[k,k]
	noise  []float64    // Dₖ: interference and noise
	factor []float64

	ports, channel     kernel.Mat // pₖᵀHₖ as ports×K, and pₖᵀHₖPtx as width×K
	portsBack, adjoint kernel.Mat // their conjugates, as K×ports and K×width
	y                  kernel.Mat // N×K: what each user gets of each stream, its own set to zero
	dy, dChannel       kernel.Mat // gradients; dChannel is conjugated, K×width
}

func newDownlink(m *model) downlink {
	d := downlink{model: m, sinr: make([]float64, m.users), own: make([]complex128, m.users),
		noise: kernel.Vector(m.users), factor: kernel.Vector(m.users),
		ports: kernel.NewMat(m.tx.portWidth(), m.users), portsBack: kernel.NewMat(m.users, m.tx.portWidth()),
		y: kernel.NewMat(m.streams, m.users), dy: kernel.NewMat(m.streams, m.users),
		dChannel: kernel.NewMat(m.users, m.tx.width())}
	d.channel, d.adjoint = d.ports, d.portsBack
	if m.tx.kind == Reconfigurable {
		d.channel, d.adjoint = kernel.NewMat(m.tx.width(), m.users), kernel.NewMat(m.users, m.tx.width())
	}
	return d
}

func (d *downlink) forward(x *iterate, changed blocks) {
	if pu := x.polarization[userGroup]; changed.has(blockUsers) {
		kernel.MixColumns(&d.ports, &d.toUsers[0], &d.toUsers[1], pu[0], pu[1])
		kernel.MixRows(&d.portsBack, &d.fromUsers[0], &d.fromUsers[1], pu[0], pu[1])
	}
	if changed.has(blockUsers|blockTx) && d.tx.kind == Reconfigurable {
		combineRows(&d.channel, &d.ports, x.polarization[txGroup])
	}
	kernel.Mul(&d.y, &x.w, &d.channel, 0)
	for k := range d.own {
		d.own[k], d.noise[k] = d.y.At(k, k), 1
		d.y.Set(k, k, 0)
	}
	kernel.DotColumns(d.noise, &d.y, &d.y)
	for k, y := range d.own {
		d.sinr[k] = abs2(y) / d.noise[k]
	}
}

// backward adds the gradient of Σ weights[k]·SINRₖ at the last forward point.
func (d *downlink) backward(dw *kernel.Mat, dPolarization *polarizations, x *iterate, weights []float64, wanted blocks) {
	for k, weight := range weights {
		d.factor[k] = -2 * weight * d.sinr[k] / d.noise[k]
	}
	kernel.ScaleColumns(&d.dy, &d.y, d.factor)
	for k, weight := range weights {
		d.dy.Set(k, k, scaled(d.own[k], 2*weight/d.noise[k]))
	}
	if wanted.has(blockW) {
		kernel.Mul(dw, &d.dy, d.atChains(&d.portsBack, x), kernel.Add)
	}
	if !wanted.has(blockTx | blockUsers) {
		return
	}
	kernel.Mul(&d.dChannel, &d.dy, &x.w, kernel.Transpose|kernel.Conjugate)
	for branch := range 2 {
		if wanted.has(blockTx) {
			ports := d.portsBack.View(0, branch*d.dChannel.Cols, d.users, d.dChannel.Cols)
			kernel.DotColumns(dPolarization[txGroup][branch], &d.dChannel, &ports)
		}
		if wanted.has(blockUsers) {
			channel := d.atChains(&d.fromUsers[branch], x)
			for k := range d.users {
				dPolarization[userGroup][branch][k] = kernel.Dot(d.dChannel.Row(k), channel.Row(k))
			}
		}
	}
}

// atChains applies Ptx to K×ports channels. The result lasts until the next call.
func (d *downlink) atChains(ports *kernel.Mat, x *iterate) *kernel.Mat {
	if d.tx.kind != Reconfigurable {
		return ports
	}
	combineColumns(&d.adjoint, ports, x.polarization[txGroup])
	return &d.adjoint
}
