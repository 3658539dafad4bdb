package textfile

import (
	"fmt"
	"slices"

	"example.com/polarisac/isac"
)

// SettingOrder sorts names of [isac.Scenario.Set] so that their effect does not depend on the order
// they were given in: "antennas" and "noise_dbm" before the settings that refine them, and
// "snr_db", which depends on the noise, last.
func SettingOrder(a, b string) int {
	rank := map[string]int{"antennas": -1, "noise_dbm": -1, "snr_db": 1}
	return rank[a] - rank[b]
}

// ReadScenario returns the paper's scenario with the settings of a TOML file, and whether the file
// gave the power as an SNR, which ties it to the noise.
func ReadScenario(path string) (s isac.Scenario, bySNR bool, err error) {
	table, err := ReadTOML(path)
	if err == nil && table.Has("scenario") && len(table.Keys()) == 1 {
		table, err = table.Table("scenario")
	}
	if err != nil {
		return isac.Scenario{}, false, err
	}
	if len(table.Keys()) == 0 {
		return isac.Scenario{}, false, fmt.Errorf("%s: the file sets nothing", path)
	}
	if s, err = table.Scenario(isac.DefaultScenario()); err != nil {
		return isac.Scenario{}, false, err
	}
	if err := s.Validate(); err != nil {
		return isac.Scenario{}, false, fmt.Errorf("%s: %w", path, err)
	}
	return s, table.Has("snr_db"), nil
}

// Scenario returns base with the table's settings. Any other key, unless it is among also, is an
// error. It checks each setting's range; [isac.Scenario.Validate] is left to the caller.
func (t *Table) Scenario(base isac.Scenario, also ...string) (isac.Scenario, error) {
	if err := t.Allow(append(isac.SettingNames(), also...)...); err != nil {
		return base, err
	}
	if t.Has("snr_db") && t.Has("power_dbm") {
		return base, t.Errorf("snr_db", "snr_db and power_dbm both set the transmit power: keep one")
	}
	keys := t.Keys()
	slices.SortStableFunc(keys, SettingOrder)
	for _, key := range keys {
		if slices.Contains(also, key) {
			continue
		}
		var value float64
		err := Get(t, key, &value)
		if err != nil {
			return base, err
		}
		if base, err = base.Set(key, value); err != nil {
			return base, t.Errorf(key, "%w", err)
		}
	}
	return base, nil
}
