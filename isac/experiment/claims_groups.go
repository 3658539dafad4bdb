package experiment

import (
	"slices"

	"example.com/polarisac/isac"
)

// ClaimGroup says what a claim is about. Verdicts are counted for each group separately.
type ClaimGroup string

// The groups of claims.
const (
	// Hardware compares the arrays that the paper defines, and follows each array's curves.
	// The paper does not give the angle of FP-FB; 45° is our assumption.
	Hardware ClaimGroup = "hardware"
	// PapersSolver is about the convergence of EP-PRMGD. No other solver counts for or against it.
	PapersSolver ClaimGroup = "paper's solver"
	// StandIns involves AO-FB, PR-WOFB or a gap to WOP-FB. The paper does not specify
	// these baselines, so the verdicts are about our implementations of them.
	StandIns ClaimGroup = "stand-in baselines"
)

// isUnspecified reports whether the paper leaves a scheme's method open, and not only details of its array.
func isUnspecified(scheme string) bool { return scheme == isac.AO().Name || scheme == isac.Sum().Name }

// wopSchemes names our two assumptions for WOP-FB. Neither is preferred.
func wopSchemes() []string { return []string{isac.WOP().Name, isac.WOPTilted().Name} }

// forEachWOP makes a claim that involves WOP-FB once for each of our assumptions.
func forEachWOP(claim func(wop string) Claim) (claims []Claim) {
	for _, wop := range wopSchemes() {
		c := claim(wop)
		c.Group, c.Reading = StandIns, wop
		claims = append(claims, c)
	}
	return claims
}

// WithTilted returns the sweep with the scheme wop-tilted after wop. It is our second assumption
// for WOP-FB. A sweep without wop stays as it is.
func (s Sweep) WithTilted() Sweep {
	named := func(scheme isac.Scheme) int {
		return slices.IndexFunc(s.Schemes, func(other isac.Scheme) bool { return other.Name == scheme.Name })
	}
	if i := named(isac.WOP()); i >= 0 && named(isac.WOPTilted()) < 0 {
		s.Schemes = slices.Insert(slices.Clone(s.Schemes), i+1, isac.WOPTilted())
	}
	return s
}

// judgedSweeps returns the paper's experiments with both of our assumptions for WOP-FB.
func judgedSweeps() []Sweep {
	sweeps := Sweeps()
	for i, s := range sweeps {
		sweeps[i] = s.WithTilted()
	}
	return sweeps
}
