package main

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/progress"
)

func newSweepCommand() *cobra.Command {
	var (
		flags   sweepFlags
		options experiment.Options
		shard   string
	)
	cmd := &cobra.Command{
		Use:   "sweep NAME|FILE.toml",
		Short: "Run a Monte Carlo experiment and store its trials",
		Long: `Solve the Monte Carlo trials of an experiment that are not stored yet. NAME is one of
the paper's sweeps: convergence, antennas, snr, users, targets or tradeoff. The name
all runs these six, and tilted runs the scheme wop-tilted at their points.

Each trial is stored when it finishes, so the same command resumes an interrupted
run. 'isac table' and 'isac figures' with the same flags show the results.

A flag overrides the sweep's or the file's setting, and the defaults below apply only
if neither states one. docs/settings.md has the keys of a sweep file.`,
		Example: `  isac sweep antennas --trials 20 --schemes pr,dp2
  isac sweep snr --model cdl-c --array-rows 4 --solver alm --trials 20
  isac sweep data/sweeps/leakage.toml
  isac sweep snr --channel data/examples/drive.npz --var csi --axes draw,user,antenna
  isac sweep all --solver alm --trials 100 --data mine --shard 1/4`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if options.Workers < 0 {
				return usagef("--workers is %d; want at least 1", options.Workers)
			}
			if cmd.Flags().Changed("shard") {
				if options.Shard, err = experiment.ParseShard(shard); err != nil {
					return usageError{err}
				}
			}
			sweeps, err := flags.sweeps(cmd, args[0])
			if err != nil {
				return err
			}
			store, err := openStore(flags.data)
			if err != nil {
				return err
			}
			meter := &sweepMeter{out: cmd.ErrOrStderr()}
			options.Progress, options.Warn = meter.update, warner(cmd)
			done, err := store.Fill(cmd.Context(), sweeps, options)
			meter.finish(done, store.Dir, err)
			if err == nil {
				warnOfWeakSignals(cmd, store, sweeps)
			}
			return err
		},
	}
	flags.register(cmd, solvingTrialsUsage, "the `FOLDER` of stored trials (default: read data/trials, write data/local)")
	cmd.Flags().IntVar(&options.Workers, "workers", 0, "solve `N` trials at the same time (default: one for each core)")
	cmd.Flags().StringVar(&shard, "shard", "", "divide the trials into N parts, and solve only part `I/N`, where I counts from 1")
	return cmd
}

// warnOfWeakSignals prints the warning about path loss for each sweep that needs it. A shard may have
// no trials of a sweep, so an error in loading them is not reported here.
func warnOfWeakSignals(cmd *cobra.Command, store experiment.Store, sweeps []experiment.Sweep) {
	for _, sweep := range sweeps {
		if results, err := store.Load(sweep); err == nil {
			for _, warning := range results.Diagnose().Of(isac.WarnWeakSignal) {
				warner(cmd)(warning.Text)
			}
		}
	}
}

// sweepMeter shows a progress bar on a terminal. To a log file it writes a line from time to time.
type sweepMeter struct {
	out   io.Writer
	meter *progress.Meter // nil until there is something to solve
}

func (m *sweepMeter) update(p experiment.Progress) {
	const redraw = 100 * time.Millisecond
	switch {
	case p.Total == 0:
	case m.meter == nil:
		fmt.Fprintf(m.out, "%d trials to solve, %d already stored\n", p.Total, p.Stored)
		if display := progress.Terminal(m.out); display != nil {
			m.meter = progress.NewMeter(display, redraw, redraw)
		} else {
			m.meter = progress.NewLogMeter(m.out)
		}
	default:
		m.meter.Show(func() progress.Update {
			return progress.Update{Text: fmt.Sprintf("%d of %d solved, %v left", p.Done, p.Total, p.Remaining().Round(time.Second)), Done: p.Done, Total: p.Total}
		})
	}
}

func (m *sweepMeter) finish(p experiment.Progress, dir string, err error) {
	if m.meter != nil {
		m.meter.Stop()
	}
	switch {
	case err != nil && p.Total > 0:
		fmt.Fprintf(m.out, "stopped after %d of %d trials, which are kept in %s; the same command resumes\n", p.Done, p.Total, dir)
	case err != nil:
	case p.Total == 0:
		fmt.Fprintf(m.out, "nothing to solve: all %d trials are stored\n", p.Stored)
	default:
		fmt.Fprintf(m.out, "solved %d trials in %v, stored in %s\n", p.Done, p.Elapsed.Round(10*time.Millisecond), dir)
	}
	if p.Failed > 0 {
		fmt.Fprintf(m.out, "warning: %d of them failed ('isac table --per-trial' gives every reason); the first is %s\n", p.Failed, p.FirstFailure)
	}
}
