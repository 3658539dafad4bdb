package check

import (
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/printed"
)

// ratioOf is one user's SINR or one target's SCNR, with its gradient from the optimized implementation.
type ratioOf struct {
	value     func(*isac.Design) float64
	optimized *isac.Design
}

func (f fixture) ratio(isUser bool, i int) ratioOf {
	users, targets := make([]float64, len(f.sys.H)), make([]float64, f.sys.Targets)
	weights, value := targets, f.sys.SCNR
	if isUser {
		weights, value = users, f.sys.SINR
	}
	weights[i] = 1
	return ratioOf{func(d *isac.Design) float64 { return value(d, i) }, must(f.problem.Gradient(&f.x.Design, users, targets))}
}

// partialGradient is one of the paper's gradients, for user or target i and antenna m.
type partialGradient struct {
	subject  string
	isUser   bool
	antennas int // 1 if the equation has no m
	block    func(i, m int) Block
	formula  func(d *isac.Design, i, m int) cmat.Matrix
}

// check runs an equation for every user or target and every antenna, and keeps the worst results.
func (p partialGradient) check(f fixture) []Result {
	count, d := f.sys.Targets, &f.x.Design
	if p.isUser {
		count = len(f.sys.H)
	}
	var numerical, optimized []Result
	for i := range count {
		r := f.ratio(p.isUser, i)
		for m := range p.antennas {
			formula := func(d *isac.Design) cmat.Matrix { return p.formula(d, i, m) }
			numerical = append(numerical, Partial(p.subject, p.block(i, m), r.value, formula, d))
			optimized = append(optimized, Equal(p.subject, optimizedCode, formula(d), p.block(i, m).Of(r.optimized), algebraTolerance))
		}
	}
	return []Result{worst(numerical), worst(optimized)}
}

func (f fixture) gradients() []Result {
	sys, d, tx := f.sys, &f.x.Design, len(f.x.Ptx)
	plain := func(subject string, isUser bool, block func(int) Block, formula func(*isac.Design, int) cmat.Matrix) []Result {
		return partialGradient{subject, isUser, 1, func(i, _ int) Block { return block(i) },
			func(d *isac.Design, i, _ int) cmat.Matrix { return formula(d, i) }}.check(f)
	}
	allOfW := func(int) Block { return W() }
	return slices.Concat(
		[]Result{
			Gradient("(43), (44) ∇φ", f.phi, f.phiGradient, f.x),
			f.compareOptimizedPhiGradient("(43), (44) ∇φ"),
		},
		plain("(46) ∇W SINR", true, allOfW, sys.SINRGradientW),
		[]Result{worst(collect(2*sys.Targets, func(n int) Result { return f.scnrPartGradient(n/2, n%2) }))},
		plain("(45), (48) ∇W SCNR", false, allOfW, sys.SCNRGradientW),
		[]Result{worst(collect(sys.Targets, func(t int) Result {
			A, B := sys.Covariances(d, t)
			return Equal("(49) Rayleigh quotient", "(14)", printed.Rayleigh(d.F.Col(t), A, B), sys.SCNR(d, t), algebraTolerance)
		}))},
		plain("(50) ∇f SCNR", false, Filter, sys.SCNRGradientFilter),
		plain("(51) ∇pk SINR", true, User, sys.SINRGradientUser),
		partialGradient{"(52) ∇ptx SINR", true, tx, txBlock, sys.SINRGradientTx}.check(f),
		partialGradient{"(53) ∇ptx SCNR, corrected", false, tx, txBlock, sys.SCNRGradientTx}.check(f),
		[]Result{f.with(func(s *isac.Scenario) { s.RxAntennas = s.TxAntennas }).misprint()},
		partialGradient{"(54) ∇prx SCNR", false, len(d.Prx), func(_, m int) Block { return Rx(m) }, sys.SCNRGradientRx}.check(f),
		f.auxiliaryGradient(),
	)
}

// paperSize repeats the comparison at the paper's sizes, where the vector kernels do the work.
func (f fixture) paperSize() []Result {
	f = f.with(func(s *isac.Scenario) { *s = isac.DefaultScenario() })
	return []Result{f.compareOptimizedPhiGradient("(43)–(55) at the paper's sizes")}
}

func txBlock(_, m int) Block { return Tx(m) }

func (f fixture) compareOptimizedPhiGradient(subject string) Result {
	return Equal(subject, optimizedCode, f.phiGradient(f.x), must(f.problem.PhiGradient(f.x, f.lambda, f.mu)), algebraTolerance)
}

// scnrPartGradient checks (47) for the numerator (part 0) or the denominator (part 1).
func (f fixture) scnrPartGradient(t, part int) Result {
	return Partial("(47) ∇W numerator, denominator", W(), func(d *isac.Design) float64 {
		N, D := f.sys.SCNRParts(d, t)
		return []float64{N, D}[part]
	}, func(d *isac.Design) cmat.Matrix {
		gradN, gradD := f.sys.SCNRPartsGradientW(d, t)
		return []cmat.Matrix{gradN, gradD}[part]
	}, &f.x.Design)
}

// misprint passes if (53), with d as the paper defines it, can be evaluated and is wrong.
func (f fixture) misprint() Result {
	r := partialGradient{"(53) with the misprinted d", false, 1, txBlock, f.sys.SCNRGradientTxMisprint}.check(f)[0]
	switch {
	case r.Passed:
		r.Passed, r.Verdict = false, "the misprint was not detected"
	case len(r.Curves) > 0:
		r.Passed, r.Verdict = true, "wrong as expected: the check detects the misprint"
	}
	return r
}

func (f fixture) auxiliaryGradient() []Result {
	const subject = "(55) ∇a φ, ∇b φ"
	at := func(ab []float64) *isac.Point { return &isac.Point{Design: f.x.Design, A: ab[0], B: ab[1]} }
	formula := func(ab []float64) []float64 {
		da, db := f.sys.AuxiliaryGradient(at(ab), f.lambda, f.mu)
		return []float64{da, db}
	}
	ab, optimized := []float64{f.x.A, f.x.B}, must(f.problem.PhiGradient(f.x, f.lambda, f.mu))
	return []Result{
		Gradient(subject, func(ab []float64) float64 { return f.phi(at(ab)) }, formula, ab),
		Equal(subject, optimizedCode, formula(ab), []float64{optimized.A, optimized.B}, algebraTolerance),
	}
}
