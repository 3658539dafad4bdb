package evaluate

import (
	"math"
	"slices"

	"example.com/polarisac/isac/internal/numeric/kernel"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/solve/point"
)

// Preconditioner is the first guess at the inverse Hessian. The nulls make the problem
// ill-conditioned: a change δW of the beams and a turn δθ of the polarizations raise the merit by about
//
//	ν‖δW‖² + ‖δWᵀZ + WᵀδZ(δθ)‖²
//
// where the columns of Z are the users' channels and the echoes, each weighted by its harm: the
// derivative of the merit with respect to the interference power there. ν is the same for the noise.
// The preconditioner inverts this form, with a
// diagonal for δθ, so that the beams follow a turn and keep their nulls. By Woodbury's identity
// it works in the span of the channels, in time linear in M.
//
// Where the nulls are deep, three things that this leaves out grow with the SNR, and are put in:
// the [exemptions], and a [jointTurns] each for Ptx with Pu, and for Prx.
//
// A Preconditioner holds the form of one subcarrier. A [JointPreconditioner] applies it.
type Preconditioner struct {
	*Links
	e       *Evaluator
	free    point.Blocks
	movable Movable
	turn    [3][]float64 // the inverse curvature of each angle, times ν

	ridge       *kernel.Ridge // UᴴU = ZᴴZ + νI
	userWeights []float64     // the square root of each user's harm
	targetHarm  []float64

	// The rows of stack are Z, its rate of turning with Ptx, the users' rows of the identity, and
	// the exemptions' mixes of columns; after measure, each times U⁻¹.
	stack             kernel.Mat
	factors, adjoints [4]kernel.Mat

	// A lever is the matrix by which a unit turn multiplies a factor: W for Ptx, and the derivative of WᵀZ
	// for the users. The levers stand side by side in allLevers.
	allLevers       kernel.Mat
	levers, scratch [4]kernel.Mat
	heard           kernel.Mat // δWᵀZU⁻¹
	pull            []float64
	perpendicular   [3]point.Weights

	exempt            *exemptions
	transmit, receive *jointTurns
}

// Movable holds, for each group, 1 for an antenna that may turn and 0 for one that may not. All
// may turn in a group that is nil.
type Movable [3][]float64

// The factors of a preconditioner.
const (
	beamFactor = iota
	txFactor
	userFactor
	exemptFactor
)

// couplings pairs the groups whose turning the beams follow with their factor.
var couplings = [...]struct{ group, factor int }{{point.TxGroup, txFactor}, {point.UserGroup, userFactor}}

// NewPreconditioner returns one for the free blocks, which follows the forward points of e.
// With eliminated set, those points have their best filters.
func (e *Evaluator) NewPreconditioner(free point.Blocks, movable Movable, eliminated bool) *Preconditioner {
	l := e.links
	width, users := l.tx.width(), kernel.Pad(l.users)
	cols := users + e.radar.harmColumns()
	p := &Preconditioner{Links: l, e: e, free: free, movable: movable, userWeights: kernel.Vector(users), targetHarm: make([]float64, l.targets),
		heard: kernel.NewMat(l.streams, cols), pull: kernel.Vector(2 * max(width, users)), perpendicular: l.shape.NewWeights()}
	factored, _ := e.radar.(*factoredRadar)
	deep, exempt := e.DeepNulls() && free.Has(point.Beams), 0
	if deep {
		if exempt = l.users; factored != nil && eliminated {
			exempt += l.objects
		}
	}
	sizes := [4]int{width, 0, users, kernel.Pad(exempt)}
	if free.Has(point.Tx) {
		sizes[txFactor] = width
	}
	rows := sizes[0] + sizes[1] + sizes[2] + sizes[3]
	p.ridge, p.stack, p.allLevers = kernel.NewRidge(cols, rows), kernel.NewMat(rows, cols), kernel.NewMat(l.streams, sizes[txFactor]+users)
	at := 0
	for i, size := range sizes {
		p.factors[i], p.adjoints[i] = p.stack.View(at, 0, size, cols), p.ridge.B.View(0, at, cols, size)
		if i == txFactor || i == userFactor {
			p.levers[i], p.scratch[i] = p.allLevers.View(0, at-width, l.streams, size), kernel.NewMat(l.streams, size)
		}
		at += size
	}
	for group := range p.turn {
		p.turn[group] = kernel.Vector(l.shape.Antennas[group])
		p.setTurns(group)
	}
	if exempt > 0 {
		p.exempt = newExemptions(exempt, l.streams, &p.factors[exemptFactor], &p.adjoints[exemptFactor])
	}
	if deep && free.Has(point.Tx|point.Users) {
		p.transmit = p.newJointTurns(point.Tx | point.Users)
	}
	if (deep || !eliminated) && free.Has(point.Beams) && free.Has(point.Rx) && factored != nil && l.targets > 0 {
		if p.receive = p.newJointTurns(point.Rx); p.receive != nil {
			p.receive.filtersFollow = eliminated
		}
	}
	return p
}

// freeCurvature is that of an angle that disturbs no null, over ν: one antenna is 1/M of its
// array, and one user 1/K of its side.
func (p *Preconditioner) freeCurvature(group int) float64 {
	return 1 / float64(p.shape.Antennas[group])
}

// setTurns replaces what each turn of a group costs in nulls by its inverse curvature.
func (p *Preconditioner) setTurns(group int) {
	for i, cost := range p.turn[group] {
		if p.turn[group][i] = 1 / (p.freeCurvature(group) + cost); p.movable[group] != nil {
			p.turn[group][i] *= p.movable[group][i]
		}
	}
}

// measure takes the form at x, the last forward point, from the derivatives of a merit with respect to
// each ratio. It leaves the curvature of the turns uninverted. The beams must be free.
func (p *Preconditioner) measure(x *point.Point, slopes PerLink) {
	nu, z, ptx := p.weigh(slopes), &p.factors[beamFactor], &x.Polarization[point.TxGroup]
	if p.free.Has(point.Users) {
		ports := kernel.NewMat(p.tx.portWidth(), p.users)
		p.turning(x, point.UserGroup).MixColumns(&ports, &p.toUsers[0], &p.toUsers[1], 0)
		rate := p.userColumns(z, &ports, ptx)
		kernel.Mul(&p.levers[userFactor], &x.W, &rate, 0)
	}
	if p.free.Has(point.Tx) {
		p.harmful(&p.factors[txFactor], p.turning(x, point.TxGroup))
		kernel.Copy(&p.levers[txFactor], &x.W)
	}
	p.harmful(z, ptx)
	clear(p.factors[userFactor].Flat())
	for k := range p.users {
		p.factors[userFactor].Set(k, k, 1)
		p.levers[userFactor].Set(k, k, 0) // a user's own stream is no null
	}
	// The form leaves out curvature that does not come from nulls; 3ν stands in for it.
	nu = float64(3*nu*p.e.noise) + float64(1e-10*kernel.Dot(z.Flat(), z.Flat())) + num.TinyRatio
	factored, _ := p.e.radar.(*factoredRadar)
	if p.exempt != nil {
		p.exempt.list(x, p.users, factored, nu)
	}
	whitenRows(&p.stack, z, p.ridge, nu)
	if p.exempt != nil {
		p.exempt.factor()
	}
	if p.receive != nil {
		p.measureReceiveTurns(x, factored, nu)
	}
	if p.transmit != nil {
		factors := p.stack.View(z.Rows, 0, p.allLevers.Cols, z.Cols)
		p.transmit.measure(&p.allLevers, &factors, p.exempt)
		return
	}
	p.measureTurns()
}

// whitenRows multiplies the rows by U⁻¹, where UᴴU = ZᴴZ + νI, and leaves their adjoint in the ridge's B.
func whitenRows(rows, z *kernel.Mat, ridge *kernel.Ridge, nu float64) {
	kernel.Adjoint(&ridge.B, rows, rows.Rows, rows.Cols)
	ridge.Factor(z, nu)
	kernel.Adjoint(rows, &ridge.B, rows.Cols, rows.Rows)
}

// turning returns the directions in which a group of x turns.
func (p *Preconditioner) turning(x *point.Point, group int) *point.Weights {
	p.perpendicular[group].SetPerpendicular(&x.Polarization[group])
	return &p.perpendicular[group]
}

// weigh computes the harm done by power sent to each user and object, and returns ν at unit noise.
func (p *Preconditioner) weigh(slopes PerLink) (nu float64) {
	d, r := &p.e.downlink, &p.e.echoes
	for k, slope := range slopes[UserSide] {
		harm := -2 * slope * d.sinr[k] / d.noise[k]
		p.userWeights[k], nu = math.Sqrt(harm), nu+float64(harm*(d.noiseOf(k)/p.e.noise))
	}
	for t, slope := range slopes[TargetSide] {
		p.targetHarm[t] = -2 * slope * r.scnr[t] / r.noise[t]
		nu += float64(p.targetHarm[t] * r.filterNorm2[t] * (r.floor / p.e.noise))
	}
	if p.targets > 0 {
		p.e.radar.weighHarm(p.targetHarm)
	}
	return nu
}

// harmful computes Z for the given transmit polarizations.
func (p *Preconditioner) harmful(z *kernel.Mat, ptx *point.Weights) {
	users := p.userColumns(z, &p.e.downlink.ports, ptx)
	echoes := z.View(0, users.Cols, z.Rows, z.Cols-users.Cols)
	p.e.radar.harmAtChains(&echoes, ptx)
}

// userColumns stores the weighted ports×K channels, as the chains see them, in z and returns them.
func (p *Preconditioner) userColumns(z, ports *kernel.Mat, ptx *point.Weights) kernel.Mat {
	users := z.View(0, 0, z.Rows, len(p.userWeights))
	if p.tx.Wiring == Weighted {
		ptx.CombineRows(&users, ports, 0)
		ports = &users
	}
	kernel.ScaleColumns(&users, ports, p.userWeights)
	return users
}

// measureTurns computes the diagonal of what a turn still costs when the beams follow.
func (p *Preconditioner) measureTurns() {
	for _, c := range couplings {
		if turn := p.turn[c.group]; p.free.HasGroup(c.group) {
			clear(turn)
			kernel.DotColumns(turn, &p.levers[c.factor], &p.levers[c.factor])
			for i := range turn {
				row := p.factors[c.factor].Row(i)
				turn[i] *= kernel.Dot(row, row)
			}
		}
	}
}

// eliminateBeams removes from the turns of v what the beams account for, and returns the beams' part of v·Pv.
func (p *Preconditioner) eliminateBeams(v *point.Tangent) (form float64) {
	if p.free.Has(point.Beams) {
		kernel.Mul(&p.heard, &v.W, &p.factors[beamFactor], 0)
		form = kernel.Dot(v.Sphere, v.Sphere) - kernel.Dot(p.heard.Flat(), p.heard.Flat())
		form += p.exempt.remove(&p.heard)
		for _, c := range couplings {
			if turn := v.Turn[c.group]; p.free.HasGroup(c.group) {
				kernel.Mul(&p.scratch[c.factor], &p.heard, &p.adjoints[c.factor], 0)
				p.shape.ColumnProducts(p.pull, &p.scratch[c.factor], &p.levers[c.factor])
				kernel.Combine(turn, 1, turn, -1, p.pull[:len(turn)], turn)
			}
		}
	}
	return form
}

// solveTurns multiplies the turns of v by their inverse curvature, and adds their part of v·Pv to form.
func (p *Preconditioner) solveTurns(v *point.Tangent, form float64) float64 {
	for group, turn := range v.Turn {
		if inverse := p.turn[group]; p.free.HasGroup(group) && !p.transmit.covers(group) && !p.receive.covers(group) {
			for part := range slices.Chunk(turn, max(len(inverse), 1)) { // real, then imaginary
				for i, t := range part {
					part[i] *= inverse[i]
					form += float64(t * part[i])
				}
			}
		}
	}
	return form + p.transmit.solve(v) + p.receive.solve(v)
}

// followTurns follows eliminateBeams, once v has its final turns. It completes scale·Pv in v.
func (p *Preconditioner) followTurns(v *point.Tangent, scale float64) {
	if p.free.Has(point.Beams) {
		for _, c := range couplings {
			if p.free.HasGroup(c.group) {
				p.shape.ScaleByTurns(&p.scratch[c.factor], &p.levers[c.factor], v.Turn[c.group])
				kernel.Mul(&p.heard, &p.scratch[c.factor], &p.factors[c.factor], kernel.Add)
			}
		}
		p.exempt.remove(&p.heard)
		kernel.Mul(&v.W, &p.heard, &p.adjoints[beamFactor], kernel.Subtract)
	}
	point.Scale(v.Span(p.free), scale)
}
