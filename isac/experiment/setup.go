package experiment

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac"
)

// Setup is what one method solves at one value of a sweep; see [Sweep.Vary].
type Setup struct {
	Scenario  isac.Scenario
	Scheme    isac.Scheme
	Solver    isac.Solver
	Objective isac.Objective
	NMSE      NMSE
}

// SettingNames lists what a sweep can vary: [isac.SettingNames], and the error of
// the channel estimate in dB as nmse_db, user_nmse_db and echo_nmse_db.
func SettingNames() []string {
	return slices.Sorted(slices.Values(append(isac.SettingNames(), bothNMSE, userNMSE, echoNMSE)))
}

// set changes one of [SettingNames].
func (s *Setup) set(name string, v float64) (err error) {
	switch name {
	case bothNMSE, userNMSE, echoNMSE:
		if !(v >= -300 && v <= maxNMSEdB) {
			return fmt.Errorf("%s is %v: it must be a number from -300 to %d", name, v, maxNMSEdB)
		}
		if name != echoNMSE {
			s.NMSE.Users = fromDB(v)
		}
		if name != userNMSE {
			s.NMSE.Echoes = fromDB(v)
		}
		return nil
	}
	if !slices.Contains(isac.SettingNames(), name) {
		return fmt.Errorf("unknown setting %q: choose from %s", name, strings.Join(SettingNames(), ", "))
	}
	s.Scenario, err = s.Scenario.Set(name, v)
	return err
}

// Set returns the sweep with one of [SettingNames] held at a value. It refuses one that the sweep varies.
func (s Sweep) Set(name string, v float64) (Sweep, error) {
	if s.Parameter == "" && (name == s.Setting || slices.Contains(overrides[s.Setting], name)) {
		return s, fmt.Errorf("%s cannot be set, since sweep %q varies %s", name, s.withDefaults().Name, s.Setting)
	}
	setup := s.withDefaults().setup(Method{})
	if err := setup.set(name, v); err != nil {
		return s, err
	}
	s.Scenario, s.NMSE = setup.Scenario, setup.NMSE
	return s, nil
}

// overrides lists the settings that another one replaces.
var overrides = map[string][]string{
	"antennas": {"tx_antennas", "rx_antennas"}, "noise_dbm": {"user_noise_dbm", "radar_noise_dbm"},
	"snr_db": {"power_dbm"}, "power_dbm": {"snr_db"}, bothNMSE: {userNMSE, echoNMSE},
}

// setup is what a method solves before the swept value is applied.
func (s Sweep) setup(m Method) Setup {
	return Setup{Scenario: s.Scenario, Scheme: m.Scheme, Solver: m.Solver, Objective: m.Objective, NMSE: s.NMSE}
}

// setupAt applies the swept value x.
func (s Sweep) setupAt(m Method, x float64) (setup Setup, err error) {
	defer func() {
		if err != nil && s.Setting != "" {
			err = fmt.Errorf("%s = %g: %w", s.Setting, x, err)
		}
	}()
	defer recoverAs(&err)
	setup = s.setup(m)
	if s.Setting != "" && s.Parameter == "" {
		if err := setup.set(s.Setting, x); err != nil {
			return setup, err
		}
	}
	if s.Vary != nil {
		s.Vary(x, &setup)
	}
	if err := setup.NMSE.validate(); err != nil {
		return setup, err
	}
	return setup, setup.Scenario.Validate()
}
