package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/format/textfile"
)

// sweepFlags select and adjust sweeps, alike for sweep, table, figures and slurm.
type sweepFlags struct {
	trials, numerics  int
	schemes, metrics  []string
	solver, objective string
	links             bool
	data              string
	channel           channelFlags
	variant           variantFlags
	settings          map[string]*float64 // by flag

	choice  *pflag.FlagSet // which trials are wanted, and what of them
	problem *pflag.FlagSet // what makes them another experiment, besides --channel

	draws experiment.Draws // of --channel, once read
}

// sweepSettings are names of [experiment.Sweep.Set], with hyphens, in the order they apply.
var sweepSettings = [][2]string{
	{"power-dbm", "transmit power (default: the sweep's)"},
	{"noise-dbm", "noise power at the users and the radar receiver (default: the sweep's)"},
	{"user-noise-dbm", "noise power at each user"},
	{"radar-noise-dbm", "noise power at the radar receiver"},
	{"radar-streams", "`L` radar streams (default: the sweep's)"},
	{"nmse-db", "design on a channel estimate with this normalized mean square error, and score on the true channel"},
	{"user-nmse-db", "the same for the users' channels alone"},
	{"echo-nmse-db", "the same for the echoes alone"},
}

const solvingTrialsUsage = "channel draws at each point (default: the sweep file's, or all of --channel, or the paper's 500)"

func (f *sweepFlags) register(cmd *cobra.Command, trialsUsage, dataUsage string) {
	f.choice, f.problem, f.settings = &pflag.FlagSet{}, &pflag.FlagSet{}, map[string]*float64{}
	f.choice.IntVar(&f.trials, "trials", 0, trialsUsage)
	f.choice.StringSliceVar(&f.schemes, "schemes", nil, "schemes to compare, such as pr,dp2,wop-tilted (default: the sweep's)")
	f.choice.StringVar(&f.solver, "solver", "", "ep-prmgd, ep-lbfgs or alm (default: the file's, or ep-prmgd)")
	f.choice.StringVar(&f.objective, "objective", "", "linear or db (default: the file's, or linear for ep-prmgd and db for the others)")
	f.choice.StringSliceVar(&f.metrics, "metrics", nil, "further metrics: min_rate, sum_rate, or detection@P at the false-alarm probability P")
	f.choice.BoolVar(&f.links, "links", false, "keep every user's and target's ratio, for CDFs")
	for _, s := range sweepSettings {
		f.settings[s[0]] = f.problem.Float64(s[0], 0, s[1])
	}
	f.variant.register(f.problem)
	f.problem.IntVar(&f.channel.options.Targets, "targets", 0, "channel file: the number `T` of targets, if it has G without T")

	flags := cmd.Flags()
	flags.SortFlags = false
	flags.AddFlagSet(f.choice)
	flags.StringVar(&f.data, "data", "", dataUsage)
	flags.AddFlagSet(f.problem)
	f.channel.register(flags)
}

// given lists the flags of a set that are on the command line, each as its name and its value.
// A switch that is on has no value.
func given(flags *pflag.FlagSet) (all [][]string) {
	flags.VisitAll(func(flag *pflag.Flag) {
		value := flag.Value.String()
		if list, isList := flag.Value.(pflag.SliceValue); isList {
			value = strings.Join(list.GetSlice(), ",")
		}
		switch isSwitch := flag.NoOptDefVal != ""; {
		case flag.Changed && !isSwitch:
			all = append(all, []string{flag.Name, value})
		case flag.Changed && value == flag.NoOptDefVal:
			all = append(all, []string{flag.Name})
		}
	})
	return all
}

// sweeps returns what the argument names, a sweep of the paper, all six or a
// TOML file, with the flags applied.
func (f *sweepFlags) sweeps(cmd *cobra.Command, argument string) ([]experiment.Sweep, error) {
	if err := checkTrialsFlag(cmd, f.trials); err != nil {
		return nil, err
	}
	if err := f.variant.check(); err != nil {
		return nil, usageError{err}
	}
	named, err := namedSweeps(argument)
	if err != nil {
		return nil, err
	}
	firstReading := f.draws == nil
	if err := f.readChannel(cmd); err != nil {
		return nil, err
	}
	var sweeps []experiment.Sweep
	for _, sweep := range named {
		if err := f.clearDefaults(&sweep, argument); err != nil {
			return nil, err
		}
		err := f.apply(&sweep)
		switch all := argument == "all"; {
		case all && errors.Is(err, experiment.ErrFixedSetting):
			if firstReading {
				fmt.Fprintf(cmd.ErrOrStderr(), "note: leaving out sweep %s, since the channel file does not let %s vary\n", sweep.Name, sweep.Setting)
			}
			continue
		case err != nil:
			return nil, usageError{err}
		case all && sweep.Rounds: // Figure 3 is of the proposed scheme alone, whichever the others compare
			i := slices.IndexFunc(sweep.Schemes, func(s isac.Scheme) bool { return s.Name == isac.PR().Name })
			if i < 0 {
				continue
			}
			sweep.Schemes = sweep.Schemes[i : i+1]
		}
		sweeps = append(sweeps, sweep)
	}
	return sweeps, nil
}

func (f *sweepFlags) readChannel(cmd *cobra.Command) error {
	switch err := f.channel.check(false); {
	case err != nil:
		return usageError{err}
	case f.channel.path == "" && cmd.Flags().Changed("channel"):
		return usagef("--channel is empty")
	case f.channel.path == "" && cmd.Flags().Changed("targets"):
		return usagef("--targets needs --channel; a sweep file sets the targets of drawn channels")
	case f.channel.path == "" || f.draws != nil:
		return nil
	}
	draws, err := f.channel.draws(cmd.ErrOrStderr())
	if err == nil {
		f.draws = draws
	}
	return err
}

// clearDefaults lets the draws and the variant decide the trials and the schemes, unless the sweep states them.
func (f *sweepFlags) clearDefaults(sweep *experiment.Sweep, argument string) error {
	states := func(key string) bool { return key == "schemes" && !slices.Equal(sweep.Schemes, isac.Schemes()) }
	if isSweepFile(argument) {
		file, err := textfile.ReadTOML(argument)
		if err != nil {
			return err
		}
		states = file.Has
	}
	if sweep.Draws = f.draws; f.draws != nil && !states("trials") {
		sweep.Trials = 0
	}
	if !states("schemes") {
		sweep.Schemes = nil
	}
	return nil
}

func checkTrialsFlag(cmd *cobra.Command, trials int) error {
	if cmd.Flags().Changed("trials") && (trials < 1 || trials > experiment.MaxTrials) {
		return usagef("--trials is %d; want 1 to %d", trials, experiment.MaxTrials)
	}
	return nil
}

func isSweepFile(argument string) bool { return strings.EqualFold(filepath.Ext(argument), ".toml") }

// tiltedSweeps names the sweeps of wop-tilted that go with the paper's.
const tiltedSweeps = "tilted"

func namedSweeps(argument string) ([]experiment.Sweep, error) {
	if argument == "all" {
		return experiment.Sweeps(), nil
	}
	if argument == tiltedSweeps {
		sweeps := []experiment.Sweep{experiment.Antennas(), experiment.SNR(), experiment.Users(), experiment.Targets(), experiment.Tradeoff()}
		for i := range sweeps {
			sweeps[i].Schemes = []isac.Scheme{isac.WOPTilted()}
			sweeps[i].Name += "-" + tiltedSweeps // so that the records of the full sweeps stay
		}
		return sweeps, nil
	}
	if isSweepFile(argument) {
		sweep, err := experiment.ReadSweep(argument)
		return []experiment.Sweep{sweep}, err
	}
	sweep, err := experiment.SweepByName(argument)
	if err != nil {
		return nil, usagef("%w; or give a .toml file", err)
	}
	return []experiment.Sweep{sweep}, nil
}

func (f *sweepFlags) apply(sweep *experiment.Sweep) (err error) {
	if f.trials > 0 {
		sweep.Trials = f.trials
	}
	if len(f.schemes) > 0 {
		if sweep.Schemes, err = byNames(f.schemes, isac.SchemeByName); err != nil {
			return err
		}
	}
	if sweep.Links = sweep.Links || f.links; len(f.metrics) > 0 {
		if sweep.Metrics, err = byNames(f.metrics, experiment.MetricByName); err != nil {
			return err
		}
	}
	if f.solver != "" {
		solver, err := isac.SolverByName(f.solver)
		if err != nil {
			return err
		}
		if sweep.Solver == nil || sweep.Solver.Name() != solver.Name() { // else keep the file's settings
			sweep.Solver = solver
		}
	}
	if f.objective != "" {
		if sweep.Objective, err = isac.ObjectiveByName(f.objective); err != nil {
			return err
		}
	}
	for _, s := range sweepSettings {
		if f.problem.Changed(s[0]) {
			if *sweep, err = sweep.Set(strings.ReplaceAll(s[0], "-", "_"), *f.settings[s[0]]); err != nil {
				return fmt.Errorf("--%s: %w", s[0], err)
			}
		}
	}
	antennas := f.variant.antennas(isac.Scheme{Elliptical: sweep.Elliptical, PolarizationBits: sweep.PolarizationBits})
	sweep.Elliptical, sweep.PolarizationBits, sweep.Variant = antennas.Elliptical, antennas.PolarizationBits, f.variant.variant(sweep.Variant)
	if flag := strings.ReplaceAll(sweep.Setting, "_", "-"); f.variant.flags.Changed(flag) {
		return fmt.Errorf("--%s cannot be set, since sweep %q varies it", flag, sweep.Name)
	}
	return sweep.Validate()
}

func byNames[T any](names []string, byName func(string) (T, error)) (all []T, err error) {
	for _, name := range names {
		one, err := byName(strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, nil
}
