package experiment

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/tabular"
	"example.com/polarisac/isac/internal/trialstore"
)

// The kinds of CSV file in a store. Their rows are split by hand: encoding/csv
// would let a torn quoted field swallow the rows after it.
var (
	trialRows = trialstore.Kind{
		Suffix: ".csv", Header: "seed,status,min_sinr_db,min_scnr_db,kkt_residual,evaluations,starved_users,starved_targets,failure",
		Check: checking(parseTrial),
	}
	roundsRows = trialstore.Kind{Suffix: ".rounds.csv", Header: "seed,min_sinr_db,min_scnr_db,violation", Check: checking(parseRounds)}

	// rowKinds is in the order of writing. A trial's own row is last, so that a
	// crash in between leaves a trial that still counts as missing.
	rowKinds = []trialstore.Kind{roundsRows, trialRows}
)

func checking[T any](parse func(trialstore.Row) (T, error)) func(trialstore.Row) error {
	return func(r trialstore.Row) error {
		_, err := parse(r)
		return err
	}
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

// formatRounds lists each quantity's values over the rounds, space-separated.
func formatRounds(t Trial) string {
	var lists [3][]string
	for _, r := range t.Rounds {
		for i, x := range [3]float64{r.MinSINRdB, r.MinSCNRdB, r.Violation} {
			lists[i] = append(lists[i], strings.TrimPrefix(strconv.FormatFloat(x, 'g', -1, 64), "+"))
		}
	}
	return fmt.Sprintf("%d,%s,%s,%s", t.Seed,
		strings.Join(lists[0], " "), strings.Join(lists[1], " "), strings.Join(lists[2], " "))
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

func parseRounds(r trialstore.Row) ([]Round, error) {
	f := fields{rest: r.Text}
	f.next("seed")
	lists := [3][]string{strings.Fields(f.next("min_sinr_db")), strings.Fields(f.next("min_scnr_db")), strings.Fields(f.rest)}
	if f.err != nil {
		return nil, f.err
	}
	if len(lists[0]) != len(lists[1]) || len(lists[0]) != len(lists[2]) {
		return nil, fmt.Errorf("the lists have %d, %d and %d rounds", len(lists[0]), len(lists[1]), len(lists[2]))
	}
	var rounds []Round
	for i := range lists[0] {
		rounds = append(rounds, Round{
			f.number("min_sinr_db", lists[0][i]), f.number("min_scnr_db", lists[1][i]), f.number("violation", lists[2][i]),
		})
	}
	return rounds, f.err
}

// fields reads comma-terminated fields and remembers the first error.
type fields struct {
	rest string
	err  error
}

func (f *fields) next(column string) string {
	field, rest, found := strings.Cut(f.rest, ",")
	if !found && f.err == nil {
		f.err = fmt.Errorf("the row ends at %s", column)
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
	if err != nil && f.err == nil {
		f.err = fmt.Errorf("%s is %q, not a number", column, field)
	}
	return x
}

func (f *fields) count(column string) int {
	field := f.next(column)
	n, err := strconv.Atoi(field)
	if err != nil && f.err == nil {
		f.err = fmt.Errorf("%s is %q, not a whole number", column, field)
	}
	return n
}
