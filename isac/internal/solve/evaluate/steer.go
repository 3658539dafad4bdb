package evaluate

import (
	"math/cmplx"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// Steer gives x initial beams for its polarizations. Half the power goes to regularized zero forcing, and
// half to beams that are steered at the targets within the users' null space.
func (e *Evaluator) Steer(x *point.Point) {
	l := e.links
	w := x.W.Flat()
	clear(w)
	radar := x.W.View(l.users, 0, l.streams-l.users, x.W.Cols)
	if l.targets > 0 && radar.Rows > 0 {
		array := newArrayProduct(&l.tx, 0)
		l.steerAtTargets(&radar, array.atChains(&x.Polarization[point.TxGroup]))
	}
	if l.users > 0 {
		e.downlink.forward(x, point.All)
		e.downlink.zeroForce(x, &radar)
	}
	point.Normalize(w[:2*l.users*x.W.Cols])
	point.Normalize(w[2*l.users*x.W.Cols:])
	if !point.Normalize(w) { // the ports reach nobody
		w[0] = 1
	}
	if l.shape.Spare {
		point.Scale(w, 0.95)
		x.FillSpare()
	}
}

// steerAtTargets assigns the targets' beams, one for each plane, to the radar streams, until
// every stream has a beam and every beam a stream.
func (l *Links) steerAtTargets(radar, response *kernel.Mat) {
	beams := l.rank * l.targets
	for i := range max(beams, radar.Rows) {
		row, plane, t := i%radar.Rows, i%beams/l.targets, i%l.targets
		for m := range radar.Cols {
			radar.Set(row, m, radar.At(row, m)+cmplx.Conj(response.At(m, plane*kernel.Pad(l.objects)+t)))
		}
	}
}

// zeroForce sets the users' beams to hᴴ(hhᴴ + K·I)⁻¹, and projects the radar beams on the null
// space of h; where there is none, on what the users hear least. It follows forward.
func (d *downlink) zeroForce(x *point.Point, radar *kernel.Mat) {
	adjoint := d.atChains(&d.portsBack, x)
	ridge := kernel.NewRidge(d.users, x.W.Cols)
	solve := func(delta float64) *kernel.Mat {
		kernel.Copy(&ridge.B, adjoint)
		ridge.Factor(&d.channel, delta)
		ridge.Finish(&ridge.B)
		return &ridge.B
	}
	heard := kernel.NewMat(radar.Rows, d.users)
	kernel.Mul(&heard, radar, &d.channel, 0)
	mean := kernel.Dot(adjoint.Flat(), adjoint.Flat()) / float64(d.users)
	kernel.Mul(radar, &heard, solve(float64(1e-8*mean)+num.TinyRatio), kernel.Subtract)

	users := x.W.View(0, 0, d.users, x.W.Cols)
	kernel.Copy(&users, solve(float64(d.users)+elementary.Sum(d.userErrors)+float64(1e-12*mean)))
}
