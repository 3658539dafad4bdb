package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/figure"
	"example.com/polarisac/isac/internal/jupyter/workspace"
	"example.com/polarisac/isac/internal/render/gallery"
	"example.com/polarisac/isac/internal/settings/description"
)

func newFiguresCommand() *cobra.Command {
	var (
		flags        sweepFlags
		average, out string
	)
	cmd := &cobra.Command{
		Use:   "figures [NAME|FILE.toml]",
		Short: "Redraw figures from the stored trials",
		Long: `Export the paper's Figures 3 to 10, or the figures of one sweep, from stored trials. Each
comes with its caption, as PDF, SVG, EPS, PNG, pgfplots and CSV.

Without --solver, each figure is drawn for every solver that has trials. The file name ends
in -lbfgs for ep-lbfgs and in -converged for alm. Further figures compare the solvers, the
two objectives, and our assumptions about the printed method. With --channel, or a flag that
changes the problem, the file names include that change, so the paper's figures are kept.

If a sample of the trials lies far below what alm reaches, a warning and the caption say so.
That sample is all that this command may solve, and only if the store lacks it.`,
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
				return usagef("name a sweep; its figures show wop-tilted where that has trials")
			}
			all, err := loadForFigures(cmd, flags, argument)
			if err != nil {
				return err
			}
			drawings, err := allDrawings(all, a, flags.figureTag(), isSweepFile(argument))
			if err != nil {
				return err
			}
			if argument == "all" && flags.figureTag() == "" && flags.solver == "" && !cmd.Flags().Changed("schemes") && !cmd.Flags().Changed("objective") {
				controls, err := controlDrawings(flags, a)
				if err != nil {
					return err
				}
				drawings = append(drawings, controls...)
			}
			dir := cmp.Or(out, workspaceFigures("."))
			for _, d := range drawings {
				base := filepath.Join(dir, d.name)
				if err := errors.Join(cmd.Context().Err(), d.figure.Export(base)); err != nil {
					return err
				}
				fmt.Fprintln(cmd.OutOrStdout(), base+".pdf")
			}
			if out == "" {
				return gallery.Write(dir)
			}
			return nil
		},
	}
	flags.registerForReading(cmd)
	cmd.Flags().StringVar(&average, "average", string(experiment.MeanDB), "average over the trials: mean-db, db-of-mean or median")
	cmd.Flags().StringVar(&out, "out", "", "folder to write to (default: the workspace's figures)")
	return cmd
}

// workspaceFigures returns the figures/ of the workspace around dir, or else of the current folder.
func workspaceFigures(dir string) string {
	root, err := workspace.Root(dir)
	if err != nil {
		root = "."
	}
	return filepath.Join(root, "figures")
}

// loadForFigures returns the sweeps that have trials, and warns of the others.
func loadForFigures(cmd *cobra.Command, flags sweepFlags, argument string) ([]*experiment.Results, error) {
	solvers := []string{flags.solver}
	if flags.solver == "" && !isSweepFile(argument) {
		solvers = []string{isac.EPLBFGS().Name(), isac.EPPRMGD{}.Name(), isac.ALM{}.Name()}
	}
	var sweeps []experiment.Sweep
	for _, flags.solver = range solvers {
		more, err := flags.sweeps(cmd, argument)
		// Only alm, which is the last, solves every problem. So only its error is the user's mistake.
		if err != nil && flags.solver == solvers[len(solvers)-1] {
			return nil, err
		} else if err == nil {
			sweeps = append(sweeps, more...)
		}
	}
	store, err := flags.store()
	if err != nil {
		return nil, err
	}
	var all []*experiment.Results
	var absent []error
	for _, sweep := range sweeps {
		sweep.Trials = flags.trials
		optional := 0
		if !isSweepFile(argument) && sweep.Schemes == nil && flags.figureTag() == "" && sweep.Objective.Kind != isac.KindPower { // the paper's schemes
			sweep.Schemes = isac.Schemes()
			sweep, optional = sweep.WithTilted(), 1 // drawn if it has trials, and not reported if it has none
		}
		wanted := 0
		results, err := store.Load(sweep)
		if err == nil {
			wanted = len(results.Sweep.Schemes) - optional
			results, err = results.CompleteCurves()
		}
		if errors.Is(err, experiment.ErrNoTrials) {
			// The paper's figures are complete without ep-lbfgs, so its absence is reported only if it was asked for.
			if len(solvers) == 1 || sweep.Solver.Name() != isac.EPLBFGS().Name() {
				absent = append(absent, err)
			}
			continue
		} else if err != nil {
			return nil, err
		}
		if err := store.CompareWithALM(cmd.Context(), results, experiment.Options{}); err != nil {
			absent = append(absent, fmt.Errorf("sweep %s could not be compared with alm: %w", sweep.Name, err))
		}
		if have := len(results.Methods()); have < wanted {
			absent = append(absent, fmt.Errorf("sweep %s with %s has complete curves of only %d of its %d schemes", sweep.Name, results.Sweep.Solver.Name(), have, wanted))
		}
		warnings := results.Warnings()
		if results.Trials() < flags.trials {
			warnings = append(warnings, fmt.Sprintf("sweep %s with %s has only %d of %d trials at every point", sweep.Name, results.Sweep.Solver.Name(), results.Trials(), flags.trials))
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

type drawing struct {
	name   string
	figure *figure.Figure
}

// allDrawings returns the figures of the sweeps under their files' names. Those of a sweep file, or
// of a problem that a tag marks as changed, are not the paper's.
func allDrawings(sweeps []*experiment.Results, a experiment.Average, tag string, fromFile bool) (all []drawing, err error) {
	var solvers []*experiment.Results // the runs of Figure 3
	for _, r := range sweeps {
		name := r.Sweep.Name + tag
		figures, method := ownDrawings(name, r, a), r.Series[0].Method
		if len(figures) == 0 { // without users and targets, or without a feasible trial
			return nil, fmt.Errorf("sweep %s has nothing to draw: %s", r.Sweep.Name, strings.Join(r.Warnings(), "; "))
		}
		if !fromFile && tag == "" && method.Objective.Kind != isac.KindPower {
			figures = paperDrawings(r, a)
			if r.Sweep.Name == experiment.Convergence().Name && method.Name == isac.PR().Name && method.Objective == usualObjective(method.Solver) {
				solvers = append(solvers, r)
			}
		}
		for _, d := range append(figures, furtherDrawings(name, r, a)...) {
			all = append(all, drawing{fileName(d.name) + nameSuffix(method), d.figure})
		}
	}
	if len(solvers) > 1 {
		all = append(all, drawing{"minima-cdf", figure.MinimaCDF(isac.PR().Name, float64(isac.DefaultScenario().TxAntennas), solvers...)})
	}
	return all, nil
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

// ownDrawings returns the figures of min SINR and min SCNR, where a user's sweep has values of them.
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

// furtherDrawings returns the figures of the metrics that the paper does not plot, and at each point
// the CDFs over all users and over all targets.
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

// usualObjective is the default objective of the solver of that name, whatever settings a sweep file gave it.
func usualObjective(solver isac.Solver) isac.Objective {
	if named, err := isac.SolverByName(solver.Name()); err == nil {
		solver = named
	}
	return description.DefaultObjective(solver)
}
