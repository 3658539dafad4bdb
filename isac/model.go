package isac

import (
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/internal/kernel"
)

// A model is a channel laid out for the kernels, as one scheme's ports see it. It is scaled to
// P = σ² = 1, which makes every solve independent of units and path loss.
//
// Echo factors are stored in planes: plane i holds vector i of every object, side by side, so the
// small rank×rank algebra runs across all objects at once.
type model struct {
	users, targets, objects, streams int // K, T, Q = T+C, N = K+L_r
	rank                             int // of the echoes
	power                            float64
	tx, rx                           array
	fixed                            Polarization   // of a FixedPolarized array
	fixedUsers                       []Polarization // and of its users
	free                             blocks

	core kernel.Mat // row i·rank+j holds core[i,j] of every object

	// The channels to the users' H and V branch: ports×K, and their conjugates as K×ports.
	toUsers, fromUsers [2]kernel.Mat
}

// blocks is a set of groups of variables.
type blocks uint8

const (
	blockTx blocks = 1 << iota // the three groups of polarizations, in their order
	blockRx
	blockUsers
	blockW
	blockF
	allBlocks = 1<<iota - 1
)

func (b blocks) has(some blocks) bool { return b&some != 0 }

func (b blocks) hasGroup(group int) bool { return b.has(1 << group) }

func newModel(s Scenario, c *Channel, scheme Scheme, seed uint64) (*model, error) {
	m := &model{users: s.Users, targets: s.Targets, streams: s.Users + s.RadarStreams, rank: 1,
		power: Watts(s.PowerDBm), fixed: Polarized(scheme.Angle), fixedUsers: scheme.userPolarizations(s.Users, seed), free: allBlocks}
	chainsPerAntenna := 1
	switch scheme.Array {
	case DualPolarized:
		m.free, chainsPerAntenna = blockW|blockF|blockUsers, 2
	case FixedPolarized:
		m.free = blockW | blockF
	}
	var echoes []echo
	if s.Targets > 0 {
		for _, e := range c.echoes {
			if scheme.Array == FixedPolarized && c.scene != nil {
				e = e.through(m.fixed)
			}
			echoes, m.rank = append(echoes, e), max(m.rank, len(e.tx))
		}
	}
	if err := s.checkMemory(m.rank, chainsPerAntenna); err != nil {
		return nil, err
	}
	m.objects = len(echoes)
	tx, rx := s.TxAntennas, s.RxAntennas
	if scheme.HalfArray {
		tx, rx = tx/2, max(rx/2, 1)
	}
	m.tx = m.newArray(scheme.Array, tx, c.scene != nil, func(q int) [][]complex128 { return echoes[q].tx })
	m.rx = m.newArray(scheme.Array, rx, c.scene != nil, func(q int) [][]complex128 { return echoes[q].rx })

	m.core = kernel.NewMat(m.rank*m.rank, m.objects)
	gain := math.Sqrt(fromDB(s.PowerDBm - s.RadarNoiseDBm))
	for q, e := range echoes {
		for i, z := range e.core.Data {
			m.core.Set(i/e.core.Cols*m.rank+i%e.core.Cols, q, scaled(z, gain))
		}
	}
	gain = math.Sqrt(fromDB(s.PowerDBm - s.UserNoiseDBm))
	for branch := range 2 {
		m.toUsers[branch], m.fromUsers[branch] = kernel.NewMat(m.tx.portWidth(), m.users), kernel.NewMat(m.users, m.tx.portWidth())
		for k, h := range c.h {
			m.overPorts(&m.tx, h.Data[branch*h.Cols:], func(port int, z complex128) {
				m.toUsers[branch].Set(port, k, scaled(z, gain))
				m.fromUsers[branch].Set(k, port, cmplx.Conj(scaled(z, gain)))
			})
		}
	}
	return m, nil
}

// newArray lays out the echo vectors of one side. In a separable channel, a scene, plane 0 lies
// on the H ports and plane 1 on the V ports, which halves the products.
func (m *model) newArray(kind Array, antennas int, separable bool, vectors func(q int) [][]complex128) array {
	a := array{kind: kind, antennas: antennas, ports: make([]port, 2)}
	if kind == FixedPolarized {
		a.ports = a.ports[:1]
	}
	plane := kernel.Pad(m.objects)
	a.response = kernel.NewMat(a.portWidth(), m.rank*plane)
	for q := range m.objects {
		for i, vector := range vectors(q) {
			m.overPorts(&a, vector, func(port int, z complex128) { a.response.Set(port, i*plane+q, z) })
		}
	}
	for i := range a.ports {
		p := &a.ports[i]
		cols := a.response.Cols
		if separable && kind != FixedPolarized {
			p.first, cols = i*plane, plane
		}
		p.response = a.response.View(i*kernel.Pad(antennas), p.first, antennas, cols)
		p.adjoint = kernel.NewMat(cols, antennas)
		kernel.Adjoint(&p.adjoint, &p.response, antennas, cols)
	}
	return a
}

// overPorts visits a vector with each antenna's H and V entry adjacent, in the array's layout.
func (m *model) overPorts(a *array, vector []complex128, visit func(port int, z complex128)) {
	for i := range a.antennas {
		h, v := vector[2*i], vector[2*i+1]
		if a.kind == FixedPolarized {
			visit(i, scaled(h, m.fixed[0])+scaled(v, m.fixed[1]))
			continue
		}
		visit(i, h)
		visit(kernel.Pad(a.antennas)+i, v)
	}
}
