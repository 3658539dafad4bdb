package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac/internal/jupyter/notebook"
)

func newTextCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "text NOTEBOOK",
		Short: "Print a notebook as plain text, for readable diffs in git",
		Long: `Print a notebook's cells and outputs as plain text, with one line for each picture.

Git uses it for the files that .gitattributes marks with "*.ipynb diff=notebook", once you have
run the command in the example. A file that is not a valid notebook, such as one with a merge
conflict, is printed unchanged with a warning, so that git can still show the diff.`,
		Example: `  git config diff.notebook.textconv "isac text"`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			data, err := os.ReadFile(args[0])
			if err != nil {
				return err
			}
			if n, err := notebook.Parse(data); err != nil {
				fmt.Fprintf(cmd.ErrOrStderr(), "warning: %s is printed as it is: %v\n", args[0], err)
			} else {
				data = []byte(n.Plain())
			}
			_, err = cmd.OutOrStdout().Write(data)
			return err
		},
	}
}
