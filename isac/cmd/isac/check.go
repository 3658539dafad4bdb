package main

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/internal/numeric/num"
)

func newCheckCommand() *cobra.Command {
	var (
		seed   uint64
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Check the paper's equations and our implementation of them",
		Long: `Check evaluates each of the paper's equations as printed, on one channel realization. It
compares the value with finite differences, with simulated signals, or with the optimized
implementation that the solvers use. It prints one row for each check, with the relative
error. The exit status is 1 if any check fails.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			results, err := check.Paper(cmd.Context(), seed)
			if err != nil {
				return err
			}
			return reportChecks(cmd.OutOrStdout(), results, asJSON)
		},
	}
	cmd.Flags().Uint64Var(&seed, "seed", 1, "seed of the channel realization and of the test point")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the rows as a JSON array")
	return cmd
}

// reportChecks prints the results, and returns an error if one of them is a failure.
func reportChecks(w io.Writer, results []check.Result, asJSON bool) error {
	failed := check.Failed(results)
	var err error
	if asJSON {
		err = writeChecksJSON(w, results)
	} else {
		_, err = fmt.Fprintf(w, "%s\n%d of %d checks passed.\n", checksTable(results), len(results)-len(failed), len(results))
	}
	if err == nil && len(failed) > 0 {
		err = fmt.Errorf("%d of %d checks failed; the first is %s", len(failed), len(results), failed[0].Subject)
	}
	return err
}

// checksTable does without nb.Checks: importing nb would make every command initialize GoNB's client.
func checksTable(results []check.Result) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "equation\tcompared with\trelative error\tresult\tverdict")
	for _, r := range results {
		size := "–"
		if measured(r) {
			size = fmt.Sprintf("%.1e", r.Error)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", r.Subject, r.Against, size, r.Outcome(), strings.Join(strings.Fields(r.Verdict), " "))
	}
	_ = table.Flush() // a strings.Builder cannot fail
	return text.String()
}

func measured(r check.Result) bool { return num.Finite(r.Error) }

func writeChecksJSON(w io.Writer, results []check.Result) error {
	type row struct {
		Equation string   `json:"equation"`
		Against  string   `json:"against"`
		Error    *float64 `json:"error"` // null if the formula could not be evaluated
		Passed   bool     `json:"passed"`
		Verdict  string   `json:"verdict"`
	}
	rows := make([]row, len(results))
	for i, r := range results {
		rows[i] = row{Equation: r.Subject, Against: r.Against, Passed: r.Passed, Verdict: r.Verdict}
		if measured(r) {
			rows[i].Error = &r.Error
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(rows)
}
