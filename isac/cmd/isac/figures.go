package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/figure"
	"example.com/polarisac/isac/internal/workspace"
)

func newFiguresCommand() *cobra.Command {
	var (
		flags        sweepFlags
		average, out string
	)
	cmd := &cobra.Command{
		Use:   "figures [NAME|FILE.toml]",
		Short: "Redraw figures from the stored trials",
		Long: `Export the paper's Figures 3 to 10, or those of one sweep, as PDF, SVG, EPS, PNG,
pgfplots and CSV. Nothing is solved. Without --solver, each of the paper's figures is
drawn under both solvers, and the name of alm's ends in -converged.`,
		Example: `  isac figures
  isac figures snr --schemes pr,dp2 --average median --out mine`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			a, err := experiment.AverageByName(average)
			if err != nil {
				return usageError{err}
			}
			all, err := loadForFigures(cmd, flags, append(args, "all")[0])
			if err != nil {
				return err
			}
			if out == "" {
				if root, err := workspace.Root("."); err == nil {
					out = root
				}
				out = filepath.Join(out, "figures")
			}
			for _, results := range all {
				for _, d := range drawings(results, a, len(args) == 0 || !isSweepFile(args[0])) {
					if err := errors.Join(cmd.Context().Err(), d.figure.Export(filepath.Join(out, d.name))); err != nil {
						return err
					}
					fmt.Fprintln(cmd.OutOrStdout(), filepath.Join(out, d.name)+".pdf")
				}
			}
			return nil
		},
	}
	flags.register(cmd, "use only the first N draws (default: all that are stored)", "folder of trials (default: data/trials and data/local)")
	cmd.Flags().StringVar(&average, "average", string(experiment.MeanDB), "mean-db, db-of-mean or median")
	cmd.Flags().StringVar(&out, "out", "", "folder to write to (default: the workspace's figures)")
	return cmd
}

// loadForFigures returns the sweeps that have trials, and warns of the others.
func loadForFigures(cmd *cobra.Command, flags sweepFlags, argument string) ([]*experiment.Results, error) {
	solvers := []string{flags.solver}
	if flags.solver == "" && !isSweepFile(argument) {
		solvers = []string{isac.EPPRMGD{}.Name(), isac.ALM{}.Name()}
	}
	var sweeps []experiment.Sweep
	for _, flags.solver = range solvers {
		more, err := flags.sweeps(cmd, argument)
		if err != nil {
			return nil, err
		}
		sweeps = append(sweeps, more...)
	}
	store, err := openStore(flags.data)
	if err != nil {
		return nil, err
	}
	var all []*experiment.Results
	var absent []error
	for _, sweep := range sweeps {
		sweep.Trials = flags.trials
		results, err := store.Load(sweep)
		if errors.Is(err, experiment.ErrNoTrials) {
			absent = append(absent, err)
			continue
		} else if err != nil {
			return nil, err
		}
		if balanced, err := results.Balanced(); err == nil { // else the title gives the range of trials
			results = balanced
		}
		all = append(all, results)
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("%w; 'isac sweep' solves them", absent[0])
	}
	for _, err := range absent {
		fmt.Fprintln(cmd.ErrOrStderr(), "warning:", err)
	}
	return all, nil
}

type drawing struct {
	name   string
	figure *figure.Figure
}

// drawings returns a sweep's figures. The paper's have the names that the notebooks give them.
func drawings(r *experiment.Results, a experiment.Average, ofThePaper bool) []drawing {
	sinr, scnr := figure.Sweep(r, experiment.SINR, a), figure.Sweep(r, experiment.SCNR, a)
	if !ofThePaper {
		name := strings.NewReplacer("/", "-", `\`, "-").Replace(r.Sweep.Name)
		all := []drawing{{name + "-sinr", sinr}, {name + "-scnr", scnr}}
		if r.Sweep.Setting == "rho" {
			all = append(all, drawing{name + "-tradeoff", figure.Tradeoff(r, a)})
		}
		if r.Sweep.Rounds {
			all = append(all, drawing{name + "-convergence", figure.SweepConvergence(r, a)})
		}
		return all
	}
	all := map[string][]drawing{
		"convergence": {{"fig03-convergence", figure.SweepConvergence(r, a)}},
		"antennas":    {{"fig04-sinr-antennas", sinr}, {"fig05-scnr-antennas", scnr}},
		"snr":         {{"fig06-sinr-snr", sinr}, {"fig07-scnr-snr", scnr}},
		"users":       {{"fig08-sinr-users", sinr}},
		"targets":     {{"fig09-scnr-targets", scnr}},
		"tradeoff":    {{"fig10-tradeoff", figure.Tradeoff(r, a)}},
	}[r.Sweep.Name]
	if _, converged := r.Sweep.Solver.(isac.ALM); converged {
		for i := range all {
			all[i].name += "-converged"
		}
	}
	return all
}
