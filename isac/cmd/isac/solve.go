package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
	"example.com/polarisac/isac/internal/progress"
)

func newSolveCommand() *cobra.Command {
	f := &solveFlags{}
	cmd := &cobra.Command{
		Use:   "solve",
		Short: "Design the system for one channel",
		Long: `Design beams, polarizations and filters for one channel: drawn from --seed, built
from the paths of --scene, or read from --channel. The defaults are the paper's;
--scenario replaces them, and flags replace both.

Weights, a limit on each antenna's power, --hold and the antennas' model change the
problem; solve those with alm or ep-lbfgs. A result file keeps them for --certify.`,
		Example: `  isac solve --seed 7 --antennas 16
  isac solve --solver alm --min-sinr-db 8 --out design.mat
  isac solve --channel data/examples/campaign.mat --var 'runs{2}' --solver alm
  isac solve --solver alm --users 3 --user-weights 2,1,1 --antenna-power-dbm 16
  isac solve --solver alm --polarization-bits 1 --hold pu=0
  isac solve --solver alm --seed 2 --hold ptx,prx --hold-from design.mat
  isac solve --solver alm --channel measured.npz --echo-rank 2
  isac solve --certify design.mat --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	f.register(cmd)
	return cmd
}

func (f *solveFlags) run(cmd *cobra.Command) error {
	if err := f.check(); err != nil {
		return usageError{err}
	}
	if f.list {
		return listVariables(cmd.OutOrStdout(), f.channel.path)
	}
	job, err := f.prepare()
	if err != nil {
		return err
	}
	solver, err := f.chosenSolver(job.DefaultSolver())
	if err != nil {
		return usageError{err}
	}
	if err := f.checkOut(job.channel); err != nil {
		return err
	}
	warn(cmd.ErrOrStderr(), "Note", job.notes)
	warn(cmd.ErrOrStderr(), "Warning", job.doubts)
	ctx := progress.ShowSolves(cmd.Context(), progress.Terminal(cmd.ErrOrStderr()), progress.SolveDelay)
	result, err := job.solve(ctx, solver, f.seed)
	if err != nil {
		return err
	}
	warnings := append(f.guardWarning(result), job.warnings(result)...)
	if f.out != "" {
		err = exchange.WriteResult(f.out, result) // the report is printed even if this fails
	}
	var boundErr error
	job.bounds, boundErr = f.boundBeams(cmd.Context(), result)
	if err = errors.Join(err, boundErr); f.json {
		err = errors.Join(err, printSolveJSON(cmd.OutOrStdout(), job, result, warnings))
	} else {
		err = errors.Join(err, printSolveText(cmd.OutOrStdout(), job, result), printComparison(cmd.Context(), cmd.OutOrStdout(), job, result))
	}
	warn(cmd.ErrOrStderr(), "Warning", warnings)
	return err
}

func (f *solveFlags) checkOut(c *isac.Channel) error {
	if f.out == "" {
		return nil
	}
	if out, err := os.Stat(f.out); err == nil {
		for _, path := range []string{f.channel.path, f.certify, f.hold.from} {
			if in, err := os.Stat(path); err == nil && os.SameFile(in, out) {
				return usagef("--out would replace the input %s: choose another name", path)
			}
		}
	}
	err := exchange.CheckWritable(f.out, c)
	if errors.Is(err, exchange.ErrExtension) {
		return usageError{err}
	}
	return err
}

func (f *solveFlags) guardWarning(r *isac.Result) []string {
	if !f.given("penalty") || r.Problem.Scheme().Alternate || len(r.Rounds) == 0 || r.Rounds[0].Penalty <= f.paper.Penalty {
		return nil
	}
	return []string{fmt.Sprintf("The guard raised --penalty to %.4g, to keep φ bounded below. --unguarded takes it as given.", r.Rounds[0].Penalty)}
}

func warn(w io.Writer, label string, messages []string) {
	for _, message := range messages {
		fmt.Fprintf(w, "%s: %s\n", label, message)
	}
}

func listVariables(w io.Writer, path string) error {
	variables, err := exchange.List(path)
	for _, v := range variables {
		fmt.Fprintln(w, v)
	}
	return err
}
