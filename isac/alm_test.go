package isac_test

import (
	"encoding/csv"
	"errors"
	"math"
	"math/cmplx"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

func readNumbers(t testing.TB, path string) (rows [][]float64) {
	t.Helper()
	for _, record := range must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(path))))).ReadAll())[1:] {
		var row []float64
		for _, field := range record {
			row = append(row, must(strconv.ParseFloat(field, 64)))
		}
		rows = append(rows, row)
	}
	return rows
}

// referenceScene returns the paths of one of the NumPy implementation's channel realizations.
func referenceScene(t testing.TB, seed int) isac.Scene {
	t.Helper()
	var paths []isac.Path
	for _, r := range readNumbers(t, "testdata/best_known_paths.csv")[64*seed:][:64] {
		paths = append(paths, isac.Path{Angle: r[1], Gain: complex(r[2], r[3]), J: isac.Depolarization(0.1, [2][2]float64{{r[4], r[5]}, {r[6], r[7]}})})
	}
	return isac.Scene{Users: slices.Collect(slices.Chunk(paths[:48], 6)), Targets: paths[48:56], Clutter: paths[56:]}
}

func referenceProblem(t *testing.T, seed int, changes settings) *isac.Problem {
	t.Helper()
	s := changes.scenario()
	return must(isac.NewProblem(s, must(s.Channel(referenceScene(t, seed)))))
}

func TestALMAtHighSNR(t *testing.T) {
	known := readNumbers(t, "testdata/high_snr.csv")[:trials(3, 10)]
	for snr, column := range map[float64]int{40: 2, 50: 4} {
		var lead float64
		converged := 0
		for _, row := range known {
			r := must(isac.ALM{}.Solve(t.Context(), referenceProblem(t, int(row[0]), settings{"noise_dbm": 30 - snr})))
			if lead += (r.Value - row[column]) / float64(len(known)); r.Status == isac.Converged {
				converged++
			}
		}
		if t.Logf("%v dB: %+.3f dB, %d of %d converged", snr, lead, converged, len(known)); lead < -0.1 || 3*converged < 2*len(known) {
			t.Fail()
		}
	}
}

func TestALMConvergesAtHighSNR(t *testing.T) {
	for _, test := range []struct {
		settings
		percent int
	}{{settings{"snr_db": 30}, 95}, {settings{"snr_db": 30, "users": 32}, 95}, {settings{"snr_db": 40}, 90}, {settings{"snr_db": 50}, 75}} {
		if !long {
			t.Skip("two minutes: set ISAC_LONG_TESTS=1")
		}
		converged := 0
		for seed := range uint64(100) {
			if must(isac.ALM{}.Solve(t.Context(), test.problem(seed))).Status == isac.Converged {
				converged++
			}
		}
		if t.Logf("%v: %d of 100 converged", test.settings, converged); converged < test.percent {
			t.Fail()
		}
	}
}

// On this draw the users limit each other, and a soft merit gives up one of them after another.
func TestALMStiffensWhereMultipliersCycle(t *testing.T) {
	if r := must(isac.ALM{}.Solve(t.Context(), settings{"snr_db": 30, "users": 32}.problem(27))); r.Value < 18.5 {
		t.Errorf("%.2f dB. %s", r.Value, r.Certificate.Verdict())
	}
}

func TestALMReachesTheBestKnownValues(t *testing.T) {
	known := readNumbers(t, "testdata/best_known.csv")
	for starts, column := range map[int]int{1: 3, 6: 4} {
		if starts > 1 && !thorough {
			continue
		}
		var lead float64
		for i, row := range known {
			r := must(isac.ALM{Starts: starts}.Solve(t.Context(), referenceProblem(t, i, paper)))
			lead += (r.Value - row[column]) / float64(len(known))
		}
		if t.Logf("%d starts: %+.3f dB", starts, lead); lead < -0.05 {
			t.Errorf("%d starts: %.3f dB below the best known", starts, -lead)
		}
	}
}

func TestALMConvergesOnDefaultDraws(t *testing.T) {
	draws, converged := trials(20, 200), 0
	for seed := range draws {
		r := must(isac.ALM{}.Solve(t.Context(), paper.problem(uint64(seed))))
		if (r.Certificate.Residual <= 1e-4) != (r.Status == isac.Converged) {
			t.Errorf("seed %d: %s at a residual of %g", seed, r.Status, r.Certificate.Residual)
		}
		if r.Status == isac.Converged {
			converged++
		}
	}
	if t.Logf("%d of %d converged", converged, draws); 100*converged < 95*draws {
		t.Fail()
	}
}

func TestALMConvergesForEveryJointSchemeAndObjective(t *testing.T) {
	for _, scheme := range slices.DeleteFunc(isac.Schemes(), func(s isac.Scheme) bool { return s.Alternate }) {
		for _, objective := range []isac.Objective{isac.Linear(), isac.Decibel(), isac.SINRFloor(3)} {
			if scheme.SumRate && objective.Kind == isac.KindFloor {
				continue
			}
			if r := must(isac.ALM{}.Solve(t.Context(), small.problem(1, isac.WithScheme(scheme), isac.WithObjective(objective)))); r.Status != isac.Converged {
				t.Errorf("%s, %s: %s", scheme.Name, objective, r.Certificate.Verdict())
			}
		}
	}
}

func TestALMMeetsTheDualityOptimum(t *testing.T) {
	for seed, changes := range []settings{{}, {"users": 20, "antennas": 16}, {"snr_db": -20}, {"snr_db": 30}, {"users": 16, "antennas": 16, "snr_db": 30}, {"antennas": 1, "users": 3}} {
		for _, scheme := range []isac.Scheme{isac.WOP(), isac.FP()} {
			p := changes.with(settings{"targets": 0}).problem(uint64(seed), isac.WithScheme(scheme))
			if gap := isac.DB(must(p.SINRBound())) - must(isac.ALM{}.Solve(t.Context(), p)).MinSINRdB(); gap < -1e-7 || gap > 0.01 {
				t.Errorf("%v, %s: %g dB below the optimum", changes, scheme.Name, gap)
			}
		}
	}
}

// Orthogonal users share the power as P / Σ σ²/‖hₖ‖²; K users on one antenna get 1/(K−1 + Σ σ²/(P|hₖ|²)).
func TestSINRBoundMeetsClosedForms(t *testing.T) {
	for want, h := range map[float64]cmat.Matrix{
		1 / (0.1/4 + 0.1/9):             {Rows: 2, Cols: 2, Data: []complex128{2, 0, 0, 3i}},
		1 / (2 + 0.1*(1+1.0/4+1.0/100)): {Rows: 3, Cols: 1, Data: []complex128{1, 2i, -10}},
	} {
		p := must(isac.NewProblem(isac.DefaultScenario(), must(isac.NewUnpolarizedChannel(h))))
		nearEach(t, "bound", []float64{must(p.SINRBound())}, []float64{want}, 1e-9)
	}
}

// bestOver returns the largest gain over a fine grid of polarizations.
func bestOver(gain func(p isac.Polarization) float64) (best float64) {
	for i := range 20_000 {
		best = max(best, gain(isac.Polarized(math.Pi*float64(i)/20_000)))
	}
	return best
}

// bestReal returns max |v·p|² over real unit p: the larger eigenvalue of Re vvᴴ.
func bestReal(h, v complex128) float64 {
	return (math.Pow(cmplx.Abs(h), 2) + math.Pow(cmplx.Abs(v), 2) + cmplx.Abs(h*h+v*v)) / 2
}

func combine(p isac.Polarization, h, v complex128) complex128 {
	return complex(p[0], 0)*h + complex(p[1], 0)*v
}

func TestALMMeetsTheClosedFormsOfOneLink(t *testing.T) {
	for seed := range uint64(4) {
		user := settings{"antennas": 12, "users": 1, "targets": 0}.problem(seed)
		H := user.Channel().H()[0]
		want := 10 * bestOver(func(p isac.Polarization) (sum float64) { // matched filtering: each antenna for itself
			for m := range 12 {
				sum += bestReal(combine(p, H.At(0, 2*m), H.At(1, 2*m)), combine(p, H.At(0, 2*m+1), H.At(1, 2*m+1)))
			}
			return sum
		})
		nearEach(t, "one user", must(isac.ALM{}.Solve(t.Context(), user)).SINR, []float64{want}, 1e-5)

		target := settings{"tx_antennas": 12, "rx_antennas": 7, "users": 0, "targets": 1, "clutter": 0}.problem(seed)
		G := target.Channel().G()[0] // its first block is βJ
		want = 10 * 12 * 7 * bestOver(func(p isac.Polarization) float64 {
			return bestReal(combine(p, G.At(0, 0), G.At(1, 0)), combine(p, G.At(0, 1), G.At(1, 1)))
		})
		nearEach(t, "one target", must(isac.ALM{}.Solve(t.Context(), target)).SCNR, []float64{want}, 1e-5)
	}
}

func TestMoreStartsAreNeverWorse(t *testing.T) {
	gained := false
	for seed := range uint64(6) {
		p := small.with(settings{"targets": 5, "clutter": 5}).problem(seed)
		one, four := must(isac.ALM{}.Solve(t.Context(), p)), must(isac.ALM{Starts: 4}.Solve(t.Context(), p))
		if gained = gained || four.Value > one.Value+0.01; four.Value < one.Value-1e-9 || four.Evaluations <= one.Evaluations {
			t.Errorf("seed %d: %v from one start, %v from four", seed, one.Value, four.Value)
		}
	}
	if !gained {
		t.Error("the starts are all alike")
	}
}

func TestAFloorIsMetOrReportedAsUnreachable(t *testing.T) {
	for _, solver := range solvers {
		for _, scheme := range []isac.Scheme{isac.PR(), isac.WOP(), isac.AO()} {
			p := small.problem(1, isac.WithScheme(scheme))
			solve := func(floor float64) (*isac.Result, error) {
				return solver.Solve(t.Context(), must(p.With(isac.WithObjective(isac.SINRFloor(floor)))))
			}
			var unreachable *isac.UnreachableError
			if _, err := solve(40); !errors.As(err, &unreachable) || !strings.Contains(err.Error(), "not reachable; the best found is") {
				t.Fatalf("%s, %s: error %v", solver.Name(), scheme.Name, err)
			}
			if bound, err := p.SINRBound(); err == nil && math.Abs(isac.DB(bound)-unreachable.BestDB) > 0.1 {
				t.Errorf("%s: the best found is %v dB, the optimum %v dB", solver.Name(), unreachable.BestDB, isac.DB(bound))
			}
			last := math.Inf(1)
			for _, floor := range []float64{0, unreachable.BestDB - 2, unreachable.BestDB - 0.01} {
				r, err := solve(floor)
				if err != nil || r.MinSINRdB() < floor || r.MinSCNRdB() > last && solver.Name() == "alm" && !scheme.Alternate {
					t.Fatalf("%s, %s, floor %v: error %v, result %+v", solver.Name(), scheme.Name, floor, err, r)
				}
				last = r.MinSCNRdB()
			}
		}
	}
}

func TestTheLinearObjectiveWarnsOfStarvedUsers(t *testing.T) {
	linear := must(isac.ALM{}.Solve(t.Context(), paper.problem(2, isac.WithObjective(isac.Linear()))))
	if warnings := strings.Join(linear.Warnings(), " "); len(linear.StarvedUsers) == 0 || !strings.Contains(warnings, "db objective") {
		t.Errorf("min SINR %.1f dB, warnings %q", linear.MinSINRdB(), warnings)
	}
	for _, snr := range []float64{10, -20} { // low ratios at a low SNR are no starvation
		if warnings := must(isac.ALM{}.Solve(t.Context(), settings{"snr_db": snr}.problem(2))).Warnings(); len(warnings) > 0 {
			t.Errorf("db objective at %v dB: %q", snr, warnings)
		}
	}
}

func TestALMSwitchesAStarvedUserBackOn(t *testing.T) {
	p := settings{"antennas": 8}.problem(6)
	silenced := p.Start()
	for chain := range silenced.W.Rows {
		silenced.W.Set(chain, 1, 0)
	}
	cold := must(isac.ALM{}.Solve(t.Context(), p))
	for name, from := range map[string]*isac.Design{"silenced": silenced, "ep-prmgd": must(isac.EPPRMGD{}.Solve(t.Context(), p)).Design} {
		if r := must(isac.ALM{From: from}.Solve(t.Context(), p)); r.Status != isac.Converged || r.Value < cold.Value-2 {
			t.Errorf("from %s: %s at %.2f dB; from nothing, %.2f dB", name, r.Status, r.Value, cold.Value)
		}
	}
}
