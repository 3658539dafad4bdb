package evaluate

import (
	"example.com/polarisac/isac/internal/kernel"
	"example.com/polarisac/isac/internal/num"
	"example.com/polarisac/isac/internal/point"
)

// A factoredRadar evaluates SCNR (14) and its gradients (48), (50), (53) and (54), in time linear in M.
//
// With G = R·core·Tᵀ, object q sends back the rank×N signal V = TᵀPtxW, and filter t hears it
// through d = fₜᴴPrxᵀR·core. The power heard is dΓdᴴ, with Γ = VVᴴ.
type factoredRadar struct {
	*Links
	transmit, receive arrayProduct  // V and fᴴPrxᵀR
	filters           *filterSolver // made on first use

	scnr   []float64
	noise  []float64    // Dₜ: clutter, other targets and noise
	own    []complex128 // u[t,t] of each plane
	factor []float64

	gram, weightedGram kernel.Mat // upper triangles, in the layout of core
	d, u, weighted     kernel.Mat // T×planes; u = dΓ, each target's own entry set to zero
	planes             struct{ v, dv, c, dc, d, u, weighted []kernel.Mat }
}

func newFactoredRadar(l *Links) *factoredRadar {
	filters := func() kernel.Mat { return kernel.NewMat(l.targets, l.rx.response.Cols) }
	r := &factoredRadar{Links: l, transmit: newArrayProduct(&l.tx, l.streams), receive: newArrayProduct(&l.rx, l.targets),
		scnr: make([]float64, l.targets), noise: make([]float64, l.targets), factor: make([]float64, l.targets),
		own:  make([]complex128, l.targets*l.rank),
		gram: kernel.NewMat(l.core.Rows, l.objects), weightedGram: kernel.NewMat(l.core.Rows, l.objects),
		d: filters(), u: filters(), weighted: filters()}
	r.planes.v, r.planes.dv = r.transmit.out.Columns(l.rank), r.transmit.slope.Columns(l.rank)
	r.planes.c, r.planes.dc = r.receive.out.Columns(l.rank), r.receive.slope.Columns(l.rank)
	r.planes.d, r.planes.u, r.planes.weighted = r.d.Columns(l.rank), r.u.Columns(l.rank), r.weighted.Columns(l.rank)
	return r
}

// illuminate computes V and Γ.
func (r *factoredRadar) illuminate(x *point.Point) {
	r.transmit.forward(&x.W, &x.Polarization[point.TxGroup])
	gramPlanes(&r.gram, r.planes.v, r.planes.v)
}

// bestFilters stores in x the filters that suit Γ.
func (r *factoredRadar) bestFilters(x *point.Point) {
	if r.filters == nil {
		r.filters = newFilterSolver(r.Links)
	}
	r.filters.solve(&x.F, r.receive.atChains(&x.Polarization[point.RxGroup]), &r.gram)
}

// listen computes d.
func (r *factoredRadar) listen(x *point.Point) {
	r.receive.forward(&x.F, &x.Polarization[point.RxGroup])
	mixPlanes(r.planes.d, r.planes.c, &r.core, plainMatrix)
}

// measure computes the SCNRs from Γ and d.
func (r *factoredRadar) measure(x *point.Point) {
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
		r.noise[t] = max(0, kernel.Dot(r.u.Row(t), r.d.Row(t))) + kernel.Dot(x.F.Row(t), x.F.Row(t))
		r.scnr[t] = max(0, signal) / r.noise[t]
	}
}

// backward computes the gradient of Σ weights[t]·SCNRₜ at the last forward point. It overwrites
// the wanted beams and filters of g, and adds to dPolarization.
func (r *factoredRadar) backward(g *point.Tangent, dPolarization *[3]point.Weights, x *point.Point, weights []float64, wanted point.Blocks) {
	for t, weight := range weights {
		r.factor[t] = -2 * weight * r.scnr[t] / r.noise[t]
	}
	if wanted.Has(point.Beams | point.Tx) {
		r.weigh(&r.d, weights, func(t, i int) complex128 { return r.planes.d[i].At(t, t) })
		gramPlanes(&r.weightedGram, r.planes.weighted, r.planes.d)
		mixPlanes(r.planes.dv, r.planes.v, &r.weightedGram, hermitianMatrix)
		r.transmit.backward(&g.W, &dPolarization[point.TxGroup], &x.W, &x.Polarization[point.TxGroup], wanted.Has(point.Tx))
	}
	if wanted.Has(point.Filters | point.Rx) {
		r.weigh(&r.u, weights, func(t, i int) complex128 { return r.own[t*r.rank+i] })
		mixPlanes(r.planes.dc, r.planes.weighted, &r.core, adjointMatrix)
		r.receive.backward(&g.F, &dPolarization[point.RxGroup], &x.F, &x.Polarization[point.RxGroup], wanted.Has(point.Rx))
	}
	if wanted.Has(point.Filters) {
		for t, factor := range r.factor {
			row := g.F.Row(t)
			kernel.Combine(row, 1, row, factor, x.F.Row(t), row)
		}
	}
}

// weigh scales m by twice the derivative of the weighted SCNR by each power heard: the quotient
// rule (45) gives 1/Dₜ for the target's own echo and −SCNRₜ/Dₜ for the others.
func (r *factoredRadar) weigh(m *kernel.Mat, weights []float64, own func(t, plane int) complex128) {
	kernel.ScaleRows(&r.weighted, m, r.factor)
	for t, weight := range weights {
		for i := range r.rank {
			r.planes.weighted[i].Set(t, t, num.Scaled(own(t, i), 2*weight/r.noise[t]))
		}
	}
}
