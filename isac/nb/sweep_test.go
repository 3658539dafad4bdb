package nb

import (
	"os"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

func TestSweepInAWorkspace(t *testing.T) {
	t.Chdir(t.TempDir())
	Check(os.WriteFile("go.mod", []byte("module mine\n"), 0o666))
	sweep := experiment.Sweep{
		Setting: "antennas", Values: []float64{8}, Schemes: []isac.Scheme{isac.PR(), isac.FP()},
		Solver: isac.EPPRMGD{Rounds: 1, Steps: 2}, Trials: 2,
	}
	Must(experiment.Store{Dir: "data/trials"}.Run(t.Context(), sweep, experiment.Options{}))
	sweep.Trials = 3
	results := RunSweep(t.Context(), sweep)
	if live, published := results.Trials(), Published(sweep).Trials(); live != 3 || published != 2 {
		t.Errorf("%d live and %d published trials, want 3 and 2", live, published)
	}

	gap := experiment.Gap(results.Series[0], results.Series[1], experiment.SCNR, experiment.MeanDB)
	for want, item := range map[string]Item{
		results.Series[1].Estimate(experiment.SINR, experiment.Median).String(): SweepSummary(results, experiment.Median),
		gap.String():            Gaps(results, "pr", experiment.MeanDB),
		"the same in every bit": Recheck(t.Context(), results.Series[1], 3),
		"figures/mine.csv":      ExportTable(results.Summary(experiment.MeanDB), "mine"),
	} {
		if !strings.Contains(item.String(), want) {
			t.Errorf("want %q in\n%s", want, item)
		}
	}
	if text := Must(os.ReadFile("figures/mine.tex")); !strings.Contains(string(text), `\toprule`) {
		t.Errorf("the LaTeX table is %s", text)
	}
}

func TestClaimsTable(t *testing.T) {
	finding := func(figure, text, solver string, verdict experiment.Verdict) experiment.Finding {
		return experiment.Finding{Claim: experiment.Claim{Figure: figure, Text: text}, Solver: solver, Verdict: verdict}
	}
	markup := Claims([]experiment.Finding{
		finding("4", "a < b", "first", experiment.Reproduced), finding("5", "hidden", "first", experiment.Inconclusive),
		finding("4", "a < b", "<i>", experiment.SameDirection), finding("5", "hidden", "<i>", experiment.Inconclusive),
	}, "4").html
	if strings.Count(markup, "<tr>") != 2 || strings.Contains(markup, "<i>") || !strings.Contains(markup, "a &lt; b") ||
		strings.Index(markup, "reproduced") > strings.Index(markup, "same direction") {
		t.Error(markup)
	}
}

func TestEmptySweepsAreShownAsSuch(t *testing.T) {
	for _, results := range []*experiment.Results{nil, {}} {
		for _, item := range []Item{SweepSummary(results, experiment.MeanDB), Gaps(results, "pr", experiment.MeanDB)} {
			if !strings.Contains(item.String(), "no trials") {
				t.Errorf("shown as %q", item)
			}
		}
	}
}
