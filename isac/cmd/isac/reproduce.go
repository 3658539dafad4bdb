package main

import (
	"path/filepath"
	"strconv"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/render/gallery"
)

// convergedTrials is the size of the published runs under alm.
const convergedTrials = 100

func newReproduceCommand() *cobra.Command {
	var trials int
	cmd := &cobra.Command{
		Use:   "reproduce DIR",
		Short: "Recompute every published trial, figure and verdict from nothing",
		Long: `Solve the paper's six experiments under each solver, wop-tilted included, into DIR/trials,
without reading the published trials. Then draw the figures into DIR/figures and print
the claims. It takes hours; the same command resumes an interrupted run.`,
		Example: `  isac reproduce ../fresh
  isac reproduce ../fresh --trials 5`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkTrialsFlag(cmd, trials); err != nil {
				return err
			}
			paper, converged := experiment.Antennas().Trials, convergedTrials
			if trials > 0 {
				paper, converged = trials, trials
			}
			data, figures := "--data="+filepath.Join(args[0], "trials"), filepath.Join(args[0], "figures")
			type step struct {
				command *cobra.Command
				args    []string
			}
			var steps []step
			for _, run := range []struct {
				solver isac.Solver
				trials int
			}{{isac.EPLBFGS(), paper}, {isac.EPPRMGD{}, paper}, {isac.ALM{}, converged}} {
				for _, sweeps := range []string{"all", tiltedSweeps} {
					steps = append(steps, step{newSweepCommand(), []string{sweeps, data, "--solver", run.solver.Name(), "--trials", strconv.Itoa(run.trials)}})
				}
			}
			for _, step := range append(steps,
				step{newFiguresCommand(), []string{data, "--out=" + figures}},
				step{newClaimsCommand(), []string{data}},
			) {
				step.command.SilenceErrors, step.command.SilenceUsage = true, true
				step.command.SetArgs(step.args)
				step.command.SetOut(cmd.OutOrStdout())
				step.command.SetErr(cmd.ErrOrStderr())
				if err := step.command.ExecuteContext(cmd.Context()); err != nil {
					return err
				}
			}
			return gallery.Write(figures)
		},
	}
	cmd.Flags().IntVar(&trials, "trials", 0, "draws at each point (default: 500 for ep-lbfgs and ep-prmgd, 100 for alm)")
	return cmd
}
