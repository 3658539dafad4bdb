package experiment

import (
	"cmp"
	"slices"

	"github.com/go-gota/gota/dataframe"
)

// FindingsFrame returns one row for each finding, with the columns figure, claim,
// paper, solver, average, trials, ours, ours_low, ours_high, verdict, case, held,
// cases, group, reading and kind. The kind is "size" or "trend"; see [Claim].
func FindingsFrame(findings []Finding) dataframe.DataFrame {
	var t table
	for _, f := range findings {
		t.claim(f.Claim)
		t.text("solver", f.Solver)
		t.text("average", string(f.Average))
		t.count("trials", f.Ours.N)
		t.estimate("ours", f.Ours)
		t.text("verdict", string(f.Verdict))
		t.text("case", f.Case)
		t.count("held", f.Held)
		t.count("cases", f.Cases)
		t.text("group", string(f.Group))
		t.text("reading", f.Reading)
		t.text("kind", f.kind())
	}
	return t.frame()
}

// ClaimsFrame returns a table for people to read, with one row for each claim. For each solver among
// the findings, it has our value with its 95% confidence interval, and the verdict. If the findings
// have several averages, each average gets its own columns too.
func ClaimsFrame(findings []Finding) dataframe.DataFrame {
	var t table
	severalAverages := slices.ContainsFunc(findings, func(f Finding) bool { return f.Average != findings[0].Average })
	listed := map[string]bool{}
	for _, f := range findings {
		if !listed[f.Text] {
			listed[f.Text] = true
			t.claim(f.Claim)
		}
		name, ours := f.Solver, f.Ours.String()
		if severalAverages {
			name += ", " + f.Average.Label()
		}
		if f.Case != "" && f.Ours.N > 0 {
			ours += " (" + f.Case + ")"
		}
		t.text(name, ours)
		t.text("verdict ("+name+")", string(f.Verdict))
	}
	return t.frame()
}

func (t *table) claim(c Claim) {
	t.text("figure", c.Figure)
	t.text("claim", c.Text)
	t.text("paper", c.Paper)
}

// VerdictsByKindFrame counts the verdicts. It has one row for each group of claims, kind of claim
// ("size" or "trend"), solver and average among the findings, and one column for each verdict. The
// group [StandIns] gets these rows for each of our two assumptions for WOP-FB.
func VerdictsByKindFrame(findings []Finding) dataframe.DataFrame {
	return countVerdicts(findings, "size", "trend")
}

// VerdictsFrame is [VerdictsByKindFrame] with sizes and trends added together, and without the column
// kind. A trend is much easier to reproduce than a size, so prefer the separate counts.
func VerdictsFrame(findings []Finding) dataframe.DataFrame { return countVerdicts(findings, "") }

// countVerdicts counts each of the kinds separately. The empty kind takes all claims.
func countVerdicts(findings []Finding, kinds ...string) dataframe.DataFrame {
	type part struct {
		group ClaimGroup
		wop   string
	}
	parts := []part{{group: Hardware}, {group: PapersSolver}}
	for _, wop := range wopSchemes() {
		parts = append(parts, part{StandIns, wop})
	}
	var t table
	for _, p := range parts {
		name := string(p.group)
		if p.wop != "" {
			name += ", with " + p.wop
		}
		for _, kind := range kinds {
			t.verdictCounts(name, kind, slices.DeleteFunc(slices.Clone(findings), func(f Finding) bool {
				return cmp.Or(f.Group, Hardware) != p.group || cmp.Or(f.Reading, p.wop) != p.wop || kind != "" && f.kind() != kind || f.Verdict == NotCounted
			}))
		}
	}
	return t.frame()
}

// verdictCounts adds a row for each solver and average among the findings.
func (t *table) verdictCounts(group, kind string, findings []Finding) {
	type row struct {
		solver  string
		average Average
	}
	var order []row
	counts := map[row]map[Verdict]int{}
	for _, f := range findings {
		r := row{f.Solver, f.Average}
		if counts[r] == nil {
			order, counts[r] = append(order, r), map[Verdict]int{}
		}
		counts[r][f.Verdict]++
	}
	for _, r := range order {
		if t.text("group", group); kind != "" {
			t.text("kind", kind)
		}
		t.text("solver", r.solver)
		t.text("average", r.average.Label())
		for _, v := range verdicts() {
			t.count(string(v), counts[r][v])
		}
	}
}
