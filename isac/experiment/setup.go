package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Setup is what one method solves at one value of a sweep; see [Sweep.Vary].
type Setup struct {
	Scenario  isac.Scenario
	Scheme    isac.Scheme
	Solver    isac.Solver
	Objective isac.Objective
	Variant   isac.Variant
	NMSE      NMSE
	Robust    bool
	Wideband  Wideband
}

// The settings of the variant and of the antennas.
const (
	antennaPower     = "antenna_power_dbm"
	polarizationBits = "polarization_bits"
	maxBits          = 16
)

// sweepSettingNames are the settings that a scenario lacks, in the order in which they apply.
var sweepSettingNames = []string{bothNMSE, userNMSE, echoNMSE, antennaPower, polarizationBits}

func bitsError(bits float64) error {
	return fmt.Errorf("%s is %v: it must be a whole number from 1 to %d, or 0 for any angle", polarizationBits, bits, maxBits)
}

// SettingNames lists what a sweep can vary: [isac.SettingNames], antenna_power_dbm,
// polarization_bits, and the error of the channel estimate in dB as nmse_db, user_nmse_db
// and echo_nmse_db.
func SettingNames() []string {
	return slices.Sorted(slices.Values(append(isac.SettingNames(), sweepSettingNames...)))
}

// set changes one of [SettingNames].
func (s *Setup) set(name string, v float64) (err error) {
	switch name {
	case antennaPower:
		if !num.Finite(v) {
			return fmt.Errorf("%s is %v: it must be finite", name, v)
		}
		s.Variant.AntennaPowerDBm = &v
		return nil
	case polarizationBits:
		if !(v >= 0 && v <= maxBits) || v != math.Trunc(v) {
			return bitsError(v)
		}
		if s.Scheme.Array != isac.FixedPolarized {
			s.Scheme.PolarizationBits = int(v)
		}
		return nil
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
	s.Scenario, s.NMSE, s.Variant, s.PolarizationBits = setup.Scenario, setup.NMSE, setup.Variant, setup.Scheme.PolarizationBits
	return s, nil
}

// overrides lists the settings that another one replaces.
var overrides = map[string][]string{
	"antennas": {"tx_antennas", "rx_antennas"}, "noise_dbm": {"user_noise_dbm", "radar_noise_dbm"},
	"snr_db": {"power_dbm"}, "power_dbm": {"snr_db"}, bothNMSE: {userNMSE, echoNMSE},
}

// setup is what a method solves before the swept value is applied.
func (s Sweep) setup(m Method) Setup {
	if m.Scheme.Array != isac.FixedPolarized && !m.Scheme.Elliptical && m.Scheme.PolarizationBits == 0 {
		m.Scheme.Elliptical, m.Scheme.PolarizationBits = s.Elliptical, s.PolarizationBits
	}
	// The problem's copy of the variant is a deep one, so Vary cannot change another point's.
	var holder isac.Problem
	isac.WithVariant(*cmp.Or(m.Variant, &s.Variant))(&holder)
	return Setup{s.Scenario, m.Scheme, m.Solver, m.Objective, holder.Variant(), s.NMSE, s.Robust || m.Robust, m.Wideband.withDefaultsOf(s.Wideband)}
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
