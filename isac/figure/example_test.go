package figure_test

import (
	"fmt"
	"log"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/figure"
)

func Example() {
	f := figure.New("SNR (dB)", `Rate $\log_2(1+\gamma)$`,
		figure.Series{Label: "Measured", X: []float64{0, 10}, Y: []float64{1, 3.5}})
	f.Panels[0].Rules = []figure.Rule{{At: 2, Label: "Required"}}

	// f.Export("figures/rate") would write this file and five more.
	numbers, err := f.Encode(figure.CSV)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(numbers))
	// Output:
	// panel,kind,series,x,y,low,high,text
	// 1,line,Measured,0,1,,,
	// 1,line,Measured,10,3.5,,,
	// 1,rule,Required,,2,,,
}

func ExampleSchemeStyles() {
	styles := figure.SchemeStyles("pr", "mine")
	fmt.Println(styles[0].Color == figure.Red, styles[1].Marker == styles[0].Marker)
	// Output: true false
}

func ExampleSweep() {
	sweep := experiment.Antennas()
	sweep.Solver, sweep.Trials = isac.ALM{}, 20
	results, err := experiment.Store{Published: "../../data/trials"}.Load(sweep)
	if err != nil {
		log.Fatal(err)
	}
	panel := figure.Sweep(results, experiment.SCNR, experiment.MeanDB).Panels[0]
	fmt.Println(panel.Y.Label)
	fmt.Println(panel.Series[0].Label, panel.Series[0].X)
	// Output:
	// min SCNR (dB)
	// Proposed [16 32 48 64]
}

// The published trials compare the paper's objective (15) with the objective in dB.
func ExampleOverview() {
	results, err := experiment.Store{Published: "../../data/trials"}.Load(experiment.Objectives(experiment.Antennas()))
	if err != nil {
		log.Fatal(err)
	}
	starved := figure.Overview(results, experiment.MeanDB).Panels[2]
	fmt.Println(starved.Y.Label, "at M =", starved.Series[0].X)
	for _, s := range starved.Series[1:] {
		fmt.Println(s.Label, s.Y)
	}
	// Output:
	// Starved trials (%) at M = [16 32 48 64]
	// alm on (15) [90 95 94 97]
	// alm on the dB objective [18 2 0 0]
}

// The published trials show how much the printed method depends on what the paper does not print.
func ExampleRange() {
	results, err := experiment.Store{Published: "../../data/trials"}.Load(experiment.Assumptions())
	if err != nil {
		log.Fatal(err)
	}
	band := figure.Range(results, experiment.SINR, experiment.MeanDB, "Range").Panels[0].Series[0]
	fmt.Printf("At an SNR of %g dB, min SINR is between %.0f and %.0f dB.\n", band.X[0], band.Low[0], band.High[0])
	// Output: At an SNR of -10 dB, min SINR is between -58 and -9 dB.
}
