package isac_test

import (
	"context"
	"errors"
	"fmt"
	"math"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// smallScenario is a system that is solved in milliseconds. The examples ignore errors to stay short.
func smallScenario() isac.Scenario {
	s := isac.DefaultScenario()
	s.TxAntennas, s.RxAntennas, s.Users, s.Targets, s.Clutter, s.RadarStreams = 8, 8, 2, 2, 1, 2
	return s
}

// User 1 gets twice the SINR of user 2, and no antenna sends more than 21 dBm.
func ExampleVariant() {
	scenario := smallScenario()
	channel, _ := scenario.Draw(1)
	variant := isac.Variant{UserWeights: []float64{2, 1}, AntennaPowerDBm: new(21.0)}
	problem, _ := isac.NewProblem(scenario, channel, isac.WithVariant(variant))
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	fmt.Printf("%s; SINR of user 1 over user 2: %.2f\n", result.Status, result.SINR[0]/result.SINR[1])
	// Output: converged; SINR of user 1 over user 2: 2.00
}

// The transmit antennas stay at H, and everything else is optimized.
func ExampleVariant_hold() {
	scenario := smallScenario()
	channel, _ := scenario.Draw(1)
	hold := &isac.Design{Ptx: []isac.Polarization{isac.Polarized(0)}}
	problem, _ := isac.NewProblem(scenario, channel, isac.WithVariant(isac.Variant{Hold: hold}))
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	fmt.Println(result.Status, result.Design.Ptx[:3])
	// Output: converged [[1 0] [1 0] [1 0]]
}

// A design for imperfect CSI, made on an estimate with an NMSE of −10 dB and scored on the true channel.
func ExampleVariant_robust() {
	scenario := smallScenario()
	h := cmat.FromRows([]complex128{1, 1i, -1, 0}, []complex128{1, 0.5i, 0, 1})
	estimationError := cmat.FromRows([]complex128{0.3, 0, 0.3i, -0.3}, []complex128{-0.2i, 0.3, 0.2, 0.2})
	truth, _ := isac.NewUnpolarizedChannel(h)
	estimate, _ := isac.NewUnpolarizedChannel(cmat.Add(h, estimationError))

	robust := isac.Variant{Robust: isac.NMSE{Users: 0.1}}
	problem, _ := isac.NewProblem(scenario, estimate, isac.WithVariant(robust))
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	scored, _ := result.ScoreOn(truth)
	fmt.Printf("min SINR: %.1f dB expected, %.1f dB on the true channel\n", result.MinSINRdB(), scored.MinSINRdB())
	// Output: min SINR: 9.0 dB expected, 8.0 dB on the true channel
}

func ExampleLeastPower() {
	scenario := smallScenario()
	channel, _ := scenario.Draw(1)
	for _, minimumDB := range []float64{5, 25} {
		problem, _ := isac.NewProblem(scenario, channel, isac.WithObjective(isac.LeastPower(minimumDB, minimumDB)))
		result, err := isac.ALM{}.Solve(context.Background(), problem)
		var unreachable *isac.UnreachableError
		if errors.As(err, &unreachable) {
			fmt.Printf("%g dB: the best design is %.1f dB short\n", minimumDB, unreachable.ShortfallDB)
			continue
		}
		fmt.Printf("%g dB: %.1f dBm\n", minimumDB, result.PowerDBm())
	}
	// Output:
	// 5 dB: 19.2 dBm
	// 25 dB: the best design is 9.2 dB short
}

// The energy efficiency Σₖ log₂(1 + SINRₖ) / (‖W‖² + 0.2 W) as the whole objective.
func ExampleTermsOnly() {
	efficiency := func(p *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		metrics, _ := p.Metrics(d)
		rate, slopes := 0.0, make([]float64, len(metrics.SINR))
		for k, sinr := range metrics.SINR {
			rate += math.Log2(1 + sinr)
			slopes[k] = 1 / (math.Ln2 * (1 + sinr))
		}
		rateGradient, _ := p.Gradient(d, slopes, nil)
		power := d.W.SquaredNorm() + 0.2
		powerGradient := &isac.Design{W: cmat.Scale(2, d.W)}
		return rate / power, rateGradient.Scaled(1 / power).Plus(powerGradient.Scaled(-rate / (power * power)))
	}
	scenario := smallScenario()
	channel, _ := scenario.Draw(1)
	variant := isac.Variant{Terms: []isac.Function{{Name: "energy efficiency", At: efficiency}}}
	problem, _ := isac.NewProblem(scenario, channel, isac.WithObjective(isac.TermsOnly()), isac.WithVariant(variant))
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	fmt.Printf("%s: %.1f bit/s/Hz per watt, at %.1f dBm\n", result.Status, result.Value, result.PowerDBm())
	// Output: converged: 15.9 bit/s/Hz per watt, at 21.9 dBm
}

// A user-defined constraint: the first target must have an SCNR of at least 20 dB.
func ExampleFunction() {
	firstTarget := func(p *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		metrics, _ := p.Metrics(d)
		gradient, _ := p.Gradient(d, nil, []float64{-1, 0})
		return 100 - metrics.SCNR[0], gradient
	}
	scenario := smallScenario()
	channel, _ := scenario.Draw(1)
	variant := isac.Variant{Constraints: []isac.Function{{Name: "first target", At: firstTarget}}}
	problem, _ := isac.NewProblem(scenario, channel, isac.WithVariant(variant))
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	fmt.Printf("%s: SCNR %.1f dB, constraint met: %v\n", result.Status, isac.DB(result.SCNR[0]), result.Constraints[0] <= 0)
	// Output: converged: SCNR 20.0 dB, constraint met: true
}

// One set of polarizations serves four subcarriers, each with its own W and F.
func ExampleProblem_Subcarriers() {
	scenario, _ := smallScenario().Set("subcarriers", 4)
	channel, _ := scenario.Draw(1)
	problem, _ := isac.NewProblem(scenario, channel)
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	fmt.Printf("%s: min SINR %.1f dB on average\n", result.Status, result.MinSINRdB())
	for s, part := range result.Subcarriers {
		fmt.Printf("subcarrier %d: min SINR %.1f dB\n", s+1, part.MinSINRdB())
	}
	// Output:
	// converged: min SINR 13.3 dB on average
	// subcarrier 1: min SINR 12.4 dB
	// subcarrier 2: min SINR 13.8 dB
	// subcarrier 3: min SINR 13.7 dB
	// subcarrier 4: min SINR 13.5 dB
}

// Polarizations that were designed on 4 subcarriers are scored on 8 others of the same channel realization.
func ExampleResult_ScorePolarizationsOn() {
	coarse, _ := smallScenario().Set("subcarriers", 4)
	fine, _ := smallScenario().Set("subcarriers", 8)
	designChannel, _ := coarse.Draw(1)
	otherChannel, _ := fine.Draw(1)
	problem, _ := isac.NewProblem(coarse, designChannel)
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	scored, _ := result.ScorePolarizationsOn(context.Background(), otherChannel)
	fmt.Printf("%.1f dB where designed, %.1f dB elsewhere; %d subcarriers in common\n", result.Value, scored.Value, len(scored.SeenSubcarriers))
	// Output: 16.5 dB where designed, 16.2 dB elsewhere; 0 subcarriers in common
}
