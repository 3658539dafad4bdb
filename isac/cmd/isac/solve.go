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
		Short: "Optimize the system for one channel realization",
		Long: `Optimize the transmit beamformer, the polarizations and the receive filters for one
channel. The channel is drawn from --seed, built from the paths in --scene, or read
from --channel. The defaults are the paper's. The file of --scenario overrides the
defaults, and flags override both; see docs/settings.md.

Use the solver alm or ep-lbfgs for weights, an antenna power limit, --hold, and
elliptical or quantized polarizations. Only alm solves --objective power and several
subcarriers, so it is the default there. A result file stores the problem for --certify.

With an NMSE, the solver is given a simulated channel estimate, and the report is
about the true channel. With --is-estimate, the given channel is the estimate.`,
		Example: `  isac solve --seed 7 --antennas 16
  isac solve --solver alm --min-sinr-db 8 --out design.mat
  isac solve --channel data/examples/campaign.mat --var 'runs{2}' --solver alm
  isac solve --solver alm --users 3 --user-weights 2,1,1 --antenna-power-dbm 16
  isac solve --solver alm --polarization-bits 1 --hold pu=0
  isac solve --solver alm --seed 2 --hold ptx,prx --hold-from design.mat
  isac solve --solver alm --channel measured.npz --echo-rank 2
  isac solve --objective power --min-sinr-db 5 --min-scnr-db 10 --beam-bound
  isac solve --solver alm --nmse-db -10 --robust
  isac solve --model cdl-c --array-rows 4 --subcarriers 8 --design-subcarriers 4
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
	if f.out != "" && job.simulatesEstimate() {
		job.notes = append(job.notes, f.out+" gets the design with the channel estimate that it is made for, not with the true channel.")
	}
	warn(cmd.ErrOrStderr(), "Note", job.notes)
	warn(cmd.ErrOrStderr(), "Warning", job.doubts)
	ctx := progress.ShowSolves(cmd.Context(), progress.Terminal(cmd.ErrOrStderr()), progress.SolveDelay)
	result, err := job.solve(ctx, solver, f.seed)
	if err != nil {
		return err
	}
	warnings := append(f.guardWarning(job.solved), job.warnings(result)...)
	// The report is printed even if one of the next three steps fails.
	var boundErr, othersErr error
	if f.out != "" && job.simulatesEstimate() {
		err = exchange.WriteResult(f.out, job.solved)
	} else if f.out != "" {
		err = exchange.WriteResult(f.out, result)
	}
	job.bounds, boundErr = f.boundBeams(cmd.Context(), result)
	if f.scoreOthers {
		job.others, othersErr = job.scoreOthers(cmd.Context(), result)
	}
	if err = errors.Join(err, boundErr, othersErr); f.json {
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
	return []string{fmt.Sprintf("The guard raised --penalty to %.4g: with a smaller λ⁰, φ has no minimum or is lowest where a user or target is not served. "+
		"--unguarded takes it as given.", r.Rounds[0].Penalty)}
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
