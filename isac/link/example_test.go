package link_test

import (
	"context"
	"fmt"
	"log"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/link"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// Simulate the first user and the first target of a design, and compare with the formulas.
func Example() {
	scenario := isac.DefaultScenario()
	problem := must(isac.NewProblem(scenario, must(scenario.Draw(1))))
	result := must(isac.ALM{}.Solve(context.Background(), problem))
	system := must(link.New(result.Problem, result.Design))

	user := must(system.Receive(0, link.Settings{Modulation: link.QAM16, Trials: 20_000}))
	fmt.Printf("symbol error rate: %v, formula %.3f\n", user.Errors, must(link.QAM16.SymbolErrorRate(user.SINR)))

	detector := must(system.Detect(0, link.Settings{Modulation: link.Gaussian, Trials: 20_000}))
	point := must(detector.At(1e-3))
	fmt.Printf("detection probability: %v, formula %.3f\n", point.Detections, point.Swerling)
	// Output:
	// symbol error rate: 0.267 (0.261 to 0.273), formula 0.264
	// detection probability: 0.933 (0.93 to 0.937), formula 0.931
}
