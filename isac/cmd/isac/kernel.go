package main

import (
	"fmt"
	"regexp"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac/internal/jupyter/gonb"
	"example.com/polarisac/isac/internal/jupyter/lab"
	"example.com/polarisac/isac/internal/jupyter/workspace"
)

func newKernelCommand() *cobra.Command {
	var name string
	cmd := &cobra.Command{
		Use:   "kernel",
		Short: "Register the Go kernel for VS Code and your own Jupyter",
		Long: `Install the GoNB kernel in your Jupyter data folder, where VS Code and Jupyter find it.
One installation works for all workspaces. A kernel that another program installed is never
replaced. To remove this kernel, delete the folder that this command prints.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !regexp.MustCompile(`^[a-z0-9][a-z0-9._-]*$`).MatchString(name) {
				return usagef("--name %q: a kernel's name must start with a lower-case letter or a digit, and may also contain '.', '_' and '-'", name)
			}
			root, err := workspace.Root(".")
			if err != nil {
				return err
			}
			dir, err := lab.Register(cmd.Context(), root, name, cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Registered the kernel in %s\nIn VS Code: Select Kernel > Jupyter Kernel > Go (%s).\n", dir, name)
			return nil
		},
	}
	cmd.Flags().StringVar(&name, "name", gonb.Name, "the kernel's name in Jupyter")
	return cmd
}
