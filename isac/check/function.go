package check

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// Function is [Gradient] for a user-defined term or constraint, at a random design of p.
//
// The function receives the same kind of design as in a solve. F holds the unit-norm filters that
// maximize the SCNRs, or the held filters of the variant. So the function may call
// [isac.Problem.Metrics] and [isac.Problem.Gradient]. Unless F is held, the check fails if the function
// depends on F in another way than through the SCNRs. Polarizations that the scheme or the variant
// fixes are not perturbed. A problem with several subcarriers is checked on each subcarrier.
func Function(p *isac.Problem, f isac.Function) Result {
	name := cmp.Or(f.Name, "the function")
	return worst(collect(p.Subcarriers(), func(s int) Result {
		r := attempt(name, finiteDifferences, func() Result { return checkFunction(p.Subcarrier(s), f) })
		if !r.Passed && p.Subcarriers() > 1 {
			r.Verdict = fmt.Sprintf("on Subcarrier(%d): %s", s, r.Verdict)
		}
		return r
	}))
}

func checkFunction(p *isac.Problem, f isac.Function) Result {
	if f.At == nil {
		giveUp("its field At is nil")
	}
	d, blocks := randomDesign(p), freeBlocks(p)
	d.F = heldBlocks(p).F
	optimalFilters := len(d.F.Data) == 0
	if optimalFilters {
		d.F = must(p.BestFilters(d))
	}
	at := func(d *isac.Design) (float64, *isac.Design) {
		for t := range d.F.Cols {
			d.F.SetCol(t, cmat.Scale(1/d.F.Col(t).Norm(), d.F.Col(t)))
		}
		return f.At(p, d)
	}
	test := newGradientTest(func(d *isac.Design) float64 { value, _ := at(d); return value }, d, func(v vector) (pieces vector) {
		_, gradient := at(join[*isac.Design](v))
		all := split(gradient).zeroWhereEmpty(v)
		if all != nil && len(d.F.Data) > 0 {
			conforming("the gradient", vector{F().from(all)}, vector{F().from(v)})
		}
		for i := 0; i < len(blocks) && all != nil; i++ {
			piece := blocks[i].from(all)
			if blocks[i].from(v).isReal {
				piece.Matrix = piece.Re() // as the solvers do, so that one function works for linear and elliptical antennas
			}
			pieces = append(pieces, piece)
		}
		return pieces
	})
	test.blocks = blocks
	r := test.run()
	if r.Passed && optimalFilters && len(d.F.Data) > 0 && test.changesWithFilters() {
		return Result{Error: 1, Curves: r.Curves, Verdict: "F: the function depends on F in another way than through the SCNRs, " +
			"but the solvers choose the filters that maximize the SCNRs; hold F with Variant.Hold, or change the function"}
	}
	return r
}

// changesWithFilters reports whether the function has a slope along a random change of F. At the
// optimal filters, a function of the SCNRs has none.
func (g gradientTest) changesWithFilters() bool {
	slope := func(b Block) (value, uncertainty float64) {
		piece := b.from(g.x)
		line := g.along(b, piece.random(newRand(), piece.scale()))
		return derivative(line, noiseFloor(line))
	}
	byF, uncertainty := slope(F())
	byW, _ := slope(W())
	return math.Abs(byF) > gradientTolerance*math.Abs(byW)+10*uncertainty
}

// randomDesign returns the problem's random initial point. Its polarizations are linear, which would
// hide a missing imaginary part, so the free polarizations of an elliptical scheme get random phases.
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

func heldBlocks(p *isac.Problem) *isac.Design { return cmp.Or(p.Variant().Hold, &isac.Design{}) }

// freeBlocks returns W and the polarizations that a solver of p may change.
func freeBlocks(p *isac.Problem) []Block {
	blocks, held, array := []Block{W()}, heldBlocks(p), p.Scheme().Array
	arraysFree := array == isac.Reconfigurable && p.Channel().ArrayPorts() == 2
	usersFree := array != isac.FixedPolarized && p.Channel().UserPorts() == 2
	for i, free := range []bool{arraysFree && len(held.Ptx) == 0, arraysFree && len(held.Prx) == 0, usersFree && len(held.Pu) == 0} {
		if free {
			blocks = append(blocks, Block{field: [...]string{"Ptx", "Prx", "Pu"}[i]})
		}
	}
	return blocks
}
