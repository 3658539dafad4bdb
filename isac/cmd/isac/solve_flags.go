package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/polarisac/isac"
)

type solveFlags struct {
	flags *pflag.FlagSet

	scenario, scene, certify, out string
	scheme, solver, objective     string
	seed                          uint64
	minSINRdB                     float64
	json, list, beamBound         bool

	channel    channelFlags
	variant    variantFlags
	hold       holdFlags
	truncation isac.Truncation
	settings   map[string]*float64 // by flag

	rounds, steps, starts int
	tolerance             float64
	paper                 isac.EPPRMGD

	variantFlags, solverFlags, paperFlags []string
}

// A settingFlag is a name of isac.Scenario.Set, with hyphens.
type settingFlag struct {
	name, usage string
	value       float64
}

// settingFlags returns the flags in the order they apply, with their values in s.
func settingFlags(s isac.Scenario) []settingFlag {
	return []settingFlag{
		{"antennas", "`M` antennas in each array", float64(s.TxAntennas)},
		{"tx-antennas", "`M` transmit antennas", float64(s.TxAntennas)},
		{"rx-antennas", "`M` receive antennas", float64(s.RxAntennas)},
		{"users", "`K` users", float64(s.Users)},
		{"targets", "`T` targets; also for a channel file that has G without T", float64(s.Targets)},
		{"clutter", "`C` clutter sources", float64(s.Clutter)},
		{"radar-streams", "`L` radar streams", float64(s.RadarStreams)},
		{"paths", "`L` paths to each user", float64(s.Paths)},
		{"spacing", "antenna spacing in wavelengths", s.Spacing},
		{"chi", "χ, the cross-polar leakage of (9)", s.Chi},
		{"power-dbm", "transmit power", s.PowerDBm},
		{"noise-dbm", "noise power at the users and the radar receiver", s.UserNoiseDBm},
		{"user-noise-dbm", "noise power at each user", s.UserNoiseDBm},
		{"radar-noise-dbm", "noise power at the radar receiver", s.RadarNoiseDBm},
		{"snr-db", "transmit power over the users' noise, in place of --power-dbm", s.PowerDBm - s.UserNoiseDBm},
		{"rho", "ρ, the weight of sensing, from 0 to 1", s.Rho},
	}
}

func (f *solveFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.flags, flags.SortFlags = flags, false
	flags.StringVar(&f.scenario, "scenario", "", "TOML `FILE` of settings")
	flags.StringVar(&f.scene, "scene", "", "CSV `FILE` of paths")
	flags.Uint64Var(&f.seed, "seed", 1, "of the drawn channel and the solver's start")
	flags.StringVar(&f.scheme, "scheme", "pr", "pr, dp2, dp1, wop, wop-tilted, fp, ao or sum")
	flags.StringVar(&f.objective, "objective", "", "linear or db (default: linear for ep-prmgd, db for ep-lbfgs and alm)")
	flags.Float64Var(&f.minSINRdB, "min-sinr-db", 0, "maximize min SCNR with every SINR at least this")
	flags.StringVar(&f.certify, "certify", "", "evaluate and certify the design in this `FILE`, instead of solving")
	flags.StringVar(&f.out, "out", "", "write channel, design and settings to a .mat or .npz `FILE`")
	f.registerBound(flags)
	flags.BoolVar(&f.json, "json", false, "print JSON")

	f.settings = map[string]*float64{}
	for _, s := range settingFlags(isac.DefaultScenario()) {
		f.settings[s.name] = flags.Float64(s.name, s.value, s.usage)
	}
	f.variantFlags = append(f.group(f.variant.register), f.group(f.hold.register)...)
	f.channel.register(flags)
	f.channel.registerDraw(flags)
	flags.BoolVar(&f.list, "list", false, "channel file: list its variables and stop")
	f.registerTruncation(flags)
	f.solverFlags = f.group(f.registerSolver)
	f.paperFlags = f.group(f.registerPaper)
}

// group registers flags and returns their names.
func (f *solveFlags) group(register func(*pflag.FlagSet)) (names []string) {
	flags := &pflag.FlagSet{}
	register(flags)
	flags.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	f.flags.AddFlagSet(flags)
	return names
}

func (f *solveFlags) given(name string) bool { return f.flags.Changed(name) }

// firstGiven returns the first of the flags that is on the command line, or "".
func (f *solveFlags) firstGiven(names ...string) string {
	if i := slices.IndexFunc(names, f.given); i >= 0 {
		return names[i]
	}
	return ""
}

// check reports flags that contradict each other, or that would have no effect.
func (f *solveFlags) check() error {
	var err error
	f.flags.Visit(func(flag *pflag.Flag) {
		if value := flag.Value.String(); value == "" || flag.Name == "hold" && value == "[]" {
			err = fmt.Errorf("--%s is empty", flag.Name)
		} else if f.list && flag.Name != "list" && flag.Name != "channel" {
			err = fmt.Errorf("--list takes only --channel, not --%s", flag.Name)
		}
	})
	if err != nil {
		return err
	}
	for _, rule := range []struct {
		flag     string
		excludes []string
		why      string
	}{
		{"channel", []string{"scene"}, "each gives the channel"},
		{"channel", []string{"paths", "chi", "spacing"}, "the file's matrices already hold its effect"},
		{"scene", []string{"paths", "chi"}, "the scene gives every path"},
		{"snr-db", []string{"power-dbm"}, "each sets the transmit power"},
		{"min-sinr-db", []string{"objective", "rho"}, "an SINR floor is an objective of its own, without weights"},
		{"certify", slices.Concat(f.solverFlags, f.paperFlags, []string{"echo-rank", "echo-threshold-db"}), "nothing is solved"},
	} {
		if other := f.firstGiven(rule.excludes...); f.given(rule.flag) && other != "" {
			return fmt.Errorf("--%s does not go with --%s: %s", other, rule.flag, rule.why)
		}
	}
	for _, pair := range [][2]string{{"antennas", "tx-antennas"}, {"antennas", "rx-antennas"}, {"noise-dbm", "user-noise-dbm"}, {"noise-dbm", "radar-noise-dbm"}} {
		if both, one := pair[0], pair[1]; f.given(both) && f.given(one) && *f.settings[both] != *f.settings[one] {
			return fmt.Errorf("--%s %v contradicts --%s %v, which sets both sides: give each side its own flag", one, *f.settings[one], both, *f.settings[both])
		}
	}
	if f.list && f.channel.path == "" {
		return errors.New("--list needs --channel")
	}
	if f.certify != "" && f.given("seed") && f.firstGiven("channel", "scene") != "" {
		return errors.New("--seed has no effect: the channel is given, and --certify solves nothing")
	}
	return cmp.Or(f.variant.check(), f.checkTruncation(), f.channel.check(f.certify != "" && f.scene == "" && !f.given("seed")))
}

// applySettings returns s with the settings that are on the command line.
func (f *solveFlags) applySettings(s isac.Scenario) (_ isac.Scenario, err error) {
	for _, flag := range settingFlags(s) {
		if !f.given(flag.name) {
			continue
		}
		name := strings.ReplaceAll(flag.name, "-", "_")
		if s, err = s.Set(name, *f.settings[flag.name]); err != nil {
			return s, errors.New(strings.Replace(err.Error(), name, "--"+flag.name, 1))
		}
	}
	return s, nil
}
