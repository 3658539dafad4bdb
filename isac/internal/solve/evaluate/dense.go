package evaluate

import (
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// denseEchoes holds each G as the ports see it.
type denseEchoes struct {
	conjugate []kernel.Mat // receive ports × transmit ports
	adjoint   []kernel.Mat
}

func (l *Links) newDenseEchoes(all []cmat.Matrix, fixed [2]float64, gain float64) *denseEchoes {
	d, tx, rx := &denseEchoes{}, l.tx.portWidth(), l.rx.portWidth()
	byTxPort := cmat.New(tx, 2*l.rx.Antennas)
	for _, g := range all {
		for i := range byTxPort.Cols {
			l.tx.overPorts(g.Data[i*g.Cols:], fixed, func(port int, z complex128) { byTxPort.Set(port, i, z) })
		}
		conjugate, adjoint := kernel.NewMat(rx, tx), kernel.NewMat(tx, rx)
		for j := range tx {
			l.rx.overPorts(byTxPort.Data[j*byTxPort.Cols:], fixed, func(port int, z complex128) {
				z = cmplx.Conj(num.Scaled(z, gain))
				conjugate.Set(port, j, z)
				adjoint.Set(j, port, z)
			})
		}
		d.conjugate, d.adjoint = append(d.conjugate, conjugate), append(d.adjoint, adjoint)
	}
	return d
}

// A denseRadar is the radar for G of any rank, in time quadratic in M. The gains to the output of
// filter t are u = fₜᴴPrxᵀG_q from the ports, c = uPtx from the RF chains, and y = cW from the streams.
// Each is stored as its conjugate, in row q·T+t, so that no product needs the conjugate of its right factor.
type denseRadar struct {
	*Links
	*echoPowers
	filters *denseFilterSolver // made on first use

	f, df           kernel.Mat // the filters at the ports, and the gradient by them
	u, c, y         kernel.Mat
	du, dc, dy      kernel.Mat
	beams           kernel.Mat // the conjugate of W, a beam a column
	rowFactors      []float64
	harm, harmRoots kernel.Mat // see weighHarm
}

func newDenseRadar(l *Links, powers *echoPowers) *denseRadar {
	rows := func(cols int) kernel.Mat { return kernel.NewMat(l.objects*l.targets, cols) }
	r := &denseRadar{Links: l, echoPowers: powers, f: kernel.NewMat(l.targets, l.rx.portWidth()), df: kernel.NewMat(l.targets, l.rx.portWidth()),
		u: rows(l.tx.portWidth()), du: rows(l.tx.portWidth()), y: rows(l.streams), dy: rows(l.streams),
		beams: kernel.NewMat(l.tx.width(), l.streams), rowFactors: make([]float64, l.objects*l.targets)}
	if r.c, r.dc = r.u, r.du; l.tx.Wiring == Weighted {
		r.c, r.dc = rows(l.tx.width()), rows(l.tx.width())
	}
	return r
}

// ofObject returns the rows of object q.
func (r *denseRadar) ofObject(m *kernel.Mat, q int) kernel.Mat {
	return m.View(q*r.targets, 0, r.targets, m.Cols)
}

// ofBranch returns the columns of the H or the V ports.
func ofBranch(m *kernel.Mat, branch int) kernel.Mat {
	return m.View(0, branch*m.Cols/2, m.Rows, m.Cols/2)
}

// spread sends chains to their ports, through the polarizations.
func spread(ports, chains *kernel.Mat, polarization *point.Weights) {
	for branch := range 2 {
		half := ofBranch(ports, branch)
		polarization.ScaleColumns(&half, chains, branch)
	}
}

func (r *denseRadar) illuminate(x *point.Point) { kernel.Adjoint(&r.beams, &x.W, x.W.Rows, x.W.Cols) }

func (r *denseRadar) listen(x *point.Point) {
	f := &x.F
	if r.rx.Wiring == Weighted {
		f = &r.f
		spread(f, &x.F, &x.Polarization[point.RxGroup])
	}
	for q := range r.objects {
		u := r.ofObject(&r.u, q)
		kernel.Mul(&u, f, &r.dense.conjugate[q], kernel.Conjugate)
	}
}

func (r *denseRadar) measure(x *point.Point) {
	if r.tx.Wiring == Weighted {
		x.Polarization[point.TxGroup].CombineColumns(&r.c, &r.u, kernel.Conjugate)
	}
	kernel.Mul(&r.y, &r.c, &r.beams, 0)
	for t := range r.targets {
		var own, others float64
		for q := range r.objects {
			if row := r.y.Row(q*r.targets + t); q == t {
				own = kernel.Dot(row, row)
			} else {
				others += kernel.Dot(row, row)
			}
		}
		r.set(x, t, own, others)
	}
}

func (r *denseRadar) bestFilters(x *point.Point) {
	if r.filters == nil {
		r.filters = newDenseFilterSolver(r.Links)
	}
	r.filters.solve(x, r.floor)
}

func (r *denseRadar) backward(g *point.Tangent, dPolarization *[3]point.Weights, x *point.Point, weights []float64, wanted point.Blocks) {
	for q := range r.objects {
		copy(r.rowFactors[q*r.targets:], r.factor)
	}
	for t, weight := range weights {
		r.rowFactors[t*r.targets+t] = 2 * weight / r.noise[t]
	}
	kernel.ScaleRows(&r.dy, &r.y, r.rowFactors)
	if wanted.Has(point.Beams) {
		kernel.Mul(&g.W, &r.dy, &r.c, kernel.Transpose|kernel.Conjugate)
	}
	if !wanted.Has(point.Tx | point.Rx | point.Filters) {
		return
	}
	kernel.Mul(&r.dc, &r.dy, &x.W, 0)
	for branch := range 2 {
		if wanted.Has(point.Tx) {
			u := ofBranch(&r.u, branch)
			dPolarization[point.TxGroup].AddColumnProducts(branch, &u, &r.dc)
		}
	}
	if wanted.Has(point.Rx | point.Filters) {
		r.backwardReceive(&g.F, &dPolarization[point.RxGroup], x)
	}
}

// backwardReceive turns dc into the gradients by the filters and by Prx.
func (r *denseRadar) backwardReceive(dFilters *kernel.Mat, dPrx *point.Weights, x *point.Point) {
	df := dFilters
	if r.tx.Wiring == Weighted {
		df = &r.df
		spread(&r.du, &r.dc, &x.Polarization[point.TxGroup])
	}
	clear(df.Flat())
	for q := range r.objects {
		du := r.ofObject(&r.du, q)
		kernel.Mul(df, &du, &r.dense.adjoint[q], kernel.Conjugate|kernel.Add)
	}
	if r.rx.Wiring != Weighted {
		return
	}
	for branch := range 2 {
		half := ofBranch(df, branch)
		dPrx.AddColumnProducts(branch, &half, &x.F)
	}
	x.Polarization[point.RxGroup].CombineColumns(dFilters, df, kernel.Conjugate)
}

func (r *denseRadar) harmColumns() int { return kernel.Pad(min(r.u.Rows, r.u.Cols)) }

// weighHarm leaves the weighted rows u as the columns of harmRoots. If there are more of them than
// ports, it takes a root of their Gram matrix A instead: U⁻ᴴA, where UᴴU is A plus a tiny multiple of I.
func (r *denseRadar) weighHarm(harm []float64) {
	if r.harmRoots.Rows == 0 {
		r.harm, r.harmRoots = kernel.NewMat(r.u.Rows, r.u.Cols), kernel.NewMat(r.u.Cols, r.harmColumns())
	}
	for row := range r.rowFactors {
		if r.rowFactors[row] = math.Sqrt(harm[row%r.targets]); row/r.targets == row%r.targets {
			r.rowFactors[row] = 0
		}
	}
	kernel.ScaleRows(&r.harm, &r.u, r.rowFactors)
	rows, ports := &r.harm, r.u.Cols
	if rows.Rows > ports {
		ridge := kernel.NewRidge(ports, ports)
		kernel.Mul(&ridge.B, rows, rows, kernel.Transpose|kernel.Conjugate)
		ridge.Factor(rows, float64(1e-13*kernel.Dot(rows.Flat(), rows.Flat()))+num.TinyRatio)
		rows = &ridge.B
	}
	kernel.Adjoint(&r.harmRoots, rows, rows.Rows, ports)
}

func (r *denseRadar) harmAtChains(z *kernel.Mat, ptx *point.Weights) {
	if r.tx.Wiring == Weighted {
		ptx.CombineRows(z, &r.harmRoots, 0)
	} else {
		kernel.Copy(z, &r.harmRoots)
	}
}
