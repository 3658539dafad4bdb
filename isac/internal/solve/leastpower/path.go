package leastpower

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/linalg"
	"example.com/polarisac/isac/internal/numeric/num"
)

const (
	accuracy  = 1e-6 // the relative gap at which to stop
	growth    = 8.0  // of the weight τ from one centre to the next
	centred   = 0.5  // the Newton decrement below which y counts as a centre
	maxNewton = 2000 // steps in all; about 35 is usual
)

// followPath minimizes barrier(y) − τ Σ yγ by Newton's method, for growing τ. It returns the last
// y, which is inside the constraints, and an upper bound on the dual's optimum.
func (b *barrier) followPath(ctx context.Context) (y []float64, upper float64, err error) {
	m := len(b.links)
	y, trial := make([]float64, m), make([]float64, m)
	for i, l := range b.links {
		y[i] = 1 / (2 * float64(m) * num.Energy(b.rows[l.first])) // all negative terms together are at most I/2
	}
	gradient, step, hessian := make([]float64, m), make([]float64, m), mat.NewSymDense(m, nil)
	// At a centre, the optimum is less than (ϑ + √ϑ + 1)/τ away, where ϑ is the barrier's parameter.
	theta := float64(b.size + m)
	distance, tau, upper := theta+math.Sqrt(theta)+1, theta, 1.0
	value := b.at(y, b.users)
	for range maxNewton {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		b.derivatives(gradient, hessian, y)
		newton, ok := newNewton(hessian)
		if !ok {
			break
		}
		direct := func() (decrement float64) {
			for i, l := range b.links {
				trial[i] = float64(tau*l.level) - gradient[i]
			}
			return newton.solve(step, trial)
		}
		decrement, length := direct(), 1.0
		for decrement < centred {
			if upper = min(upper, b.value(y)+distance/tau); distance/tau <= accuracy*b.value(y) {
				return y, upper, nil
			}
			// A slack is to shrink by the factor growth, and a full Newton step would overshoot it by as much.
			tau, length = tau*growth, 1/growth
			decrement = direct()
		}
		for ok = false; !ok && length > 1e-9; length /= 2 {
			copy(trial, y)
			elementary.AddScaled(trial, length, step)
			next := b.at(trial, b.users)
			if ok = next-value-float64(tau*length*b.value(step)) <= -0.1*length*decrement*decrement; ok {
				y, trial, value = trial, y, next
			}
		}
		if !ok {
			break // rounding errors hide any further decrease
		}
	}
	return y, upper, nil
}

// newton solves systems with a Hessian whose variables differ in scale by many orders.
type newton struct {
	scale  []float64
	factor linalg.Cholesky
}

// newNewton scales the Hessian to a unit diagonal, in place, and adds the least ridge with which it factors.
func newNewton(hessian *mat.SymDense) (*newton, bool) {
	n := &newton{scale: make([]float64, hessian.SymmetricDim())}
	for i := range n.scale {
		n.scale[i] = 1 / math.Sqrt(hessian.At(i, i))
		for j := range i {
			hessian.SetSym(j, i, hessian.At(j, i)*n.scale[i]*n.scale[j])
		}
	}
	for ridge := 1e-16; ridge < 1; ridge *= 10 {
		for i := range n.scale {
			hessian.SetSym(i, i, 1+ridge)
		}
		if factor, ok := linalg.NewCholesky(hessian); ok {
			n.factor = factor
			return n, true
		}
	}
	return nil, false
}

// solve stores H⁻¹right in step, and returns √(rightᵀH⁻¹right).
func (n *newton) solve(step, right []float64) float64 {
	n.factor.Solve(floats.MulTo(step, n.scale, right))
	floats.Mul(step, n.scale)
	return math.Sqrt(elementary.Dot(step, right))
}
