package main

import (
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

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
		Long: `Solve the trials of an experiment that are not stored yet. NAME is convergence,
antennas, snr, users, targets, tradeoff, all, or tilted for the points of wop-tilted
that the claims need. Each trial is stored as it finishes, so the same command
resumes an interrupted run. 'isac table' summarizes.`,
		Example: `  isac sweep antennas --trials 20 --schemes pr,dp2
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
			return err
		},
	}
	flags.register(cmd, solvingTrialsUsage, "folder of trials (default: read data/trials, write data/local)")
	cmd.Flags().IntVar(&options.Workers, "workers", 0, "solves at once (default: one for each core)")
	cmd.Flags().StringVar(&shard, "shard", "", "solve only part I/N of the trials, with I from 1")
	return cmd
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
		fmt.Fprintf(m.out, "warning: %d of them failed ('isac table --per-trial' gives every reason), first %s\n", p.Failed, p.FirstFailure)
	}
}
