package experiment

import (
	"cmp"
	"slices"

	"github.com/go-gota/gota/dataframe"
)

// FindingsFrame returns one row for each finding, with the columns figure, claim,
// paper, solver, average, trials, ours, ours_low, ours_high, verdict, case, held,
// cases, group and reading.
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
	}
	return t.frame()
}

// ClaimsFrame is the table for reading: one row for each claim, and for each
// solver among the findings our value with its interval, and the verdict. Where
// the findings have several averages, each gets its own columns too.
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

// VerdictsFrame counts the verdicts: one row for each group of claims, solver and
// average among the findings, and one column for each verdict. The stand-in
// baselines get a row for each reading of WOP-FB.
func VerdictsFrame(findings []Finding) dataframe.DataFrame {
	type judging struct {
		solver  string
		average Average
	}
	type part struct {
		group   ClaimGroup
		reading string
	}
	parts := []part{{group: Hardware}, {group: PapersSolver}}
	for _, wop := range wopReadings() {
		parts = append(parts, part{StandIns, wop})
	}
	var t table
	for _, p := range parts {
		var order []judging
		counts := map[judging]map[Verdict]int{}
		for _, f := range findings {
			if cmp.Or(f.Group, Hardware) != p.group || cmp.Or(f.Reading, p.reading) != p.reading || f.Verdict == NotCounted {
				continue
			}
			j := judging{f.Solver, f.Average}
			if counts[j] == nil {
				order, counts[j] = append(order, j), map[Verdict]int{}
			}
			counts[j][f.Verdict]++
		}
		name := string(p.group)
		if p.reading != "" {
			name += ", with " + p.reading
		}
		for _, j := range order {
			t.text("group", name)
			t.text("solver", j.solver)
			t.text("average", j.average.Label())
			for _, v := range verdicts() {
				t.count(string(v), counts[j][v])
			}
		}
	}
	return t.frame()
}
