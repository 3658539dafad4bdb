package main

import (
	"errors"
	"fmt"

	"github.com/go-gota/gota/dataframe"
	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

func newClaimsCommand() *cobra.Command {
	var (
		data, solver, average, format string
		trials                        int
	)
	cmd := &cobra.Command{
		Use:   "claims",
		Short: "Judge the paper's claims from the stored trials",
		Long: "Print each claim of the paper with our value, its 95% interval and a verdict, under\n" +
			"each solver. Nothing is solved, and the exit status does not depend on the verdicts.\n\n" + experiment.Rule,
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
			evidence, err := gatherEvidence(cmd, data, solver, trials)
			if err != nil {
				return err
			}
			var findings []experiment.Finding
			for _, e := range evidence {
				for _, a := range averages {
					findings = append(findings, e.Judge(a)...)
				}
			}
			frames := []dataframe.DataFrame{experiment.ClaimsFrame(findings)}
			switch format {
			case "csv":
				frames[0] = experiment.FindingsFrame(findings)
			case "text":
				frames = append(frames, experiment.VerdictsFrame(findings))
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
	cmd.Flags().StringVar(&solver, "solver", "", "ep-prmgd or alm (default: both)")
	cmd.Flags().StringVar(&average, "average", string(experiment.MeanDB), "mean-db, db-of-mean, median or all")
	cmd.Flags().StringVar(&format, "format", "text", "text, csv, markdown or latex")
	cmd.Flags().IntVar(&trials, "trials", 0, "use only the first N draws (default: all that are stored)")
	return cmd
}

// gatherEvidence loads the trials of the named solver, or of each that has any,
// and says how many there are.
func gatherEvidence(cmd *cobra.Command, data, name string, trials int) ([]*experiment.Evidence, error) {
	if err := checkTrialsFlag(cmd, trials); err != nil {
		return nil, err
	}
	solvers := []isac.Solver{isac.EPPRMGD{}, isac.ALM{}}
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
	var all []*experiment.Evidence
	var absent error
	for _, solver := range solvers {
		e, err := store.Evidence(solver, trials)
		if errors.Is(err, experiment.ErrNoTrials) {
			absent = errors.Join(absent, err)
			continue
		} else if err != nil {
			return nil, err
		}
		fmt.Fprintln(cmd.ErrOrStderr(), e)
		all = append(all, e)
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("%w; 'isac sweep all' solves them", absent)
	}
	if absent != nil {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", absent)
	}
	return all, nil
}
