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
