package quasinewton

import "example.com/polarisac/isac/internal/solve/team"

// An lbfgsMemory approximates an inverse Hessian from the latest steps s and changes y of the gradient.
type lbfgsMemory struct {
	team          *team.Team
	s, y          []vector // a ring, with one pair spare
	rho, alpha    []float64
	newest, count int
}

// newLBFGSMemory returns an empty memory for the given number of pairs of vectors that have the shape of like.
func newLBFGSMemory(t *team.Team, pairs int, like vector) *lbfgsMemory {
	m := &lbfgsMemory{team: t, rho: make([]float64, pairs+1), alpha: make([]float64, pairs+1)}
	for range pairs + 1 {
		m.s, m.y = append(m.s, newVector(len(like), len(like[0]))), append(m.y, newVector(len(like), len(like[0])))
	}
	return m
}

// Len returns the number of pairs held.
func (m *lbfgsMemory) Len() int { return m.count }

// Reset forgets every pair.
func (m *lbfgsMemory) Reset() { m.count = 0 }

// Add records that moving by step·direction changed the gradient from before to after. It returns that
// change y, and the curvature s·y. A pair without positive curvature is left out.
func (m *lbfgsMemory) Add(step float64, direction, before, after vector) (y vector, curvature float64) {
	next := (m.newest + 1) % len(m.s)
	s, y := m.s[next], m.y[next]
	combine(m.team, s, step, direction, 0, direction, s)
	if curvature = combine(m.team, y, 1, after, -1, before, s); curvature > 1e-290 {
		m.newest, m.count, m.rho[next] = next, min(m.count+1, len(m.s)-1), 1/curvature
	}
	return y, curvature
}

// Direction stores −H·gradient in dst, by the two-loop recursion; initial applies H₀ to dst in
// place. Each pass over a vector also takes the inner product that the next pass needs.
func (m *lbfgsMemory) Direction(dst, gradient vector, initial func()) {
	pair := func(age int) int { return (m.newest - age + len(m.s)) % len(m.s) }
	product := combine(m.team, dst, -1, gradient, 0, gradient, m.s[m.newest])
	for age := range m.count {
		i := pair(age)
		m.alpha[i] = m.rho[i] * product
		product = combine(m.team, dst, 1, dst, -m.alpha[i], m.y[i], m.s[pair(min(age+1, m.count-1))])
	}
	initial()
	product = dot(m.team, dst, m.y[pair(max(m.count-1, 0))])
	for age := m.count - 1; age >= 0; age-- {
		i := pair(age)
		product = combine(m.team, dst, 1, dst, m.alpha[i]-float64(m.rho[i]*product), m.s[i], m.y[pair(max(age-1, 0))])
	}
}
