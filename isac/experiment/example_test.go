package experiment_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

// matched is a baseline of one's own: it keeps the solvers' starting design.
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
