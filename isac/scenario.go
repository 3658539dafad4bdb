package isac

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/settings/catalog"
)

// Scenario describes the system of Section II. Start from [DefaultScenario].
type Scenario struct {
	TxAntennas   int `json:"tx_antennas"`   // M_tx, 1 to 4096
	RxAntennas   int `json:"rx_antennas"`   // M_rx, 1 to 4096
	Users        int `json:"users"`         // K, up to 256
	Targets      int `json:"targets"`       // T, up to 256
	Clutter      int `json:"clutter"`       // C, the number of clutter sources, up to 1024
	RadarStreams int `json:"radar_streams"` // L_r, up to 1024
	Paths        int `json:"paths"`         // L_k, the number of paths to each user, 1 to 1024

	PowerDBm      float64 `json:"power_dbm"`       // P
	UserNoiseDBm  float64 `json:"user_noise_dbm"`  // σₖ²
	RadarNoiseDBm float64 `json:"radar_noise_dbm"` // σᵣ²
	Spacing       float64 `json:"spacing"`         // d/λ, in wavelengths
	Chi           float64 `json:"chi"`             // χ, the cross-polar leakage of (9)
	Rho           float64 `json:"rho"`             // ρ, the weight of sensing, 0 to 1

	// Model is the users' channel model: "paper", or one of the clustered delay line models "cdl-a"
	// to "cdl-e" of 3GPP TR 38.901. Default: "paper".
	Model string `json:"model,omitzero"`
	// ArrayRows makes both arrays planar, with this many rows. It must divide the numbers of
	// antennas. Default: 1, a linear array.
	ArrayRows int `json:"array_rows,omitzero"`
	// Subcarriers is the number S of channels that share their polarizations. Default: 1.
	Subcarriers int `json:"subcarriers,omitzero"`
	// BandwidthMHz is the bandwidth that the subcarriers span, and DelaySpreadNs is the delay spread
	// of the users' channels. They matter only with more than one subcarrier. The bandwidth must
	// then be positive, and a delay spread of 0 gives a flat channel. Assign both fields, or call
	// Set("subcarriers", S), which sets both to 100 if the scenario has no bandwidth yet.
	BandwidthMHz  float64 `json:"bandwidth_mhz,omitzero"`
	DelaySpreadNs float64 `json:"delay_spread_ns,omitzero"`
}

// SettingError reports a setting that is out of range, or that contradicts another setting. Its
// field Setting holds the name, such as "power_dbm". Test for a *SettingError with [errors.As].
type SettingError = catalog.Error

// DefaultScenario returns the settings of the paper's Section IV: 32 antennas in each array,
// 8 users, 8 targets, 8 clutter sources, 16 radar streams, 6 paths, P = 30 dBm, σ² = 20 dBm,
// d/λ = 0.5, χ = 0.1 and ρ = 0.5.
func DefaultScenario() (s Scenario) {
	for _, entry := range catalog.Scenario {
		if entry.Sets == nil && !entry.ZeroIsDefault {
			scenarioFields.Set(&s, entry, entry.Default)
		}
	}
	return s
}

const (
	maxAntennas = catalog.MaxAntennas
	maxServed   = 256 // users, and targets
	maxOthers   = 1024
	maxBytes    = 2 << 30 // of one solve, or of dense channels
)

var scenarioFields = catalog.FieldsOf[Scenario]()

// A setting is a named value with its range, such as a solver's. One of count and value is set.
type setting struct {
	name      string
	count     *int
	value     *float64
	low, high float64
}

// check returns a [SettingError] if v is out of range.
func (s setting) check(v float64) error {
	entry := catalog.Setting{Name: catalog.Name(s.name), Low: s.low, High: s.high}
	if s.count != nil {
		entry.Kind = catalog.Count
	}
	return entry.Check(v)
}

func checkSettings(settings []setting) (err error) {
	for _, s := range settings {
		if s.count != nil {
			s.value = new(float64(*s.count))
		}
		err = cmp.Or(err, s.check(*s.value))
	}
	return err
}

// Validate reports the first setting that is out of range, and sizes that need more than 2 GiB.
func (s Scenario) Validate() error {
	for _, entry := range catalog.Scenario {
		if entry.Sets != nil {
			continue
		}
		if _, err := scenarioFields.Get(&s, entry); err != nil {
			return err
		}
	}
	const users, rows = catalog.Name("users"), catalog.Name("array_rows")
	switch {
	case s.Users+s.Targets == 0:
		return catalog.Errorf("%s and %s are both 0: there is nothing to serve", users, catalog.Name("targets"))
	case s.Users+s.RadarStreams == 0:
		return catalog.Errorf("%s and %s are both 0: nothing is transmitted", users, catalog.Name("radar_streams"))
	case s.ArrayRows > 1 && s.TxAntennas%s.ArrayRows != 0:
		return catalog.Errorf("%s is %d, which does not divide the %d transmit antennas into equal rows", rows, s.ArrayRows, s.TxAntennas)
	case s.ArrayRows > 1 && s.Targets+s.Clutter > 0 && s.RxAntennas%s.ArrayRows != 0:
		return catalog.Errorf("%s is %d, which does not divide the %d receive antennas into equal rows", rows, s.ArrayRows, s.RxAntennas)
	}
	return s.checkMemory(2, 1, false)
}

// checkBandwidth reports subcarriers without a bandwidth. Only a channel that is computed from
// paths needs one, so it is not part of Validate.
func (s Scenario) checkBandwidth() error {
	if s.Subcarriers > 1 && s.BandwidthMHz == 0 {
		return catalog.Errorf(`%s is 0 with %d subcarriers: assign BandwidthMHz and DelaySpreadNs, or call Set("subcarriers", %[2]d), which sets both to 100`,
			catalog.Name("bandwidth_mhz"), s.Subcarriers)
	}
	return nil
}

// SettingNames lists the names that [Scenario.Set] takes.
func SettingNames() (names []string) {
	for _, entry := range catalog.Scenario {
		names = append(names, string(entry.Name))
	}
	slices.Sort(names)
	return names
}

// Set returns s with one setting changed. The names are the JSON names of the fields, and three
// more: "antennas" sets both arrays, "noise_dbm" sets both noise powers, and "snr_db" sets the
// transmit power that many dB above the users' noise power. The values of "model" are 0 for
// "paper", and 1 to 5 for "cdl-a" to "cdl-e".
func (s Scenario) Set(name string, v float64) (Scenario, error) {
	entry, _ := catalog.Find(name)
	if !slices.Contains(SettingNames(), name) {
		return s, fmt.Errorf("unknown setting %q: choose from %s", name, strings.Join(SettingNames(), ", "))
	}
	if err := entry.Check(v); err != nil {
		return s, err
	}
	if name == "snr_db" {
		if v += s.UserNoiseDBm; catalog.Check("power_dbm", v) != nil {
			return s, catalog.Errorf("user_noise_dbm + %s is %v: the transmit power must be from -400 to 400 dBm", entry.Name, v)
		}
	}
	if s.BandwidthMHz == 0 && (name == "subcarriers" && v > 1 || name == "bandwidth_mhz" || name == "delay_spread_ns") {
		bandwidth, _ := catalog.Find("bandwidth_mhz")
		spread, _ := catalog.Find("delay_spread_ns")
		s.BandwidthMHz, s.DelaySpreadNs = bandwidth.Default, cmp.Or(s.DelaySpreadNs, spread.Default)
	}
	if entry.Sets == nil {
		scenarioFields.Set(&s, entry, v)
	}
	for _, entry.Name = range entry.Sets {
		scenarioFields.Set(&s, entry, v)
	}
	return s, nil
}
