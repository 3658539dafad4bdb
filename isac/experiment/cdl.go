package experiment

import "example.com/polarisac/isac"

// CDLSweeps returns the experiments of notebook 19, whose trials are published. All use alm, 4×8 arrays
// and 100 trials.
//
// The first four compare the schemes on the paper's model, CDL-C and CDL-D: narrowband, wideband, and
// the same two without sensing. A wideband design uses 4 of 8 subcarriers in 100 MHz, and is scored on
// the other 4. The fifth varies the number of design subcarriers on CDL-C, without sensing.
func CDLSweeps() []Sweep {
	const paper, cdlC, cdlD = 0, 3, 4 // the values of the setting "model"
	narrowband := Sweep{
		Name: "3gpp-narrowband", Scenario: isac.DefaultScenario(), Setting: "model", Values: []float64{paper, cdlC, cdlD},
		Schemes: []isac.Scheme{isac.PR(), isac.DP2(), isac.DP1(), isac.FP(), isac.WOP(), isac.WOPTilted()}, Solver: isac.ALM{}, Trials: 100,
	}
	narrowband.Scenario.ArrayRows = 4

	wideband := narrowband
	wideband.Name, wideband.Wideband = "3gpp-wideband", Wideband{DesignSubcarriers: 4}
	wideband.Scenario.Subcarriers, wideband.Scenario.BandwidthMHz, wideband.Scenario.DelaySpreadNs = 8, 100, 100
	wideband.Methods = []Method{{Name: "pr-middle", Label: "Proposed, designed on one subcarrier", Wideband: Wideband{Design: MiddleHeld}}}

	withoutSensing := func(s Sweep) Sweep {
		s.Name, s.Methods = s.Name+"-no-sensing", nil
		s.Scenario.Targets, s.Scenario.Clutter, s.Scenario.RadarStreams = 0, 0, 0
		return s
	}
	designSize := withoutSensing(wideband)
	designSize.Name, designSize.Setting, designSize.Values = "3gpp-design-subcarriers", "design_subcarriers", []float64{1, 4, 16, 32}
	designSize.Scenario.Model, designSize.Scenario.Subcarriers, designSize.Wideband = "cdl-c", 40, Wideband{}
	designSize.Schemes = []isac.Scheme{isac.PR(), isac.DP1()}
	return []Sweep{narrowband, wideband, withoutSensing(narrowband), withoutSensing(wideband), designSize}
}
