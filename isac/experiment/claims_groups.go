package experiment

import (
	"slices"

	"example.com/polarisac/isac"
)

// ClaimGroup says what a claim is about, and so whom its verdict speaks of.
type ClaimGroup string

// The groups of claims.
const (
	// Hardware compares arrays that the paper defines, and follows each array's curves.
	Hardware ClaimGroup = "hardware"
	// PapersSolver is about the convergence of EP-PRMGD. No other solver counts for or against it.
	PapersSolver ClaimGroup = "paper's solver"
	// StandIns involves AO-FB, PR-WOFB or a gap to WOP-FB. The paper does not print
	// those baselines, so ours stand in for them.
	StandIns ClaimGroup = "stand-in baselines"
)

// isStandIn reports whether a scheme's method, and not only its array, is of our own making.
func isStandIn(scheme string) bool { return scheme == isac.AO().Name || scheme == isac.Sum().Name }

// wopReadings names our two readings of WOP-FB. Neither is preferred.
func wopReadings() []string { return []string{isac.WOP().Name, isac.WOPTilted().Name} }

// forEachReading makes a claim that involves WOP-FB once for each reading of it.
func forEachReading(claim func(wop string) Claim) (claims []Claim) {
	for _, wop := range wopReadings() {
		c := claim(wop)
		c.Group, c.Reading = StandIns, wop
		claims = append(claims, c)
	}
	return claims
}

// WithTilted returns the sweep with wop-tilted, the second reading of WOP-FB, after
// wop. A sweep without wop stays as it is.
func (s Sweep) WithTilted() Sweep {
	named := func(scheme isac.Scheme) int {
		return slices.IndexFunc(s.Schemes, func(other isac.Scheme) bool { return other.Name == scheme.Name })
	}
	if i := named(isac.WOP()); i >= 0 && named(isac.WOPTilted()) < 0 {
		s.Schemes = slices.Insert(slices.Clone(s.Schemes), i+1, isac.WOPTilted())
	}
	return s
}

// judgedSweeps returns the paper's experiments with both readings of WOP-FB.
func judgedSweeps() []Sweep {
	sweeps := Sweeps()
	for i, s := range sweeps {
		sweeps[i] = s.WithTilted()
	}
	return sweeps
}
