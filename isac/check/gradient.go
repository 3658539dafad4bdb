package check

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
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
// Each block of x moves alone along random directions, so an error in a small block cannot hide
// behind a large one. A block passes if the Taylor remainder (see [Curve]) has slope 2 or more
// over the best window, or never leaves the rounding floor, and if central differences confirm
// the directional derivative to 1e-6. On failure the verdict names each block at fault and
// recognizes a constant factor, a sign and a missing conjugate. A point where f has a kink, or
// where rounding hides its change, fails with a verdict that says so.
//
// f is evaluated near x, off any manifold that x lies on. For a Riemannian gradient, let f first
// retract its argument. A block that the gradient of a design leaves empty counts as zero. For an
// [isac.Function], [Function] sets all this up.
func Gradient[X Variable](subject string, f func(X) float64, grad func(X) X, x X) Result {
	return attempt(subject, finiteDifferences, func() Result {
		test := newGradientTest(f, x, func(v vector) vector { return split(grad(join[X](v))).zeroWhereEmpty(v) })
		for _, b := range test.x {
			test.blocks = append(test.blocks, Block{field: b.name})
		}
		return test.run()
	})
}

// Function is [Gradient] for a term or a constraint of your own, at a random design of p. As in a
// solve, F is empty, and the polarizations that the scheme or the variant holds do not move.
func Function(p *isac.Problem, f isac.Function) Result {
	return attempt(cmp.Or(f.Name, "the function"), finiteDifferences, func() Result {
		if f.At == nil {
			giveUp("it has no function At")
		}
		d := randomDesign(p)
		d.F = cmat.Matrix{}
		blocks := freeBlocks(p)
		test := newGradientTest(func(d *isac.Design) float64 { value, _ := f.At(p, d); return value }, d, func(v vector) (pieces vector) {
			_, gradient := f.At(p, join[*isac.Design](v))
			all := split(gradient).zeroWhereEmpty(v)
			for i := 0; i < len(blocks) && all != nil; i++ {
				piece := blocks[i].from(all)
				if blocks[i].from(v).isReal {
					piece.Matrix = piece.Re() // as the solvers do, so that one function serves linear and elliptical antennas
				}
				pieces = append(pieces, piece)
			}
			return pieces
		})
		test.blocks = blocks
		return test.run()
	})
}

// randomDesign is the problem's random start. That has linear polarizations, at which a lost imaginary
// part would not show, so the free ones of an elliptical scheme get random phases.
func randomDesign(p *isac.Problem) *isac.Design {
	d := p.RandomStart()
	if d == nil {
		giveUp("the problem is empty: make it with isac.NewProblem")
	}
	if !p.Scheme().Elliptical {
		return d
	}
	v, rng := split(d), newRand()
	for _, b := range freeBlocks(p)[1:] {
		group := &v[b.position(v)]
		for i := range group.Data {
			group.Data[i] *= cmplx.Rect(1, 2*math.Pi*rng.Float64())
		}
		group.isReal = false
	}
	return join[*isac.Design](v)
}

// freeBlocks returns W and the polarizations that a solver of p may change.
func freeBlocks(p *isac.Problem) []Block {
	blocks, held, array := []Block{W()}, cmp.Or(p.Variant().Hold, &isac.Design{}), p.Scheme().Array
	for i, given := range [][]isac.Polarization{held.Ptx, held.Prx, held.Pu} {
		name := [...]string{"Ptx", "Prx", "Pu"}[i]
		if len(given) == 0 && p.Channel().Polarized() && (array == isac.Reconfigurable || array == isac.DualPolarized && name == "Pu") {
			blocks = append(blocks, Block{field: name})
		}
	}
	return blocks
}

// Partial is [Gradient] for one block of a design, which is how the paper gives its gradients.
// grad returns a matrix of the block's shape.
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
		giveUp("the function gave %g and then %g at the same point: draw random numbers outside it", first, second)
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

// probeBlock tries two random directions, since one may be all but orthogonal to the error, and
// returns the more telling. The first leans toward the gradient, which exposes any wrong factor.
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

// resolved reports whether the differences are sharp enough to expose an error of one percent.
func (p probe) resolved() bool { return 1e3*p.uncertainty < p.size }

// kinked reports whether f(t) + f(−t) − 2f(0) falls more slowly than t², whatever the gradient.
func (p probe) kinked() bool {
	value := p.line(0)
	bend := func(t float64) float64 { return math.Abs(p.line(t) + p.line(-t) - 2*value) }
	return !traceCurve("", 2*p.curve.Floor, p.size, bend).secondOrder()
}

// judge returns what is wrong with a block, or "". A derivative lost in rounding is accepted where
// it is as good as zero and that is informative: f visibly curves, the formula says exactly zero,
// or another block shows that f can be resolved.
func (g gradientTest) judge(p probe, anyResolved bool) string {
	vanishes := p.size <= clearance*p.uncertainty && (p.curve.fitted() || p.size == 0)
	switch {
	case p.piece.isReal && cmat.Sub(p.gradient, p.gradient.Re()).Norm() > negligible*p.gradient.Norm():
		return "the variable is real and the gradient is not: take the real part"
	case p.sound() && (p.resolved() || vanishes || anyResolved):
		return ""
	case p.sound():
		return "inconclusive: the function changes too little against its rounding; remove a large constant from it or choose another point"
	case p.kinked():
		return "the function has a kink at this point, as a minimum has at a tie; choose another point"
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
		return "correct: near the point the remainder is only rounding, as for a linear function"
	case most-least < 0.02:
		return fmt.Sprintf("correct: slope %.2f", (least+most)/2)
	default:
		return fmt.Sprintf("correct: slopes %.2f to %.2f", least, most)
	}
}
