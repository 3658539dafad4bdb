package nb

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/figure"
)

// curves returns results at 16, 32 and 48 antennas, with two trials 1 dB to either side of each min SINR.
func curves(schemes []isac.Scheme, dB ...[3]float64) *experiment.Results {
	r := &experiment.Results{Sweep: experiment.Sweep{Setting: "antennas"}}
	for i, scheme := range schemes {
		for j, v := range dB[i] {
			r.Series = append(r.Series, experiment.Series{
				X: float64(16 * (j + 1)), Method: experiment.Method{Name: scheme.Name, Label: scheme.Label, Scheme: scheme, Solver: isac.ALM{}},
				Trials: []experiment.Trial{{Seed: 1, MinSINRdB: v - 1, MinSCNRdB: -4, Status: isac.Converged}, {Seed: 2, MinSINRdB: v + 1, StarvedUsers: 1}},
			})
		}
	}
	return r
}

func TestFindingsAreWordedFromTheData(t *testing.T) {
	const sinr, mean = experiment.SINR, experiment.MeanDB
	r := curves([]isac.Scheme{isac.PR(), isac.DP2(), isac.FP(), isac.Sum()}, [3]float64{1, 2, 3}, [3]float64{3, 4, 4.5}, [3]float64{0, 1, 0.5}, [3]float64{9, 5, 1})
	rising := curves([]isac.Scheme{isac.PR(), isac.Sum()}, [3]float64{1, 2, 3}, [3]float64{9, 5, 1})
	paper := Quotes{"dp2": "1.6 below", "fp": "4 above"}
	for want, item := range map[string]Item{
		"of 3.0 dB under alm. That is - 1.5 dB below DP-FB (2×); the paper reports 1.6 below. - 2.5 dB above FP-FB;": Leads(r, sinr, mean, 48, paper),
		"FP-FB 4 above 2.5 above –": LeadTable(sinr, mean, 48, paper, r, rising),
		"rises at 5 of the 6 steps of the 3 max-min curves. FP-FB changes by −0.50 dB from 32 antennas to 48 antennas.": Rises(r, sinr, mean),
		"falls at 1 of the 6 steps of the 3 max-min curves. The largest exception: Proposed changes by +1.00 dB":        Falls(r, sinr, mean),
		"rises at every step": Rises(rising, sinr, mean),
		"of 2.0 dB and a min SCNR of −2.0 dB. It starves a user or a target in 1 of 2 trials, and reaches a KKT point in 1 ": Outcomes(mean, 32, r),
	} {
		if got := strings.Join(strings.Fields(item.String()), " "); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q in it", got, want)
		}
	}
}

func TestPaperResultsHaveTiltedUsersOnlyAsAWholeCurve(t *testing.T) {
	t.Chdir(t.TempDir())
	Check(os.WriteFile("go.mod", []byte("module mine\n"), 0o666))
	sweep := experiment.Antennas()
	sweep.Solver, sweep.Values, sweep.Schemes, sweep.Trials = isac.EPPRMGD{Rounds: 1, Steps: 2}, []float64{16, 32}, []isac.Scheme{isac.WOP()}, 1
	for _, step := range []struct{ tilted, curves int }{{1, 1}, {2, 2}} {
		tilted := sweep.WithTilted()
		tilted.Values = sweep.Values[:step.tilted]
		for _, s := range []experiment.Sweep{sweep, tilted} {
			Must(experiment.Store{Dir: "data/trials"}.Run(t.Context(), s, experiment.Options{}))
		}
		if got := PaperResults(sweep, sweep.Solver, 0).Methods(); len(got) != step.curves {
			t.Errorf("with wop-tilted at %d points: %d curves", step.tilted, len(got))
		}
	}
}

func TestResultsAreJudgedOnTheClaimsTheyBearOn(t *testing.T) {
	r := curves([]isac.Scheme{isac.PR(), isac.DP1()}, [3]float64{1, 2, 3}, [3]float64{0, 1, 1.5})
	r.Sweep.Name, r.Sweep.Solver, r.Series[2].X, r.Series[5].X = "antennas", isac.ALM{}, 64, 64
	findings := experiment.Judge(experiment.MeanDB, nil, r)
	if f := findings[0]; f.Text != "min SINR: pr − dp1 at M = 64" || f.Verdict != experiment.Reproduced || f.Solver != "alm" || findings[len(findings)-1].Figure > "5" {
		t.Errorf("the findings are %+v", findings)
	}
}

func TestAPairIsShownWithItsCaptionsAndExportedApart(t *testing.T) {
	left, right := figure.New("x", "y"), figure.New("x", "y")
	left.Caption, right.Caption = "<One>.", "Two."
	name := filepath.Join(t.TempDir(), "f")
	item := ExportBeside(name, left, right)
	if got := item.parts[0].html; !strings.Contains(got, "Left: &lt;One&gt;. Right: Two.") || left.Panels[0].Title != "" {
		t.Errorf("the caption is %s", got)
	}
	if got := string(Must(os.ReadFile(name + "-converged.csv"))); !strings.HasSuffix(got, ",Two.\n") {
		t.Errorf("the right figure's file is %s", got)
	}
}
