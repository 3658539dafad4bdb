package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac/internal/jupyter/workspace"
)

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init DIR",
		Short: "Create a workspace of your own",
		Long: `Create a folder in which every other command works. It holds the notebooks, the published
Monte Carlo trials, the example files, the manual, and a copy of the library for the cells
to import. No existing file is changed, so in an existing workspace this command only
restores missing files.`,
		Example: "  isac init study && cd study && isac run tour",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			dir := args[0]
			if dir == "" {
				return usagef("DIR is empty; use . for the current folder")
			}
			source, err := workspace.Source(cmd.Context())
			if err != nil {
				return err
			}
			report, err := workspace.Create(cmd.Context(), source, dir)
			if err != nil {
				return err
			}
			for _, name := range report.Kept {
				fmt.Fprintf(cmd.ErrOrStderr(), "Kept your %s, which differs from ours.\n", name)
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Wrote %d files to %s. Change to that folder, then run `isac run` or `isac lab`.\n", report.Written, dir)
			return nil
		},
	}
}
