package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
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
				figures := drawings(results, a, len(args) == 0 || !isSweepFile(args[0]))
				if len(figures) == 0 {
					return fmt.Errorf("every trial of sweep %s failed; 'isac table --per-trial' says why", results.Sweep.Name)
				}
				for _, d := range figures {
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
		results, err := loadCompleteCurves(store, sweep)
		if errors.Is(err, experiment.ErrNoTrials) {
			absent = append(absent, err)
			continue
		} else if err != nil {
			return nil, err
		}
		if have := len(results.Methods()); have < len(sweep.Schemes) {
			absent = append(absent, fmt.Errorf("sweep %s with %s has complete curves of only %d of its %d schemes", sweep.Name, results.Sweep.Solver.Name(), have, len(sweep.Schemes)))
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

// loadCompleteCurves returns the schemes that have trials at every value, on the draws that they
// share. Sweeps have points in common, so one that never ran may well have some trials.
func loadCompleteCurves(store experiment.Store, sweep experiment.Sweep) (*experiment.Results, error) {
	r, err := store.Load(sweep)
	if err != nil {
		return nil, err
	}
	sweep.Schemes = slices.DeleteFunc(slices.Clone(r.Sweep.Schemes), func(s isac.Scheme) bool { return len(r.Curve(s.Name)) < max(1, len(sweep.Values)) })
	if len(sweep.Schemes) == 0 {
		return nil, fmt.Errorf("%w at every value of sweep %s with %s", experiment.ErrNoTrials, sweep.Name, r.Sweep.Solver.Name())
	}
	if r, err = store.Load(sweep); err != nil {
		return nil, err
	}
	return r.Balanced()
}

type drawing struct {
	name   string
	figure *figure.Figure
}

// drawings returns a sweep's figures. The paper's have the names that the notebooks give them.
func drawings(r *experiment.Results, a experiment.Average, ofThePaper bool) []drawing {
	sinr, scnr := figure.Sweep(r, experiment.SINR, a), figure.Sweep(r, experiment.SCNR, a)
	all := map[string][]drawing{
		"convergence": {{"fig03-convergence", figure.SweepConvergence(r, a)}},
		"antennas":    {{"fig04-sinr-antennas", sinr}, {"fig05-scnr-antennas", scnr}},
		"snr":         {{"fig06-sinr-snr", sinr}, {"fig07-scnr-snr", scnr}},
		"users":       {{"fig08-sinr-users", sinr}},
		"targets":     {{"fig09-scnr-targets", scnr}},
		"tradeoff":    {{"fig10-tradeoff", figure.Tradeoff(r, a)}},
	}[r.Sweep.Name]
	if !ofThePaper {
		all = nil
		add := func(wanted bool, kind string, f *figure.Figure) {
			if wanted {
				all = append(all, drawing{strings.NewReplacer("/", "-", `\`, "-").Replace(r.Sweep.Name) + "-" + kind, f})
			}
		}
		has := func(m experiment.Metric) bool {
			return slices.ContainsFunc(r.Series, func(s experiment.Series) bool { return s.Estimate(m, a).N > 0 })
		}
		add(has(experiment.SINR), "sinr", sinr)
		add(has(experiment.SCNR), "scnr", scnr)
		add(has(experiment.SINR) && has(experiment.SCNR) && r.Sweep.Setting == "rho", "tradeoff", figure.Tradeoff(r, a))
		add((has(experiment.SINR) || has(experiment.SCNR)) && r.Sweep.Rounds, "convergence", figure.SweepConvergence(r, a))
	}
	for i := range all {
		all[i].name += nameSuffix(r.Series[0].Method)
	}
	return all
}

// nameSuffix keeps the figures of different solvers and objectives from replacing each other.
func nameSuffix(m experiment.Method) string {
	suffix, usual := "", isac.Linear()
	if _, converges := m.Solver.(isac.ALM); converges {
		suffix, usual = "-converged", isac.Decibel()
	}
	if m.Objective != usual {
		suffix += "-" + string(m.Objective.Kind)
	}
	return suffix
}
