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
	"example.com/polarisac/isac/internal/defaults"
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
drawn under every solver that has trials: the name of alm's ends in -converged, and
that of ep-lbfgs's in -lbfgs. With --channel, or a flag that changes the problem, the
names say so and the paper's figures stay as they are.`,
		Example: `  isac figures
  isac figures snr --schemes pr,dp2 --average median --out mine`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			a, err := experiment.AverageByName(average)
			if err != nil {
				return usageError{err}
			}
			argument := append(args, "all")[0]
			if argument == tiltedSweeps {
				return usagef("those are single points; name a sweep, and add wop-tilted to its --schemes")
			}
			all, err := loadForFigures(cmd, flags, argument)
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
				name := results.Sweep.Name + flags.figureTag()
				figures := ownDrawings(name, results, a)
				if len(figures) == 0 {
					return fmt.Errorf("sweep %s has nothing to draw: %s", results.Sweep.Name, results.Failures())
				}
				if !isSweepFile(argument) && name == results.Sweep.Name {
					figures = paperDrawings(results, a)
				}
				figures = append(figures, furtherDrawings(name, results, a)...)
				for _, d := range figures {
					base := filepath.Join(out, fileName(d.name)+nameSuffix(results.Series[0].Method))
					if err := errors.Join(cmd.Context().Err(), d.figure.Export(base)); err != nil {
						return err
					}
					fmt.Fprintln(cmd.OutOrStdout(), base+".pdf")
				}
			}
			return nil
		},
	}
	flags.registerForReading(cmd)
	cmd.Flags().StringVar(&average, "average", string(experiment.MeanDB), "mean-db, db-of-mean or median")
	cmd.Flags().StringVar(&out, "out", "", "folder to write to (default: the workspace's figures)")
	return cmd
}

// loadForFigures returns the sweeps that have trials, and warns of the others.
func loadForFigures(cmd *cobra.Command, flags sweepFlags, argument string) ([]*experiment.Results, error) {
	solvers := []string{flags.solver}
	if flags.solver == "" && !isSweepFile(argument) {
		solvers = []string{isac.EPPRMGD{}.Name(), isac.ALM{}.Name(), isac.EPLBFGS().Name()}
	}
	var sweeps []experiment.Sweep
	for _, flags.solver = range solvers {
		more, err := flags.sweeps(cmd, argument)
		if err != nil {
			return nil, err
		}
		sweeps = append(sweeps, more...)
	}
	store, err := flags.store()
	if err != nil {
		return nil, err
	}
	var all []*experiment.Results
	var absent []error
	for _, sweep := range sweeps {
		sweep.Trials = flags.trials
		results, wanted, err := loadCompleteCurves(store, sweep)
		if errors.Is(err, experiment.ErrNoTrials) {
			// The paper's figures are complete without ep-lbfgs, so that is missed only by name.
			if len(solvers) == 1 || sweep.Solver.Name() != isac.EPLBFGS().Name() {
				absent = append(absent, err)
			}
			continue
		} else if err != nil {
			return nil, err
		}
		if have := len(results.Methods()); have < wanted {
			absent = append(absent, fmt.Errorf("sweep %s with %s has complete curves of only %d of its %d schemes", sweep.Name, results.Sweep.Solver.Name(), have, wanted))
		}
		var warnings []string
		if results.Trials() < flags.trials {
			warnings = append(warnings, fmt.Sprintf("sweep %s with %s has only %d of %d trials at every point", sweep.Name, results.Sweep.Solver.Name(), results.Trials(), flags.trials))
		}
		if failures := results.Failures(); failures != "" {
			warnings = append(warnings, failures)
		}
		annotate(cmd, results, warnings)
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
// share, and how many schemes the sweep has. Sweeps have points in common, so one that never ran
// may well have some trials.
func loadCompleteCurves(store experiment.Store, sweep experiment.Sweep) (results *experiment.Results, schemes int, err error) {
	r, err := store.Load(sweep)
	if err != nil {
		return nil, 0, err
	}
	complete := *r
	complete.Sweep.Schemes, complete.Series = nil, nil
	for _, scheme := range r.Sweep.Schemes {
		if curve := r.Curve(scheme.Name); len(curve) == max(1, len(sweep.Values)) {
			complete.Sweep.Schemes, complete.Series = append(complete.Sweep.Schemes, scheme), append(complete.Series, curve...)
		}
	}
	if len(complete.Series) == 0 {
		return nil, 0, fmt.Errorf("%w at every value of sweep %s with %s", experiment.ErrNoTrials, sweep.Name, r.Sweep.Solver.Name())
	}
	results, err = complete.Balanced()
	return results, len(r.Sweep.Schemes), err
}

type drawing struct {
	name   string
	figure *figure.Figure
}

// paperDrawings returns the figures of one of the paper's sweeps, named as the notebooks name them.
func paperDrawings(r *experiment.Results, a experiment.Average) []drawing {
	sinr := func(name string) drawing { return drawing{name, figure.Sweep(r, experiment.SINR, a)} }
	scnr := func(name string) drawing { return drawing{name, figure.Sweep(r, experiment.SCNR, a)} }
	switch r.Sweep.Name {
	case "convergence":
		return []drawing{{"fig03-convergence", figure.SweepConvergence(r, a)}}
	case "antennas":
		return []drawing{sinr("fig04-sinr-antennas"), scnr("fig05-scnr-antennas")}
	case "snr":
		return []drawing{sinr("fig06-sinr-snr"), scnr("fig07-scnr-snr")}
	case "users":
		return []drawing{sinr("fig08-sinr-users")}
	case "targets":
		return []drawing{scnr("fig09-scnr-targets")}
	}
	return []drawing{{"fig10-tradeoff", figure.Tradeoff(r, a)}}
}

// ownDrawings returns the figures for which a user's sweep has values.
func ownDrawings(name string, r *experiment.Results, a experiment.Average) (all []drawing) {
	users, targets := hasValues(r, experiment.SINR), hasValues(r, experiment.SCNR)
	if users {
		all = append(all, drawing{name + "-sinr", figure.Sweep(r, experiment.SINR, a)})
	}
	if targets {
		all = append(all, drawing{name + "-scnr", figure.Sweep(r, experiment.SCNR, a)})
	}
	if users && targets && r.Sweep.Setting == "rho" {
		all = append(all, drawing{name + "-tradeoff", figure.Tradeoff(r, a)})
	}
	if (users || targets) && r.Sweep.Rounds {
		all = append(all, drawing{name + "-convergence", figure.SweepConvergence(r, a)})
	}
	return all
}

// furtherDrawings returns the figures of the metrics that the paper does not plot, and the links' CDFs at each point.
func furtherDrawings(name string, r *experiment.Results, a experiment.Average) (all []drawing) {
	for _, m := range r.Metrics()[2:] {
		if hasValues(r, m) {
			all = append(all, drawing{name + "-" + strings.ReplaceAll(string(m), "_", "-"), figure.Sweep(r, m, a)})
		}
	}
	for _, point := range r.Curve(r.Series[0].Method.Name) {
		for i, side := range []experiment.Metric{experiment.SINR, experiment.SCNR} {
			if links, _ := point.Links(side); r.Sweep.Links && len(links) > 0 {
				all = append(all, drawing{fmt.Sprintf("%s-%s-cdf_%g", name, []string{"sinr", "scnr"}[i], point.X), figure.LinkCDF(r, side, point.X)})
			}
		}
	}
	return all
}

func hasValues(r *experiment.Results, m experiment.Metric) bool {
	return slices.ContainsFunc(r.Series, func(s experiment.Series) bool { return s.Estimate(m, experiment.MeanDB).N > 0 })
}

// figureTag keeps the figures of a changed problem from replacing those of the plain one.
func (f *sweepFlags) figureTag() (tag string) {
	if path := f.channel.path; path != "" {
		tag = "-" + strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	}
	for _, flag := range given(f.problem) {
		tag += "-" + strings.Join(flag, "_")
	}
	return tag
}

func fileName(name string) string {
	return strings.NewReplacer("/", "-", `\`, "-", "@", "-", ",", "_").Replace(name)
}

// nameSuffix keeps the figures of different solvers and objectives from replacing each other.
func nameSuffix(m experiment.Method) (suffix string) {
	suffix = map[string]string{isac.ALM{}.Name(): "-converged", isac.EPLBFGS().Name(): "-lbfgs"}[m.Solver.Name()]
	if m.Objective != usualObjective(m.Solver) {
		suffix += "-" + string(m.Objective.Kind)
	}
	return suffix
}

// usualObjective is that of the solver's name, whatever settings a sweep file gave it.
func usualObjective(solver isac.Solver) isac.Objective {
	if named, err := isac.SolverByName(solver.Name()); err == nil {
		solver = named
	}
	return defaults.Objective(solver)
}
