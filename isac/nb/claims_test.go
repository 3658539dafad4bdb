package nb

import (
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac/experiment"
)

func TestConclusionCountsSizesAndTrendsSeparately(t *testing.T) {
	got := Conclusion([]experiment.Finding{
		{Claim: experiment.Claim{Sized: true}, Solver: "alm", Verdict: experiment.Reproduced},
		{Claim: experiment.Claim{Sized: true}, Solver: "alm", Verdict: experiment.SameDirection},
		{Solver: "alm", Verdict: experiment.NotReproduced},
	}).String()
	want := "under alm:\n- 2 numerical claims about the hardware: 1 reproduced, 1 right in direction but not in size.\n- 1 claimed trend about the hardware: 1 not reproduced."
	if !strings.Contains(got, want) {
		t.Errorf("got %q, want %q in it", got, want)
	}
}

func TestGapsFigureLabelsEveryGap(t *testing.T) {
	gap := func(solver, text string, paper, ours float64) experiment.Finding {
		return experiment.Finding{Claim: experiment.Claim{Text: text, Sized: true}, Solver: solver, Cases: 1,
			PaperRange: [2]float64{paper, paper}, Ours: experiment.Estimate{Value: ours, Low: ours - 1, High: ours + 1, N: 9}}
	}
	const first, second = "min SINR: dp2 − pr at K = 32", "min SINR: pr − fp at K = 32"
	f := GapsFigure([]experiment.Finding{gap("alm", first, 1, 4), gap("alm", second, 5, 2), gap("ep-prmgd", second, 5, 3)})
	p := f.Panels[0]
	if want := []string{"DP-FB (2×) − Proposed at K = 32", "Proposed − FP-FB at K = 32"}; len(f.Panels) != 1 || !slices.Equal(p.Y.TickLabels, want) {
		t.Fatalf("the rows are %q", p.Y.TickLabels)
	}
	paper, printed := p.Series[len(p.Series)-3], p.Series[len(p.Series)-1]
	if !slices.Equal(paper.X, []float64{1, 5}) || !slices.Equal(printed.X, []float64{3}) || math.Round(printed.Y[0]) != p.Y.Ticks[1] {
		t.Errorf("got %+v and %+v", paper, printed)
	}
}
