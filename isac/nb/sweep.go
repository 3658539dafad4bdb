package nb

import (
	"context"
	"fmt"
	"html"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/go-gota/gota/dataframe"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// Store is the workspace's store of trials. It reads the published ones in
// data/trials, which it never changes, and writes new ones to data/local.
func Store() experiment.Store { return experiment.WorkspaceStore(Path()) }

// PublishedStore holds the published trials alone, and cannot be written.
func PublishedStore() experiment.Store { return experiment.Store{Published: Store().Published} }

// RunSweep solves the sweep's missing trials on all cores, with a progress bar,
// and returns all of its trials, or fails the cell. It prints the results' warnings.
func RunSweep(ctx context.Context, sweep experiment.Sweep) *experiment.Results {
	bar := NewProgress("solving", 0)
	var last experiment.Progress
	results, err := Store().Run(ctx, sweep, experiment.Options{
		Progress: func(p experiment.Progress) {
			last = p
			bar.Set(p.Done, p.Total)
		},
		Warn: warn,
	})
	bar.Close()
	Check(err)
	for _, warning := range results.Diagnose() {
		if warning.Kind == experiment.WarnFailedTrials && last.Failed > 0 {
			// Unlike the stored reason, this names a panic's file in full, and GoNB turns that into the cell's own line.
			warning.Text = fmt.Sprintf("%d of %d trials failed, first %s", last.Failed, last.Total, last.FirstFailure)
		}
		warn(warning.Text)
	}
	return results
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

// SweepSummary shows each series' averages with their 95% confidence intervals, and how its
// trials ended. [experiment.Results.Summary] has the same as numbers.
func SweepSummary(results *experiment.Results, average experiment.Average) Item {
	if results.Trials() == 0 {
		return noTrials()
	}
	outcomes, anyInfeasible := []string{"stalled", "starved", "diverged", "failed"}, results.InfeasibleNote() != ""
	if anyInfeasible {
		outcomes = append(outcomes, "of which infeasible")
	}
	rows := NewRows(slices.Concat([]string{"scheme", settingName(results), "trials"}, metricHeadings(results), outcomes)...)
	for _, s := range results.Series {
		tally := s.Tally()
		row := []any{s.Method.Label, settingValue(results, s.X), tally.Trials}
		for _, m := range shownMetrics(results) {
			row = append(row, estimateText(s.Estimate(m, average), m))
		}
		if row = append(row, tally.Stalled, tally.Starved, tally.Diverged, tally.Failed); anyInfeasible {
			row = append(row, s.Infeasible())
		}
		rows.Add(row...)
	}
	return sweepTable(rows, results)
}

// Gaps shows how far the reference scheme or method is above each other one,
// with paired 95% confidence intervals, at the given values of the setting or else at all.
func Gaps(results *experiment.Results, reference string, average experiment.Average, at ...float64) Item {
	if results.Trials() == 0 {
		return noTrials()
	}
	if len(at) == 0 {
		for _, s := range results.Curve(results.Series[0].Method.Name) {
			at = append(at, s.X)
		}
	}
	rows := NewRows(append([]string{"gap", settingName(results), "pairs"}, metricHeadings(results)...)...)
	for _, method := range results.Methods() {
		if method.Name == reference {
			continue
		}
		for _, x := range at {
			base, other := Must(results.At(reference, x)), Must(results.At(method.Name, x))
			pairs, gaps := 0, []any{}
			for _, m := range shownMetrics(results) {
				gap := experiment.Gap(base, other, m, average)
				pairs, gaps = max(pairs, gap.N), append(gaps, estimateText(gap, m))
			}
			rows.Add(append([]any{base.Method.Label + " − " + method.Label, settingValue(results, x), pairs}, gaps...)...)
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
		verdict = "the two differ, so the solver or the problem has changed"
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

// sweepTable puts the results' notes under the rows. It leaves out the second column, the setting,
// of a sweep that varies none.
func sweepTable(rows *Rows, results *experiment.Results) Item {
	frame := rows.Frame()
	if results.Sweep.Setting == "" {
		frame = frame.Drop(1)
	}
	table := Table(frame)
	if notes := strings.TrimSpace(strings.Join(append(results.Notes(), results.InfeasibleNote()), " ")); notes != "" {
		return Group(table, HTML("<p>"+html.EscapeString(notes)+"</p>", notes))
	}
	return table
}

// settingValue returns x, or the word that x stands for if the setting has words, as the model has.
func settingValue(results *experiment.Results, x float64) any {
	if setting, found := catalog.Find(results.Sweep.Setting); found && results.Sweep.Parameter == "" && setting.Choices() != nil {
		return setting.Format(x)
	}
	return x
}

func settingName(results *experiment.Results) string {
	if results.Sweep.Setting == "" {
		return "x"
	}
	return results.Sweep.Setting
}

func noTrials() Item { return Text("The sweep has no trials.") }

// shownMetrics leaves out SINR where no point has users, and SCNR where none has targets.
func shownMetrics(results *experiment.Results) []experiment.Metric {
	return slices.DeleteFunc(results.Metrics(), func(m experiment.Metric) bool {
		return !slices.ContainsFunc(results.Series, func(s experiment.Series) bool {
			return len(s.Trials) > 0 && !math.IsInf(s.Trials[0].Value(m), 1)
		})
	})
}

func metricHeadings(results *experiment.Results) (headings []string) {
	for _, m := range shownMetrics(results) {
		headings = append(headings, Must(results.Describe(m)).String())
	}
	return headings
}

// estimateText gives dB two decimals, and a metric of unknown scale four digits.
func estimateText(e experiment.Estimate, m experiment.Metric) string {
	Check(e.Err)
	switch {
	case m.InDB() || e.N == 0:
		return e.String()
	case math.IsInf(e.Low, 0):
		return fmt.Sprintf("%.4g", e.Value)
	}
	return fmt.Sprintf("%.4g [%.4g, %.4g]", e.Value, e.Low, e.High)
}
