package description

import (
	"errors"
	"fmt"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// ErrNoEffect is wrapped by the error for a sweep whose setting changes nothing.
var ErrNoEffect = errors.New("has no effect")

var (
	powerObjective = catalog.Spelled{Go: `the objective "power"`, Command: "--objective power"}

	errBitsAndElliptical = catalog.Errorf("%s does not go with elliptical polarization: quantized polarizations are linear", catalog.Name("polarization_bits"))
)

// Validate reports settings that are out of range or that contradict each other. What depends on
// the channel is checked by [Description.Problem].
func (d Description) Validate() error {
	switch {
	case d.Scheme.Elliptical && d.Scheme.PolarizationBits > 0:
		return errBitsAndElliptical
	case d.Robust && d.NMSE == isac.NMSE{}:
		return catalog.Errorf("%s needs the size of the estimation error: give %s, %s or %s",
			catalog.Name("robust"), catalog.Name("nmse_db"), catalog.Name("user_nmse_db"), catalog.Name("echo_nmse_db"))
	}
	return d.Scenario.Validate()
}

// CheckMinima reports a power objective that lacks the minimum SINR or SCNR, which would otherwise
// be 0 dB. The description before the sources were applied is base. The sizes of d must be final.
func (d Description) CheckMinima(base isac.Objective, stated Source) error {
	if d.Objective.Kind != isac.KindPower || base.Kind == isac.KindPower {
		return nil
	}
	const message = "%s needs %s, the minimum %s of every %s"
	switch {
	case d.Scenario.Users > 0 && !stated.Has("min_sinr_db") && base.Kind != isac.KindFloor:
		return catalog.Errorf(message, powerObjective, catalog.Name("min_sinr_db"), "SINR", "user")
	case d.Scenario.Targets > 0 && !stated.Has("min_scnr_db"):
		return catalog.Errorf(message, powerObjective, catalog.Name("min_scnr_db"), "SCNR", "target")
	}
	return nil
}

// NoEffect returns why a setting does not change the result, or "" if it does.
func (d Description) NoEffect(name catalog.Name) string {
	s, kind := d.Scenario, d.Objective.Kind
	for _, rule := range []struct {
		names   string
		applies bool
		reason  string
	}{
		{"rho", kind == isac.KindFloor || kind == isac.KindPower, "under an objective with a minimum SINR or SCNR"},
		{"rho", s.Users == 0 || s.Targets == 0, "without both users and targets"},
		{"paths model bandwidth_mhz delay_spread_ns user_noise_dbm user_nmse_db min_sinr_db", s.Users == 0, "without users"},
		{"rx_antennas clutter radar_noise_dbm echo_nmse_db min_scnr_db", s.Targets == 0, "without targets"},
		{"paths", s.Model != "" && s.Model != "paper", "in the model " + s.Model + ", which has its own clusters and rays"},
		{"bandwidth_mhz delay_spread_ns wideband_design", s.Subcarriers <= 1, "with one subcarrier"},
	} {
		if rule.applies && strings.Contains(" "+rule.names+" ", " "+string(name)+" ") {
			return rule.reason
		}
	}
	return ""
}

// Notes returns a sentence for each setting that has no effect in any of the descriptions. A setting
// gets a note if it is on the command line, or if a file gives it another value than the default.
func Notes(stated Source, descriptions ...Description) (notes []string) {
	for _, setting := range catalog.All {
		value, ok := stated[setting.Name]
		if !ok || value.table != nil && value.Number == setting.Default {
			continue
		}
		name, reason := setting.Name.Flag(), ""
		if value.table != nil {
			name = "The key " + string(setting.Name)
		}
		for _, d := range descriptions {
			if reason = d.NoEffect(setting.Name); reason == "" {
				break
			}
		}
		if reason != "" {
			notes = append(notes, fmt.Sprintf("%s has no effect %s.", name, reason))
		}
	}
	return notes
}
