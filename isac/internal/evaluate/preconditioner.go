package evaluate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/kernel"
	"example.com/polarisac/isac/internal/num"
	"example.com/polarisac/isac/internal/point"
)

// Preconditioner is the first guess at the inverse Hessian. What makes the problem stiff is the
// nulls: a change δW of the beams and a turn δθ of the polarizations cost about
//
//	ν‖δW‖² + ‖δWᵀZ + WᵀδZ(δθ)‖²
//
// where the columns of Z are the users' channels and the echoes, each weighted by the harm of
// power sent there, and ν is the harm of noise. The preconditioner inverts this form, with a
// diagonal for δθ, so that the beams follow a turn and keep their nulls. By Woodbury's identity
// it works in the span of the channels, in time linear in M.
type Preconditioner struct {
	*Links
	e             *Evaluator
	perpendicular [3]point.Weights
	free          point.Blocks
	turn          [3][]float64 // the inverse curvature of each angle, times ν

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
var couplings = [...]struct{ group, factor int }{{point.TxGroup, txFactor}, {point.UserGroup, userFactor}}

// NewPreconditioner returns one for the free blocks, which follows the forward points of e.
func (e *Evaluator) NewPreconditioner(free point.Blocks) *Preconditioner {
	l := e.links
	width, users := l.tx.width(), kernel.Pad(l.users)
	cols := users + l.tx.response.Cols
	p := &Preconditioner{Links: l, e: e, perpendicular: l.shape.NewWeights(), free: free, root: kernel.NewMat(l.core.Rows, l.objects), weights: kernel.Vector(users),
		heard: kernel.NewMat(l.streams, cols), pull: kernel.Vector(max(width, users))}
	sizes := [3]int{width, 0, users}
	if free.Has(point.Tx) {
		sizes[txFactor] = width
	}
	p.ridge = kernel.NewRidge(cols, sizes[0]+sizes[1]+sizes[2])
	at := 0
	for i, size := range sizes {
		p.factors[i], p.adjoints[i] = kernel.NewMat(size, cols), p.ridge.B.View(0, at, cols, size)
		p.levers[i], p.scratch[i] = kernel.NewMat(l.streams, size), kernel.NewMat(l.streams, size)
		at += size
	}
	for group, n := range l.shape.Antennas {
		p.turn[group] = kernel.Vector(n)
		floats.AddConst(p.freeTurn(group), p.turn[group])
	}
	return p
}

// freeTurn is the inverse curvature of an angle that disturbs no null: one antenna is 1/M of its
// array, and one user 1/K of its side.
func (p *Preconditioner) freeTurn(group int) float64 { return float64(p.shape.Antennas[group]) }

// Update takes the weights at x, the last forward point, from the merit's slopes by each ratio.
func (p *Preconditioner) Update(x *point.Point, slopes PerLink) {
	if !p.free.Has(point.Beams) {
		return
	}
	nu, z := p.weigh(slopes), &p.factors[beamFactor]
	if p.free.Has(point.Users) {
		pu, ports := p.turning(x, point.UserGroup), kernel.NewMat(p.tx.portWidth(), p.users)
		pu.MixColumns(&ports, &p.toUsers[0], &p.toUsers[1], 0)
		rate := p.userColumns(z, &ports, &x.Polarization[point.TxGroup])
		kernel.Mul(&p.levers[userFactor], &x.W, &rate, 0)
	}
	if p.free.Has(point.Tx) {
		p.harmful(&p.factors[txFactor], p.turning(x, point.TxGroup))
		kernel.Copy(&p.levers[txFactor], &x.W)
	}
	p.harmful(z, &x.Polarization[point.TxGroup])
	clear(p.factors[userFactor].Flat())
	for k := range p.users {
		p.factors[userFactor].Set(k, k, 1)
	}
	for i := range p.factors {
		kernel.Adjoint(&p.adjoints[i], &p.factors[i], p.factors[i].Rows, z.Cols)
	}
	// The form leaves out curvature that does not come from nulls; 3ν stands in for it.
	p.ridge.Factor(z, 3*nu+1e-10*kernel.Dot(z.Flat(), z.Flat())+num.TinyRatio)
	for i := range p.factors {
		kernel.Adjoint(&p.factors[i], &p.adjoints[i], z.Cols, p.factors[i].Rows)
	}
	p.measureTurns()
}

// turning returns the directions in which a group of x turns.
func (p *Preconditioner) turning(x *point.Point, group int) *point.Weights {
	p.perpendicular[group].SetPerpendicular(&x.Polarization[group])
	return &p.perpendicular[group]
}

// weigh computes the square roots of the harm done by power sent to each user and object, and
// returns ν.
func (p *Preconditioner) weigh(slopes PerLink) (nu float64) {
	d, r := &p.e.downlink, p.e.radar
	for k, slope := range slopes[UserSide] {
		harm := -2 * slope * d.sinr[k] / d.noise[k]
		p.weights[k], nu = math.Sqrt(harm), nu+harm
	}
	if p.targets == 0 {
		return nu
	}
	for t, slope := range slopes[TargetSide] {
		r.factor[t] = -2 * slope * r.scnr[t] / r.noise[t]
		nu += r.factor[t]
	}
	r.weigh(&r.d, slopes[TargetSide], func(_, _ int) complex128 { return 0 })
	gramPlanes(&r.weightedGram, r.planes.weighted, r.planes.d)
	choleskyPlanes(&p.root, &r.weightedGram, p.rank, p.objects)
	return nu
}

// harmful computes Z for the given transmit polarizations.
func (p *Preconditioner) harmful(z *kernel.Mat, ptx *point.Weights) {
	users := p.userColumns(z, &p.e.downlink.ports, ptx)
	echoes := z.View(0, users.Cols, z.Rows, z.Cols-users.Cols)
	mixPlanes(echoes.Columns(p.rank), p.e.radar.transmit.atChains(ptx).Columns(p.rank), &p.root, plainMatrix)
}

// userColumns stores the weighted ports×K channels, as the chains see them, in z and returns them.
func (p *Preconditioner) userColumns(z, ports *kernel.Mat, ptx *point.Weights) kernel.Mat {
	users := z.View(0, 0, z.Rows, len(p.weights))
	if p.tx.Wiring == Weighted {
		ptx.CombineRows(&users, ports)
		ports = &users
	}
	kernel.ScaleColumns(&users, ports, p.weights)
	return users
}

// measureTurns computes the diagonal of what a turn still costs when the beams follow.
func (p *Preconditioner) measureTurns() {
	for k := range p.users {
		p.levers[userFactor].Set(k, k, 0) // a user's own stream is no null
	}
	for _, c := range couplings {
		if turn := p.turn[c.group]; p.free.HasGroup(c.group) {
			clear(turn)
			kernel.DotColumns(turn, &p.levers[c.factor], &p.levers[c.factor])
			for i := range turn {
				row := p.factors[c.factor].Row(i)
				turn[i] = 1 / (1/p.freeTurn(c.group) + turn[i]*kernel.Dot(row, row))
			}
		}
	}
}

// Reduce is the first half of Apply, which finishes the turns of v. It returns v·Pv.
func (p *Preconditioner) Reduce(v *point.Tangent) (form float64) {
	if p.free.Has(point.Beams) {
		kernel.Mul(&p.heard, &v.W, &p.factors[beamFactor], 0)
		form = kernel.Dot(v.Sphere, v.Sphere) - kernel.Dot(p.heard.Flat(), p.heard.Flat())
		for _, c := range couplings {
			if turn := v.Turn[c.group]; p.free.HasGroup(c.group) {
				clear(p.pull)
				kernel.Mul(&p.scratch[c.factor], &p.heard, &p.adjoints[c.factor], 0)
				kernel.DotColumns(p.pull, &p.levers[c.factor], &p.scratch[c.factor])
				floats.Sub(turn, p.pull[:len(turn)])
			}
		}
	}
	for group, turn := range v.Turn {
		for i, t := range turn {
			turn[i] *= p.turn[group][i]
			form += t * turn[i]
		}
	}
	return form
}

// Apply replaces v by scale·Pv.
func (p *Preconditioner) Apply(v *point.Tangent, scale float64) {
	p.Reduce(v)
	if p.free.Has(point.Beams) {
		for _, c := range couplings {
			if p.free.HasGroup(c.group) {
				kernel.ScaleColumns(&p.scratch[c.factor], &p.levers[c.factor], v.Turn[c.group])
				kernel.Mul(&p.heard, &p.scratch[c.factor], &p.factors[c.factor], kernel.Add)
			}
		}
		kernel.Mul(&v.W, &p.heard, &p.adjoints[beamFactor], kernel.Subtract)
	}
	all := v.Span(p.free)
	kernel.Combine(all, scale, all, 0, all, all)
}
