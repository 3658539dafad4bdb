package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

func newClaimsCommand() *cobra.Command {
	var (
		data, solver, average, format string
		trials, numerics              int
	)
	cmd := &cobra.Command{
		Use:   "claims",
		Short: "Judge the paper's claims from the stored trials",
		Long: "Print each claim of the paper with our value, its 95% confidence interval and a verdict,\n" +
			"under each solver. Nothing is solved, and the exit status does not depend on the verdicts.\n\n" + experiment.VerdictRule(),
		Example: `  isac claims
  isac claims --solver alm --average all --format csv`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			write, err := tableWriter(format)
			if err != nil {
				return err
			}
			averages := experiment.Averages()
			if average != "all" {
				if averages[0], err = experiment.AverageByName(average); err != nil {
					return usagef("%w, or all", err)
				}
				averages = averages[:1]
			}
			evidence, err := gatherEvidence(cmd, data, solver, trials, numerics)
			if err != nil {
				return err
			}
			var findings []experiment.Finding
			for _, e := range evidence {
				for _, a := range averages {
					findings = append(findings, e.Judge(a)...)
				}
			}
			if slices.ContainsFunc(findings, func(f experiment.Finding) bool { return f.Reading == isac.WOPTilted().Name && f.Ours.N == 0 }) {
				fmt.Fprintln(cmd.ErrOrStderr(), "Claims on wop-tilted lack trials; 'isac sweep NAME --schemes wop-tilted' solves them.")
			}
			frames := []dataframe.DataFrame{experiment.ClaimsFrame(findings)}
			switch format {
			case "csv":
				frames[0] = experiment.FindingsFrame(findings)
			case "text":
				frames = append(frames, experiment.VerdictsByKindFrame(findings))
			}
			for i, frame := range frames {
				if i > 0 {
					fmt.Fprintln(cmd.OutOrStdout())
				}
				if err := write(cmd.OutOrStdout(), frame); err != nil {
					return err
				}
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&data, "data", "", "folder of trials (default: data/trials and data/local)")
	cmd.Flags().StringVar(&solver, "solver", "", "ep-prmgd, ep-lbfgs or alm (default: each that has trials)")
	cmd.Flags().StringVar(&average, "average", string(experiment.MeanDB), "mean-db, db-of-mean, median or all")
	cmd.Flags().StringVar(&format, "format", "text", "text, csv, markdown or latex")
	cmd.Flags().IntVar(&trials, "trials", 0, "use only the first N channel realizations (default: all that are stored)")
	registerNumerics(cmd, &numerics)
	return cmd
}

// gatherEvidence loads the trials of the named solver, or of each that has any,
// and says how many there are.
func gatherEvidence(cmd *cobra.Command, data, name string, trials, numerics int) ([]*experiment.Evidence, error) {
	if err := checkTrialsFlag(cmd, trials); err != nil {
		return nil, err
	}
	solvers := []isac.Solver{isac.EPPRMGD{}, isac.EPLBFGS(), isac.ALM{}}
	if name != "" {
		solver, err := isac.SolverByName(name)
		if err != nil {
			return nil, usageError{err}
		}
		solvers = []isac.Solver{solver}
	}
	store, err := openStore(data)
	if err != nil {
		return nil, err
	}
	store.Numerics = numerics
	var all []*experiment.Evidence
	var absent error
	var missing []string
	for _, solver := range solvers {
		e, err := store.Evidence(solver, trials)
		if errors.Is(err, experiment.ErrNoTrials) {
			absent, missing = errors.Join(absent, err), append(missing, "solver "+solver.Name())
			continue
		} else if err != nil {
			return nil, err
		}
		// Notebooks leave a few trials of ep-lbfgs behind, which would make a column of blanks.
		hasGap := func(f experiment.Finding) bool { return f.Ours.N > 0 && !math.IsNaN(f.PaperDB) }
		if name == "" && e.Solver == isac.EPLBFGS().Name() && !slices.ContainsFunc(e.Judge(experiment.MeanDB), hasGap) {
			missing = append(missing, "solver "+e.Solver)
			continue
		}
		fmt.Fprintln(cmd.ErrOrStderr(), e)
		all = append(all, e)
	}
	if len(all) == 0 {
		command := "isac sweep all"
		if name != "" {
			command += " --solver " + name
		}
		return nil, fmt.Errorf("%w; '%s' solves them", absent, command)
	}
	if len(missing) > 0 {
		fmt.Fprintln(cmd.ErrOrStderr(), "Left out for lack of trials:", strings.Join(missing, ", ")+".")
	}
	return all, nil
}
