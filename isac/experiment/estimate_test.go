package experiment

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"example.com/polarisac/isac/internal/property"
)

func wantEstimate(t *testing.T, name string, got, want Estimate) {
	t.Helper()
	if got.N != want.N || !(math.Abs(got.Value-want.Value)+math.Abs(got.Low-want.Low)+math.Abs(got.High-want.High) < 1e-3) {
		t.Errorf("%s is %#v, want %#v", name, got, want)
	}
}

// Student's sleep data (1908), whose paired interval is in every textbook.
func TestKnownIntervals(t *testing.T) {
	first := seriesOf(0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0)
	second := seriesOf(1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4)
	wantEstimate(t, "paired gap", Gap(second, first, SINR, MeanDB), Estimate{1.58, 0.7001, 2.4599, 10, nil})
	wantEstimate(t, "mean", first.Estimate(SCNR, MeanDB), Estimate{0.75, -0.5298, 2.0298, 10, nil})
	// For ten values the sign test's interval runs from the 2nd to the 9th.
	wantEstimate(t, "median", first.Estimate(SINR, Median), Estimate{0.35, -1.2, 3.4, 10, nil})
	wantEstimate(t, "Wilson", share(81, 263), Estimate{30.7985, 25.5289, 36.6210, 263, nil})
	if got := DBOfMean.Estimate([]float64{0, 10, 20}).Value; math.Abs(got-10*math.Log10(37)) > 1e-12 {
		t.Errorf("dB of the mean of 1, 10, 100 is %v", got)
	}
}

// With normal dB values of deviation σ, the dB of the mean lies σ²·ln(10)/20
// above their mean and median.
func TestIntervalsCoverTheTruth(t *testing.T) {
	const repeats, n = 600, 40
	random := rand.New(rand.NewPCG(5, 6))
	for _, a := range Averages() {
		level, gap := 10.0, 1.0
		if a == DBOfMean {
			level, gap = level+5*math.Ln10/20, gap+(5-4)*math.Ln10/20
		}
		var covered [2]float64
		for range repeats {
			x, y := make([]float64, n), make([]float64, n)
			for i := range x {
				y[i] = 9 + 2*random.NormFloat64()
				x[i] = y[i] + 1 + random.NormFloat64()
			}
			for i, e := range []Estimate{a.Estimate(x), a.gap(x, y)} {
				if truth := [2]float64{level, gap}[i]; e.Low <= truth && truth <= e.High {
					covered[i] += 1.0 / repeats
				}
			}
		}
		most := 0.98
		if a == Median {
			most = 0.998 // the bootstrap errs on the wide side
		}
		if min(covered[0], covered[1]) < 0.915 || max(covered[0], covered[1]) > most {
			t.Errorf("%s: intervals cover the level and the gap in %.3f of the repeats", a, covered)
		}
	}
}

func TestGapOfAShiftIsTheShift(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-300, 60), 6, 12).Draw(t, "values")
		shift := rapid.Float64Range(-20, 20).Draw(t, "shift")
		shifted := slices.Clone(values)
		for i := range shifted {
			shifted[i] += shift
		}
		for _, a := range Averages() {
			e := Gap(seriesOf(shifted...), seriesOf(values...), SINR, a)
			if !(math.Abs(e.Low-shift)+math.Abs(e.High-shift)+math.Abs(e.Value-shift) < 1e-9) {
				t.Fatalf("%s: %#v", a, e)
			}
		}
	})
}

func TestGapPairsBySeed(t *testing.T) {
	a, b := seriesOf(11, 22, math.NaN(), 44, 55), seriesOf(10, 21, 30, 43)
	b.Trials = b.Trials[1:]
	wantEstimate(t, "gap", Gap(a, b, SCNR, MeanDB), Estimate{1, 1, 1, 2, nil})
}

func TestTooFewTrialsGiveNoInterval(t *testing.T) {
	for want, e := range map[string]Estimate{
		"none": MeanDB.Estimate([]float64{math.Inf(1), math.NaN()}),
		"2.00": DBOfMean.Estimate([]float64{2}),
		"3.00": Median.Estimate([]float64{5, 1, 3, 4, 2}),
	} {
		if e.String() != want {
			t.Errorf("got %s, want %s", e, want)
		}
	}
}

func TestEarlyStopKeepsItsLastRound(t *testing.T) {
	s := Series{Trials: []Trial{{Rounds: []Round{{1, 2, 0.5}}}, {Rounds: []Round{{3, 4, 0.1}, {7, 8, 0}}}, {Status: Failed}}}
	got := s.Rounds(MeanDB)
	if len(got) != 2 || got[1].SINR.Value != 4 || got[1].SCNR.N != 2 || got[1].Violation.Value != 0.25 || got[1].WorstViolation != 0.5 {
		t.Errorf("%+v", got)
	}
}
