package exchange

import (
	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/textfile"
)

// ReadScenario returns the paper's scenario with the settings of a TOML file:
//
//	antennas = 16
//	power_dbm = 36
//
// The keys are [isac.SettingNames], in any letter case, and may stand under [scenario]. An unknown
// key is an error that suggests the nearest one.
func ReadScenario(path string) (isac.Scenario, error) {
	s, _, err := textfile.ReadScenario(path)
	return s, err
}
