package nb

import (
	"os"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

func TestOnlyWhatIsPublishedIsShown(t *testing.T) {
	t.Chdir(t.TempDir())
	Check(os.WriteFile("go.mod", []byte("module mine\n"), 0o666))
	quick := isac.EPPRMGD{Rounds: 1, Steps: 2}
	sweep := experiment.Convergence()
	sweep.Solver, sweep.Values, sweep.Trials = quick, []float64{16}, 2
	show := func(r *experiment.Results) Item { return Text("%d trials", r.Trials()) }
	if got := WherePublished(sweep, show).String(); !strings.HasPrefix(got, "No trials") {
		t.Errorf("before publishing: %s", got)
	}
	Must(experiment.Store{Dir: "data/trials"}.Run(t.Context(), sweep, experiment.Options{}))
	if got := WherePublished(sweep, show).String(); !strings.HasPrefix(got, "2 trials") {
		t.Errorf("after publishing: %s", got)
	}
	if got := PublishedSolvers(isac.EPLBFGS(), quick); len(got) != 1 || got[0].Name() != quick.Name() {
		t.Errorf("the published solvers are %v", got)
	}
}
