package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/polarisac/isac"
)

type solveFlags struct {
	flags *pflag.FlagSet

	scenario, scene, certify, out string
	scheme, solver                string
	seed                          uint64
	json, list, beamBound         bool
	isEstimate, scoreOthers       bool

	settings   settingFlags
	channel    channelFlags
	hold       holdFlags
	truncation isac.Truncation

	rounds, steps, starts int
	tolerance             float64
	paper                 isac.EPPRMGD

	solverFlags, paperFlags []string
}

func (f *solveFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.flags, flags.SortFlags = flags, false
	flags.StringVar(&f.scenario, "scenario", "", "read settings from this TOML `FILE`; its keys are the flags, with underscores")
	flags.StringVar(&f.scene, "scene", "", "build the channel from the path parameters in this CSV `FILE`")
	flags.Uint64Var(&f.seed, "seed", 1, "seed `N` of the channel realization and of the solver's initial point")
	flags.StringVar(&f.scheme, "scheme", "pr", "the scheme's `NAME`: pr, dp2, dp1, wop, wop-tilted, fp, ao or sum")
	flags.StringVar(&f.certify, "certify", "", "solve nothing: evaluate the design in this `FILE` and test the KKT conditions")
	flags.StringVar(&f.out, "out", "", "write the channel, the design and the settings to this .mat or .npz `FILE`")
	f.registerBound(flags)
	flags.BoolVar(&f.json, "json", false, "print the report as JSON")

	f.settings = newSettingFlags()
	flags.AddFlagSet(f.settings.FlagSet)
	flags.BoolVar(&f.isEstimate, "is-estimate", false, "with --robust: the channel is already an estimate, so add no error to it")
	flags.BoolVar(&f.scoreOthers, "score-other-subcarriers", false, "also score the polarizations on the subcarriers of a channel file that --subcarriers leaves out")
	f.hold.register(flags)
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

// modelFlags shape a channel that is drawn from a seed. The matrices of a file already contain their effect.
var modelFlags = []string{"paths", "chi", "model", "spacing", "bandwidth-mhz", "delay-spread-ns"}

// check reports flags of solve itself that contradict each other. Package description checks the settings.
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
	truncationFlags := []string{"echo-rank", "echo-threshold-db"}
	for _, rule := range []struct {
		flag     string
		excludes []string
		why      string
	}{
		{"channel", []string{"scene"}, "each of them gives the channel"},
		{"channel", modelFlags, "the matrices in the file already contain its effect"},
		{"scene", []string{"paths", "chi", "model", "delay-spread-ns"}, "the scene gives every path"},
		{"certify", slices.Concat(f.solverFlags, f.paperFlags, truncationFlags), "nothing is solved"},
		{"is-estimate", truncationFlags, "the design would be evaluated on the full G as if that were exact"},
	} {
		if other := f.firstGiven(rule.excludes...); f.given(rule.flag) && other != "" {
			return fmt.Errorf("--%s does not go with --%s: %s", other, rule.flag, rule.why)
		}
	}
	if f.list && f.channel.path == "" {
		return errors.New("--list needs --channel")
	}
	return cmp.Or(f.checkTruncation(), f.channel.check(f.certify != "" && f.scene == "" && !f.given("seed")))
}
