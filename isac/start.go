package isac

import (
	"math/cmplx"

	"example.com/polarisac/isac/internal/kernel"
)

// Start returns the design that [EPPRMGD] starts from, which the paper leaves open: seeded random
// polarizations, regularized zero forcing on half the power, radar beams steered at the targets
// and clear of the users on the other half, and the best filters.
func (p *Problem) Start() *Design {
	return p.model.design(newEvaluator(p.model).candidate(p.seed, 0))
}

// RandomStart returns the polarizations of [Problem.Start] with Gaussian beams and filters.
func (p *Problem) RandomStart() *Design { return p.model.design(p.model.randomStart(p.seed)) }

// randomPolarizations returns an iterate without beams. Each index gives another draw.
func (m *model) randomPolarizations(seed uint64, index int) *iterate {
	x := m.newIterate()
	for group, n := range m.groupSizes() {
		if m.free.hasGroup(group) {
			random := newStream(seed, streamTxPolarization+group, index)
			for i := range n {
				x.polarization[group].set(i, Polarized(random.phase()))
			}
		}
	}
	return x
}

func (m *model) randomStart(seed uint64) *iterate {
	x, random := m.randomPolarizations(seed, 0), newStream(seed, streamBeams, 0)
	m.tx.fillGaussian(&x.w, random)
	m.rx.fillGaussian(&x.f, random)
	normalize(x.w.Flat())
	return x
}

func (a *array) fillGaussian(vectors *kernel.Mat, random stream) {
	for row := range vectors.Rows {
		for chain := range a.chains() {
			vectors.Set(row, a.column(chain), random.gaussian())
		}
	}
}

// candidate returns Problem.Start for index 0, and another draw of it for any other. Where the
// array's polarizations cannot differ, the draws differ by random beams on a fifth of the power.
func (e *evaluator) candidate(seed uint64, index int) *iterate {
	x := e.randomPolarizations(seed, index)
	e.steer(x)
	if index > 0 && !e.free.has(blockTx) {
		random := kernel.NewMat(x.w.Rows, x.w.Cols)
		e.tx.fillGaussian(&random, newStream(seed, streamBeams, index))
		w := x.w.Flat()
		normalize(random.Flat())
		kernel.Combine(w, 1, w, 0.5, random.Flat(), w)
		normalize(w)
	}
	e.forwardFiltered(x, allBlocks)
	return x
}

// steer gives x the beams of Problem.Start, for its polarizations.
func (e *evaluator) steer(x *iterate) {
	w := x.w.Flat()
	clear(w)
	radar := x.w.View(e.users, 0, e.streams-e.users, x.w.Cols)
	if e.targets > 0 && radar.Rows > 0 {
		e.steerAtTargets(&radar, e.radar.transmit.chainResponse(x.polarization[txGroup]))
	}
	if e.users > 0 {
		e.downlink.forward(x, allBlocks)
		e.downlink.zeroForce(x, &radar)
	}
	normalize(w[:2*e.users*x.w.Cols])
	normalize(w[2*e.users*x.w.Cols:])
	if !normalize(w) { // the scheme's ports reach nobody
		w[0] = 1
	}
}

// steerAtTargets deals the targets' beams, one for each plane, out to the radar streams, until
// every stream has a beam and every beam a stream.
func (e *evaluator) steerAtTargets(radar, response *kernel.Mat) {
	beams := e.rank * e.targets
	for i := range max(beams, radar.Rows) {
		row, plane, t := i%radar.Rows, i%beams/e.targets, i%e.targets
		for m := range radar.Cols {
			radar.Set(row, m, radar.At(row, m)+cmplx.Conj(response.At(m, plane*kernel.Pad(e.objects)+t)))
		}
	}
}

// zeroForce sets the users' beams to hᴴ(hhᴴ + K·I)⁻¹, and projects the radar beams on the null
// space of h; where there is none, on what the users hear least. It follows forward.
func (d *downlink) zeroForce(x *iterate, radar *kernel.Mat) {
	adjoint := d.atChains(&d.portsBack, x)
	ridge := kernel.NewRidge(d.users, x.w.Cols)
	solve := func(delta float64) *kernel.Mat {
		kernel.Copy(&ridge.B, adjoint)
		ridge.Factor(&d.channel, delta)
		ridge.Finish(&ridge.B)
		return &ridge.B
	}
	heard := kernel.NewMat(radar.Rows, d.users)
	kernel.Mul(&heard, radar, &d.channel, 0)
	mean := kernel.Dot(adjoint.Flat(), adjoint.Flat()) / float64(d.users)
	kernel.Mul(radar, &heard, solve(1e-8*mean+tinyRatio), kernel.Subtract)

	users := x.w.View(0, 0, d.users, x.w.Cols)
	kernel.Copy(&users, solve(float64(d.users)+1e-12*mean))
}
