package evaluate

import (
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/solve/point"
)

// A radar evaluates SCNR (14) and its gradients (48), (50), (53) and (54), for one form of G. The power
// that a filter "hears" of an object is that of its echo at the filter's output.
type radar interface {
	// Call illuminate after a change of W or Ptx, and listen after a change of F or Prx.
	illuminate(x *point.Point)
	listen(x *point.Point)
	// measure completes the echoPowers.
	measure(x *point.Point)
	// bestFilters follows illuminate, and stores in x the filters that maximize each quotient (49).
	bestFilters(x *point.Point)
	// backward computes the gradient of Σ weights[t]·SCNRₜ at the last forward point. It overwrites
	// the wanted beams and filters of g, and adds to dPolarization; the noise's part is left out.
	backward(g *point.Tangent, dPolarization *[3]point.Weights, x *point.Point, weights []float64, wanted point.Blocks)

	// weighHarm takes, for each filter, the rise of a merit per unit of interference power (its harm).
	// harmAtChains then gives harmColumns columns Z, for which the harm of beams W is ‖WᵀZ‖².
	weighHarm(harm []float64)
	harmColumns() int
	harmAtChains(z *kernel.Mat, ptx *point.Weights)
}

// echoPowers holds what each filter hears.
type echoPowers struct {
	floor       float64 // σ², with what a robust design adds
	scnr        []float64
	noise       []float64 // Dₜ: clutter, other targets and noise
	filterNorm2 []float64
	factor      []float64 // twice the derivative of the weighted SCNR by Dₜ
}

func newEchoPowers(targets int) echoPowers {
	zeros := func() []float64 { return make([]float64, targets) }
	return echoPowers{scnr: zeros(), noise: zeros(), filterNorm2: zeros(), factor: zeros()}
}

// set stores the powers of a target's own echo and of the others. Both are sums of squares; only
// rounding can make them negative.
func (p *echoPowers) set(x *point.Point, t int, own, others float64) {
	p.filterNorm2[t] = kernel.Dot(x.F.Row(t), x.F.Row(t))
	p.noise[t] = max(0, others) + float64(p.floor*p.filterNorm2[t])
	p.scnr[t] = max(0, own) / p.noise[t]
}

// backward runs the backward pass of a radar. By the quotient rule (45), the derivative of SCNRₜ with
// respect to a received power is 1/Dₜ for the target's own echo, and −SCNRₜ/Dₜ for the others and the noise.
func (p *echoPowers) backward(r radar, g *point.Tangent, dPolarization *[3]point.Weights, x *point.Point, weights []float64, wanted point.Blocks) {
	for t, weight := range weights {
		p.factor[t] = -2 * weight * p.scnr[t] / p.noise[t]
	}
	r.backward(g, dPolarization, x, weights, wanted)
	if wanted.Has(point.Filters) {
		for t, factor := range p.factor {
			row := g.F.Row(t)
			kernel.Combine(row, 1, row, p.floor*factor, x.F.Row(t), row)
		}
	}
}

// storeFilters takes one filter from each column of f, and gives it unit norm.
func storeFilters(filters, f *kernel.Mat) {
	kernel.Adjoint(filters, f, f.Rows, filters.Rows)
	for t := range filters.Rows {
		if row := filters.Row(t); !point.Normalize(row) { // no echo at all: every filter is as good
			clear(row)
			row[0] = 1
		}
	}
}
