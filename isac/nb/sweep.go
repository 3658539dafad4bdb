package nb

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"

	"github.com/go-gota/gota/dataframe"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

// Store is the workspace's store of trials. It reads the published ones in
// data/trials, which it never changes, and writes new ones to data/local.
func Store() experiment.Store { return experiment.WorkspaceStore(Path()) }

// PublishedStore holds the published trials alone, and cannot be written.
func PublishedStore() experiment.Store { return experiment.Store{Published: Store().Published} }

// RunSweep solves the sweep's missing trials on all cores, with a progress bar,
// and returns all of its trials, or fails the cell.
func RunSweep(ctx context.Context, sweep experiment.Sweep) *experiment.Results {
	bar := NewProgress("solving", 0)
	results, err := Store().Run(ctx, sweep, experiment.Options{
		Progress: func(p experiment.Progress) { bar.Set(p.Done, p.Total) },
	})
	bar.Close()
	return Must(results, err)
}

// Published returns the sweep's published trials, equally many in every series
// and at most sweep.Trials, or fails the cell. It solves nothing. The cell shows
// a note if the trials are of an older numerics version.
func Published(sweep experiment.Sweep) *experiment.Results {
	results, err := PublishedStore().Load(sweep)
	if err == nil {
		results, err = results.Balanced()
	}
	if err != nil {
		Check(fmt.Errorf("%w; nb.RunSweep solves what is not published", err))
	}
	if version := results.Numerics(); version != isac.NumericsVersion {
		saidVersion.Do(func() {
			Show(Text("These published trials were solved with numerics version %d; the library now has version %d.", version, isac.NumericsVersion))
		})
	}
	return results
}

// saidVersion keeps a cell that loads several sweeps from repeating itself.
var saidVersion sync.Once

// SweepSummary shows each series' averages with their 95% intervals, and how its
// trials ended. [experiment.Results.Summary] has the same as numbers.
func SweepSummary(results *experiment.Results, average experiment.Average) Item {
	rows := NewRows("scheme", settingName(results), "trials", "min SINR (dB)", "min SCNR (dB)", "stalled", "starved", "diverged", "failed")
	for _, s := range results.Series {
		tally := s.Tally()
		rows.Add(s.Method.Name, s.X, tally.Trials, s.Estimate(experiment.SINR, average), s.Estimate(experiment.SCNR, average),
			tally.Stalled, tally.Starved, tally.Diverged, tally.Failed)
	}
	return sweepTable(rows, results)
}

// Gaps shows how far the reference scheme or method is above each other one,
// with paired 95% intervals, at the given values of the setting or else at all.
func Gaps(results *experiment.Results, reference string, average experiment.Average, at ...float64) Item {
	if len(at) == 0 {
		for _, s := range results.Curve(results.Series[0].Method.Name) {
			at = append(at, s.X)
		}
	}
	rows := NewRows("gap", settingName(results), "pairs", "min SINR (dB)", "min SCNR (dB)")
	for _, method := range results.Methods() {
		if method.Name == reference {
			continue
		}
		for _, x := range at {
			base, other := Must(results.At(reference, x)), Must(results.At(method.Name, x))
			sinr, scnr := experiment.Gap(base, other, experiment.SINR, average), experiment.Gap(base, other, experiment.SCNR, average)
			rows.Add(reference+" − "+method.Name, x, max(sinr.N, scnr.N), sinr, scnr)
		}
	}
	return sweepTable(rows, results)
}

// Recheck solves a stored trial again and shows both outcomes.
func Recheck(ctx context.Context, series experiment.Series, seed uint64) Item {
	check := Must(series.Recheck(ctx, seed))
	rows := NewRows("trial", "status", "min SINR (dB)", "min SCNR (dB)", "evaluations")
	for i, t := range []experiment.Trial{check.Stored, check.Fresh} {
		rows.Add([]string{"stored", "solved again"}[i], t.Status, fmt.Sprint(t.MinSINRdB), fmt.Sprint(t.MinSCNRdB), t.Evaluations)
	}
	verdict := "the same in every bit"
	switch {
	case check.Identical():
	case series.Numerics != isac.NumericsVersion:
		verdict = fmt.Sprintf("the two differ, as they may: the stored trial is of numerics version %d, and the library now has version %d",
			series.Numerics, isac.NumericsVersion)
	default:
		verdict = "the two differ, so the solver has changed"
	}
	return Group(rows.Table(), Text("Seed %d of %s with %s: %s.", seed, series.Method.Name, series.Method.Solver.Name(), verdict))
}

// ExportTable writes a DataFrame to the workspace's figures folder as name.csv
// (full precision), name.md and name.tex (booktabs), or fails the cell. An
// absolute name is kept. The item says what was written. A figure of the same
// name has a .csv and a .tex too, so choose another.
func ExportTable(frame dataframe.DataFrame, name string) Item {
	if !filepath.IsAbs(name) {
		name = filepath.Join("figures", name)
	}
	Check(experiment.ExportTable(frame, Path(name)))
	return Text("Wrote %s.csv, .md and .tex.", filepath.ToSlash(name))
}

// sweepTable leaves out the second column, the setting, of a sweep that varies none.
func sweepTable(rows *Rows, results *experiment.Results) Item {
	if results.Sweep.Setting == "" {
		return Table(rows.Frame().Drop(1))
	}
	return rows.Table()
}

func settingName(results *experiment.Results) string {
	if results.Sweep.Setting == "" {
		return "x"
	}
	return results.Sweep.Setting
}
