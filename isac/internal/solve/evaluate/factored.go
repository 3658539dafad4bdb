package evaluate

import (
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// A factoredRadar is the radar for G of low rank, in time linear in M.
//
// With G = R·core·Tᵀ, object q sends back the rank×N signal V = TᵀPtxW, and filter t hears it
// through d = fₜᴴPrxᵀR·core. The power heard is dΓdᴴ, with Γ = VVᴴ.
type factoredRadar struct {
	*Links
	*echoPowers
	transmit, receive arrayProduct  // V and fᴴPrxᵀR
	filters           *filterSolver // made on first use

	own []complex128 // u[t,t] of each plane

	harmRoot           kernel.Mat // see weighHarm
	gram, weightedGram kernel.Mat // upper triangles, in the layout of core
	d, u, weighted     kernel.Mat // T×planes; u = dΓ, each target's own entry set to zero
	planes             struct{ v, dv, c, dc, d, u, weighted []kernel.Mat }
}

func newFactoredRadar(l *Links, powers *echoPowers) *factoredRadar {
	filters := func() kernel.Mat { return kernel.NewMat(l.targets, l.rx.response.Cols) }
	r := &factoredRadar{Links: l, echoPowers: powers, transmit: newArrayProduct(&l.tx, l.streams), receive: newArrayProduct(&l.rx, l.targets),
		harmRoot: kernel.NewMat(l.core.Rows, l.objects),
		own:      make([]complex128, l.targets*l.rank),
		gram:     kernel.NewMat(l.core.Rows, l.objects), weightedGram: kernel.NewMat(l.core.Rows, l.objects),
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

func (r *factoredRadar) bestFilters(x *point.Point) {
	r.echoesAtChains(r.filterSolver().sPlanes, &x.Polarization[point.RxGroup])
	r.filters.solve(&x.F, r.floor)
}

func (r *factoredRadar) filterSolver() *filterSolver {
	if r.filters == nil {
		r.filters = newFilterSolver(r.Links, r.receive.chains())
	}
	return r.filters
}

// echoesAtChains follows illuminate, and stores the planes of S, for which the covariance of all
// echoes at the receive chains is SSᴴ.
func (r *factoredRadar) echoesAtChains(planes []kernel.Mat, prx *point.Weights) {
	s := r.filterSolver()
	r.receive.atChains(prx)
	choleskyPlanes(&s.cholesky, &r.gram, r.rank, r.objects)
	mixPlanes(s.rootColumns, s.coreColumns, &s.cholesky, plainMatrix)
	mixPlanes(planes, s.responsePlanes, &s.root, plainMatrix)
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
			signal += float64(real(u)*real(d)) + float64(imag(u)*imag(d))
			r.own[t*r.rank+i] = u
			r.planes.u[i].Set(t, t, 0)
		}
		r.set(x, t, signal, kernel.Dot(r.u.Row(t), r.d.Row(t)))
	}
}

func (r *factoredRadar) backward(g *point.Tangent, dPolarization *[3]point.Weights, x *point.Point, weights []float64, wanted point.Blocks) {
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
}

// weigh scales m by twice the derivative of the weighted SCNR by each power heard.
func (r *factoredRadar) weigh(m *kernel.Mat, weights []float64, own func(t, plane int) complex128) {
	kernel.ScaleRows(&r.weighted, m, r.factor)
	for t, weight := range weights {
		for i := range r.rank {
			r.planes.weighted[i].Set(t, t, num.Scaled(own(t, i), 2*weight/r.noise[t]))
		}
	}
}

func (r *factoredRadar) harmColumns() int { return r.tx.response.Cols }

// weighHarm computes each object's Σₜ harmₜ·dᴴd over the other targets' filters, and its root.
func (r *factoredRadar) weighHarm(harm []float64) {
	copy(r.factor, harm)
	r.weigh(&r.d, harm, func(_, _ int) complex128 { return 0 })
	gramPlanes(&r.weightedGram, r.planes.weighted, r.planes.d)
	choleskyPlanes(&r.harmRoot, &r.weightedGram, r.rank, r.objects)
}

func (r *factoredRadar) harmAtChains(z *kernel.Mat, ptx *point.Weights) {
	mixPlanes(z.Columns(r.rank), r.transmit.atChains(ptx).Columns(r.rank), &r.harmRoot, plainMatrix)
}
