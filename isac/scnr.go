package isac

import "example.com/polarisac/isac/internal/kernel"

// A radar evaluates SCNR (14) and its gradients (48), (50), (53) and (54), in time linear in M.
//
// With G = R·core·Tᵀ, object q sends back the rank×N signal V = TᵀPtxW, and filter t hears it
// through d = fₜᴴPrxᵀR·core. The power heard is dΓdᴴ, with Γ = VVᴴ.
type radar struct {
	*model
	transmit, receive pass // V and fᴴPrxᵀR

	scnr   []float64
	noise  []float64    // Dₜ: clutter, other targets and noise
	own    []complex128 // u[t,t] of each plane
	factor []float64

	gram, weightedGram kernel.Mat // upper triangles, in the layout of core
	d, u, weighted     kernel.Mat // T×planes; u = dΓ, each target's own entry set to zero
	planes             struct{ v, dv, c, dc, d, u, weighted []kernel.Mat }
}

func newRadar(m *model) radar {
	filters := func() kernel.Mat { return kernel.NewMat(m.targets, m.rx.response.Cols) }
	r := radar{model: m, transmit: newPass(&m.tx, m.streams), receive: newPass(&m.rx, m.targets),
		scnr: make([]float64, m.targets), noise: make([]float64, m.targets), factor: make([]float64, m.targets),
		own:  make([]complex128, m.targets*m.rank),
		gram: kernel.NewMat(m.core.Rows, m.objects), weightedGram: kernel.NewMat(m.core.Rows, m.objects),
		d: filters(), u: filters(), weighted: filters()}
	r.planes.v, r.planes.dv = r.transmit.out.Columns(m.rank), r.transmit.slope.Columns(m.rank)
	r.planes.c, r.planes.dc = r.receive.out.Columns(m.rank), r.receive.slope.Columns(m.rank)
	r.planes.d, r.planes.u, r.planes.weighted = r.d.Columns(m.rank), r.u.Columns(m.rank), r.weighted.Columns(m.rank)
	return r
}

// illuminate computes V and Γ.
func (r *radar) illuminate(x *iterate) {
	r.transmit.forward(&x.w, x.polarization[txGroup])
	gramPlanes(&r.gram, r.planes.v, r.planes.v)
}

// listen computes d.
func (r *radar) listen(x *iterate) {
	r.receive.forward(&x.f, x.polarization[rxGroup])
	mixPlanes(r.planes.d, r.planes.c, &r.core, plainMatrix)
}

// measure computes the SCNRs from Γ and d.
func (r *radar) measure(x *iterate) {
	mixPlanes(r.planes.u, r.planes.d, &r.gram, hermitianMatrix)
	for t := range r.targets {
		var signal float64
		for i := range r.rank {
			u, d := r.planes.u[i].At(t, t), r.planes.d[i].At(t, t)
			signal += real(u)*real(d) + imag(u)*imag(d)
			r.own[t*r.rank+i] = u
			r.planes.u[i].Set(t, t, 0)
		}
		// Both powers are sums of squares; only rounding can make them negative.
		r.noise[t] = max(0, kernel.Dot(r.u.Row(t), r.d.Row(t))) + kernel.Dot(x.f.Row(t), x.f.Row(t))
		r.scnr[t] = max(0, signal) / r.noise[t]
	}
}

// backward computes the gradient of Σ weights[t]·SCNRₜ at the last forward point. It overwrites
// the wanted beams and filters of g, and adds to dPolarization.
func (r *radar) backward(g *tangent, dPolarization *polarizations, x *iterate, weights []float64, wanted blocks) {
	for t, weight := range weights {
		r.factor[t] = -2 * weight * r.scnr[t] / r.noise[t]
	}
	if wanted.has(blockW | blockTx) {
		r.weigh(&r.d, weights, func(t, i int) complex128 { return r.planes.d[i].At(t, t) })
		gramPlanes(&r.weightedGram, r.planes.weighted, r.planes.d)
		mixPlanes(r.planes.dv, r.planes.v, &r.weightedGram, hermitianMatrix)
		r.transmit.backward(&g.w, dPolarization[txGroup], &x.w, x.polarization[txGroup], wanted.has(blockTx))
	}
	if wanted.has(blockF | blockRx) {
		r.weigh(&r.u, weights, func(t, i int) complex128 { return r.own[t*r.rank+i] })
		mixPlanes(r.planes.dc, r.planes.weighted, &r.core, adjointMatrix)
		r.receive.backward(&g.f, dPolarization[rxGroup], &x.f, x.polarization[rxGroup], wanted.has(blockRx))
	}
	if wanted.has(blockF) {
		for t, factor := range r.factor {
			row := g.f.Row(t)
			kernel.Combine(row, 1, row, factor, x.f.Row(t), row)
		}
	}
}

// weigh scales m by twice the derivative of the weighted SCNR by each power heard: the quotient
// rule (45) gives 1/Dₜ for the target's own echo and −SCNRₜ/Dₜ for the others.
func (r *radar) weigh(m *kernel.Mat, weights []float64, own func(t, plane int) complex128) {
	kernel.ScaleRows(&r.weighted, m, r.factor)
	for t, weight := range weights {
		for i := range r.rank {
			r.planes.weighted[i].Set(t, t, scaled(own(t, i), 2*weight/r.noise[t]))
		}
	}
}
