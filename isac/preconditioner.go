package isac

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/kernel"
)

// A preconditioner is the first guess at the inverse Hessian. What makes the problem stiff is the
// nulls: a change δW of the beams and a turn δθ of the polarizations cost about
//
//	ν‖δW‖² + ‖δWᵀZ + WᵀδZ(δθ)‖²
//
// where the columns of Z are the users' channels and the echoes, each weighted by the harm of
// power sent there, and ν is the harm of noise. The preconditioner inverts this form, with a
// diagonal for δθ, so that the beams follow a turn and keep their nulls. By Woodbury's identity
// it works in the span of the channels, in time linear in M.
type preconditioner struct {
	*evaluator
	free blocks
	turn [3][]float64 // the inverse curvature of each angle, times ν

	ridge   *kernel.Ridge // UᴴU = ZᴴZ + νI
	root    kernel.Mat    // the square root of each object's harm
	weights []float64     // and of each user's

	// Z, its rate of turning with Ptx, and the users' rows of the identity; after update, each
	// times U⁻¹.
	factors, adjoints [3]kernel.Mat

	// What a unit turn multiplies a factor by: W for Ptx, and the rate of WᵀZ for the users.
	levers, scratch [3]kernel.Mat
	heard           kernel.Mat // δWᵀZU⁻¹
	pull            []float64
}

// The factors of a preconditioner.
const (
	beamFactor = iota
	txFactor
	userFactor
)

// couplings pairs the groups whose turning the beams follow with their factor.
var couplings = [...]struct{ group, factor int }{{txGroup, txFactor}, {userGroup, userFactor}}

func newPreconditioner(e *evaluator, free blocks) *preconditioner {
	width, users := e.tx.width(), kernel.Pad(e.users)
	cols := users + e.tx.response.Cols
	p := &preconditioner{evaluator: e, free: free, root: kernel.NewMat(e.core.Rows, e.objects), weights: kernel.Vector(users),
		heard: kernel.NewMat(e.streams, cols), pull: kernel.Vector(max(width, users))}
	sizes := [3]int{width, 0, users}
	if free.has(blockTx) {
		sizes[txFactor] = width
	}
	p.ridge = kernel.NewRidge(cols, sizes[0]+sizes[1]+sizes[2])
	at := 0
	for i, size := range sizes {
		p.factors[i], p.adjoints[i] = kernel.NewMat(size, cols), p.ridge.B.View(0, at, cols, size)
		p.levers[i], p.scratch[i] = kernel.NewMat(e.streams, size), kernel.NewMat(e.streams, size)
		at += size
	}
	for group, n := range e.groupSizes() {
		p.turn[group] = kernel.Vector(n)
		floats.AddConst(p.freeTurn(group), p.turn[group])
	}
	return p
}

// freeTurn is the inverse curvature of an angle that disturbs no null: one antenna is 1/M of its
// array, and one user 1/K of its side.
func (p *preconditioner) freeTurn(group int) float64 { return float64(p.groupSizes()[group]) }

// update takes the weights at x, the last forward point, from the merit's slopes by each ratio.
func (p *preconditioner) update(x *iterate, slopes perSide) {
	if !p.free.has(blockW) {
		return
	}
	nu, z := p.weigh(slopes), &p.factors[beamFactor]
	if p.free.has(blockUsers) {
		pu, ports := perpendicular(x.polarization[userGroup]), kernel.NewMat(p.tx.portWidth(), p.users)
		kernel.MixColumns(&ports, &p.toUsers[0], &p.toUsers[1], pu[0], pu[1])
		rate := p.userColumns(z, &ports, x.polarization[txGroup])
		kernel.Mul(&p.levers[userFactor], &x.w, &rate, 0)
	}
	if p.free.has(blockTx) {
		p.harmful(&p.factors[txFactor], perpendicular(x.polarization[txGroup]))
		kernel.Copy(&p.levers[txFactor], &x.w)
	}
	p.harmful(z, x.polarization[txGroup])
	clear(p.factors[userFactor].Flat())
	for k := range p.users {
		p.factors[userFactor].Set(k, k, 1)
	}
	for i := range p.factors {
		kernel.Adjoint(&p.adjoints[i], &p.factors[i], p.factors[i].Rows, z.Cols)
	}
	// The form leaves out curvature that does not come from nulls; 3ν stands in for it.
	p.ridge.Factor(z, 3*nu+1e-10*kernel.Dot(z.Flat(), z.Flat())+tinyRatio)
	for i := range p.factors {
		kernel.Adjoint(&p.factors[i], &p.adjoints[i], z.Cols, p.factors[i].Rows)
	}
	p.measureTurns()
}

func perpendicular(p branches) branches {
	return branches{floats.ScaleTo(make([]float64, len(p[1])), -1, p[1]), p[0]}
}

// weigh computes the square roots of the harm done by power sent to each user and object, and
// returns ν.
func (p *preconditioner) weigh(slopes perSide) (nu float64) {
	d, r := &p.downlink, &p.radar
	for k, slope := range slopes[userSide] {
		harm := -2 * slope * d.sinr[k] / d.noise[k]
		p.weights[k], nu = math.Sqrt(harm), nu+harm
	}
	if p.targets == 0 {
		return nu
	}
	for t, slope := range slopes[targetSide] {
		r.factor[t] = -2 * slope * r.scnr[t] / r.noise[t]
		nu += r.factor[t]
	}
	r.weigh(&r.d, slopes[targetSide], func(_, _ int) complex128 { return 0 })
	gramPlanes(&r.weightedGram, r.planes.weighted, r.planes.d)
	choleskyPlanes(&p.root, &r.weightedGram, p.rank, p.objects)
	return nu
}

// harmful computes Z for the given transmit polarizations.
func (p *preconditioner) harmful(z *kernel.Mat, ptx branches) {
	users := p.userColumns(z, &p.downlink.ports, ptx)
	echoes := z.View(0, users.Cols, z.Rows, z.Cols-users.Cols)
	mixPlanes(echoes.Columns(p.rank), p.radar.transmit.chainResponse(ptx).Columns(p.rank), &p.root, plainMatrix)
}

// userColumns stores the weighted ports×K channels, as the chains see them, in z and returns them.
func (p *preconditioner) userColumns(z, ports *kernel.Mat, ptx branches) kernel.Mat {
	users := z.View(0, 0, z.Rows, len(p.weights))
	if p.tx.kind == Reconfigurable {
		combineRows(&users, ports, ptx)
		ports = &users
	}
	kernel.ScaleColumns(&users, ports, p.weights)
	return users
}

// measureTurns computes the diagonal of what a turn still costs when the beams follow.
func (p *preconditioner) measureTurns() {
	for k := range p.users {
		p.levers[userFactor].Set(k, k, 0) // a user's own stream is no null
	}
	for _, c := range couplings {
		if turn := p.turn[c.group]; p.free.hasGroup(c.group) {
			clear(turn)
			kernel.DotColumns(turn, &p.levers[c.factor], &p.levers[c.factor])
			for i := range turn {
				row := p.factors[c.factor].Row(i)
				turn[i] = 1 / (1/p.freeTurn(c.group) + turn[i]*kernel.Dot(row, row))
			}
		}
	}
}

// reduce is the first half of apply, which finishes the turns of v. It returns v·Pv.
func (p *preconditioner) reduce(v *tangent) (form float64) {
	if p.free.has(blockW) {
		kernel.Mul(&p.heard, &v.w, &p.factors[beamFactor], 0)
		form = kernel.Dot(v.w.Flat(), v.w.Flat()) - kernel.Dot(p.heard.Flat(), p.heard.Flat())
		for _, c := range couplings {
			if turn := v.turn[c.group]; p.free.hasGroup(c.group) {
				clear(p.pull)
				kernel.Mul(&p.scratch[c.factor], &p.heard, &p.adjoints[c.factor], 0)
				kernel.DotColumns(p.pull, &p.levers[c.factor], &p.scratch[c.factor])
				floats.Sub(turn, p.pull[:len(turn)])
			}
		}
	}
	for group, turn := range v.turn {
		for i, t := range turn {
			turn[i] *= p.turn[group][i]
			form += t * turn[i]
		}
	}
	return form
}

// apply replaces v by scale·Pv.
func (p *preconditioner) apply(v *tangent, scale float64) {
	p.reduce(v)
	if p.free.has(blockW) {
		for _, c := range couplings {
			if p.free.hasGroup(c.group) {
				kernel.ScaleColumns(&p.scratch[c.factor], &p.levers[c.factor], v.turn[c.group])
				kernel.Mul(&p.heard, &p.scratch[c.factor], &p.factors[c.factor], kernel.Add)
			}
		}
		kernel.Mul(&v.w, &p.heard, &p.adjoints[beamFactor], kernel.Subtract)
	}
	all := v.span(p.free)
	kernel.Combine(all, scale, all, 0, all, all)
}
