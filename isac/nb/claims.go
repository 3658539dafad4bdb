package nb

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"example.com/polarisac/isac/experiment"
)

// verdictTints are translucent, so that they suit light and dark themes. The
// verdict is always spelled out too.
var verdictTints = map[experiment.Verdict]string{
	experiment.Reproduced:    "rgba(0,158,115,0.25)",
	experiment.SameDirection: "rgba(86,180,233,0.25)",
	experiment.Inconclusive:  "rgba(128,128,128,0.18)",
	experiment.NotReproduced: "rgba(230,159,0,0.30)",
	experiment.NotCounted:    "none",
}

// Claims shows one row for each claim, with our value, its 95% confidence interval and the verdict
// under each solver among the findings. If figures are given, it shows only the claims on those.
func Claims(findings []experiment.Finding, figures ...string) Item {
	if len(figures) > 0 {
		findings = slices.DeleteFunc(slices.Clone(findings), func(f experiment.Finding) bool { return !slices.Contains(figures, f.Figure) })
	}
	return findingsTable(findings, func(f experiment.Finding) string { return f.Solver })
}

// ClaimsIn is [Claims] for one group of claims.
func ClaimsIn(findings []experiment.Finding, group experiment.ClaimGroup, figures ...string) Item {
	return Claims(slices.DeleteFunc(slices.Clone(findings), func(f experiment.Finding) bool { return f.Group != group }), figures...)
}

// ClaimsByAverage shows the claims whose verdict under the named solver differs
// between the averages among the findings, with our value under each.
func ClaimsByAverage(findings []experiment.Finding, solver string) Item {
	findings = slices.DeleteFunc(experiment.Sensitive(findings), func(f experiment.Finding) bool { return f.Solver != solver })
	claims := map[string]bool{}
	for _, f := range findings {
		claims[f.Text] = true
	}
	count := Text("Claims whose verdict under %s depends on the average: %d.", solver, len(claims))
	if len(claims) == 0 {
		return count
	}
	return Group(count, findingsTable(findings, func(f experiment.Finding) string { return f.Average.Label() }))
}

// VerdictCounts shows how many claims get each verdict, for each group, solver and average among the
// findings. Sizes and trends are counted separately.
func VerdictCounts(findings []experiment.Finding) Item {
	return Table(experiment.VerdictsByKindFrame(findings))
}

// Conclusion says in words, for each solver among the findings, how many of the paper's claims hold
// in each group. Sizes and trends are counted separately.
func Conclusion(findings []experiment.Finding) Item {
	counts := experiment.VerdictsByKindFrame(findings)
	Check(counts.Err)
	words := strings.NewReplacer(string(experiment.SameDirection), "right in direction but not in size",
		string(experiment.StandIns), "baselines that the paper does not specify")
	kinds := map[string]string{"size": "numerical claim", "trend": "claimed trend"}
	var solvers []string
	lines := map[string][]string{}
	for i, solver := range counts.Col("solver").Records() {
		var parts []string
		total := 0
		for _, verdict := range []experiment.Verdict{experiment.Reproduced, experiment.SameDirection, experiment.Inconclusive, experiment.NotReproduced} {
			if n := Must(counts.Col(string(verdict)).Elem(i).Int()); n > 0 {
				total += n
				parts = append(parts, fmt.Sprintf("%d %s", n, verdict))
			}
		}
		kind := kinds[counts.Col("kind").Elem(i).String()]
		if total > 1 {
			kind += "s"
		}
		if lines[solver] == nil {
			solvers = append(solvers, solver)
		}
		lines[solver] = append(lines[solver], words.Replace(fmt.Sprintf("%d %s about the %s: %s.", total, kind, counts.Col("group").Elem(i), strings.Join(parts, ", "))))
	}
	var items []Item
	for _, solver := range solvers {
		items = append(items, prose(fmt.Sprintf("The paper's claims, under %s:", solver), lines[solver]...))
	}
	return Group(items...)
}

// findingsTable puts each finding in the row of its claim and under its heading.
func findingsTable(findings []experiment.Finding, heading func(experiment.Finding) string) Item {
	plain := Table(experiment.ClaimsFrame(findings)).String()
	cell := func(tag, style, markup string) string {
		return fmt.Sprintf(`<%s style="text-align:left;%s">%s</%[1]s>`, tag, style, markup)
	}
	headings := []string{"figure", "claim", "paper"}
	var claims []string
	rows := map[string]string{}
	for _, f := range findings {
		if !slices.Contains(headings, heading(f)) {
			headings = append(headings, heading(f))
		}
		if rows[f.Text] == "" {
			claims = append(claims, f.Text)
			rows[f.Text] = cell("td", "", html.EscapeString(f.Figure)) + cell("td", "min-width:14em", html.EscapeString(f.Text)) +
				cell("td", "white-space:nowrap", html.EscapeString(f.Paper))
		}
		markup := fmt.Sprintf("<b>%s</b><br>%s", html.EscapeString(string(f.Verdict)), strings.ReplaceAll(f.Ours.String(), "-", "−"))
		if f.Case != "" {
			markup += "<br><small>" + html.EscapeString(f.Case)
			if f.Cases > 1 {
				markup += fmt.Sprintf("; %d of %d hold", f.Held, f.Cases)
			}
			markup += "</small>"
		}
		rows[f.Text] += cell("td", "white-space:nowrap;background:"+verdictTints[f.Verdict], markup)
	}
	var b strings.Builder
	b.WriteString(`<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto"><table style="table-layout:auto;margin-left:0">` + "\n<thead><tr>")
	for _, text := range headings {
		b.WriteString(cell("th", "", html.EscapeString(text)))
	}
	b.WriteString("</tr></thead><tbody>\n")
	for _, claim := range claims {
		b.WriteString("<tr>" + rows[claim] + "</tr>\n")
	}
	b.WriteString("</tbody></table></div>")
	return HTML(b.String(), plain)
}
