// Package check tests derivations numerically, both the paper's and your own.
//
//   - [Gradient], [Partial] and [Function] compare a gradient with its function by a Taylor test. If
//     the gradient is wrong, they name the block and the kind of mistake.
//   - [Chain] checks a derivation line by line, and names the first line that does not follow.
//   - [Projection] and [Retraction] test the two maps of a manifold.
//   - [Equal] compares two ways to compute one value.
//   - [Paper] runs these checks on the paper's equations.
//
// The checks take plain Go functions. A formula that panics, or returns NaN or the wrong shape,
// gives a failed [Result] that says so. Formulas receive copies, so they may overwrite their
// argument. Random directions come from a fixed seed, so a check always gives the same answer.
package check

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// Result is the outcome of one check.
type Result struct {
	Subject string  // what was checked, such as "(46) ∇W SINR"
	Against string  // what it was compared with
	Error   float64 // the relative error; NaN if the formula could not be evaluated
	Passed  bool
	Verdict string  // the finding, in words
	Curves  []Curve // the remainders of a slope test, one for each block of the variable
}

// String returns the result in one line.
func (r Result) String() string { return fmt.Sprintf("%s %s: %s", r.Outcome(), r.Subject, r.Verdict) }

// Outcome returns "ok" or "FAIL".
func (r Result) Outcome() string {
	if r.Passed {
		return "ok"
	}
	return "FAIL"
}

// Failed returns the results that did not pass.
func Failed(results []Result) []Result {
	return slices.DeleteFunc(slices.Clone(results), func(r Result) bool { return r.Passed })
}

// Equal checks that got equals want. In each block, the norm of their difference must be at most
// tolerance times the larger of their norms. The text against says where want comes from.
func Equal[X Variable](subject, against string, got, want X, tolerance float64) Result {
	return attempt(subject, against, func() Result {
		reference := finite("the reference", split(want))
		worst, name := largestDifference(conforming("the value", split(got), reference), reference)
		if len(reference) == 1 {
			name = "the value"
		}
		return within(worst, tolerance, "equal", name+" differs")
	})
}

// within judges an error by a tolerance.
func within(err, tolerance float64, good, bad string) Result {
	if err <= tolerance {
		return Result{Error: err, Passed: true, Verdict: fmt.Sprintf("%s within %.2g", good, tolerance)}
	}
	return Result{Error: err, Verdict: fmt.Sprintf("%s: error %.2g, allowed %.2g", bad, err, tolerance)}
}

// fault is the panic value with which a check stops early. It holds the verdict to report.
type fault string

func (f fault) Error() string { return string(f) }

func giveUp(format string, args ...any) { panic(fault(fmt.Sprintf(format, args...))) }

// attempt runs a check, names its result, and turns any panic into a failure.
func attempt(subject, against string, run func() Result) (r Result) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case fault:
			r = Result{Error: nan, Verdict: string(cause)}
		default:
			r = Result{Error: nan, Verdict: fmt.Sprintf("the check could not run: %v", cause)}
		}
		r.Subject, r.Against = subject, against
	}()
	return run()
}

// call runs a user's formula, so that a panic is blamed on that formula by name.
func call[T any](formula string, run func() T) T {
	defer func() {
		if cause := recover(); cause != nil {
			giveUp("%s panicked: %s", formula, strings.TrimSpace(fmt.Sprint(cause)))
		}
	}()
	return run()
}

// optional runs a probe away from the point under test, where a formula may rightly be
// undefined, and reports whether it completed.
func optional(probe func()) (completed bool) {
	defer func() { completed = recover() == nil }()
	probe()
	return true
}

// collect returns f(0), …, f(n−1).
func collect[T any](n int, f func(int) T) []T {
	values := make([]T, n)
	for i := range values {
		values[i] = f(i)
	}
	return values
}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(0x636865636b, 1)) }
