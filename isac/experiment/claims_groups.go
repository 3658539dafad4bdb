package experiment

import "example.com/polarisac/isac"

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

// TiltedSweeps returns what the claims need besides [Sweeps]: the scheme
// wop-tilted at the four points where the paper quotes a gap to WOP-FB.
func TiltedSweeps() []Sweep {
	sweeps := []Sweep{Antennas(), SNR(), Users(), Targets()}
	for i, s := range sweeps {
		sweeps[i].Schemes, sweeps[i].Values = []isac.Scheme{isac.WOPTilted()}, s.Values[len(s.Values)-1:]
	}
	return sweeps
}

// judgedSweeps returns the paper's experiments with both readings of WOP-FB.
func judgedSweeps() []Sweep {
	sweeps := Sweeps()
	for i, s := range sweeps {
		for _, tilted := range TiltedSweeps() {
			if tilted.Name == s.Name {
				sweeps[i].Schemes = append(s.Schemes, tilted.Schemes...)
			}
		}
	}
	return sweeps
}
