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
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/settings/description"
)

// sweepFlags select and adjust sweeps. The commands sweep, table, figures and slurm share them.
type sweepFlags struct {
	trials, numerics int
	schemes, metrics []string
	solver           string
	links            bool
	data             string
	channel          channelFlags
	settings         settingFlags

	choice  *pflag.FlagSet // the flags that select trials, methods and metrics
	problem *pflag.FlagSet // the flags that make another experiment, except --channel

	draws experiment.Draws // of --channel, once it is read
	noted []string         // the notes that have been printed
}

const solvingTrialsUsage = "number `N` of channel realizations at each point (default: the sweep file's, or all of --channel, or the paper's 500)"

// namedFirst are the flags that come first in the name of a figure file, in this order.
const namedFirst = `power-dbm noise-dbm user-noise-dbm radar-noise-dbm radar-streams nmse-db user-nmse-db echo-nmse-db
	user-weights target-weights antenna-power-dbm polarization polarization-bits`

func (f *sweepFlags) register(cmd *cobra.Command, trialsUsage, dataUsage string) {
	f.choice, f.problem, f.settings = &pflag.FlagSet{}, &pflag.FlagSet{}, newSettingFlags()
	f.choice.IntVar(&f.trials, "trials", 0, trialsUsage)
	f.choice.StringSliceVar(&f.schemes, "schemes", nil, "`NAMES` of the schemes to compare, such as pr,dp2,wop-tilted (default: the sweep's)")
	f.choice.StringVar(&f.solver, "solver", "", "the solver's `NAME`: ep-prmgd, ep-lbfgs or alm (default: the sweep file's, or as for solve)")
	f.choice.AddFlag(f.settings.Lookup("objective"))
	f.choice.StringSliceVar(&f.metrics, "metrics", nil, "`NAMES` of further metrics: min_rate, sum_rate, transmit_power_dbm, or the detection probability at the false-alarm "+
		"probability P, as detection-swerling@P for a fluctuating echo or detection@P for a constant one")
	f.choice.BoolVar(&f.links, "links", false, "store the SINR of every user and the SCNR of every target, for CDFs")
	for name := range strings.FieldsSeq(namedFirst) {
		f.problem.AddFlag(f.settings.Lookup(name))
	}
	f.settings.VisitAll(func(flag *pflag.Flag) {
		if f.problem.Lookup(flag.Name) == nil && f.choice.Lookup(flag.Name) == nil {
			f.problem.AddFlag(flag)
		}
	})

	flags := cmd.Flags()
	flags.SortFlags = false
	flags.AddFlagSet(f.choice)
	flags.StringVar(&f.data, "data", "", dataUsage)
	flags.AddFlagSet(f.settings.FlagSet)
	f.channel.register(flags)
}

// given lists the flags of a set that are on the command line, each as its name and its value.
// A switch that is on has no value. One that is off is left out, unless it may override a sweep file.
func given(flags *pflag.FlagSet) (all [][]string) {
	flags.VisitAll(func(flag *pflag.Flag) {
		value := flag.Value.String()
		if list, isList := flag.Value.(pflag.SliceValue); isList {
			value = strings.Join(list.GetSlice(), ",")
		}
		switch _, isSetting := flag.Value.(*settingText); {
		case !flag.Changed:
		case flag.NoOptDefVal == "":
			all = append(all, []string{flag.Name, value})
		case value == flag.NoOptDefVal:
			all = append(all, []string{flag.Name})
		case isSetting:
			all = append(all, []string{flag.Name + "=" + value})
		}
	})
	return all
}

// overrides returns the flags as the settings of a sweep.
func (f *sweepFlags) overrides() experiment.Settings {
	settings := experiment.Settings(f.settings.texts())
	for name, text := range map[string]string{"schemes": strings.Join(f.schemes, ","), "metrics": strings.Join(f.metrics, ","), "solver": f.solver} {
		if text != "" {
			settings[name] = text
		}
	}
	if f.trials > 0 {
		settings["trials"] = fmt.Sprint(f.trials)
	}
	if f.links {
		settings["links"] = "true"
	}
	if f.channel.path != "" {
		delete(settings, "targets") // It says how the file is read.
	}
	return settings
}

// sweeps returns the sweeps that the argument names, with the flags applied. The argument is a
// TOML file, the name of one of the paper's sweeps, "all" or "tilted".
func (f *sweepFlags) sweeps(cmd *cobra.Command, argument string) (sweeps []experiment.Sweep, err error) {
	if err := checkTrialsFlag(cmd, f.trials); err != nil {
		return nil, err
	}
	fromFlags, err := description.Parse(f.settings.texts())
	if err != nil {
		return nil, usageError{err}
	}
	var fromFile description.Source
	var named []experiment.Sweep
	var swept string
	if isSweepFile(argument) {
		swept, fromFile, err = readSweepSettings(argument)
	} else {
		named, err = namedSweeps(argument)
	}
	if err != nil {
		return nil, err
	}
	if swept != "subcarriers" { // Reading only the subcarriers that are used saves memory.
		f.channel.options.Subcarriers = int(description.Merge(fromFile, fromFlags)["subcarriers"].Number)
	}
	if err := f.readChannel(cmd, fromFlags); err != nil {
		return nil, err
	}
	if named == nil {
		var sweep experiment.Sweep
		sweep, err = experiment.ReadSweepWith(argument, f.draws, f.overrides())
		sweeps = []experiment.Sweep{sweep}
	} else {
		sweeps, err = f.adjust(cmd, named, argument == "all")
	}
	for i := 0; i < len(sweeps) && err == nil; i++ {
		err = f.noteUnused(cmd, sweeps[i], fromFile, fromFlags)
	}
	return sweeps, asUsage(err)
}

// readSweepSettings returns the setting that a sweep file varies, and the settings that it states.
func readSweepSettings(path string) (swept string, stated description.Source, err error) {
	file, stated, err := description.ReadSweepFile(path)
	if err == nil {
		swept, err = file.Choice("setting", experiment.SettingNames())
	}
	return swept, stated, err
}

// adjust applies the flags to sweeps of the paper. If all of them are asked for, it leaves out those
// whose setting cannot vary.
func (f *sweepFlags) adjust(cmd *cobra.Command, named []experiment.Sweep, all bool) (sweeps []experiment.Sweep, _ error) {
	for _, sweep := range named {
		if sweep.Draws = f.draws; f.draws != nil {
			sweep.Trials = 0
		}
		sweep, err := sweep.With(f.overrides())
		switch {
		case all && errors.Is(err, experiment.ErrFixedSetting):
			f.note(cmd, fmt.Sprintf("leaving out sweep %s, since the channel file does not let %s vary", sweep.Name, sweep.Setting))
			continue
		case all && errors.Is(err, description.ErrNoEffect):
			f.note(cmd, fmt.Sprintf("leaving out sweep %s, since %s has no effect on this problem", sweep.Name, sweep.Setting))
			continue
		case err != nil:
			return nil, err
		case all && sweep.Rounds: // Figure 3 shows only the proposed scheme, whichever schemes the others compare.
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

// note prints a note, unless it has been printed before.
func (f *sweepFlags) note(cmd *cobra.Command, text string) {
	if !slices.Contains(f.noted, text) {
		f.noted = append(f.noted, text)
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", text)
	}
}

// noteUnused prints a note for each stated setting that has no effect at any point of the sweep. It
// refuses a flag that contradicts the channel file.
func (f *sweepFlags) noteUnused(cmd *cobra.Command, sweep experiment.Sweep, fromFile, fromFlags description.Source) error {
	d := description.Description{Scenario: sweep.Scenario, Objective: sweep.Objective}
	if f.draws != nil {
		if c, err := f.draws.Channel(1); err == nil { // A realization that cannot be read becomes a failed trial.
			d.Scenario.Targets, d.Scenario.Subcarriers = c.Targets(), c.Subcarriers() // Reading the file has checked these two.
			if _, err := fitSizes(&d.Scenario, c, fromFlags); err != nil {
				return err
			}
		}
	}
	points := []description.Description{d}
	for i, x := range sweep.Values {
		point, _ := d.Apply(description.Source{catalog.Name(sweep.Setting): {Number: x}}) // The sweep is valid.
		points = append(points[:i], point)
	}
	stated := description.Merge(fromFile, fromFlags)
	for _, text := range description.Notes(stated, points...) {
		f.note(cmd, text)
	}
	if stated.Has("snr_db") && !fromFlags.Has("power_dbm") && description.Replaces(sweep.Setting, "user_noise_dbm") {
		f.note(cmd, fmt.Sprintf("The transmit power stays at %g dBm while the noise power varies, so the SNR does not stay at the stated snr_db.", sweep.Scenario.PowerDBm))
	}
	return nil
}

func (f *sweepFlags) readChannel(cmd *cobra.Command, fromFlags description.Source) error {
	switch err := f.channel.check(false); {
	case err != nil:
		return usageError{err}
	case f.channel.path == "" && cmd.Flags().Changed("channel"):
		return usagef("--channel is empty")
	case f.channel.path == "" || f.draws != nil:
		return nil
	}
	if i := slices.IndexFunc(modelFlags, cmd.Flags().Changed); i >= 0 {
		return usagef("--%s does not go with --channel: the matrices in the file already contain its effect", modelFlags[i])
	}
	f.channel.options.Targets, f.channel.options.Users = int(fromFlags["targets"].Number), int(fromFlags["users"].Number)
	draws, err := f.channel.draws(cmd.ErrOrStderr())
	if err == nil {
		f.draws = draws
	}
	return err
}

func checkTrialsFlag(cmd *cobra.Command, trials int) error {
	if cmd.Flags().Changed("trials") && (trials < 1 || trials > experiment.MaxTrials) {
		return usagef("--trials is %d; want 1 to %d", trials, experiment.MaxTrials)
	}
	return nil
}

func isSweepFile(argument string) bool { return strings.EqualFold(filepath.Ext(argument), ".toml") }

// tiltedSweeps is the name for the paper's comparisons with only the scheme wop-tilted.
const tiltedSweeps = "tilted"

func namedSweeps(argument string) ([]experiment.Sweep, error) {
	switch argument {
	case "all":
		return experiment.Sweeps(), nil
	case tiltedSweeps:
		sweeps := slices.DeleteFunc(experiment.Sweeps(), func(s experiment.Sweep) bool { return !slices.Contains(s.Schemes, isac.WOP()) })
		for i := range sweeps {
			sweeps[i].Schemes = []isac.Scheme{isac.WOPTilted()}
			sweeps[i].Name += "-" + tiltedSweeps // so that the records of the full sweeps stay
		}
		return sweeps, nil
	}
	sweep, err := experiment.SweepByName(argument)
	if err != nil {
		return nil, usagef("%w; or give a .toml file", err)
	}
	return []experiment.Sweep{sweep}, nil
}
