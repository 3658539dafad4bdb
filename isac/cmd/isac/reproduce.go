package main

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/render/gallery"
)

// convergedTrials is the number of published trials at each point under alm.
const convergedTrials = 100

func newReproduceCommand() *cobra.Command {
	var trials int
	cmd := &cobra.Command{
		Use:   "reproduce DIR",
		Short: "Recompute the published trials, figures and verdicts from nothing",
		Long: `Solve the published sweeps again into DIR/trials, without reading the published trials:
the paper's six experiments under each solver, the comparison of the two objectives, the
printed method under each of our assumptions, and the sweeps of notebooks 06, 16, 18 and 19.
Then draw the paper's figures and our control experiments into DIR/figures, and print the
verdict on each of the paper's claims.

This takes hours. The same command resumes an interrupted run.`,
		Example: `  isac reproduce ../fresh
  isac reproduce ../fresh --trials 5`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkTrialsFlag(cmd, trials); err != nil {
				return err
			}
			return reproduce(cmd, args[0], trials)
		},
	}
	cmd.Flags().IntVar(&trials, "trials", 0, "Monte Carlo trials at each point (default: as many as are published)")
	return cmd
}

func reproduce(cmd *cobra.Command, dir string, trials int) error {
	data, figures, paperTrials := filepath.Join(dir, "trials"), filepath.Join(dir, "figures"), experiment.Antennas().Trials
	for _, run := range []struct {
		solver isac.Solver
		trials int
	}{{isac.EPLBFGS(), paperTrials}, {isac.EPPRMGD{}, paperTrials}, {isac.ALM{}, convergedTrials}} {
		for _, sweeps := range []string{"all", tiltedSweeps} {
			count := strconv.Itoa(cmp.Or(trials, run.trials))
			if err := runStep(cmd, newSweepCommand(), sweeps, "--data="+data, "--solver", run.solver.Name(), "--trials", count); err != nil {
				return err
			}
		}
	}
	further := slices.Concat(controlSweeps(), stallSweeps(), extensionSweeps(), cdlSweeps())
	for i := range further {
		further[i].Trials = cmp.Or(trials, further[i].Trials)
	}
	meter := &sweepMeter{out: cmd.ErrOrStderr()}
	progress, err := experiment.Store{Dir: data}.Fill(cmd.Context(), further, experiment.Options{Progress: meter.update, Warn: warner(cmd)})
	if meter.finish(progress, data, err); err != nil {
		return err
	}
	if err := runStep(cmd, newFiguresCommand(), "--data="+data, "--out="+figures); err != nil {
		return err
	}
	if err := runStep(cmd, newClaimsCommand(), "--data="+data); err != nil {
		return err
	}
	return gallery.Write(figures)
}

// runStep runs another command with the parent's context and output.
func runStep(parent, step *cobra.Command, args ...string) error {
	step.SilenceErrors, step.SilenceUsage = true, true
	step.SetArgs(args)
	step.SetOut(parent.OutOrStdout())
	step.SetErr(parent.ErrOrStderr())
	return step.ExecuteContext(parent.Context())
}
