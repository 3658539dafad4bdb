package main

import (
	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

// extensionSweeps returns the sweeps behind the published trials of the notebooks "Real antennas"
// and "Wideband and slow antennas". They go beyond the paper, and all use the solver alm.
func extensionSweeps() []experiment.Sweep {
	antennas := experiment.Sweep{Name: "antenna-kinds", Schemes: []isac.Scheme{isac.WOP(), isac.PR(), isac.DP2()}, Trials: 30}
	for bits := range 4 {
		kind := isac.PR()
		kind.PolarizationBits, kind.Elliptical = bits, bits == 0
		antennas.Schemes = append(antennas.Schemes, kind)
	}
	imperfectCSI := experiment.Sweep{
		Name: "imperfect-csi", Setting: "nmse_db", Values: []float64{-20, -15, -10, -5},
		Methods: []experiment.Method{{}, {Robust: true}}, Trials: 12,
	}

	wideband := experiment.Sweep{
		Name: "wideband", Scenario: isac.DefaultScenario(), Setting: "delay_spread_ns", Values: []float64{1, 3, 10, 30, 100}, Trials: 20,
		Methods: []experiment.Method{
			{Wideband: experiment.Wideband{Design: experiment.EachAlone}}, {}, {Wideband: experiment.Wideband{Design: experiment.MiddleHeld}}, {Scheme: isac.FP()}, {Scheme: isac.DP1()},
		},
	}
	wideband.Scenario.Subcarriers, wideband.Scenario.BandwidthMHz, wideband.Scenario.DelaySpreadNs = 8, 100, 100
	fading := wideband
	fading.Name, fading.Setting, fading.Values, fading.Wideband.NewFading = "new-fading", "", nil, true
	usersOnly := fading
	usersOnly.Name, usersOnly.Scenario.Targets, usersOnly.Scenario.Clutter, usersOnly.Scenario.RadarStreams = "new-fading-users-only", 0, 0, 0

	all := []experiment.Sweep{antennas, imperfectCSI, wideband, fading, usersOnly}
	for i := range all {
		all[i].Solver = isac.ALM{}
	}
	return all
}

// cdlSweeps returns the experiments of notebook 19, whose trials are published. All use alm, 4×8 arrays
// and 100 trials.
//
// The first four compare the schemes on the paper's model, CDL-C and CDL-D: narrowband, wideband, and
// the same two without sensing. A wideband design uses 4 of 8 subcarriers in 100 MHz, and is scored on
// the other 4. The fifth varies the number of design subcarriers on CDL-C, without sensing.
func cdlSweeps() []experiment.Sweep {
	const paper, cdlC, cdlD = 0, 3, 4 // the values of the setting "model"
	narrowband := experiment.Sweep{
		Name: "3gpp-narrowband", Scenario: isac.DefaultScenario(), Setting: "model", Values: []float64{paper, cdlC, cdlD},
		Schemes: []isac.Scheme{isac.PR(), isac.DP2(), isac.DP1(), isac.FP(), isac.WOP(), isac.WOPTilted()}, Solver: isac.ALM{}, Trials: 100,
	}
	narrowband.Scenario.ArrayRows = 4

	wideband := narrowband
	wideband.Name, wideband.Wideband = "3gpp-wideband", experiment.Wideband{DesignSubcarriers: 4}
	wideband.Scenario.Subcarriers, wideband.Scenario.BandwidthMHz, wideband.Scenario.DelaySpreadNs = 8, 100, 100
	wideband.Methods = []experiment.Method{{Name: "pr-middle", Label: "Proposed, designed on one subcarrier", Wideband: experiment.Wideband{Design: experiment.MiddleHeld}}}

	withoutSensing := func(s experiment.Sweep) experiment.Sweep {
		s.Name, s.Methods = s.Name+"-no-sensing", nil
		s.Scenario.Targets, s.Scenario.Clutter, s.Scenario.RadarStreams = 0, 0, 0
		return s
	}
	designSize := withoutSensing(wideband)
	designSize.Name, designSize.Setting, designSize.Values = "3gpp-design-subcarriers", "design_subcarriers", []float64{1, 4, 16, 32}
	designSize.Scenario.Model, designSize.Scenario.Subcarriers, designSize.Wideband = "cdl-c", 40, experiment.Wideband{}
	designSize.Schemes = []isac.Scheme{isac.PR(), isac.DP1()}
	return []experiment.Sweep{narrowband, wideband, withoutSensing(narrowband), withoutSensing(wideband), designSize}
}
