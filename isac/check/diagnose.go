package check

import (
	"fmt"
	"math"
	"math/cmplx"

	"example.com/polarisac/isac/cmat"
)

const (
	sampledEntries   = 48   // of a block, for the diagnosis
	mistakeTolerance = 1e-4 // how closely a known kind of mistake must explain the formula
)

// diagnose says how a wrong gradient differs from the numerical one.
func (g gradientTest) diagnose(p probe) string {
	entries, claimed, measured := g.sample(p)
	switch {
	case claimed.Norm() == 0 && p.gradient.Norm() == 0:
		return "the formula gives zero, but the function depends on this block"
	case measured.Norm() == 0 && p.measured == 0:
		return "the function does not depend on this block, but the formula is not zero"
	}
	if factor, ok := multipleOf(claimed, measured); ok && math.Abs(factor-1) > mistakeTolerance {
		return describeFactor(factor, p.piece.isReal)
	}
	if factor, ok := multipleOf(claimed, measured.Conj()); ok && relativeDifference(measured, measured.Conj()) > mistakeTolerance {
		if math.Abs(factor-1) <= mistakeTolerance {
			return "a conjugate is missing: the formula is the conjugate of the gradient"
		}
		return "a conjugate is missing, and " + describeFactor(factor, false)
	}
	if name := g.brokenSymmetry(p); name != "" {
		return fmt.Sprintf("a conjugate is missing or misplaced: the function does not change with a common phase of %s, and the formula is not consistent with that", name)
	}
	worst := mostDifferentEntry(claimed, measured)
	if relativeDifference(claimed, measured) < p.error()/100 {
		return fmt.Sprintf("the relative error is %.2g along a random direction, although %d sampled entries are correct", p.error(), len(entries))
	}
	return fmt.Sprintf("the relative error is %.2g, and no common factor, sign or conjugate explains it; entry (%d, %d) is %s and should be %s",
		relativeDifference(claimed, measured), entries[worst]/p.piece.Cols, entries[worst]%p.piece.Cols,
		formatEntry(claimed.Data[worst]), formatEntry(measured.Data[worst]))
}

// mostDifferentEntry returns the index into Data at which a and b differ most.
func mostDifferentEntry(a, b cmat.Matrix) (worst int) {
	for i := range a.Data {
		if cmplx.Abs(a.Data[i]-b.Data[i]) > cmplx.Abs(a.Data[worst]-b.Data[worst]) {
			worst = i
		}
	}
	return worst
}

// sample returns some entries of the block, with their claimed and numerical derivatives.
func (g gradientTest) sample(p probe) (entries []int, claimed, measured cmat.Matrix) {
	entries = newRand().Perm(len(p.piece.Data))[:min(sampledEntries, len(p.piece.Data))]
	claimed, measured = cmat.New(len(entries), 1), cmat.New(len(entries), 1)
	axes, scale := []complex128{1, 1i}, p.piece.scale()
	if p.piece.isReal {
		axes = axes[:1]
	}
	for i, entry := range entries {
		claimed.Data[i] = p.gradient.Data[entry]
		for _, axis := range axes {
			direction := cmat.New(p.piece.Rows, p.piece.Cols)
			direction.Data[entry] = axis * complex(scale, 0)
			slope, _ := derivative(g.along(g.blocks[p.index], direction), p.curve.Floor)
			measured.Data[i] += axis * complex(slope/scale, 0)
		}
	}
	return entries, claimed, measured
}

// multipleOf finds the real factor with a = factor·b, if there is one.
func multipleOf(a, b cmat.Matrix) (factor float64, ok bool) {
	factor = cmat.Inner(a, b) / b.SquaredNorm()
	return factor, factor != 0 && relativeDifference(a, cmat.Scale(factor, b)) <= mistakeTolerance
}

func describeFactor(factor float64, isReal bool) string {
	is := func(value float64) bool { return math.Abs(factor/value-1) <= mistakeTolerance }
	switch {
	case is(-1):
		return "the sign is wrong"
	case factor < 0:
		return "the sign is wrong, and " + describeFactor(-factor, isReal)
	case is(0.5) && !isReal:
		return "a factor 2 is missing (the gradient here is ∂/∂Re + j∂/∂Im, twice the Wirtinger ∂/∂z*)"
	case is(0.5):
		return "a factor 2 is missing"
	case is(2):
		return "there is a factor 2 too many"
	default:
		return fmt.Sprintf("the formula is %.5g times the gradient", factor)
	}
}

// brokenSymmetry finds a conjugate that is missing inside a formula. If f is invariant to a common
// phase of a complex block, the gradient in that block must rotate by the same phase, and the gradient
// in any other block must not change. It returns the block for which the formula violates this.
func (g gradientTest) brokenSymmetry(p probe) (name string) {
	phase, value := cmplx.Rect(1, 0.7), p.line(0)
	for _, b := range g.x {
		if b.isReal {
			continue
		}
		turned, want := Block{field: b.name}.moved(g.x, cmat.Scale(phase-1, b.Matrix)), p.gradient
		if b.name == g.blocks[p.index].field {
			want = cmat.Scale(phase, want)
		}
		optional(func() {
			if math.Abs(g.f(turned)-value) <= 1e3*p.curve.Floor && relativeDifference(g.grad(turned)[p.index].Matrix, want) > mistakeTolerance {
				name = b.name
			}
		})
	}
	return name
}
