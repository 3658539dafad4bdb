package check

import (
	"cmp"
	"fmt"
	"math"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
)

// lineTolerance is the relative difference that two algebraic lines may have from rounding.
const lineTolerance = 1e-9

// LineValue is what a line of a derivation may evaluate to. A number equals the 1×1 matrix that
// holds it, so the lines of one chain may have different types.
type LineValue interface {
	float64 | complex128 | cmat.Matrix
}

// A ChainLine is one line of a derivation, evaluated at a test point. Make it with [Line],
// [Differential] or [PartialDifferential], and pass it to [Chain].
type ChainLine struct {
	text        string
	value       cmat.Matrix
	numerical   bool    // whether the value comes from finite differences
	uncertainty float64 // of a numerical value, in the Frobenius norm
	failure     string  // why there is no value
}

// Line returns a line of a derivation: a short label, and the value of the line's expression.
func Line[Y LineValue](text string, value Y) ChainLine {
	return newLine(text, func() ChainLine { return ChainLine{value: asMatrix(value)} })
}

// Differential returns the line df: the derivative of f at x along the direction dx,
//
//	df = lim (f(x + t·dx) − f(x − t·dx)) / 2t  for real t → 0,
//
// computed by finite differences. It is the usual first line of the derivation of a gradient. If x
// is a design, a block that dx leaves empty does not change.
func Differential[X Variable, Y LineValue](text string, f func(X) Y, x, dx X) ChainLine {
	return newLine(text, func() ChainLine {
		point := finite("the point", split(x))
		direction := conforming("the direction", split(dx).zeroWhereEmpty(point), point)
		for i, b := range point {
			needRealDirection(b, direction[i].Matrix)
		}
		return differentiate(func(t float64) cmat.Matrix { return asMatrix(f(join[X](point.plus(t, direction)))) },
			direction.norm()/cmp.Or(point.norm(), 1))
	})
}

// PartialDifferential is [Differential] for a change of one block of a design. The direction dx has
// the shape of the block, and it must be real if the block is real.
func PartialDifferential[Y LineValue](text string, b Block, f func(*isac.Design) Y, d *isac.Design, dx cmat.Matrix) ChainLine {
	return newLine(text, func() ChainLine {
		point := finite("the point", split(d))
		piece := b.from(point)
		conforming("the direction", vector{{name: piece.name, Matrix: dx}}, vector{piece})
		needRealDirection(piece, dx)
		return differentiate(func(t float64) cmat.Matrix { return asMatrix(f(join[*isac.Design](b.moved(point, cmat.Scale(t, dx))))) },
			dx.Norm()/piece.scale())
	})
}

// Chain checks a derivation of the form
//
//	line 1 = line 2 = … = line n
//
// by comparing each line with the line before it. It returns n−1 results, one for each equals sign.
// The first failed result names the first line that does not follow, and recognizes a wrong sign, a
// factor of 2, a conjugate and a missing real part. A later line that only carries the mistake
// along passes, because it does follow from the line before it.
//
// Two lines agree if their relative difference is at most 1e-9, or 1e-6 if one of them comes from
// finite differences. The lines are compared at one point only, so evaluate them at random complex
// values, such as those of [cmat.Gaussian]. Real or symmetric values can hide a mistake.
func Chain(lines ...ChainLine) []Result {
	if len(lines) < 2 {
		return []Result{{Subject: "the chain", Error: nan, Verdict: fmt.Sprintf("a chain needs at least 2 lines, and this one has %d", len(lines))}}
	}
	var results []Result
	allFollow := true
	for i, line := range lines[1:] {
		r := attempt(line.text, lines[i].text, func() Result { return compareLines(lines[i], line, i+2) })
		if !r.Passed && num.Finite(r.Error) {
			claim := "does not follow"
			if allFollow {
				claim = "is the first that does not follow"
			}
			r.Verdict = fmt.Sprintf("line %d %s: %s", i+2, claim, r.Verdict)
		}
		results, allFollow = append(results, r), allFollow && r.Passed
	}
	return results
}

// compareLines compares the line with the given number, counted from 1, with the line before it.
func compareLines(before, line ChainLine, number int) Result {
	for i, l := range []ChainLine{before, line} {
		if l.failure != "" || len(l.value.Data) == 0 {
			giveUp("line %d has no value: %s", number-1+i, cmp.Or(l.failure, "the matrix has no entries"))
		}
	}
	got, want := line.value, before.value
	if got.Shape() != want.Shape() {
		return Result{Error: 1, Verdict: fmt.Sprintf("it is %v, and the line before is %v", got.Shape(), want.Shape())}
	}
	tolerance, uncertainty := lineTolerance, before.uncertainty+line.uncertainty
	if before.numerical || line.numerical {
		tolerance = gradientTolerance
	}
	size, difference := max(got.Norm(), want.Norm()), cmat.Sub(got, want).Norm()
	r := Result{Error: ratio(difference, size), Passed: difference <= tolerance*size+10*uncertainty}
	switch {
	case !r.Passed:
		r.Verdict = describeMistake(got, want)
	case 1e3*uncertainty > size:
		giveUp("inconclusive: the differential is zero, or the rounding error of the function hides it")
	case size == 0:
		r.Verdict = "follows, but both lines are exactly zero at this point"
	default:
		r.Verdict = "follows"
	}
	return r
}

// describeMistake says how the value of a line differs from the value of the line before it.
func describeMistake(got, want cmat.Matrix) string {
	same := func(a, b cmat.Matrix) bool { return relativeDifference(a, b) <= gradientTolerance }
	switch {
	case same(got, cmat.Scale(-1, want)):
		return "the sign is wrong"
	case same(cmat.Scale(2, got), want):
		return "a factor 2 is missing"
	case same(got, cmat.Scale(2, want)):
		return "there is a factor 2 too many"
	case same(got, want.Conj()):
		return "it is the conjugate of the line before"
	case same(got.Re(), want):
		return "only its real part equals the line before"
	case same(got, want.Re()):
		return "it is only the real part of the line before"
	}
	worst := mostDifferentEntry(got, want)
	place := "its value"
	if len(got.Data) > 1 {
		place = fmt.Sprintf("its entry (%d, %d)", worst/got.Cols, worst%got.Cols)
	}
	text := fmt.Sprintf("%s is %s, where the line before has %s (relative difference %.2g)",
		place, formatEntry(got.Data[worst]), formatEntry(want.Data[worst]), relativeDifference(got, want))
	if got.Norm() == 0 || want.Norm() == 0 {
		text += "; if that is only rounding error, move a term to the other side, so that neither line is zero"
	}
	return text
}

// newLine evaluates a line, and records a panic or an undefined value as the line's failure.
func newLine(text string, evaluate func() ChainLine) (line ChainLine) {
	r := attempt("", "", func() Result {
		line = evaluate()
		finite("the expression", split(line.value))
		return Result{}
	})
	line.text, line.failure = text, r.Verdict
	return line
}

func asMatrix[Y LineValue](value Y) cmat.Matrix {
	switch v := any(value).(type) {
	case float64:
		return cmat.Column(v)
	case complex128:
		return cmat.Column(v)
	}
	return any(value).(cmat.Matrix).Clone()
}

func needRealDirection(b block, direction cmat.Matrix) {
	if b.isReal && direction.Im().Norm() > 0 {
		giveUp("%s is real, so the direction must be real too", b.name)
	}
}

// differentiate returns the derivative of f(t) at t = 0, entry by entry. A unit step in t changes
// the variable by speed times its own norm.
func differentiate(f func(t float64) cmat.Matrix, speed float64) ChainLine {
	if speed == 0 {
		giveUp("the direction is zero")
	}
	known := map[float64]cmat.Matrix{} // all entries use the same steps
	at := func(t float64) cmat.Matrix {
		if _, ok := known[t]; !ok {
			known[t] = finite("the function", split(call("the function", func() cmat.Matrix { return f(t / speed) })))[0].Matrix
		}
		return known[t]
	}
	line := ChainLine{value: cmat.New(at(0).Rows, at(0).Cols), numerical: true}
	for i := range line.value.Data {
		for _, axis := range []complex128{1, 1i} {
			part := func(t float64) float64 { return real(at(t).Data[i] / axis) }
			slope, uncertainty := derivative(part, noiseFloor(part))
			if !num.Finite(uncertainty) {
				giveUp("the function is not defined on both sides of the point")
			}
			line.value.Data[i] += axis * complex(speed*slope, 0)
			line.uncertainty = math.Hypot(line.uncertainty, speed*uncertainty)
		}
	}
	return line
}
