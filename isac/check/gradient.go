package check

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
)

const (
	finiteDifferences = "finite differences"
	gradientTolerance = 1e-6 // of a directional derivative, beyond the uncertainty of the differences
)

// Gradient checks that grad is the Euclidean gradient of f at x, where a gradient in a complex
// variable is ∂/∂Re + j ∂/∂Im.
//
// Each block of x is perturbed separately along random directions, so a large block cannot hide an
// error in a small one. A block passes if two conditions hold. First, the Taylor remainder (see
// [Curve]) has a slope of 2 or more on a log-log plot, or never exceeds the rounding error. Second,
// central differences confirm the directional derivative to a relative error of 1e-6.
//
// The verdict of a failed check names each wrong block, and recognizes a constant factor, a wrong
// sign and a missing conjugate. The check also fails, and says why, if f is not differentiable at x
// or if rounding error hides the change of f.
//
// The function is evaluated near x, at points outside any manifold that x lies on. To check a
// Riemannian gradient, let f first retract its argument. A block that the gradient of a design leaves
// empty counts as zero. To check an [isac.Function], use [Function].
func Gradient[X Variable](subject string, f func(X) float64, grad func(X) X, x X) Result {
	return attempt(subject, finiteDifferences, func() Result {
		test := newGradientTest(f, x, func(v vector) vector { return split(grad(join[X](v))).zeroWhereEmpty(v) })
		for _, b := range test.x {
			test.blocks = append(test.blocks, Block{field: b.name})
		}
		return test.run()
	})
}

// Partial is [Gradient] for one block of a design, which is the form in which the paper gives its
// gradients. The function grad must return a matrix of the block's shape.
func Partial(subject string, b Block, f func(*isac.Design) float64, grad func(*isac.Design) cmat.Matrix, d *isac.Design) Result {
	return attempt(subject, finiteDifferences, func() Result {
		test := newGradientTest(f, d, func(v vector) vector {
			return vector{{name: b.String(), Matrix: grad(join[*isac.Design](v))}}
		})
		test.blocks = []Block{b}
		return test.run()
	})
}

// gradientTest is a function and its claimed gradient, with their types erased.
type gradientTest struct {
	x      vector
	blocks []Block
	f      func(vector) float64
	grad   func(vector) vector // one piece for each of blocks
}

func newGradientTest[X Variable](f func(X) float64, x X, grad func(vector) vector) gradientTest {
	return gradientTest{
		x:    finite("the point", split(x)),
		grad: func(v vector) vector { return call("the gradient", func() vector { return grad(v) }) },
		f: func(v vector) float64 {
			value := call("the function", func() float64 { return f(join[X](v)) })
			if !num.Finite(value) {
				giveUp("the function is %v at the point", value)
			}
			return value
		},
	}
}

// along returns t ↦ f(x + t·direction), where the direction lies in block b.
func (g gradientTest) along(b Block, direction cmat.Matrix) func(float64) float64 {
	return func(t float64) float64 { return g.f(b.moved(g.x, cmat.Scale(t, direction))) }
}

func (g gradientTest) run() Result {
	var pieces vector
	for _, b := range g.blocks {
		pieces = append(pieces, b.from(g.x))
	}
	if first, second := g.f(g.x), g.f(g.x); math.Abs(first-second) > 1e-10*math.Abs(first) {
		giveUp("the function gave %g and then %g at the same point: generate random numbers outside the function", first, second)
	}
	claimed, rng := conforming("the gradient", g.grad(g.x), pieces), newRand()
	var probes []probe
	anyResolved := false
	for i, piece := range pieces {
		if len(piece.Data) > 0 {
			p := g.probeBlock(i, claimed[i].Matrix, rng)
			probes, anyResolved = append(probes, p), anyResolved || p.resolved()
		}
	}
	if probes == nil {
		giveUp("there is nothing to check: the variable has no entries")
	}
	var r Result
	var complaints []string
	for _, p := range probes {
		r.Curves = append(r.Curves, p.curve)
		if p.resolved() || !p.agrees() {
			r.Error = max(r.Error, p.error())
		}
		if complaint := g.judge(p, anyResolved); complaint != "" {
			complaints = append(complaints, p.piece.name+": "+complaint)
		}
	}
	if r.Passed = complaints == nil; r.Passed {
		r.Verdict = describeSlopes(r.Curves)
	} else {
		r.Verdict = strings.Join(complaints, "; ")
	}
	return r
}

// probe is what one random direction in one block shows.
type probe struct {
	index       int // into gradientTest.blocks
	piece       block
	gradient    cmat.Matrix // as claimed
	line        func(t float64) float64
	curve       Curve
	claimed     float64 // ⟨gradient, direction⟩
	measured    float64 // the same by central differences
	uncertainty float64 // of measured
	size        float64 // of a directional derivative, even if this direction happens to give a small one
}

// probeBlock tries two random directions, since one may be nearly orthogonal to the error, and
// returns one that fails, if any. The first is biased toward the gradient, which exposes any wrong factor.
func (g gradientTest) probeBlock(index int, gradient cmat.Matrix, rng *rand.Rand) probe {
	piece := g.blocks[index].from(g.x)
	leaning, toward := piece.random(rng, 1), gradient
	if piece.isReal {
		toward = gradient.Re()
	}
	if norm := toward.Norm(); norm > 1e-300 {
		leaning = cmat.Add(leaning, cmat.Scale(math.Copysign(1/norm, cmat.Inner(leaning, toward)), toward))
	}
	first := g.probe(index, gradient, cmat.Scale(piece.scale()/leaning.Norm(), leaning))
	if first.sound() {
		if second := g.probe(index, gradient, piece.random(rng, piece.scale())); !second.sound() {
			return second
		}
	}
	return first
}

func (g gradientTest) probe(index int, gradient, direction cmat.Matrix) probe {
	b := g.blocks[index]
	p := probe{index: index, piece: b.from(g.x), gradient: gradient}
	p.line, p.claimed = g.along(b, direction), cmat.Inner(gradient, direction)
	floor, value := noiseFloor(p.line), p.line(0)
	if p.measured, p.uncertainty = derivative(p.line, floor); !num.Finite(p.uncertainty) {
		giveUp("%s: the function is not defined on both sides of the point", b)
	}
	p.size = max(math.Abs(p.claimed), math.Abs(p.measured), gradient.Norm()*direction.Norm()/math.Sqrt(float64(len(gradient.Data))))
	p.curve = traceCurve(b.String(), floor, p.size, func(t float64) float64 { return math.Abs(p.line(t) - value - t*p.claimed) })
	return p
}

func (p probe) error() float64 { return ratio(math.Abs(p.claimed-p.measured), p.size) }

func (p probe) agrees() bool {
	return math.Abs(p.claimed-p.measured) <= gradientTolerance*p.size+10*p.uncertainty
}

func (p probe) sound() bool { return p.agrees() && p.curve.secondOrder() }

// resolved reports whether the differences are accurate enough to expose an error of one percent.
func (p probe) resolved() bool { return 1e3*p.uncertainty < p.size }

// kinked reports whether f(t) + f(−t) − 2f(0) falls more slowly than t², whatever the gradient.
func (p probe) kinked() bool {
	value := p.line(0)
	bend := func(t float64) float64 { return math.Abs(p.line(t) + p.line(-t) - 2*value) }
	return !traceCurve("", 2*p.curve.Floor, p.size, bend).secondOrder()
}

// judge returns what is wrong with a block, or "". A derivative that is smaller than the rounding
// error is accepted as zero in three cases: f has a measurable curvature, the formula gives exactly
// zero, or another block shows that the changes of f can be measured.
func (g gradientTest) judge(p probe, anyResolved bool) string {
	vanishes := p.size <= clearance*p.uncertainty && (p.curve.fitted() || p.size == 0)
	switch {
	case p.piece.isReal && cmat.Sub(p.gradient, p.gradient.Re()).Norm() > negligible*p.gradient.Norm():
		return "the variable is real and the gradient is not: take the real part"
	case p.sound() && (p.resolved() || vanishes || anyResolved):
		return ""
	case p.sound():
		return "inconclusive: the function changes by less than its rounding error; remove a large constant from it or choose another point"
	case p.kinked():
		return "the function is not differentiable at this point (it has a kink, like a minimum of two equal terms); choose another point"
	case p.curve.secondOrder():
		return g.diagnose(p)
	default:
		return fmt.Sprintf("slope %.2f, not 2: %s", math.Abs(p.curve.Slope), g.diagnose(p))
	}
}

func describeSlopes(curves []Curve) string {
	least, most := math.Inf(1), math.Inf(-1)
	for _, c := range curves {
		if c.fitted() {
			least, most = min(least, c.Slope), max(most, c.Slope)
		}
	}
	switch {
	case least > most:
		return "correct: near the point the remainder is only rounding error, as for a linear function"
	case most-least < 0.02:
		return fmt.Sprintf("correct: slope %.2f", (least+most)/2)
	default:
		return fmt.Sprintf("correct: slopes %.2f to %.2f", least, most)
	}
}
