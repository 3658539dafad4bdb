package isac

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Scenario describes the system of Section II. Start from [DefaultScenario].
type Scenario struct {
	TxAntennas   int `json:"tx_antennas"`   // M_tx, 1 to 4096
	RxAntennas   int `json:"rx_antennas"`   // M_rx, 1 to 4096
	Users        int `json:"users"`         // K, up to 256
	Targets      int `json:"targets"`       // T, up to 256
	Clutter      int `json:"clutter"`       // C, up to 1024
	RadarStreams int `json:"radar_streams"` // L_r, up to 1024
	Paths        int `json:"paths"`         // L_k, for each user, 1 to 1024

	PowerDBm      float64 `json:"power_dbm"`       // P
	UserNoiseDBm  float64 `json:"user_noise_dbm"`  // σₖ²
	RadarNoiseDBm float64 `json:"radar_noise_dbm"` // σᵣ²
	Spacing       float64 `json:"spacing"`         // d/λ, in wavelengths
	Chi           float64 `json:"chi"`             // χ, the cross-polar leakage of (9)
	Rho           float64 `json:"rho"`             // ρ, the weight of sensing, 0 to 1
}

// DefaultScenario returns the settings of the paper's Section IV.
func DefaultScenario() Scenario {
	return Scenario{
		TxAntennas: 32, RxAntennas: 32, Users: 8, Targets: 8, Clutter: 8, RadarStreams: 16, Paths: 6,
		PowerDBm: 30, UserNoiseDBm: 20, RadarNoiseDBm: 20, Spacing: 0.5, Chi: 0.1, Rho: 0.5,
	}
}

const (
	maxAntennas = 4096
	maxServed   = 256 // users, and targets
	maxOthers   = 1024
	maxBytes    = 2 << 30 // of one solve, or of dense channels
)

// A setting is a named field with its range. One of count and value is set.
type setting struct {
	name      string
	count     *int
	value     *float64
	low, high float64
}

func (s *Scenario) settings() []setting {
	return []setting{
		{"tx_antennas", &s.TxAntennas, nil, 1, maxAntennas},
		{"rx_antennas", &s.RxAntennas, nil, 1, maxAntennas},
		{"users", &s.Users, nil, 0, maxServed},
		{"targets", &s.Targets, nil, 0, maxServed},
		{"clutter", &s.Clutter, nil, 0, maxOthers},
		{"radar_streams", &s.RadarStreams, nil, 0, maxOthers},
		{"paths", &s.Paths, nil, 1, maxOthers},
		{"power_dbm", nil, &s.PowerDBm, -400, 400},
		{"user_noise_dbm", nil, &s.UserNoiseDBm, -400, 400},
		{"radar_noise_dbm", nil, &s.RadarNoiseDBm, -400, 400},
		{"spacing", nil, &s.Spacing, 1e-6, 1e6},
		{"chi", nil, &s.Chi, 0, 1e12},
		{"rho", nil, &s.Rho, 0, 1},
	}
}

func (s setting) get() float64 {
	if s.count != nil {
		return float64(*s.count)
	}
	return *s.value
}

func (s setting) check(v float64) error {
	switch {
	case s.count != nil && (v != math.Trunc(v) || v < s.low || v > s.high):
		return fmt.Errorf("%s is %v: it must be a whole number from %.0f to %.0f", s.name, v, s.low, s.high)
	case !(v >= s.low && v <= s.high):
		return fmt.Errorf("%s is %v: it must be a number from %v to %v", s.name, v, s.low, s.high)
	}
	return nil
}

func (s setting) set(v float64) error {
	if err := s.check(v); err != nil {
		return err
	}
	if s.count != nil {
		*s.count = int(v)
	} else {
		*s.value = v
	}
	return nil
}

func checkSettings(settings []setting) error {
	for _, s := range settings {
		if err := s.check(s.get()); err != nil {
			return err
		}
	}
	return nil
}

// Validate reports the first setting that is out of range, and sizes that need more than 2 GiB.
func (s Scenario) Validate() error {
	if err := checkSettings(s.settings()); err != nil {
		return err
	}
	switch {
	case s.Users+s.Targets == 0:
		return errors.New("users and targets are both 0: there is nothing to serve")
	case s.Users+s.RadarStreams == 0:
		return errors.New("users and radar_streams are both 0: nothing is transmitted")
	}
	return s.checkMemory(2, 1, false)
}

// checkMemory estimates a solve: its copies of the design, and the echoes' factors of that rank,
// and with dense set, two copies of each G.
func (s Scenario) checkMemory(rank, chainsPerAntenna int, dense bool) error {
	tx, rx := float64(s.TxAntennas*chainsPerAntenna), float64(s.RxAntennas*chainsPerAntenna)
	streams, echoes := float64(s.Users+s.RadarStreams), float64(rank*(s.Targets+s.Clutter))
	design := float64(tx*streams) + float64(rx*float64(s.Targets))
	bytes := float64(16 * (float64(design*float64(s.Users+s.Targets+48)) + float64(echoes*(float64(8*(tx+rx))+2*streams+float64(8*float64(rank+s.Targets))))))
	if objects := float64(s.Targets + s.Clutter); dense {
		bytes += float64(16 * objects * (float64(8*float64(s.TxAntennas)*float64(s.RxAntennas)) + float64(float64(s.Targets)*(float64(8*tx)+2*streams)) + float64(2*streams*rx)))
	}
	if bytes > maxBytes {
		return fmt.Errorf("%d transmit and %d receive antennas with %d users, %d targets, %d clutter sources and "+
			"%d radar streams need about %.1f GiB: the limit is %d GiB",
			s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams, bytes/(1<<30), maxBytes>>30)
	}
	return nil
}

// SettingNames lists the names that [Scenario.Set] takes.
func SettingNames() []string {
	names := []string{"antennas", "noise_dbm", "snr_db"}
	for _, s := range new(Scenario).settings() {
		names = append(names, s.name)
	}
	slices.Sort(names)
	return names
}

// Set returns s with one setting changed. The names are the fields' JSON names, and three more:
// "antennas" sets both arrays, "noise_dbm" both noise powers, and "snr_db" sets the transmit
// power that far above the users' noise.
func (s Scenario) Set(name string, v float64) (Scenario, error) {
	fields := []string{name}
	switch name {
	case "antennas":
		fields = []string{"tx_antennas", "rx_antennas"}
	case "noise_dbm":
		fields = []string{"user_noise_dbm", "radar_noise_dbm"}
	case "snr_db":
		name, fields, v = "user_noise_dbm + snr_db", []string{"power_dbm"}, s.UserNoiseDBm+v
	default:
		if !slices.Contains(SettingNames(), name) {
			return s, fmt.Errorf("unknown setting %q: choose from %s", name, strings.Join(SettingNames(), ", "))
		}
	}
	for _, field := range s.settings() {
		if slices.Contains(fields, field.name) {
			field.name = name
			if err := field.set(v); err != nil {
				return s, err
			}
		}
	}
	return s, nil
}
