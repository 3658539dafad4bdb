package nb

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/render/tex"
)

// PaperResults returns the published trials of one of the paper's experiments under a solver, or
// fails the cell. It includes wop-tilted if that scheme has trials at every point. It uses the first
// trials channel realizations, or all of them if trials is 0.
func PaperResults(sweep experiment.Sweep, solver isac.Solver, trials int) *experiment.Results {
	sweep.Solver, sweep.Trials = solver, trials
	return Must(Must(PublishedStore().Load(sweep.WithTilted())).CompleteCurves())
}

// Quotes maps the name of a scheme to the gap, in dB, that the paper reports between the proposed
// scheme and that scheme, such as "1.4 above".
type Quotes map[string]string

// Leads says how far the first scheme of the results lies above or below each quoted one at the
// setting's value x, beside the gap that the paper reports.
func Leads(r *experiment.Results, m experiment.Metric, a experiment.Average, x float64, paper Quotes) Item {
	first := firstAt(r, x)
	text := fmt.Sprintf("At %s, %s has a %s of %s dB under %s. That is", point(r, x), first.Method.Label, m.Label(),
		decibels(first.Estimate(m, a).Value), first.Method.Solver.Name())
	var lines []string
	for _, method := range quoted(r, paper) {
		gap := lead(first, Must(r.At(method.Name, x)), m, a)
		lines = append(lines, fmt.Sprintf("%s dB %s %s%s; the paper reports %s.", decibels(math.Abs(gap.Value)), side(gap), method.Label, significance(gap), paper[method.Name]))
	}
	return prose(text, lines...)
}

// LeadTable is [Leads] as a table, with a column for the paper and for the solver of each of the results.
func LeadTable(m experiment.Metric, a experiment.Average, x float64, paper Quotes, first *experiment.Results, more ...*experiment.Results) Item {
	all := append([]*experiment.Results{first}, more...)
	headings := []string{fmt.Sprintf("%s relative to (%s in dB, at %s)", firstAt(first, x).Method.Label, m.Label(), point(first, x)), "The paper"}
	for _, r := range all {
		headings = append(headings, firstAt(r, x).Method.Solver.Name())
	}
	rows := NewRows(headings...)
	for _, method := range quoted(first, paper) {
		row := []any{method.Label, paper[method.Name]}
		for _, r := range all {
			cell := missing
			if other, err := r.At(method.Name, x); err == nil {
				gap := lead(firstAt(r, x), other, m, a)
				cell = decibels(math.Abs(gap.Value)) + " " + side(gap) + significance(gap)
			}
			row = append(row, cell)
		}
		rows.Add(row...)
	}
	return rows.Table()
}

func quoted(r *experiment.Results, paper Quotes) []experiment.Method {
	return slices.DeleteFunc(r.Methods(), func(m experiment.Method) bool { return paper[m.Name] == "" })
}

// lead returns the paired gap between two series, or fails the cell.
func lead(upper, lower experiment.Series, m experiment.Metric, a experiment.Average) experiment.Estimate {
	gap := experiment.Gap(upper, lower, m, a)
	Check(gap.Err)
	return gap
}

func side(gap experiment.Estimate) string {
	if gap.Value < 0 {
		return "below"
	}
	return "above"
}

// significance marks a gap whose 95% confidence interval contains zero.
func significance(gap experiment.Estimate) string {
	if gap.Low <= 0 && gap.High >= 0 {
		return " (not statistically significant)"
	}
	return ""
}

// Rises says whether each max-min curve rises from every value of the setting to the next, and
// where one does not.
func Rises(r *experiment.Results, m experiment.Metric, a experiment.Average) Item {
	return trend(r, m, a, 1, "rises")
}

// Falls is [Rises] for curves that should fall.
func Falls(r *experiment.Results, m experiment.Metric, a experiment.Average) Item {
	return trend(r, m, a, -1, "falls")
}

func trend(r *experiment.Results, m experiment.Metric, a experiment.Average, sign float64, verb string) Item {
	if r.Trials() == 0 {
		return noTrials()
	}
	var against []string
	curves, steps, worst, worstStep := 0, 0, math.Inf(1), ""
	for _, method := range slices.DeleteFunc(r.Methods(), func(m experiment.Method) bool { return m.Scheme.SumRate }) {
		curve := r.Curve(method.Name)
		slices.SortFunc(curve, byX)
		curves, steps = curves+1, steps+len(curve)-1
		for i, to := range curve[1:] {
			gap := lead(to, curve[i], m, a)
			if sign*gap.Value > 0 {
				continue
			}
			step := fmt.Sprintf("%s changes by %s dB%s from %s to %s.", method.Label, signed(gap.Value, 2), significance(gap), point(r, curve[i].X), point(r, to.X))
			if against = append(against, step); sign*gap.Value < worst {
				worst, worstStep = sign*gap.Value, step
			}
		}
	}
	first, last := slices.MinFunc(r.Series, byX), slices.MaxFunc(r.Series, byX)
	text := fmt.Sprintf("Under %s, from %s to %s, %s %s at", first.Method.Solver.Name(), point(r, first.X), point(r, last.X), m.Label(), verb)
	if len(against) == 0 {
		return finding(fmt.Sprintf("%s every step of each of the %d max-min curves.", text, curves))
	}
	text = fmt.Sprintf("%s %d of the %d steps of the %d max-min curves.", text, steps-len(against), steps, curves)
	if len(against) > 3 {
		return finding(text + " The largest exception: " + worstStep)
	}
	return finding(text + " " + strings.Join(against, " "))
}

func byX(p, q experiment.Series) int { return cmp.Compare(p.X, q.X) }

// Outcomes says, for each of the results, how the first scheme's trials end at the setting's value x:
// the two minima, how many trials reach a KKT point, and how many starve a user or a target. It uses
// the channel realizations that all the results have.
func Outcomes(a experiment.Average, x float64, first *experiment.Results, more ...*experiment.Results) Item {
	trials := len(firstAt(first, x).Trials)
	for _, r := range more {
		trials = min(trials, len(firstAt(r, x).Trials))
	}
	var lines []string
	for _, r := range append([]*experiment.Results{first}, more...) {
		s := firstAt(r, x)
		s.Trials = s.Trials[:trials]
		var residuals []float64
		for _, t := range s.Trials {
			residuals = append(residuals, t.KKTResidual)
		}
		lines = append(lines, fmt.Sprintf("%s has a min SINR of %s dB and a min SCNR of %s dB. It starves a user or a target in %d of %d trials, and reaches a KKT point in %d (median KKT residual %.0e).",
			s.Method.Solver.Name(), decibels(s.Estimate(experiment.SINR, a).Value), decibels(s.Estimate(experiment.SCNR, a).Value),
			s.Tally().Starved, trials, s.Tally().Converged, experiment.Median.Estimate(residuals).Value))
	}
	return prose(fmt.Sprintf("For %s at %s, on the first %d channel realizations (%s):", firstAt(first, x).Method.Label, point(first, x), trials, a.Label()), lines...)
}

func firstAt(r *experiment.Results, x float64) experiment.Series {
	name := ""
	if methods := r.Methods(); len(methods) > 0 {
		name = methods[0].Name
	}
	return Must(r.At(name, x))
}

// point describes a value of the swept setting.
func point(r *experiment.Results, x float64) string {
	value := strings.ReplaceAll(fmt.Sprint(x), "-", "−")
	switch r.Sweep.Setting {
	case "antennas", "users", "targets":
		return value + " " + r.Sweep.Setting
	case "snr_db":
		return value + " dB SNR"
	case "rho":
		return "ρ = " + value
	}
	return settingName(r) + " = " + value
}

func decibels(v float64) string { return strings.TrimPrefix(signed(v, 1), "+") }

func signed(v float64, decimals int) string {
	return strings.Replace(fmt.Sprintf("%+.*f", decimals, v), "-", "−", 1)
}

// finding is [prose] under the word that the notebooks put before a result.
func finding(text string) Item {
	item := prose(text)
	item.html = strings.Replace(item.html, "<p>", "<p><b>Finding.</b> ", 1)
	return item
}

// prose is a paragraph over a list. Both are read like a figure's labels, so nothing is markup.
func prose(text string, list ...string) Item {
	markup := "<p>" + tex.HTML(text) + "</p>"
	if len(list) > 0 {
		markup += "<ul>\n"
		for _, line := range list {
			markup, text = markup+"<li>"+tex.HTML(line)+"</li>\n", text+"\n- "+line
		}
		markup += "</ul>"
	}
	return HTML(`<div class="tex2jax_ignore mathjax_ignore">`+markup+"</div>", text)
}
