package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac"
)

// Draws is a fixed set of channel realizations, such as those that exchange.ReadDraws reads from a file.
type Draws interface {
	Len() int
	// Channel returns realization n, counted from 1. It is called from several goroutines at once.
	Channel(n int) (*isac.Channel, error)
	// Digest changes with the content of any realization.
	Digest() string
}

// selectableDraws are Draws of which a sweep can take fewer users or subcarriers, as exchange.Draws are.
type selectableDraws interface {
	PoolSize() int    // the number of candidate users; 0 without a pool
	Subcarriers() int // 0 without an axis of subcarriers
	Realization(n, users, subcarriers int) (*isac.Channel, error)
}

// choices returns the size of the pool of users and the number of subcarriers to choose from.
// Each is 0 if there is no such choice.
func choices(draws Draws) (pool, subcarriers int) {
	if d, ok := draws.(selectableDraws); ok {
		return d.PoolSize(), d.Subcarriers()
	}
	return 0, 0
}

// trialsOf returns how many trials a set of channels allows. One pool of users allows any number, and
// trialsOf then returns unlimited.
func trialsOf(draws Draws, unlimited int) int {
	if pool, _ := choices(draws); pool > 0 && draws.Len() == 1 {
		return unlimited
	}
	return draws.Len()
}

// realization returns the channel of a trial.
func realization(draws Draws, at Draw) (*isac.Channel, error) {
	if d, ok := draws.(selectableDraws); ok && at.Scenario != (isac.Scenario{}) {
		return d.Realization(int(at.Seed), at.Scenario.Users, min(at.Scenario.Subcarriers, d.Subcarriers()))
	}
	return draws.Channel(int(at.Seed))
}

// probes is how many realizations may fail before a sweep counts as unable to run.
const probes = 8

// firstChannel returns the first of the realizations that can be read.
func firstChannel(draws Draws) (*isac.Channel, error) {
	return source{draws: draws}.first(Draw{}, draws.Len())
}

// first returns the true channel of the lowest seed that gives one, among at most that many seeds.
func (s source) first(at Draw, seeds int) (*isac.Channel, error) {
	var firstErr error
	for at.Seed = 1; at.Seed <= uint64(min(seeds, probes)); at.Seed++ {
		c, err := s.draw(at)
		if err == nil {
			return c.truth, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return nil, cmp.Or(firstErr, errors.New("there are no channel realizations"))
}

// ErrFixedSetting is the error of sweeping or changing a setting that the sweep's Draws determine.
var ErrFixedSetting = errors.New("the channel file fixes")

// A size is a field of a scenario that a channel determines.
type size struct {
	name  string
	field *int
	value int // the channel's
}

func sizesOf(c *isac.Channel, s *isac.Scenario) []size {
	return []size{
		{"tx_antennas", &s.TxAntennas, c.TxAntennas()}, {"rx_antennas", &s.RxAntennas, c.RxAntennas()},
		{"users", &s.Users, c.Users()}, {"targets", &s.Targets, c.Targets()}, {"clutter", &s.Clutter, c.Clutter()},
		{"subcarriers", &s.Subcarriers, c.Subcarriers()},
	}
}

// withSizesOf returns the scenario with the sizes of a channel.
func withSizesOf(c *isac.Channel, s isac.Scenario) isac.Scenario {
	for _, size := range sizesOf(c, &s) {
		*size.field = size.value
	}
	if s.Subcarriers == 1 {
		s.Subcarriers = 0
	}
	return s
}

// fitTo returns the scenario with the sizes of c, which is one of the given channels. It refuses a scenario
// that asks for sizes that these channels cannot give. Swept is the name of the swept setting.
func fitTo(draws Draws, c *isac.Channel, asked isac.Scenario, swept string) (isac.Scenario, error) {
	usual := isac.DefaultScenario()
	if asked.Paths != usual.Paths || asked.Spacing != usual.Spacing || asked.Chi != usual.Chi {
		return asked, fmt.Errorf("%w paths, spacing and chi, so they cannot be set", ErrFixedSetting)
	}
	wideband, _ := usual.Set("subcarriers", 2) // a valid setting, which fills in the two defaults
	if asked.Model != "" && asked.Model != "paper" || asked.BandwidthMHz != 0 && asked.BandwidthMHz != wideband.BandwidthMHz ||
		asked.DelaySpreadNs != 0 && asked.DelaySpreadNs != wideband.DelaySpreadNs {
		return asked, fmt.Errorf("%w model, bandwidth_mhz and delay_spread_ns, so they cannot be set", ErrFixedSetting)
	}
	fitted := withSizesOf(c, asked)
	fitted.BandwidthMHz, fitted.DelaySpreadNs = 0, 0
	pool, subcarriers := choices(draws)
	most, defaults := map[string]int{"users": pool, "subcarriers": subcarriers}, sizesOf(c, &usual)
	for i, size := range sizesOf(c, &asked) {
		switch want := *size.field; {
		case want == size.value || want == *defaults[i].field && size.name != swept:
		case most[size.name] == 0:
			return asked, fmt.Errorf("%w %s at %d, and the scenario has %d", ErrFixedSetting, size.name, size.value, want)
		case want > most[size.name]:
			return asked, fmt.Errorf("%w %s at %d or fewer, and the scenario has %d", ErrFixedSetting, size.name, most[size.name], want)
		default:
			*sizesOf(c, &fitted)[i].field = want
		}
	}
	return fitted, nil
}

// pathSettings are the settings that act only through the channel model, other than the sizes.
var pathSettings = strings.Fields("paths spacing chi model array_rows bandwidth_mhz delay_spread_ns")

// checkSweepable refuses a setting that the given channels fix, or that has no effect on them.
// The channel c is one of them.
func checkSweepable(draws Draws, c *isac.Channel, setting string) error {
	fixed := append(strings.Fields("antennas tx_antennas rx_antennas targets clutter"), pathSettings...)
	pool, subcarriers := choices(draws)
	if pool == 0 {
		fixed = append(fixed, "users")
	}
	if subcarriers < 2 {
		fixed = append(fixed, "subcarriers")
	}
	var idle []string
	if c.Targets() == 0 {
		idle = append(idle, "rho", "radar_noise_dbm", echoNMSE)
	}
	if c.Users() == 0 {
		idle = append(idle, "rho", "user_noise_dbm", userNMSE)
	}
	if !c.Polarized() {
		fixed = append(fixed, polarizationBits)
	}
	free := strings.Join(slices.DeleteFunc(SettingNames(), func(name string) bool { return slices.Contains(slices.Concat(fixed, idle), name) }), ", ")
	switch {
	case slices.Contains(fixed, setting):
		return fmt.Errorf("%w %s, so it cannot be swept; these can: %s", ErrFixedSetting, setting, free)
	case slices.Contains(idle, setting):
		return fmt.Errorf("%w %d users and %d targets, so %s has no effect and cannot be swept; these can: %s", ErrFixedSetting, c.Users(), c.Targets(), setting, free)
	}
	return nil
}
