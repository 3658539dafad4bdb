package check

import (
	"fmt"
	"math"
	"math/rand/v2"

	"example.com/polarisac/isac/cmat"
)

const (
	algebraTolerance = 1e-10 // for what holds to rounding
	tangentTolerance = 1e-7  // for what rests on differentiating the constraints
	manifoldTrials   = 3
)

// Projection checks that project(x, v) is the orthogonal projection of v onto the tangent space
// at x. The manifold is the set where every value of constraints is zero; its tangent space is
// found by differentiating them, and x must lie on it.
//
// The four results say whether the image is tangent, whether tangent vectors are left unchanged
// (without this the zero map would pass), and whether the map is idempotent and self-adjoint. Errors
// are relative, so the scale of x and of the constraints does not matter.
func Projection[X Variable](subject string, project func(x, v X) X, constraints func(X) []float64, x X) []Result {
	apply := erase("the projection", project)
	return onManifold(subject, constraints, x, []property{
		{"is tangent", "the constraints' derivatives", tangentTolerance, func(m manifold) (float64, string) {
			v := m.ambient()
			normal := apply(m.x, v)
			normal = normal.plus(-1, m.tangentPart(normal))
			return normal.largest(func(i int, b block) float64 { return b.Norm() / v[i].Norm() })
		}},
		{"keeps tangents", "the constraints' derivatives", tangentTolerance, func(m manifold) (float64, string) {
			v := m.ambient()
			u := m.tangentPart(v)
			return apply(m.x, u).plus(-1, u).largest(func(i int, b block) float64 { return b.Norm() / v[i].Norm() })
		}},
		{"is idempotent", "projecting twice", algebraTolerance, func(m manifold) (float64, string) {
			v := m.ambient()
			once := apply(m.x, v)
			return apply(m.x, once).plus(-1, once).largest(func(i int, b block) float64 { return b.Norm() / v[i].Norm() })
		}},
		{"is self-adjoint", "⟨Pu, v⟩ = ⟨u, Pv⟩", algebraTolerance, func(m manifold) (float64, string) {
			v := m.ambient()
			return m.ambient().largest(func(_ int, b block) float64 {
				u := Block{field: b.name}.moved(v.times(0), b.Matrix)
				return math.Abs(apply(m.x, u).inner(v)-u.inner(apply(m.x, v))) / (u.norm() * v.norm())
			})
		}},
	})
}

// Retraction checks that retract(x, v) maps a tangent step v back onto the manifold, which is
// given as for [Projection].
//
// The two results say whether it is feasible, for steps from 1e-3 to 10 times the size of x, and
// whether it is first order: in each block ‖retract(x, tv) − x − tv‖ must fall as t², by the
// slope test of [Gradient].
func Retraction[X Variable](subject string, retract func(x, v X) X, constraints func(X) []float64, x X) []Result {
	apply := erase("the retraction", retract)
	feasible := onManifold(subject, constraints, x, []property{
		{"is feasible", "the constraints", algebraTolerance, func(m manifold) (worst float64, name string) {
			v := m.tangent()
			for _, t := range []float64{1e-3, 0.1, 1, 10} {
				if distance, where := m.distance(apply(m.x, v.times(t))); !(distance <= worst) {
					worst, name = distance, where
				}
			}
			return worst, name
		}},
	})
	return append(feasible, attempt(subject+" is first order", "x + tv", func() Result {
		return firstOrder(newManifold(constraints, x), apply)
	}))
}

func firstOrder(m manifold, retract func(x, v vector) vector) Result {
	v := m.tangent()
	miss := func(t float64, i int) float64 {
		return retract(m.x, v.times(t)).plus(-1, m.x.plus(t, v))[i].Norm() / m.x[i].scale()
	}
	if moved, name := m.x.largest(func(i int, _ block) float64 { return miss(0, i) }); moved > algebraTolerance {
		return Result{Error: moved, Verdict: fmt.Sprintf("%s: a step of zero moves the point by %.2g", name, moved)}
	}
	r := Result{Passed: true}
	for i, b := range m.x {
		if len(b.Data) == 0 {
			continue
		}
		const t = 1e-8 // where truncation and rounding balance
		c := traceCurve(b.name, max(epsilon, miss(0, i)), tangentTolerance/negligible, func(t float64) float64 { return miss(t, i) })
		r.Curves, r.Error = append(r.Curves, c), max(r.Error, miss(t, i)/t)
		if r.Passed && !c.secondOrder() {
			r.Passed, r.Verdict = false, fmt.Sprintf("%s: slope %.2f, not 2: the curve does not leave x with velocity v", b.name, c.Slope)
		}
	}
	if r.Passed {
		r.Verdict = describeSlopes(r.Curves)
	}
	return r
}

// property is one requirement on a map; measure returns its error and the block with that error.
type property struct {
	name, against string
	tolerance     float64
	measure       func(manifold) (float64, string)
}

func onManifold[X Variable](subject string, constraints func(X) []float64, x X, properties []property) []Result {
	var m manifold
	results := make([]Result, len(properties))
	for i, p := range properties {
		results[i] = attempt(subject+" "+p.name, p.against, func() Result {
			if m.x == nil {
				m = newManifold(constraints, x)
			}
			worst, name := 0.0, ""
			for range manifoldTrials {
				if err, where := p.measure(m); !(err <= worst) {
					worst, name = err, where
				}
			}
			return within(worst, p.tolerance, "holds", "violated in "+name)
		})
	}
	return results
}

// erase turns a user's map into one on vectors that checks what comes back.
func erase[X Variable](name string, f func(x, v X) X) func(x, v vector) vector {
	return func(x, v vector) vector {
		return conforming(name, call(name, func() vector { return split(f(join[X](x), join[X](v))) }), x)
	}
}

// manifold is a set of equality constraints, linearized at x.
type manifold struct {
	x           vector
	constraints func(vector) []float64
	gradients   []vector // of each constraint
	normals     []vector // an orthonormal basis of their span
	rng         *rand.Rand
}

func newManifold[X Variable](constraints func(X) []float64, x X) manifold {
	m := manifold{x: finite("the point", split(x)), rng: newRand()}
	m.constraints = func(v vector) []float64 {
		values := call("the constraints", func() []float64 { return constraints(join[X](v)) })
		finite("a constraint", split(values))
		return values
	}
	m.differentiate()
	if distance, name := m.distance(m.x); distance > algebraTolerance {
		giveUp("the point is not on the manifold: %s has a relative error of %.2g", name, distance)
	}
	for _, g := range m.gradients {
		if n := m.tangentPart(m.tangentPart(g)); n.norm() > tangentTolerance*g.norm() {
			m.normals = append(m.normals, n.times(1/n.norm()))
		}
	}
	return m
}

// differentiate fills in the gradients of the constraints, by central differences.
func (m *manifold) differentiate() {
	for range m.constraints(m.x) {
		m.gradients = append(m.gradients, m.x.times(0))
	}
	for i, b := range m.x {
		axes, h := []complex128{1, 1i}, 1e-5*b.scale()
		if b.isReal {
			axes = axes[:1]
		}
		for n, entry := range b.Data {
			for _, axis := range axes {
				b.Data[n] = entry + axis*complex(h, 0)
				ahead := m.constraints(m.x)
				b.Data[n] = entry - axis*complex(h, 0)
				for c, behind := range m.constraints(m.x) {
					m.gradients[c][i].Data[n] += axis * complex((ahead[c]-behind)/(2*h), 0)
				}
			}
			b.Data[n] = entry
		}
	}
}

// distance returns how far y is from the manifold, to first order and relative to the size of
// x, and the block that the worst constraint depends on most.
func (m manifold) distance(y vector) (worst float64, name string) {
	for c, value := range m.constraints(y) {
		size, where := m.gradients[c].largest(func(i int, b block) float64 { return b.Norm() * m.x[i].scale() })
		if distance := ratio(math.Abs(value), size); distance > worst {
			worst, name = distance, fmt.Sprintf("%s (constraint %d)", where, c)
		}
	}
	return worst, name
}

func (m manifold) tangentPart(v vector) vector {
	for _, n := range m.normals {
		v = v.plus(-v.inner(n), n)
	}
	return v
}

// ambient returns a random vector with blocks of length 1.
func (m manifold) ambient() vector {
	return m.x.each(func(_ int, b block) cmat.Matrix { return b.random(m.rng, 1) })
}

// tangent returns a random tangent vector with blocks about as long as those of x.
func (m manifold) tangent() vector {
	return m.tangentPart(m.x.each(func(_ int, b block) cmat.Matrix { return b.random(m.rng, b.scale()) }))
}
