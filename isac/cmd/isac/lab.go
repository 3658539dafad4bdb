package main

import (
	"github.com/spf13/cobra"

	"example.com/polarisac/isac/internal/jupyter/lab"
	"example.com/polarisac/isac/internal/jupyter/workspace"
)

func newLabCommand() *cobra.Command {
	var options lab.Options
	cmd := &cobra.Command{
		Use:   "lab [-- JUPYTER-OPTION...]",
		Short: "Open the notebooks in your Jupyter",
		Long: `Open this workspace in JupyterLab, or in Jupyter Notebook if JupyterLab is not installed, with
the Go kernel set up. The server listens on 127.0.0.1 and asks for Jupyter's token.
Nothing is installed. Ctrl-C stops the server and its kernels.

Options after -- are passed to Jupyter and replace our defaults. The token is still required.`,
		Example: "  isac lab\n  isac lab --no-browser --port 8899\n  isac lab -- --ip=0.0.0.0",
		RunE: func(cmd *cobra.Command, extra []string) error {
			if len(extra) > 0 && cmd.ArgsLenAtDash() != 0 {
				return usagef("unexpected argument %q; options for Jupyter go after --", extra[0])
			}
			root, err := workspace.Root(".")
			if err != nil {
				return err
			}
			options.Extra = extra
			return lab.Serve(cmd.Context(), root, options, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	cmd.Flags().Uint16Var(&options.Port, "port", 0, "`port` to listen on (default Jupyter's, 8888 or the next free one)")
	cmd.Flags().BoolVar(&options.NoBrowser, "no-browser", false, "print the address instead of opening a browser")
	return cmd
}
