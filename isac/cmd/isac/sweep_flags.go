package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/workspace"
)

// sweepFlags select and adjust sweeps, alike for sweep, table and slurm.
type sweepFlags struct {
	trials            int
	schemes           []string
	solver, objective string
	data              string
	numerics          int
}

func (f *sweepFlags) register(cmd *cobra.Command, trialsUsage, dataUsage string) {
	flags := cmd.Flags()
	flags.IntVar(&f.trials, "trials", 0, trialsUsage)
	flags.StringSliceVar(&f.schemes, "schemes", nil, "schemes to compare, such as pr,dp2 (default: the sweep's)")
	flags.StringVar(&f.solver, "solver", "", "ep-prmgd, ep-lbfgs or alm (default: the file's, or ep-prmgd)")
	flags.StringVar(&f.objective, "objective", "", "linear or db (default: the file's, or linear for ep-prmgd and db for the others)")
	flags.StringVar(&f.data, "data", "", dataUsage)
}

// registerForReading is register for a command that loads trials and solves none.
func (f *sweepFlags) registerForReading(cmd *cobra.Command) {
	f.register(cmd, "use only the first N draws (default: all that are stored)", "folder of trials (default: data/trials and data/local)")
	registerNumerics(cmd, &f.numerics)
}

// registerNumerics adds --numerics, whose value goes into [experiment.Store].
func registerNumerics(cmd *cobra.Command, version *int) {
	cmd.Flags().Func("numerics", "show the trials of numerics version `N` (default: the version with the most trials)", func(text string) (err error) {
		if *version, err = strconv.Atoi(text); err != nil || *version < 1 || *version > isac.NumericsVersion {
			return fmt.Errorf("want 1 to %d", isac.NumericsVersion)
		}
		return nil
	})
}

func (f *sweepFlags) store() (experiment.Store, error) {
	store, err := openStore(f.data)
	store.Numerics = f.numerics
	return store, err
}

// sweeps returns what the argument names, a sweep of the paper, all six or a
// TOML file, with the flags applied.
func (f *sweepFlags) sweeps(cmd *cobra.Command, argument string) ([]experiment.Sweep, error) {
	if err := checkTrialsFlag(cmd, f.trials); err != nil {
		return nil, err
	}
	sweeps, err := namedSweeps(argument)
	if err != nil {
		return nil, err
	}
	for i := range sweeps {
		if err := f.apply(&sweeps[i]); err != nil {
			return nil, usageError{err}
		}
	}
	if argument == "all" {
		// Figure 3 is of the proposed scheme alone, whichever the others compare.
		sweeps[0].Schemes = experiment.Convergence().Schemes
		if len(f.schemes) > 0 && !slices.Contains(f.schemes, isac.PR().Name) {
			sweeps = sweeps[1:]
		}
	}
	return sweeps, nil
}

func checkTrialsFlag(cmd *cobra.Command, trials int) error {
	if cmd.Flags().Changed("trials") && (trials < 1 || trials > experiment.MaxTrials) {
		return usagef("--trials is %d; want 1 to %d", trials, experiment.MaxTrials)
	}
	return nil
}

func isSweepFile(argument string) bool { return strings.EqualFold(filepath.Ext(argument), ".toml") }

func namedSweeps(argument string) ([]experiment.Sweep, error) {
	if argument == "all" {
		return experiment.Sweeps(), nil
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

func (f *sweepFlags) apply(sweep *experiment.Sweep) error {
	if f.trials > 0 {
		sweep.Trials = f.trials
	}
	if len(f.schemes) > 0 {
		sweep.Schemes = nil
	}
	for _, name := range f.schemes {
		scheme, err := isac.SchemeByName(strings.TrimSpace(name))
		if err != nil {
			return err
		}
		sweep.Schemes = append(sweep.Schemes, scheme)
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
		objective, err := isac.ObjectiveByName(f.objective)
		if err != nil {
			return err
		}
		sweep.Objective = objective
	}
	return sweep.Validate()
}

// openStore returns the folder given with --data alone, or else the workspace's
// published and local trials.
func openStore(data string) (experiment.Store, error) {
	if data != "" {
		return experiment.Store{Dir: data}, nil
	}
	root, err := workspace.Root(".")
	if err != nil {
		return experiment.Store{}, fmt.Errorf("%w; or name a folder of trials with --data", err)
	}
	return experiment.WorkspaceStore(root), nil
}

// warner returns a function that prints a warning.
func warner(cmd *cobra.Command) func(string) {
	return func(text string) { fmt.Fprintln(cmd.ErrOrStderr(), "warning:", text) }
}

// annotate prints what a reader of the results should know.
func annotate(cmd *cobra.Command, r *experiment.Results, warnings []string) {
	if note := r.NumericsNote(); note != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
	for _, text := range warnings {
		warner(cmd)(text)
	}
}
