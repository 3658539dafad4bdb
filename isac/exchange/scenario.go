package exchange

import (
	"fmt"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/textfile"
)

// ReadScenario returns the paper's scenario with the settings of a TOML file:
//
//	antennas = 16
//	power_dbm = 36
//
// The keys are [isac.SettingNames], in any letter case, and may stand under [scenario]. An unknown
// key is an error that suggests the nearest one.
func ReadScenario(path string) (isac.Scenario, error) {
	table, err := textfile.ReadTOML(path)
	if err == nil && table.Has("scenario") && len(table.Keys()) == 1 {
		table, err = table.Table("scenario")
	}
	if err != nil {
		return isac.Scenario{}, err
	}
	if len(table.Keys()) == 0 {
		return isac.Scenario{}, fmt.Errorf("%s: the file sets nothing", path)
	}
	s, err := table.Scenario(isac.DefaultScenario())
	if err != nil {
		return isac.Scenario{}, err
	}
	if err := s.Validate(); err != nil {
		return isac.Scenario{}, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}
