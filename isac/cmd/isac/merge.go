package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac/experiment"
)

func newMergeCommand() *cobra.Command {
	var data string
	cmd := &cobra.Command{
		Use:   "merge --data DIR SOURCE...",
		Short: "Join folders of trials, such as the shards of a run",
		Long: `Copy the trials of each SOURCE into DIR, each trial once. Nothing is changed if two
folders hold a sweep of one name and solver with different settings, disagree on
a trial, or come from a newer program. Trials that are still missing get a warning.`,
		Example: "  isac merge --data mine mine/shard-*",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, sources []string) error {
			if data == "" {
				return usagef("name the folder to merge into with --data")
			}
			added, err := experiment.Store{Dir: data}.MergeContext(cmd.Context(), sources, warner(cmd))
			if err == nil {
				fmt.Fprintf(cmd.ErrOrStderr(), "added %d trials to %s\n", added, data)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "folder to merge into")
	return cmd
}
