package nb

import (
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
	want := "under alm:\n- 2 sizes on the hardware: 1 reproduced, 1 right in direction but not in size.\n- 1 trend on the hardware: 1 not reproduced."
	if !strings.Contains(got, want) {
		t.Errorf("got %q, want %q in it", got, want)
	}
}
