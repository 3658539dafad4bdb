package experiment

import (
	"math"
	"math/cmplx"
	"runtime"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// errorsOf returns the estimation error of each user and then each echo, on every subcarrier.
func errorsOf(estimate, truth *isac.Channel) (all []cmat.Matrix) {
	for s := range truth.Subcarriers() {
		e, c := estimate.Subcarrier(s), truth.Subcarrier(s)
		exact := append(must(c.UserMatrices()), must(c.EchoMatrices())...)
		for i, m := range append(must(e.UserMatrices()), must(e.EchoMatrices())...) {
			all = append(all, cmat.Sub(m, exact[i]))
		}
	}
	return all
}

// Independent errors of 128 entries have a correlation of about 0.09. One shared stream gives 1.
func TestEstimationErrorsAreIndependent(t *testing.T) {
	scenario := must(must(smallScenario().Set("antennas", 32)).Set("subcarriers", 2))
	truth := must(scenario.Draw(1))
	var all []cmat.Matrix
	for seed := range uint64(2) {
		all = append(all, errorsOf(must(NMSE{Users: 0.1, Echoes: 0.1}.Estimate(truth, seed)), truth)...)
	}
	start := func(m cmat.Matrix) cmat.Matrix { return cmat.Matrix{Rows: 128, Cols: 1, Data: m.Data[:128]} }
	for i := range all {
		for j := range i {
			a, b := start(all[i]), start(all[j])
			if c := cmplx.Abs(cmat.Dot(a, b)) / math.Sqrt(a.SquaredNorm()*b.SquaredNorm()); !(c < 0.35) {
				t.Errorf("the errors %d and %d have the correlation %.2f", j, i, c)
			}
		}
	}
}

func firstSINRdB(r *isac.Result, _ Draw) float64 { return isac.DB(r.SINR[0]) }

// The beam that matches (1, 1) has an SINR of 20 on that estimate, and of 10 on the true channel (1, j).
func TestOwnMetricsAreScoredOnTheTrueChannel(t *testing.T) {
	sweep := loneUser()
	sweep.Draws, sweep.OwnMetrics = gains{1}, []OwnMetric{{Name: "mine_db", Value: firstSINRdB}}
	sweep.DesignOn = func(Draw, *isac.Channel) (*isac.Channel, error) {
		return isac.NewUnpolarizedChannel(cmat.Matrix{Rows: 1, Cols: 2, Data: []complex128{1, 1}})
	}
	wantValues(t, run1(t, Store{Dir: t.TempDir()}, sweep), "mine_db", isac.DB(10))

	sweep.DesignOn, sweep.NMSE = nil, NMSE{Users: 0.5}
	s := run1(t, Store{Dir: t.TempDir()}, sweep)
	wantValues(t, s, "mine_db", s.Trials[0].MinSINRdB)
}

func TestEstimateOfUnpolarizedISACStaysUnpolarized(t *testing.T) {
	ones := func(rows, cols int) cmat.Matrix {
		m := cmat.New(rows, cols)
		for i := range m.Data {
			m.Data[i] = 1
		}
		return m
	}
	truth := must(isac.NewUnpolarizedISACChannel(ones(1, 400), []cmat.Matrix{ones(2, 400)}, 1))
	estimate := must(NMSE{Users: 0.1, Echoes: 0.01}.Estimate(truth, 1))
	e := errorsOf(estimate, truth)
	if users, echoes := e[0].SquaredNorm()/400, e[1].SquaredNorm()/800; estimate.Polarized() || math.Abs(users/0.1-1) > 0.15 || math.Abs(echoes/0.01-1) > 0.15 {
		t.Errorf("polarized: %v; the NMSE is %v for the user and %v for the echo", estimate.Polarized(), users, echoes)
	}
}

// The dense G of 4,096 antennas would take 3 GiB.
func TestEstimateKeepsTheMemoryLimit(t *testing.T) {
	truth := must(must(smallScenario().Set("antennas", 4096)).Draw(1))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	estimate := must(NMSE{Users: 0.1}.Estimate(truth, 1))
	_, err := NMSE{Users: 0.1, Echoes: 0.1}.Estimate(truth, 1)
	runtime.ReadMemStats(&after)
	wantError(t, err, "the limit is 2 GiB", "user_nmse_db")
	if mib := (after.TotalAlloc - before.TotalAlloc) >> 20; mib > 32 || estimate.EchoRank() != 2 {
		t.Errorf("%d MiB were allocated, and the echoes have rank %d", mib, estimate.EchoRank())
	}
}

// With h = g·(1, j) and σ² = 0.1 W, an SINR of 10 dB needs 10·σ²/‖h‖² = 0.5/g² W. The limit is 1 W.
func TestLeastPowerCountsInfeasibleTrials(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, loneUser()
	sweep.Draws, sweep.Objective = gains{1, 0.5, 2}, isac.LeastPower(10, 0)
	fill(t, store, Options{}, sweep)
	results := must(store.Load(sweep))
	s := results.Series[0]
	power, want := s.Estimate(TransmitPower, MeanDB), 30+isac.DB(0.25)
	if math.Abs(power.Value-want) > 0.01 || power.N != 2 || len(s.Trials) != 3 || s.Infeasible() != 1 || !s.Trials[1].Infeasible() {
		t.Errorf("the power is %v over %d trials, want %.2f over 2 of 3: %+v", power, power.N, want, s.Trials)
	}
	summary := results.Summary(MeanDB)
	if got := summary.Col("infeasible").Float()[0]; got != 1 || summary.Col(string(TransmitPower)).Float()[0] != power.Value {
		t.Errorf("the summary is %v", summary)
	}
	if got := results.Diagnose(); len(got) != 1 || got[0].Kind != WarnInfeasibleTrials || !must(s.Recheck(t.Context(), 1)).Identical() {
		t.Errorf("the warnings are %v", got)
	}

	sweep.Draws, sweep.NMSE = gains{4, 4, 4, 4, 4, 4}, NMSE{Users: 0.3}
	if got := must(store.Run(t.Context(), sweep, Options{})).outageNote(); got == "" {
		t.Error("no design on an estimate misses its constraint on the true channel")
	}
	sweep.Solver = isac.EPLBFGS()
	wantError(t, sweep.Validate(), "alm")
}

func TestRobustDesignGainsUnderImperfectCSI(t *testing.T) {
	scenario := must(smallScenario().Set("snr_db", 20))
	scenario.Users, scenario.TxAntennas = 4, 6
	sweep := Sweep{Scenario: scenario, Solver: isac.ALM{}, Methods: []Method{{}, {Robust: true}}, NMSE: NMSE{Users: 0.2}, Trials: 8}
	results := must(Store{Dir: t.TempDir()}.Run(t.Context(), sweep, Options{}))
	robust := must(results.At("pr-robust", 0))
	if gap := Gap(robust, must(results.At("pr", 0)), SINR, MeanDB); !(gap.Value > 0) {
		t.Errorf("the robust design gains %v dB", gap)
	}
	// The trial's SINR is that of the design on the true channel, without the extra noise.
	design := must(isac.ALM{}.Solve(t.Context(), must(robust.Problem(1)))).Design
	if want := must(must(isac.NewProblem(scenario, must(scenario.Draw(1)))).Metrics(design)).MinSINRdB(); math.Abs(robust.Trials[0].MinSINRdB-want) > 1e-9 {
		t.Errorf("min SINR is %v dB, want %v", robust.Trials[0].MinSINRdB, want)
	}
}

func TestOutagesAreCountedAmongDesignsOnly(t *testing.T) {
	s := Series{Method: Method{Objective: isac.SINRFloor(3)}, NMSE: NMSE{Users: 0.1},
		Trials: []Trial{{MinSINRdB: 2}, {MinSINRdB: 4}, failedTrial(3, isac.ErrInfeasible)}}
	if got := (&Results{Series: []Series{s}}).outageNote(); !strings.Contains(got, "1 of 2 designs") {
		t.Errorf("the note is %q", got)
	}
}
