package experiment

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/tabular"
	"example.com/polarisac/isac/internal/store/trialstore"
)

// trialRows is the file with a row for each trial. Rows are split by hand:
// encoding/csv would let a torn quoted field swallow the rows after it.
var trialRows = trialstore.Kind{
	Suffix: ".csv", Header: "seed,status,min_sinr_db,min_scnr_db,kkt_residual,evaluations,starved_users,starved_targets,failure",
	Check: func(r trialstore.Row) error {
		_, err := parseTrial(r)
		return err
	},
}

func formatTrial(t Trial) string {
	failure := t.Failure
	if failure != "" {
		failure = `"` + strings.ReplaceAll(failure, `"`, `""`) + `"`
	}
	return fmt.Sprintf("%d,%s,%s,%s,%s,%d,%d,%d,%s", t.Seed, t.Status,
		tabular.FormatFloat(t.MinSINRdB), tabular.FormatFloat(t.MinSCNRdB), tabular.FormatFloat(t.KKTResidual),
		t.Evaluations, t.StarvedUsers, t.StarvedTargets, failure)
}

func parseTrial(r trialstore.Row) (Trial, error) {
	f := fields{rest: r.Text}
	f.next("seed")
	t := Trial{
		Seed: r.Seed, Status: isac.Status(f.next("status")),
		MinSINRdB: f.float("min_sinr_db"), MinSCNRdB: f.float("min_scnr_db"), KKTResidual: f.float("kkt_residual"),
		Evaluations: f.count("evaluations"), StarvedUsers: f.count("starved_users"), StarvedTargets: f.count("starved_targets"),
	}
	t.Failure = strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(f.rest, `"`), `"`), `""`, `"`)
	switch {
	case f.err != nil:
		return t, f.err
	case !isWord(string(t.Status)):
		return t, fmt.Errorf("status is %q", t.Status)
	case t.Status != Failed && (math.IsNaN(t.MinSINRdB) || math.IsNaN(t.MinSCNRdB)):
		return t, fmt.Errorf("a %s trial lacks its metrics", t.Status)
	case t.Status != Failed && t.Failure != "":
		return t, fmt.Errorf("unexpected %q at the end", t.Failure)
	}
	return t, nil
}

// fields reads comma-terminated fields and remembers the first error.
type fields struct {
	rest string
	err  error
}

func (f *fields) fail(format string, args ...any) {
	if f.err == nil {
		f.err = fmt.Errorf(format, args...)
	}
}

func (f *fields) next(column string) string {
	field, rest, found := strings.Cut(f.rest, ",")
	if !found {
		f.fail("the row ends at %s", column)
	}
	f.rest = rest
	return field
}

func (f *fields) float(column string) float64 {
	field := f.next(column)
	if field == "" {
		return math.NaN()
	}
	return f.number(column, field)
}

func (f *fields) number(column, field string) float64 {
	x, err := strconv.ParseFloat(field, 64)
	if err != nil {
		f.fail("%s is %q, not a number", column, field)
	}
	return x
}

func (f *fields) count(column string) int {
	field := f.next(column)
	n, err := strconv.Atoi(field)
	if err != nil {
		f.fail("%s is %q, not a whole number", column, field)
	}
	return n
}
