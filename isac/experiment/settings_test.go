package experiment

import (
	"fmt"
	"slices"
	"testing"

	"example.com/polarisac/isac"
)

func ExampleSweep_With() {
	sweep, err := Users().With(Settings{"model": "cdl-c", "snr_db": "5", "noise_dbm": "-90"})
	fmt.Println(sweep.Scenario.Model, sweep.Scenario.PowerDBm, err)

	_, err = Tradeoff().With(Settings{"min_sinr_db": "0"})
	fmt.Println(err)
	// Output:
	// cdl-c -85 <nil>
	// sweep "tradeoff": rho has no effect under an objective with a minimum SINR or SCNR, so it cannot be swept
}

func TestDefaultsFitTheProblem(t *testing.T) {
	wideband := func(at Draw) (*isac.Channel, error) { return must(at.Scenario.Set("subcarriers", 2)).Draw(at.Seed) }
	joint, paper := []string{"pr", "dp2", "dp1", "wop", "fp"}, []string{"pr", "dp2", "dp1", "wop", "fp", "ao"}
	for i, c := range []struct {
		sweep   Sweep
		solver  string
		schemes []string
	}{
		{Sweep{}, "ep-prmgd", append(paper, "sum")},
		{Sweep{Objective: isac.SINRFloor(0)}, "ep-prmgd", paper},
		{Sweep{Setting: "min_sinr_db", Values: []float64{0, 1}}, "ep-prmgd", paper},
		{Sweep{Objective: isac.LeastPower(0, 0)}, "alm", joint},
		{Sweep{Setting: "subcarriers", Values: []float64{4, 1}}, "alm", joint},
		{Sweep{Channel: wideband}, "alm", joint},
	} {
		c.sweep.Scenario = smallScenario()
		filled := c.sweep.withDefaults()
		var names []string
		for _, scheme := range filled.Schemes {
			names = append(names, scheme.Name)
		}
		if err := c.sweep.Validate(); err != nil || filled.Solver.Name() != c.solver || !slices.Equal(names, c.schemes) {
			t.Errorf("case %d: %s solves %v; %v", i, filled.Solver.Name(), names, err)
		}
	}
}
