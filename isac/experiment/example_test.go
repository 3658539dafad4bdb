package experiment_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

// matched is a user-defined baseline. It returns the solvers' initial design.
type matched struct{}

func (matched) Name() string { return "matched" }

func (m matched) Solve(_ context.Context, p *isac.Problem) (*isac.Result, error) {
	return p.NewResult(m, p.Start())
}

func ExampleStore_Run() {
	dir, err := os.MkdirTemp("", "trials")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	scenario := isac.DefaultScenario()
	scenario.Users, scenario.Targets, scenario.Clutter = 2, 2, 2
	results, err := experiment.Store{Dir: dir}.Run(context.Background(), experiment.Sweep{
		Scenario: scenario,
		Setting:  "antennas",
		Values:   []float64{4, 8},
		Schemes:  []isac.Scheme{isac.PR()},
		Solver:   isac.ALM{},
		Methods:  []experiment.Method{{Solver: matched{}}},
		Trials:   8,
	}, experiment.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for i, ours := range results.Curve("pr") {
		gap := experiment.Gap(ours, results.Curve("matched")[i], experiment.SCNR, experiment.MeanDB)
		fmt.Printf("M = %g: %d pairs, pr is ahead: %v\n", ours.X, gap.N, gap.Low > 0)
	}
	// Output:
	// M = 4: 8 pairs, pr is ahead: true
	// M = 8: 8 pairs, pr is ahead: true
}

func ExampleAverage_Estimate() {
	dB := []float64{10, 11, 12, 11, 10, 12, 11, -20} // one starved trial
	for _, average := range experiment.Averages() {
		fmt.Printf("%s: %v\n", average.Label(), average.Estimate(dB))
	}
	// Output:
	// mean in dB: 7.12 [-2.06, 16.31]
	// dB of the mean: 10.49 [8.85, 12.12]
	// median: 11.00 [-20.00, 12.00]
}

// small is a scenario that is solved in milliseconds.
func small() isac.Scenario {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams = 6, 6, 3, 1, 1, 1
	return s
}

// run solves a sweep in a temporary store.
func run(sweep experiment.Sweep) *experiment.Results {
	dir, err := os.MkdirTemp("", "trials")
	if err != nil {
		log.Fatal(err)
	}
	results, err := experiment.Store{Dir: dir}.Run(context.Background(), sweep, experiment.Options{})
	if err := errors.Join(err, os.RemoveAll(dir)); err != nil {
		log.Fatal(err)
	}
	return results
}

// Under imperfect CSI, each method designs on an estimate and is scored on the true channel.
func ExampleNMSE() {
	results := run(experiment.Sweep{
		Scenario: small(), Solver: isac.ALM{}, Trials: 8,
		Setting: "user_nmse_db", Values: []float64{-30, -5},
		Methods: []experiment.Method{{Name: "non-robust"}, {Name: "robust", Robust: true}},
	})
	for _, s := range results.Series {
		fmt.Printf("%s at %g dB: min SINR %.0f dB\n", s.Method.Name, s.X, s.Estimate(experiment.SINR, experiment.MeanDB).Value)
	}
	// Output:
	// non-robust at -30 dB: min SINR 9 dB
	// non-robust at -5 dB: min SINR 4 dB
	// robust at -30 dB: min SINR 9 dB
	// robust at -5 dB: min SINR 5 dB
}

// peakDB returns the largest power of one antenna over the mean power of the antennas, in dB.
func peakDB(r *isac.Result, _ experiment.Draw) float64 {
	W, peak := r.Design.W, 0.0
	for m := range W.Rows {
		peak = max(peak, W.Row(m).SquaredNorm())
	}
	return isac.DB(peak * float64(W.Rows) / W.SquaredNorm())
}

func ExampleOwnMetric() {
	results := run(experiment.Sweep{
		Scenario: small(), Schemes: []isac.Scheme{isac.PR()}, Solver: isac.ALM{}, Trials: 4,
		OwnMetrics: []experiment.OwnMetric{{Name: "peak_db", Label: "Peak over mean power", Value: peakDB}},
	})
	peak := results.Series[0].Estimate("peak_db", experiment.MeanDB)
	fmt.Printf("%.0f dB, over %d trials\n", peak.Value, peak.N)
	// Output: 2 dB, over 4 trials
}

// The polarizations are designed on two of four subcarriers, and scored on the other two.
func ExampleWideband() {
	scenario := small()
	scenario.Subcarriers, scenario.BandwidthMHz, scenario.DelaySpreadNs = 4, 100, 100
	results := run(experiment.Sweep{
		Scenario: scenario, Solver: isac.ALM{}, Trials: 2,
		Wideband: experiment.Wideband{DesignSubcarriers: 2},
		Methods: []experiment.Method{
			{Wideband: experiment.Wideband{Design: experiment.EachAlone}},
			{Wideband: experiment.Wideband{Design: experiment.JointDesign}},
			{Scheme: isac.FP()},
		},
	})
	for _, s := range results.Series {
		fmt.Printf("%s: %.0f dB\n", s.Method.Name, s.Estimate(experiment.MeanOfMinima, experiment.MeanDB).Value)
	}
	fmt.Println(results.ScoringNote())
	// Output:
	// pr-each: 17 dB
	// pr: 16 dB
	// fp: 14 dB
	// Each value is a mean over the scored subcarriers. The polarizations are scored only on subcarriers that the shared designs did not use.
}

// A trial in which even the full power cannot meet the constraints is counted, and has no value.
func ExampleSeries_Infeasible() {
	results := run(experiment.Sweep{
		Scenario: small(), Schemes: []isac.Scheme{isac.PR()}, Solver: isac.ALM{}, Trials: 4,
		Objective: isac.LeastPower(10, 10),
	})
	s := results.Series[0]
	power := s.Estimate(experiment.TransmitPower, experiment.MeanDB)
	fmt.Printf("%.0f dBm over %d trials; %d infeasible\n", power.Value, power.N, s.Infeasible())
	// Output:
	// 28 dBm over 3 trials; 1 infeasible
}
