package main

import (
	"errors"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac/internal/jupyter/runner"
	"example.com/polarisac/isac/internal/render/gallery"
)

func newRunCommand() *cobra.Command {
	var workers int
	cmd := &cobra.Command{
		Use:   "run [NOTEBOOK...]",
		Short: "Execute the notebooks, and write their outputs and figures",
		Long: `Execute notebooks on the GoNB kernel and save them with their outputs. Only Go is needed.

NOTEBOOK is a path, a folder, or the name or a prefix of a notebook in the workspace's
notebooks/ folder. Without an argument, every notebook in that folder is executed. If a cell
fails, its notebook is left unchanged, the other notebooks continue, and the exit status
is 1. Afterwards, figures/README.md shows every figure with its caption.`,
		Example: "  isac run\n  isac run tour 04\n  isac run notebooks/01-tour.ipynb",
		RunE: func(cmd *cobra.Command, names []string) error {
			if workers < 1 {
				return usagef("--workers must be at least 1, not %d", workers)
			}
			paths, err := runner.Find(names)
			if err != nil {
				return err
			}
			err = runner.Run(cmd.Context(), paths, workers, cmd.OutOrStdout(), cmd.ErrOrStderr())
			if len(paths) == 0 {
				return err
			}
			return errors.Join(err, gallery.Write(workspaceFigures(filepath.Dir(paths[0]))))
		},
	}
	cmd.Flags().IntVar(&workers, "workers", runtime.GOMAXPROCS(0), "number of notebooks to execute in parallel")
	return cmd
}
