package experiment

import "example.com/polarisac/isac"

// ExtensionSweeps returns the sweeps behind the published trials of the notebooks "Real antennas"
// and "Wideband and slow antennas". They go beyond the paper, and all use the solver alm.
func ExtensionSweeps() []Sweep {
	antennas := Sweep{Name: "antenna-kinds", Schemes: []isac.Scheme{isac.WOP(), isac.PR(), isac.DP2()}, Trials: 30}
	for bits := range 4 {
		kind := isac.PR()
		kind.PolarizationBits, kind.Elliptical = bits, bits == 0
		antennas.Schemes = append(antennas.Schemes, kind)
	}
	imperfectCSI := Sweep{
		Name: "imperfect-csi", Setting: bothNMSE, Values: []float64{-20, -15, -10, -5},
		Methods: []Method{{}, {Robust: true}}, Trials: 12,
	}

	wideband := Sweep{
		Name: "wideband", Scenario: isac.DefaultScenario(), Setting: "delay_spread_ns", Values: []float64{1, 3, 10, 30, 100}, Trials: 20,
		Methods: []Method{
			{Wideband: Wideband{Design: EachAlone}}, {}, {Wideband: Wideband{Design: MiddleHeld}}, {Scheme: isac.FP()}, {Scheme: isac.DP1()},
		},
	}
	wideband.Scenario.Subcarriers, wideband.Scenario.BandwidthMHz, wideband.Scenario.DelaySpreadNs = 8, 100, 100
	fading := wideband
	fading.Name, fading.Setting, fading.Values, fading.Wideband.NewFading = "new-fading", "", nil, true
	usersOnly := fading
	usersOnly.Name, usersOnly.Scenario.Targets, usersOnly.Scenario.Clutter, usersOnly.Scenario.RadarStreams = "new-fading-users-only", 0, 0, 0

	all := []Sweep{antennas, imperfectCSI, wideband, fading, usersOnly}
	for i := range all {
		all[i].Solver = isac.ALM{}
	}
	return all
}
