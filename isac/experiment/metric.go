package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/detection"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Metric names a quantity that each trial has: one of the constants, a
// [DetectionSwerling], a [Detection], or the name of an [OwnMetric].
type Metric string

// The built-in metrics, named as in tables. The paper plots the first two.
const (
	SINR    Metric = "min_sinr_db" // the least SINR (12) over users, in dB
	SCNR    Metric = "min_scnr_db" // the least SCNR (14) over targets, in dB
	MinRate Metric = "min_rate"    // minₖ log₂(1 + SINRₖ), in bit/s/Hz
	SumRate Metric = "sum_rate"    // Σₖ log₂(1 + SINRₖ), in bit/s/Hz; it needs every user's SINR

	// MeanOfMinima is the mean of min SINR and min SCNR in dB, which is the dB objective at ρ = 0.5.
	// Without users or without targets, it is the other minimum.
	MeanOfMinima Metric = "mean_of_minima_db"
	// TransmitPower is ‖W‖² in dBm. A sweep keeps it if it minimizes the power, or lists it in its Metrics.
	TransmitPower Metric = "transmit_power_dbm"
)

// MetricByName returns a built-in metric: min_sinr_db, min_scnr_db, mean_of_minima_db, min_rate,
// sum_rate, transmit_power_dbm, or detection-swerling@P or detection@P for a false-alarm probability P such as 1e-6.
func MetricByName(name string) (Metric, error) {
	if model, falseAlarm, ok := Metric(name).detection(); ok {
		return model.at(falseAlarm), nil
	}
	if m := Metric(strings.ReplaceAll(name, "-", "_")); m.builtin() {
		return m, nil
	}
	return "", unknownMetric(Metric(name), nil)
}

func unknownMetric(m Metric, own []OwnMetric) error {
	known := fmt.Sprintf("%s, %s, %s, %s, %s, %s", SINR, SCNR, MeanOfMinima, MinRate, SumRate, TransmitPower)
	for _, o := range own {
		known += ", " + string(o.Name)
	}
	return fmt.Errorf("unknown metric %q; want %s, %sP or %sP, with a false-alarm probability P from %g to below 1",
		m, known, fluctuatingEcho.prefix, constantEcho.prefix, detection.MinFalseAlarm)
}

// MetricInfo describes a metric for axes and headings.
type MetricInfo struct{ Label, Unit string }

// String returns "label (unit)".
func (i MetricInfo) String() string {
	if i.Unit == "" {
		return i.Label
	}
	return fmt.Sprintf("%s (%s)", i.Label, i.Unit)
}

// info is zero for a metric that is not built in.
func (m Metric) info() MetricInfo {
	if model, falseAlarm, ok := m.detection(); ok {
		return MetricInfo{Label: fmt.Sprintf("min Pd at Pfa = %g, %s", falseAlarm, model.label)}
	}
	return builtinMetrics[m]
}

var builtinMetrics = map[Metric]MetricInfo{
	SINR: {"min SINR", "dB"}, SCNR: {"min SCNR", "dB"}, MinRate: {"min rate", "bit/s/Hz"}, SumRate: {"sum rate", "bit/s/Hz"},
	TransmitPower: {"transmit power", "dBm"}, MeanOfMinima: {"mean of min SINR and min SCNR", "dB"},
}

func (m Metric) builtin() bool { return m.info() != MetricInfo{} }

// Label returns the name of a built-in metric in words, and the name of any other metric unchanged.
func (m Metric) Label() string { return cmp.Or(m.info().Label, string(m)) }

// InDB reports whether the metric's values are in dB: it is [TransmitPower], or its name ends in _db.
// For any other metric, [DBOfMean] is the plain mean.
func (m Metric) InDB() bool { return strings.HasSuffix(string(m), "_db") || m == TransmitPower }

// OwnMetric is a user-defined metric. It is computed from each trial's result on the true channel,
// stored, and then averaged, paired and drawn like a built-in one. With several subcarriers, it is
// computed from the result of each, and the trial holds the mean.
type OwnMetric struct {
	// Name selects the metric and heads its columns: letters, digits and
	// underscores, ending in _db if the values are in dB.
	Name Metric
	// Label and Unit are shown on axes. Default: Name, and dB or no unit.
	Label, Unit string
	// Value is called from several goroutines at once. A panic, NaN or an infinity
	// fails the trial. Stored trials are reused while the code of Value stays the same.
	// For that, Value must be a function with a name or, in a notebook, a function
	// literal that captures no variable.
	Value func(result *isac.Result, at Draw) float64
}

// reservedNames are the columns of a sweep's tables.
var reservedNames = strings.Fields(`scheme x trials pairs seed status failure failed diverged stalled_share starved_share
	kkt_residual evaluations starved_users starved_targets`)

func (o OwnMetric) validate(earlier []OwnMetric) error {
	name := string(o.Name)
	switch {
	case name == "" || strings.ContainsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }):
		return fmt.Errorf("a metric is named %q; want letters, digits and underscores, and other text in its Label", name)
	case o.Name.builtin() && o.Name != TransmitPower && o.Name != MeanOfMinima || slices.Contains(reservedNames, name) || strings.HasSuffix(name, "_low") || strings.HasSuffix(name, "_high") ||
		slices.ContainsFunc(earlier, func(other OwnMetric) bool { return other.Name == o.Name }):
		return fmt.Errorf("the name of metric %q is taken by another metric or column", name)
	case o.Value == nil:
		return fmt.Errorf("metric %q has no Value function", name)
	}
	return nil
}

// describe finds a metric among the built-in and the own ones.
func (m Metric) describe(own []OwnMetric) (MetricInfo, error) {
	i := slices.IndexFunc(own, func(o OwnMetric) bool { return o.Name == m })
	if i < 0 && m.builtin() {
		return m.info(), nil
	}
	if i < 0 {
		return MetricInfo{}, unknownMetric(m, own)
	}
	info := MetricInfo{cmp.Or(own[i].Label, string(m)), own[i].Unit}
	if m.InDB() {
		info.Unit = cmp.Or(info.Unit, "dB")
	}
	return info, nil
}

func (m Metric) pick(sinr, scnr float64) float64 {
	switch m {
	case SINR:
		return sinr
	case SCNR:
		return scnr
	}
	return math.NaN()
}

// Value returns the trial's value of a metric. It is not finite if the trial has none. With several
// subcarriers, a rate or a detection probability is computed on each subcarrier and then averaged.
func (t Trial) Value(m Metric) float64 {
	if value, own := t.OwnMetrics[m]; own {
		return value
	}
	switch model, falseAlarm, isDetection := m.detection(); {
	case m == TransmitPower:
		return t.transmitPower()
	case m == MeanOfMinima && (math.IsInf(t.MinSINRdB, 1) || math.IsInf(t.MinSCNRdB, 1)):
		return min(t.MinSINRdB, t.MinSCNRdB)
	case m == MeanOfMinima:
		return (t.MinSINRdB + t.MinSCNRdB) / 2
	case m == MinRate && num.Finite(t.MinSINRdB):
		return meanOverSubcarriers(t.MinSINRdB, t.SubcarrierMinSINRdB, rate)
	case m == SumRate && len(t.SINRdB) > 0:
		sum := 0.0
		for _, dB := range t.SINRdB {
			sum += rate(dB)
		}
		return sum / float64(t.subcarriers())
	case isDetection && num.Finite(t.MinSCNRdB):
		return meanOverSubcarriers(t.MinSCNRdB, t.SubcarrierMinSCNRdB, func(dB float64) float64 { return model.probability(num.FromDB(dB), falseAlarm) })
	}
	return m.pick(t.MinSINRdB, t.MinSCNRdB)
}

// meanOverSubcarriers averages f over the minima of a wideband trial, or applies it to the one minimum.
func meanOverSubcarriers(minimumDB float64, subcarrierMinimaDB []float64, f func(dB float64) float64) float64 {
	if len(subcarrierMinimaDB) == 0 {
		return f(minimumDB)
	}
	values := make([]float64, len(subcarrierMinimaDB))
	for s, dB := range subcarrierMinimaDB {
		values[s] = f(dB)
	}
	return mean(values)
}

// subcarriers returns the number of subcarriers that the trial is scored on.
func (t Trial) subcarriers() int { return max(1, len(t.SubcarrierMinSINRdB)) }

func (t Trial) transmitPower() float64 {
	if !t.hasPower {
		return math.NaN()
	}
	return t.powerDBm
}

func rate(sinrDB float64) float64 { return elementary.Log1p(num.FromDB(sinrDB)) / math.Ln2 }

// Values returns each trial's value of a metric; see [Trial.Value].
func (s Series) Values(m Metric) []float64 {
	values := make([]float64, len(s.Trials))
	for i, t := range s.Trials {
		values[i] = t.Value(m)
	}
	return values
}

// check reports why the series has no values of a metric.
func (s Series) check(m Metric) error {
	_, err := m.describe(s.metrics)
	if m == SumRate {
		_, err = s.Links(SINR)
	}
	if m == TransmitPower && !s.hasOwn(m) && !s.keeps(powerRows) {
		err = fmt.Errorf("the transmit power was not kept; list %s among the sweep's Metrics", m)
	}
	return err
}

func (s Series) hasOwn(m Metric) bool {
	return slices.ContainsFunc(s.metrics, func(own OwnMetric) bool { return own.Name == m })
}

func (s Series) keeps(a *attachment) bool { return slices.Contains(s.attachments, a) }

// Links returns the SINR of every user (for [SINR]) or the SCNR of every target (for [SCNR]) in dB,
// over all trials and subcarriers. Use it for a CDF.
func (s Series) Links(side Metric) (dB []float64, err error) {
	if side != SINR && side != SCNR {
		return nil, fmt.Errorf("metric %q has no values for single users or targets; use SINR or SCNR", side)
	}
	for _, t := range s.Trials {
		if t.Status != Failed && len(t.SINRdB)+len(t.SCNRdB) == 0 {
			return nil, errNoLinks
		}
		dB = append(dB, t.links(side)...)
	}
	return dB, nil
}

var errNoLinks = fmt.Errorf("the SINRs and SCNRs of single users and targets were not kept; set the sweep's Links, or list %s among its Metrics", SumRate)

func (t Trial) links(side Metric) []float64 {
	if side == SINR {
		return t.SINRdB
	}
	return t.SCNRdB
}

// Metrics lists what the sweep's tables show: [SINR], [SCNR], [TransmitPower] if a method minimizes
// it, and then the sweep's Metrics and OwnMetrics.
func (r *Results) Metrics() []Metric {
	all := []Metric{SINR, SCNR}
	if slices.ContainsFunc(r.orEmpty().Series, func(s Series) bool { return s.Method.Objective.Kind == isac.KindPower }) {
		all = append(all, TransmitPower)
	}
	for _, m := range r.orEmpty().Sweep.Metrics {
		if !slices.Contains(all, m) {
			all = append(all, m)
		}
	}
	for _, own := range r.orEmpty().Sweep.OwnMetrics {
		if !slices.Contains(all, own.Name) {
			all = append(all, own.Name)
		}
	}
	return all
}

// Describe returns a metric's label and unit, or why the results have no values of it.
func (r *Results) Describe(m Metric) (MetricInfo, error) {
	info, err := m.describe(r.orEmpty().Sweep.OwnMetrics)
	for _, s := range r.orEmpty().Series {
		if err == nil {
			err = s.check(m)
		}
	}
	return info, err
}
