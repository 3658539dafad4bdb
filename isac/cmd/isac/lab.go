package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac/internal/jupyter"
	"example.com/polarisac/isac/internal/workspace"
)

func newLabCommand() *cobra.Command {
	var (
		port      uint16
		noBrowser bool
	)
	cmd := &cobra.Command{
		Use:   "lab [-- JUPYTER-OPTION...]",
		Short: "Open the notebooks in your Jupyter",
		Long: `Open this workspace in JupyterLab or, failing that, Jupyter Notebook, with the Go kernel
set up. The server listens on 127.0.0.1 and asks for Jupyter's token. Nothing is
installed. Ctrl-C stops the server and its kernels.`,
		Example: "  isac lab\n  isac lab --no-browser --port 8899",
		RunE: func(cmd *cobra.Command, options []string) error {
			if len(options) > 0 && cmd.ArgsLenAtDash() != 0 {
				return usagef("unexpected argument %q; options for Jupyter go after --", options[0])
			}
			root, err := workspace.Root(".")
			if err != nil {
				return err
			}
			if port != 0 {
				options = append(options, "--port="+strconv.Itoa(int(port)))
			}
			if noBrowser {
				options = append(options, "--no-browser")
			}
			return jupyter.Serve(cmd.Context(), root, options, cmd.OutOrStdout(), cmd.ErrOrStderr())
		},
	}
	cmd.Flags().Uint16Var(&port, "port", 0, "`port` to listen on (default Jupyter's, 8888 or the next free one)")
	cmd.Flags().BoolVar(&noBrowser, "no-browser", false, "print the address and open no browser")
	return cmd
}
