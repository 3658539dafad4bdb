package experiment

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/store/trialstore"
)

// An attachment is a part of a trial that only some sweeps keep. It has its own file beside the file of the trials.
type attachment struct {
	trialstore.Kind
	format func(Trial) string // the row after its seed
	parse  func(*Trial, *fields)
	// optional marks an attachment that an earlier release did not write. A trial is complete without it.
	optional bool
}

var (
	roundsRows  = newAttachment(".rounds.csv", "seed,min_sinr_db,min_scnr_db,violation", formatRounds, parseRounds)
	linkRows    = newAttachment(".links.csv", "seed,sinr_db,scnr_db", formatLinks, parseLinks)
	metricRows  = newAttachment(".metrics.csv", "seed,metrics", formatMetrics, parseMetrics)
	channelRows = newAttachment(".channels.csv", "seed,digest",
		func(t Trial) string { return t.channel }, func(t *Trial, f *fields) { t.channel = f.rest })
	hashRows = newAttachment(".hashes.csv", "seed,digest",
		func(t Trial) string { return t.hash }, func(t *Trial, f *fields) { t.hash = f.rest }).ifStored()
	subcarrierRows = newAttachment(".subcarriers.csv", "seed,min_sinr_db,min_scnr_db", formatSubcarriers, parseSubcarriers)
	powerRows      = newAttachment(".power.csv", "seed,power_dbm", formatPower, parsePower)

	// rowKinds ends with the trial's own row. That is written last, so that a
	// crash before it leaves a trial that still counts as missing.
	rowKinds = []trialstore.Kind{
		benchmarkRows, hashRows.Kind, channelRows.Kind, metricRows.Kind, linkRows.Kind, roundsRows.Kind,
		subcarrierRows.Kind, powerRows.Kind, trialRows,
	}
)

func newAttachment(suffix, header string, format func(Trial) string, parse func(*Trial, *fields)) *attachment {
	a := &attachment{format: format, parse: parse}
	a.Kind = trialstore.Kind{Suffix: suffix, Header: header, Check: func(r trialstore.Row) error { return a.read(new(Trial), r) }}
	return a
}

func (a *attachment) ifStored() *attachment {
	a.optional = true
	return a
}

func (a *attachment) entry(t Trial) trialstore.Entry {
	return trialstore.Entry{Kind: a.Kind, Text: fmt.Sprint(t.Seed, ",", a.format(t))}
}

func (a *attachment) read(t *Trial, r trialstore.Row) error {
	f := fields{rest: r.Text}
	f.next("seed")
	a.parse(t, &f)
	return f.err
}

// attachments returns those that the sweep keeps of each trial of one of its series.
func (s Sweep) attachments(one Series, anyLeastPower bool) (kept []*attachment) {
	for _, part := range []struct {
		rows   *attachment
		wanted bool
	}{
		{channelRows, one.source.hasFunctions()}, {hashRows, one.source.hasFunctions()}, {metricRows, len(s.OwnMetrics) > 0},
		{linkRows, s.Links || slices.Contains(s.Metrics, SumRate)}, {roundsRows, s.Rounds},
		{subcarrierRows, one.Scenario.Subcarriers > 1}, {powerRows, anyLeastPower || slices.Contains(s.Metrics, TransmitPower) && !one.hasOwn(TransmitPower)},
	} {
		if part.wanted {
			kept = append(kept, part.rows)
		}
	}
	return kept
}

// formatLists gives each list a field, with spaces between its numbers.
func formatLists(lists ...[]float64) string {
	texts := make([]string, len(lists))
	for i, list := range lists {
		numbers := make([]string, len(list))
		for j, x := range list {
			numbers[j] = strings.TrimPrefix(strconv.FormatFloat(x, 'g', -1, 64), "+")
		}
		texts[i] = strings.Join(numbers, " ")
	}
	return strings.Join(texts, ",")
}

func (f *fields) list(column, field string) (list []float64) {
	for number := range strings.FieldsSeq(field) {
		list = append(list, f.number(column, number))
	}
	return list
}

func formatRounds(t Trial) string {
	var sinr, scnr, violation []float64
	for _, r := range t.Rounds {
		sinr, scnr, violation = append(sinr, r.MinSINRdB), append(scnr, r.MinSCNRdB), append(violation, r.Violation)
	}
	return formatLists(sinr, scnr, violation)
}

func parseRounds(t *Trial, f *fields) {
	sinr, scnr := f.list("min_sinr_db", f.next("min_sinr_db")), f.list("min_scnr_db", f.next("min_scnr_db"))
	violation := f.list("violation", f.rest)
	if len(sinr) != len(scnr) || len(sinr) != len(violation) {
		f.fail("the lists have %d, %d and %d outer iterations", len(sinr), len(scnr), len(violation))
		return
	}
	for i := range sinr {
		t.Rounds = append(t.Rounds, Round{sinr[i], scnr[i], violation[i]})
	}
}

func formatLinks(t Trial) string { return formatLists(t.SINRdB, t.SCNRdB) }

func parseLinks(t *Trial, f *fields) {
	t.SINRdB = f.list("sinr_db", f.next("sinr_db"))
	t.SCNRdB = f.list("scnr_db", f.rest)
}

func formatSubcarriers(t Trial) string {
	return formatLists(t.SubcarrierMinSINRdB, t.SubcarrierMinSCNRdB)
}

func parseSubcarriers(t *Trial, f *fields) {
	t.SubcarrierMinSINRdB = f.list("min_sinr_db", f.next("min_sinr_db"))
	t.SubcarrierMinSCNRdB = f.list("min_scnr_db", f.rest)
	if len(t.SubcarrierMinSINRdB) != len(t.SubcarrierMinSCNRdB) {
		f.fail("the lists have %d and %d subcarriers", len(t.SubcarrierMinSINRdB), len(t.SubcarrierMinSCNRdB))
	}
}

func formatPower(t Trial) string { return formatLists([]float64{t.transmitPower()}) }

func parsePower(t *Trial, f *fields) { t.powerDBm, t.hasPower = f.number("power_dbm", f.rest), true }

// formatMetrics writes name=value pairs, by name.
func formatMetrics(t Trial) string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(t.OwnMetrics)) {
		pairs = append(pairs, string(name)+"="+formatLists([]float64{t.OwnMetrics[name]}))
	}
	return strings.Join(pairs, " ")
}

func parseMetrics(t *Trial, f *fields) {
	for pair := range strings.FieldsSeq(f.rest) {
		name, value, _ := strings.Cut(pair, "=")
		t.setOwn(Metric(name), f.number(name, value))
	}
}
