package experiment

import (
	"cmp"
	"errors"
	"slices"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"example.com/polarisac/isac"
)

// Summary returns one row for each series, with the columns scheme, x, trials,
// min_sinr_db, min_scnr_db and any further [Results.Metrics] (each followed by the _low
// and _high ends of its 95% confidence interval), stalled_share, starved_share, diverged and failed. If the
// problem has constraints, a last column, infeasible, counts the failed trials that are [Trial.Infeasible].
func (r *Results) Summary(a Average) dataframe.DataFrame {
	constrained := slices.ContainsFunc(r.orEmpty().Series, func(s Series) bool {
		kind := s.Method.Objective.Kind
		return kind == isac.KindPower || kind == isac.KindFloor || s.Infeasible() > 0
	})
	var t table
	for _, s := range r.orEmpty().Series {
		tally := s.Tally()
		t.series(s)
		t.count("trials", tally.Trials)
		for _, m := range r.Metrics() {
			t.estimate(string(m), s.Estimate(m, a))
		}
		t.number("stalled_share", float64(tally.Stalled)/float64(tally.Trials))
		t.number("starved_share", float64(tally.Starved)/float64(tally.Trials))
		t.count("diverged", tally.Diverged)
		t.count("failed", tally.Failed)
		if constrained {
			t.count("infeasible", s.Infeasible())
		}
	}
	return t.frame()
}

// Gaps returns how far the reference scheme or method is above each other one,
// with paired 95% confidence intervals. Its columns are scheme, x, pairs, sinr_gap_db,
// scnr_gap_db and NAME_gap for each further metric, each gap followed by its _low and _high.
func (r *Results) Gaps(reference string, a Average) (dataframe.DataFrame, error) {
	var t table
	for _, s := range r.orEmpty().Series {
		if s.Method.Name == reference {
			continue
		}
		base, err := r.At(reference, s.X)
		if err != nil {
			return dataframe.DataFrame{Err: err}, err
		}
		sinr, scnr := Gap(base, s, SINR, a), Gap(base, s, SCNR, a)
		t.series(s)
		t.count("pairs", max(sinr.N, scnr.N))
		t.estimate("sinr_gap_db", sinr)
		t.estimate("scnr_gap_db", scnr)
		for _, m := range r.Metrics()[2:] {
			t.estimate(string(m)+"_gap", Gap(base, s, m, a))
		}
	}
	frame := t.frame()
	return frame, frame.Err
}

// PerTrial returns one row for each trial: scheme, x and the stored columns.
func (r *Results) PerTrial() dataframe.DataFrame {
	metrics := r.Metrics()
	var t table
	for _, s := range r.orEmpty().Series {
		for _, trial := range s.Trials {
			t.series(s)
			t.count("seed", int(trial.Seed))
			t.text("status", string(trial.Status))
			for _, m := range metrics {
				t.number(string(m), trial.Value(m))
			}
			t.number("kkt_residual", trial.KKTResidual)
			t.count("evaluations", trial.Evaluations)
			t.count("starved_users", trial.StarvedUsers)
			t.count("starved_targets", trial.StarvedTargets)
			t.text("failure", trial.Failure)
		}
	}
	return t.frame()
}

// PerLink returns one row for each user and target of each trial, in a sweep that keeps
// its Links: scheme, x, seed, link ("user" or "target"), index (from 1) and ratio_db.
// With several subcarriers, there is a row for each of the scored ones, numbered from 1 in the column subcarrier.
func (r *Results) PerLink() dataframe.DataFrame {
	wideband := slices.ContainsFunc(r.orEmpty().Series, func(s Series) bool { return s.keeps(subcarrierRows) })
	var t table
	for _, s := range r.orEmpty().Series {
		if _, err := s.Links(SINR); err != nil {
			return dataframe.DataFrame{Err: err}
		}
		for _, trial := range s.Trials {
			for side, ratios := range [][]float64{trial.SINRdB, trial.SCNRdB} {
				links := len(ratios) / trial.subcarriers()
				for i, dB := range ratios {
					t.series(s)
					t.count("seed", int(trial.Seed))
					t.text("link", []string{"user", "target"}[side])
					t.count("index", i%links+1)
					t.number("ratio_db", dB)
					if wideband {
						t.count("subcarrier", i/links+1)
					}
				}
			}
		}
	}
	return t.frame()
}

// PerRound returns one row for each outer iteration of each series, as [Series.Rounds]
// averages them: scheme, x, round, trials, min_sinr_db, min_scnr_db, violation
// (the median) and mean_violation, each with its _low and _high, and worst_violation.
func (r *Results) PerRound(a Average) dataframe.DataFrame {
	var t table
	for _, s := range r.orEmpty().Series {
		for _, round := range s.Rounds(a) {
			t.series(s)
			t.count("round", round.Round)
			t.count("trials", round.Violation.N)
			t.estimate(string(SINR), round.SINR)
			t.estimate(string(SCNR), round.SCNR)
			t.estimate("violation", round.Violation)
			t.estimate("mean_violation", round.MeanViolation)
			t.number("worst_violation", round.WorstViolation)
		}
	}
	return t.frame()
}

var errEmptyTable = errors.New("the table has no rows: a table of gaps needs two schemes, and a table of outer iterations needs a sweep that keeps them")

// table gathers a DataFrame cell by cell. Columns stand in the order in which
// they are first named, and every row must name them all.
type table struct {
	columns []*column
	byName  map[string]*column
	err     error // of the first estimate that has one
}

// column uses one of its three slices.
type column struct {
	name    string
	texts   []string
	counts  []int
	numbers []float64
}

func (t *table) column(name string) *column {
	if t.byName == nil {
		t.byName = map[string]*column{}
	}
	if t.byName[name] == nil {
		t.byName[name] = &column{name: name}
		t.columns = append(t.columns, t.byName[name])
	}
	return t.byName[name]
}

func (t *table) text(name, value string) {
	c := t.column(name)
	c.texts = append(c.texts, value)
}

func (t *table) count(name string, value int) {
	c := t.column(name)
	c.counts = append(c.counts, value)
}

func (t *table) number(name string, value float64) {
	c := t.column(name)
	c.numbers = append(c.numbers, value)
}

func (t *table) estimate(name string, e Estimate) {
	t.err = cmp.Or(t.err, e.Err)
	t.number(name, e.Value)
	t.number(name+"_low", e.Low)
	t.number(name+"_high", e.High)
}

func (t *table) series(s Series) {
	t.text("scheme", s.Method.Name)
	t.number("x", s.X)
}

func (t *table) frame() dataframe.DataFrame {
	if len(t.columns) == 0 || t.err != nil {
		return dataframe.DataFrame{Err: cmp.Or(t.err, errEmptyTable)}
	}
	columns := make([]series.Series, len(t.columns))
	for i, c := range t.columns {
		switch {
		case c.texts != nil:
			columns[i] = series.New(c.texts, series.String, c.name)
		case c.counts != nil:
			columns[i] = series.New(c.counts, series.Int, c.name)
		default:
			columns[i] = series.New(c.numbers, series.Float, c.name)
		}
	}
	return dataframe.New(columns...)
}
