package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// sweptSetting returns the catalog's entry of the setting that varies. A user-defined parameter is
// its own label and symbol.
func sweptSetting(r *experiment.Results) catalog.Setting {
	s, _ := catalog.Find(r.Sweep.Setting)
	if r.Sweep.Parameter != "" {
		s = catalog.Setting{}
	}
	switch s.Name { // the y axis often says "min SINR" too
	case "min_sinr_db":
		s.Label, s.Symbol = "Required SINR (dB)", "Required SINR (dB)"
	case "min_scnr_db":
		s.Label, s.Symbol = "Required SCNR (dB)", "Required SCNR (dB)"
	}
	s.Label, s.Symbol = cmp.Or(s.Label, r.Sweep.Setting), cmp.Or(s.Symbol, r.Sweep.Setting)
	return s
}

// settingAxis returns the x axis of a sweep. It has a tick at each value if the values are few and
// evenly spaced, and a tick for each method if the sweep varies nothing.
func settingAxis(r *experiment.Results) Axis {
	if r.Sweep.Setting == "" {
		return categoryAxis("", methodLabels(r))
	}
	setting, values := sweptSetting(r), slices.Sorted(slices.Values(r.Sweep.Values))
	if setting.Choices() != nil {
		var words []string
		for _, v := range values {
			words = append(words, choiceLabel(setting.Format(v)))
		}
		axis := categoryAxis(setting.Label, words)
		axis.spread = true
		return axis
	}
	axis, even := Axis{Label: setting.Label}, true
	for i := 2; i < len(values); i++ {
		even = even && math.Abs(values[i]-2*values[i-1]+values[i-2]) <= 1e-9*(values[1]-values[0])
	}
	switch setting.Name {
	case "subcarriers", "bandwidth_mhz", "delay_spread_ns": // these are usually swept in ratios
		axis.Log = !even && values[0] > 0 && values[len(values)-1] >= 16*values[0]
	}
	if len(values) <= 8 && (even || axis.Log) {
		axis.Ticks = values
	}
	return axis
}

// categoryAxis has the labels at 1, 2, and so on.
func categoryAxis(label string, categories []string) Axis {
	axis := Axis{Label: label, Min: 0.5, Max: float64(len(categories)) + 0.5, TickLabels: categories}
	for i := range categories {
		axis.Ticks = append(axis.Ticks, float64(i+1))
	}
	return axis
}

// choiceLabel writes a setting's word as a figure would print it.
func choiceLabel(word string) string {
	if strings.HasPrefix(word, "cdl-") {
		return strings.ToUpper(word)
	}
	return cmp.Or(map[string]string{"paper": "Paper's", "false": "No", "true": "Yes"}[word], word)
}

// position returns the place of a point of the i-th method on the [settingAxis].
func position(r *experiment.Results, i int, point experiment.Series) float64 {
	switch {
	case r.Sweep.Setting == "":
		return float64(i + 1)
	case sweptSetting(r).Choices() != nil:
		return float64(1 + slices.Index(slices.Sorted(slices.Values(r.Sweep.Values)), point.X))
	}
	return point.X
}

// settingAt says which value the swept setting has, such as "$M$ = 16" or "SNR = 2 dB".
func settingAt(r *experiment.Results, x float64) string {
	setting := sweptSetting(r)
	if setting.Choices() != nil {
		return setting.Symbol + ": " + choiceLabel(setting.Format(x))
	}
	if symbol, unit, ok := strings.Cut(setting.Symbol, " ("); ok && setting.Name != "" {
		return fmt.Sprintf("%s = %s %s", symbol, numberLabel(x, 6), strings.TrimSuffix(unit, ")"))
	}
	return fmt.Sprintf("%s = %s", setting.Symbol, numberLabel(x, 6))
}

// against names a quantity and the swept setting.
func against(quantity string, r *experiment.Results) string {
	setting := sweptSetting(r)
	label := setting.Label
	switch {
	case r.Sweep.Setting == "":
		return quantity + " of each method"
	case setting.Name == "":
		return quantity + " against " + label
	case setting.Kind == catalog.Switch:
		return quantity + " with and without the " + strings.ToLower(label)
	case setting.Kind == catalog.Word:
		return quantity + " for each " + strings.ToLower(label)
	case setting.Kind == catalog.Count:
		label = "number of " + strings.ToLower(label[:1]) + label[1:]
	case len(label) > 1 && label[1:2] != strings.ToUpper(label[1:2]): // not an acronym
		label = strings.ToLower(label[:1]) + label[1:]
	}
	return quantity + " against the " + label
}

// methodLabels returns the legend label of each method. No two are equal.
func methodLabels(r *experiment.Results) []string {
	var labels, names []string
	for _, m := range r.Methods() {
		labels, names = append(labels, cmp.Or(m.Label, m.Name)), append(names, m.Name)
	}
	return toldApart(labels, names)
}

// toldApart adds a detail in brackets to each label that occurs more than once. If the details are
// equal too, it adds the label's number, counted from 1.
func toldApart(labels, details []string) []string {
	extended := func(labels []string, detail func(int) string) []string {
		result := slices.Clone(labels)
		for i, label := range labels {
			if repeated := slices.Index(labels, label) < i || slices.Contains(labels[i+1:], label); repeated && detail(i) != "" {
				result[i] = fmt.Sprintf("%s (%s)", label, detail(i))
			}
		}
		return result
	}
	labels = extended(labels, func(i int) string { return details[i] })
	return extended(labels, func(i int) string { return strconv.Itoa(i + 1) })
}

// metricLabel returns the axis label of a metric.
func metricLabel(m experiment.Metric, info experiment.MetricInfo) string {
	if echo, falseAlarm, ok := detectionOf(m); ok {
		return fmt.Sprintf("min detection probability\n(%s, $P_{\\mathrm{fa}}$ = %s)", echo, falseAlarm)
	}
	if m == experiment.TransmitPower || m == experiment.SumRate || m == experiment.MeanOfMinima {
		info.Label = metricSubject(m, info) // with a capital letter
	}
	return info.String()
}

// metricSubject returns a metric's name as the first words of a caption.
func metricSubject(m experiment.Metric, info experiment.MetricInfo) string {
	if _, falseAlarm, ok := detectionOf(m); ok {
		return "Detection probability of the weakest target, at a false-alarm probability of " + falseAlarm + ","
	}
	if rest, ok := strings.CutPrefix(info.Label, "min "); ok {
		return "Minimum " + rest
	}
	if first := info.Label[:min(1, len(info.Label))]; "a" <= first && first <= "z" && info.Label != string(m) {
		return strings.ToUpper(first) + info.Label[1:]
	}
	return info.Label
}

// detectionOf returns the echo model and the printed false-alarm probability of a detection metric.
func detectionOf(m experiment.Metric) (echo, falseAlarm string, ok bool) {
	_, number, _ := strings.Cut(string(m), "@")
	p, _ := strconv.ParseFloat(number, 64) // a failure matches neither case
	label := scientificLabel(p, 6)
	if p >= 0.01 {
		label = numberLabel(p, 6)
	}
	switch m {
	case experiment.Detection(p):
		return "constant echo", label, true
	case experiment.DetectionSwerling(p):
		return "fluctuating echo", label, true
	}
	return "", "", false
}
