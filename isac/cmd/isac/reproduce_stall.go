package main

import (
	"strconv"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

// stallSweeps repeats the Monte Carlo comparisons of notebook 06, which explains each solver setting.
// TestReproduceGivesThePublishedRows fails if the notebook publishes one that is missing here.
func stallSweeps() []experiment.Sweep {
	const trials, exact = 24, 0.5 // exact is max(1−ρ, ρ), from which the penalty is exact
	methods := func(solvers ...isac.Solver) (all []experiment.Method) {
		for i, solver := range solvers {
			all = append(all, experiment.Method{Name: "control-" + strconv.Itoa(i+1), Solver: solver})
		}
		return all
	}
	causes := methods(
		isac.EPPRMGD{SmoothingDecay: 1},
		isac.EPPRMGD{Steps: 1500},
		isac.EPPRMGD{Penalty: exact},
		isac.EPPRMGD{Penalty: exact, ExactLevels: true},
		isac.EPPRMGD{Penalty: exact, LBFGS: true},
		isac.EPPRMGD{Penalty: exact, ExactLevels: true, LBFGS: true},
		isac.EPPRMGD{Penalty: exact, ExactLevels: true, LBFGS: true, UnitBlocks: true},
		isac.EPPRMGD{Penalty: exact, ExactLevels: true, LBFGS: true, UnitBlocks: true, SmoothingDecay: 1},
		isac.EPPRMGD{ExactLevels: true, LBFGS: true, UnitBlocks: true},
	)
	repairs := methods(
		isac.EPPRMGD{Decibels: true},
		isac.EPPRMGD{Decibels: true, ExactLevels: true},
		isac.EPPRMGD{Decibels: true, ExactLevels: true, LBFGS: true},
	)
	return []experiment.Sweep{
		{Name: "stall-causes", Methods: causes, Trials: trials},
		{Name: "stall-repairs-snr", Setting: "snr_db", Values: []float64{-10, 10}, Methods: repairs, Trials: trials},
		{Name: "stall-repairs-antennas", Setting: "antennas", Values: []float64{16}, Methods: repairs, Trials: trials},
	}
}
