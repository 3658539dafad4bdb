package isac_test

import (
	"context"
	"fmt"
	"log"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// The paper's system, designed by the paper's method and by the benchmark solver.
func Example() {
	scenario := isac.DefaultScenario()
	channel, err := scenario.Draw(1)
	if err != nil {
		log.Fatal(err)
	}
	problem, err := isac.NewProblem(scenario, channel)
	if err != nil {
		log.Fatal(err)
	}
	for _, solver := range []isac.Solver{isac.EPPRMGD{}, isac.ALM{}} {
		result, err := solver.Solve(context.Background(), problem)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(solver.Name(), result.Problem.Objective(), result.Status)
	}
	// Output:
	// ep-prmgd linear stalled
	// alm db converged
}

func ExampleEPPRMGD_Begin() {
	scenario := isac.DefaultScenario()
	channel, _ := scenario.Draw(1)
	problem, _ := isac.NewProblem(scenario, channel)
	descent, _ := isac.EPPRMGD{}.Begin(problem)
	for range 3 {
		step, _ := descent.Step()
		fmt.Printf("τ = %g, φ = %.3f\n", step.StepSize, step.Merit)
	}
	// Output:
	// τ = 1, φ = -0.290
	// τ = 0.5, φ = -0.338
	// τ = 0.25, φ = -0.450
}

// Two users on orthogonal channels: the optimum is 1/(σ²/4 + σ²/9) at 1 W.
func ExampleProblem_SINRBound() {
	channel, _ := isac.NewUnpolarizedChannel(cmat.Matrix{Rows: 2, Cols: 2, Data: []complex128{2, 0, 0, 3i}})
	problem, _ := isac.NewProblem(isac.DefaultScenario(), channel)
	bound, _ := problem.SINRBound()
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	fmt.Printf("bound %.2f dB, reached %.2f dB\n", isac.DB(bound), result.MinSINRdB())
	// Output: bound 14.42 dB, reached 14.42 dB
}

func ExampleProblem_Certify() {
	scenario := isac.DefaultScenario()
	channel, _ := scenario.Draw(1)
	problem, _ := isac.NewProblem(scenario, channel, isac.WithObjective(isac.SINRFloor(5)))
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	for _, design := range []*isac.Design{problem.Start(), result.Design} {
		certificate, _ := problem.Certify(design)
		fmt.Println(certificate.Holds())
	}
	// Output:
	// false
	// true
}

// The semidefinite relaxation tells whether another transmit beamformer could do better, with the same
// polarizations and receive filters.
func ExampleProblem_BeamBound() {
	scenario := isac.DefaultScenario()
	channel, _ := scenario.Draw(1)
	problem, _ := isac.NewProblem(scenario, channel)
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	for _, design := range []*isac.Design{problem.Start(), result.Design} {
		bound, _ := problem.BeamBound(context.Background(), design)
		fmt.Printf("sends %.2f W, needs at least %.2f W, optimal: %v\n", bound.Power, bound.LeastPower, bound.Optimal())
	}
	// Output:
	// sends 1.00 W, needs at least 0.40 W, optimal: false
	// sends 1.00 W, needs at least 1.00 W, optimal: true
}

// Two users with the same channel cannot both reach an SINR of 0 dB.
func ExampleResult_Diagnose() {
	channel, _ := isac.NewUnpolarizedChannel(cmat.FromRows([]complex128{1, 1i}, []complex128{1, 1i}))
	problem, _ := isac.NewProblem(isac.DefaultScenario(), channel)
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	for _, warning := range result.Diagnose() {
		fmt.Println(warning.Kind)
	}
	// Output: starved-users
}
