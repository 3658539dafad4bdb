package quasinewton

import "example.com/polarisac/isac/internal/numeric/kernel"

// An lbfgsMemory approximates an inverse Hessian from the latest steps and changes of the gradient.
type lbfgsMemory struct {
	s, y          [][]float64 // a ring, with one pair spare
	rho, alpha    []float64
	newest, count int
}

// newLBFGSMemory returns an empty memory of so many pairs of vectors of length n, a multiple of kernel.Lanes.
func newLBFGSMemory(pairs, n int) *lbfgsMemory {
	m := &lbfgsMemory{rho: make([]float64, pairs+1), alpha: make([]float64, pairs+1)}
	for range pairs + 1 {
		m.s, m.y = append(m.s, kernel.Vector(n)), append(m.y, kernel.Vector(n))
	}
	return m
}

// Len returns the number of pairs held.
func (m *lbfgsMemory) Len() int { return m.count }

// Reset forgets every pair.
func (m *lbfgsMemory) Reset() { m.count = 0 }

// Add records that moving by step·direction changed the gradient from before to after, and
// returns that change, y, and the curvature s·y. A pair without positive curvature is left out.
func (m *lbfgsMemory) Add(step float64, direction, before, after []float64) (y []float64, curvature float64) {
	next := (m.newest + 1) % len(m.s)
	s, y := m.s[next], m.y[next]
	kernel.Combine(s, step, direction, 0, direction, s)
	if curvature = kernel.Combine(y, 1, after, -1, before, s); curvature > 1e-290 {
		m.newest, m.count, m.rho[next] = next, min(m.count+1, len(m.s)-1), 1/curvature
	}
	return y, curvature
}

// Direction stores −H·gradient in dst, by the two-loop recursion; initial applies H₀ to dst in
// place. Each pass over a vector also takes the inner product that the next one needs.
func (m *lbfgsMemory) Direction(dst, gradient []float64, initial func()) {
	pair := func(age int) int { return (m.newest - age + len(m.s)) % len(m.s) }
	product := kernel.Combine(dst, -1, gradient, 0, gradient, m.s[m.newest])
	for age := range m.count {
		i := pair(age)
		m.alpha[i] = m.rho[i] * product
		product = kernel.Combine(dst, 1, dst, -m.alpha[i], m.y[i], m.s[pair(min(age+1, m.count-1))])
	}
	initial()
	product = kernel.Dot(dst, m.y[pair(max(m.count-1, 0))])
	for age := m.count - 1; age >= 0; age-- {
		i := pair(age)
		product = kernel.Combine(dst, 1, dst, m.alpha[i]-float64(m.rho[i]*product), m.s[i], m.y[pair(max(age-1, 0))])
	}
}
