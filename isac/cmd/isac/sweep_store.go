package main

import (
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/jupyter/workspace"
)

// registerForReading is register for a command that loads trials and solves none.
func (f *sweepFlags) registerForReading(cmd *cobra.Command) {
	f.register(cmd, "use only the first N trials (default: all that are stored)", "folder of trials (default: data/trials and data/local)")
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
