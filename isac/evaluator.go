package isac

import (
	"math"

	"example.com/polarisac/isac/internal/kernel"
)

// An evaluator computes every scheme's ratios and gradients without allocating.
type evaluator struct {
	*model
	downlink downlink
	radar    radar
	filters  *filterSolver // made on first use

	ratios        perSide // at the last forward point
	dPolarization polarizations
	evaluations   int
}

func newEvaluator(m *model) *evaluator {
	e := &evaluator{model: m, downlink: newDownlink(m), radar: newRadar(m), dPolarization: m.newPolarizations()}
	e.ratios = perSide{e.downlink.sinr, e.radar.scnr}
	return e
}

// forward computes the ratios at x, which differs from the last point in the changed blocks only.
func (e *evaluator) forward(x *iterate, changed blocks) {
	e.transmit(x, changed)
	e.receive(x, changed)
}

// forwardFiltered is forward after giving x its best filters.
func (e *evaluator) forwardFiltered(x *iterate, changed blocks) {
	e.transmit(x, changed)
	if e.targets > 0 {
		if e.filters == nil {
			e.filters = newFilterSolver(e.model)
		}
		e.filters.solve(&x.f, e.radar.receive.chainResponse(x.polarization[rxGroup]), &e.radar.gram)
	}
	e.receive(x, changed|blockF)
}

func (e *evaluator) transmit(x *iterate, changed blocks) {
	e.evaluations++
	if e.users > 0 && changed.has(blockW|blockTx|blockUsers) {
		e.downlink.forward(x, changed)
	}
	if e.targets > 0 && changed.has(blockW|blockTx) {
		e.radar.illuminate(x)
	}
}

func (e *evaluator) receive(x *iterate, changed blocks) {
	if e.targets == 0 {
		return
	}
	if changed.has(blockRx | blockF) {
		e.radar.listen(x)
	}
	e.radar.measure(x)
}

// euclidean computes the gradient of Σ weights·ratios at x, the last forward point, by the wanted
// blocks: into the beams and filters of g, and into dPolarization.
func (e *evaluator) euclidean(g *tangent, x *iterate, weights perSide, wanted blocks) {
	for _, group := range e.dPolarization {
		clear(group[0])
		clear(group[1])
	}
	if e.targets > 0 {
		e.radar.backward(g, &e.dPolarization, x, weights[targetSide], wanted)
	} else {
		clear(g.w.Flat())
	}
	if e.users > 0 && wanted.has(blockW|blockTx|blockUsers) {
		e.downlink.backward(&g.w, &e.dPolarization, x, weights[userSide], wanted)
	}
}

// gradient is euclidean followed by the projection (33). It sets the wanted blocks of g.
func (e *evaluator) gradient(g *tangent, x *iterate, weights perSide, wanted blocks) {
	e.euclidean(g, x, weights, wanted)
	g.beamNorm2 = 0
	if wanted.has(blockW) {
		g.projectBeams(x)
	}
	for group, turn := range g.turn {
		if wanted.hasGroup(group) {
			h, v := x.polarization[group][0][:len(turn)], x.polarization[group][1][:len(turn)]
			dh, dv := e.dPolarization[group][0][:len(turn)], e.dPolarization[group][1][:len(turn)]
			for i := range turn {
				turn[i] = h[i]*dv[i] - v[i]*dh[i]
			}
		}
	}
}

// normalize scales v to unit norm and reports whether it could.
func normalize(v []float64) bool { return scaleTo(v, 1) }

// scaleTo scales v to the given squared norm and reports whether it could.
func scaleTo(v []float64, norm2 float64) bool {
	now := kernel.Dot(v, v)
	if !(now > 1e-290 && finite(now)) {
		return false
	}
	kernel.Combine(v, math.Sqrt(norm2/now), v, 0, v, v)
	return true
}
