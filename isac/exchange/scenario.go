package exchange

import (
	"fmt"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/settings/description"
)

// ReadScenario returns the paper's scenario with the settings of a TOML file:
//
//	antennas = 16
//	power_dbm = 36
//
// The keys are [isac.SettingNames], in any letter case, and may stand under [scenario]. For an unknown
// key, the error suggests the most similar known one.
func ReadScenario(path string) (isac.Scenario, error) {
	source, err := description.ReadFile(path, catalog.Scenario)
	if err != nil {
		return isac.Scenario{}, err
	}
	d, err := description.Default().Apply(source)
	if err != nil {
		return isac.Scenario{}, err
	}
	if err := d.Validate(); err != nil {
		return isac.Scenario{}, catalog.InFile{Err: fmt.Errorf("%s: %w", path, err)}
	}
	return d.Scenario, nil
}
