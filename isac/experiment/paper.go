package experiment

import (
	"fmt"
	"strings"

	"example.com/polarisac/isac"
)

// paperTrials is the paper's number of channel realizations.
const paperTrials = 500

// Convergence is Figure 3: the proposed scheme after each outer iteration, for four array sizes.
func Convergence() Sweep {
	s := paperSweep("convergence", "antennas", 16, 32, 48, 64)
	s.Schemes, s.Rounds = []isac.Scheme{isac.PR()}, true
	return s
}

// Antennas is Figures 4 and 5: M = 16 to 64 antennas.
func Antennas() Sweep { return paperSweep("antennas", "antennas", 16, 32, 48, 64) }

// SNR is Figures 6 and 7: P/σ² = −10 to 14 dB.
func SNR() Sweep { return paperSweep("snr", "snr_db", -10, -6, -2, 2, 6, 10, 14) }

// Users is Figure 8: K = 8 to 32 users.
func Users() Sweep { return paperSweep("users", "users", 8, 16, 24, 32) }

// Targets is Figure 9: T = 8 to 32 targets.
func Targets() Sweep { return paperSweep("targets", "targets", 8, 16, 24, 32) }

// Tradeoff is Figure 10: ρ = 0 to 1.
func Tradeoff() Sweep {
	return paperSweep("tradeoff", "rho", 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
}

// Sweeps returns the paper's six experiments in the order of its figures.
func Sweeps() []Sweep {
	return []Sweep{Convergence(), Antennas(), SNR(), Users(), Targets(), Tradeoff()}
}

// SweepByName returns one of the paper's six experiments.
func SweepByName(name string) (Sweep, error) {
	var names []string
	for _, s := range Sweeps() {
		if s.Name == name {
			return s, nil
		}
		names = append(names, s.Name)
	}
	return Sweep{}, fmt.Errorf("unknown sweep %q; the paper's are %s", name, strings.Join(names, ", "))
}

func paperSweep(name, setting string, values ...float64) Sweep {
	return Sweep{
		Name: name, Scenario: isac.DefaultScenario(), Setting: setting, Values: values,
		Schemes: isac.Schemes(), Trials: paperTrials,
	}
}
