package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
	"github.com/spf13/cobra"

	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/settings/catalog"
)

func newTableCommand() *cobra.Command {
	var (
		flags                       sweepFlags
		average, format, gaps       string
		perTrial, perRound, perLink bool
	)
	cmd := &cobra.Command{
		Use:   "table NAME|FILE.toml",
		Short: "Summarize the stored trials of an experiment",
		Long: `Print a row for each scheme and value of the swept setting: the averages with their 95%
confidence intervals, and how the trials ended. Nothing is solved. NAME is convergence,
antennas, snr, users, targets or tradeoff.`,
		Example: `  isac table antennas --solver alm
  isac table snr --gaps pr --average median --format latex`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			write, err := tableWriter(format)
			if err != nil {
				return err
			}
			a, err := experiment.AverageByName(average)
			if err != nil {
				return usageError{err}
			}
			flags.links = flags.links || perLink
			results, err := loadSweep(cmd, &flags, args[0], perRound)
			if err != nil {
				return err
			}
			var frame dataframe.DataFrame
			switch {
			case perTrial:
				frame = results.PerTrial()
			case perLink:
				frame = results.PerLink()
			case perRound:
				frame = results.PerRound(a)
			case gaps != "":
				if frame, err = results.Gaps(gaps, a); err != nil {
					return err
				}
			default:
				frame = results.Summary(a)
			}
			return write(cmd.OutOrStdout(), withWords(frame, results.Sweep.Setting))
		},
	}
	flags.registerForReading(cmd)
	cmd.Flags().StringVar(&average, "average", string(experiment.MeanDB), "mean-db, db-of-mean or median")
	cmd.Flags().StringVar(&format, "format", "csv", "csv, markdown, latex or text")
	cmd.Flags().StringVar(&gaps, "gaps", "", "print how far this scheme is above each other one, with paired confidence intervals")
	cmd.Flags().BoolVar(&perTrial, "per-trial", false, "print every trial")
	cmd.Flags().BoolVar(&perRound, "per-round", false, "print the averages after each outer iteration (convergence)")
	cmd.Flags().BoolVar(&perLink, "per-link", false, "print every user's SINR and every target's SCNR, for a sweep run with --links")
	cmd.MarkFlagsMutuallyExclusive("gaps", "per-trial", "per-round", "per-link")
	return cmd
}

// withWords replaces the column x by words, if the values of the swept setting are words.
func withWords(frame dataframe.DataFrame, name string) dataframe.DataFrame {
	setting, found := catalog.Find(name)
	if !found || setting.Choices() == nil || frame.Err != nil {
		return frame
	}
	var words []string
	for _, x := range frame.Col("x").Float() {
		words = append(words, setting.Format(x))
	}
	return frame.Mutate(series.New(words, series.String, "x"))
}

func loadSweep(cmd *cobra.Command, flags *sweepFlags, argument string, rounds bool) (*experiment.Results, error) {
	if argument == "all" || argument == tiltedSweeps {
		return nil, usagef("a table is of one sweep; name it")
	}
	sweeps, err := flags.sweeps(cmd, argument)
	if err != nil {
		return nil, err
	}
	sweep := sweeps[0]
	if rounds && !sweep.Rounds {
		return nil, usagef("--per-round needs a sweep that keeps its outer iterations: convergence, or a file with rounds = true")
	}
	store, err := flags.store()
	if err != nil {
		return nil, err
	}
	sweep.Trials = flags.trials
	results, err := store.Load(sweep)
	if errors.Is(err, experiment.ErrNoTrials) {
		arguments := "the same arguments"
		if sweep.Links {
			arguments += " and --links"
		}
		err = fmt.Errorf("%w; 'isac sweep' with %s solves them", err, arguments)
	}
	if err == nil {
		for _, note := range results.Notes() {
			fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
		}
		annotate(cmd, results, results.Warnings())
	}
	return results, err
}

func tableWriter(format string) (func(io.Writer, dataframe.DataFrame) error, error) {
	switch format {
	case "csv":
		return experiment.WriteCSV, nil
	case "markdown":
		return experiment.WriteMarkdown, nil
	case "latex":
		return experiment.WriteLaTeX, nil
	case "text":
		return experiment.WriteText, nil
	}
	return nil, usagef("unknown format %q; want csv, markdown, latex or text", format)
}
