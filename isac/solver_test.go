package isac_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

func TestEveryKernelGivesTheSameBits(t *testing.T) {
	problems := []*isac.Problem{paper.problem(1), must(isac.NewProblem(small.scenario(), denseChannel(5, 30, 2, 1, 2))),
		must(isac.NewProblem(small.scenario(), denseChannel(5, 6, 9, 4, 3))), small.with(settings{"snr_db": 40}).problem(1, isac.WithScheme(elliptical()))}
	for _, scheme := range isac.Schemes()[1:] {
		problems = append(problems, small.problem(2, isac.WithScheme(scheme)))
	}
	repaired := isac.EPLBFGS()
	repaired.Rounds, repaired.Steps = trials(3, 8), trials(20, 50)
	short := []isac.Solver{isac.EPPRMGD{Rounds: trials(4, 10), Steps: trials(30, 60)}, repaired, isac.ALM{Rounds: trials(3, 10), Steps: trials(15, 50)}}
	for _, p := range problems {
		for _, solver := range short {
			var first *isac.Result
			isac.ForEachKernel(t, func(name string) {
				r := must(solver.Solve(t.Context(), p))
				if first == nil {
					first = r
				}
				if !reflect.DeepEqual(r.Design, first.Design) || !slices.Equal(r.Rounds, first.Rounds) || !reflect.DeepEqual(r.Certificate, first.Certificate) {
					t.Errorf("%s, %s: %s differs from portable", p.Scheme().Name, solver.Name(), name)
				}
			})
		}
	}
}

func TestResultsDoNotDependOnTheUnitOfPower(t *testing.T) {
	for _, solver := range solvers {
		watts := must(solver.Solve(t.Context(), small.problem(1)))
		kilowatts := must(solver.Solve(t.Context(), small.with(settings{"power_dbm": 60, "noise_dbm": 50}).problem(1)))
		sameMetrics(t, solver.Name(), kilowatts.Metrics, watts.Metrics)
		nearEach(t, "‖W‖²", []float64{math.Pow(kilowatts.Design.W.Norm(), 2)}, []float64{1000}, 1e-12)
	}
}

func TestResultsDoNotDependOnPathLoss(t *testing.T) {
	p := small.problem(1)
	faint := slices.Concat(p.Channel().H(), p.Channel().G())
	for _, m := range faint {
		for i := range m.Data {
			m.Data[i] *= 1e-6
		}
	}
	far := must(isac.NewProblem(small.with(settings{"noise_dbm": -100}).scenario(), must(isac.NewChannel(faint[:3], faint[3:], 2)), isac.WithSeed(1)))
	scene, _ := p.Channel().Scene()
	for _, paths := range append(scene.Users, scene.Targets, scene.Clutter) {
		for i := range paths {
			paths[i].Gain *= 1e-6
		}
	}
	farScene := must(isac.NewProblem(far.Scenario(), must(far.Scenario().Channel(scene)), isac.WithSeed(1)))
	// The descent amplifies the rounding of the scaled entries, so it is compared over 30 steps.
	descent := isac.EPPRMGD{Rounds: 3, Steps: 10, From: &isac.Point{Design: *p.Start()}}
	near(t, "start", parts(farScene.Start().W, farScene.Start().F), parts(p.Start().W, p.Start().F), 1e-6)
	for _, q := range []*isac.Problem{far, farScene} {
		got, want := must(descent.Solve(t.Context(), q)), must(descent.Solve(t.Context(), p))
		nearEach(t, "ep-prmgd", slices.Concat(got.SINR, got.SCNR), slices.Concat(want.SINR, want.SCNR), 1e-7)
		nearEach(t, "certificate", []float64{got.Certificate.Residual}, []float64{want.Certificate.Residual}, 1e-5)
		nearEach(t, "alm", []float64{must(isac.ALM{}.Solve(t.Context(), q)).Value}, []float64{must(isac.ALM{}.Solve(t.Context(), p)).Value}, 1e-4)
	}
}

func TestSolversStopWhenTheContextEnds(t *testing.T) {
	for _, scheme := range []isac.Scheme{isac.PR(), isac.AO()} {
		for _, name := range []string{"ep-prmgd", "alm"} {
			ctx, cancel := context.WithCancel(t.Context())
			seen := 0
			observer := func(r isac.Round) {
				if seen++; r.Round == 2 {
					cancel()
				}
			}
			solver := map[string]isac.Solver{"ep-prmgd": isac.EPPRMGD{Observer: observer}, "alm": isac.ALM{Observer: observer}}[name]
			if r, err := solver.Solve(ctx, paper.problem(1, isac.WithScheme(scheme))); r != nil || !errors.Is(err, context.Canceled) || seen != 2 {
				t.Errorf("%s, %s: error %v after %d rounds", name, scheme.Name, err, seen)
			}
			cancel()
		}
	}
}

// requireSound requires a feasible design, and no NaN anywhere in the result.
func requireSound(t *testing.T, name string, r *isac.Result, err error) {
	t.Helper()
	if err != nil {
		t.Errorf("%s: %v", name, err)
		return
	}
	sum := r.Value + r.Certificate.Residual + r.Design.W.Norm() + r.Design.F.Norm()
	for _, v := range slices.Concat(r.SINR, r.SCNR, r.Certificate.UserMultipliers, r.Certificate.TargetMultipliers) {
		sum += math.Sqrt(v)
	}
	for _, round := range r.Rounds {
		sum += round.Merit + round.Objective + round.GradientNorm + round.Violation
	}
	if math.IsNaN(sum) || math.IsInf(sum, 0) || r.Certificate.Infeasibility > 1e-12 || r.Status == isac.Diverged {
		t.Errorf("%s: %s, sum %v, certificate %+v", name, r.Status, sum, r.Certificate)
	}
}

func TestEdgeCases(t *testing.T) {
	var problems []*isac.Problem
	for _, changes := range []settings{{"radar_streams": 0}, {"clutter": 0}, {"users": 0}, {"targets": 0}, {"users": 12},
		{"tx_antennas": 1, "rx_antennas": 1}, {"rho": 0}, {"rho": 1}, {"chi": 0}, {"users": 0, "rho": 0}, {"targets": 0, "rho": 1}} {
		problems = append(problems, small.with(changes).problem(1))
	}
	twins := sceneOf(small, 1)
	twins.Targets[1].Angle = twins.Targets[0].Angle
	problems = append(problems, must(isac.NewProblem(small.scenario(), must(small.scenario().Channel(twins)))),
		must(isac.NewProblem(small.scenario(), must(isac.NewUnpolarizedChannel(cmat.Matrix{Rows: 2, Cols: 2, Data: []complex128{1, 1, 1, 1}})))))
	for i, p := range problems {
		for _, solver := range solvers {
			r, err := solver.Solve(t.Context(), p)
			if requireSound(t, fmt.Sprint(solver.Name(), " case ", i), r, err); err == nil && solver.Name() == "alm" && r.Status != isac.Converged {
				t.Errorf("case %d: %s", i, r.Certificate.Verdict())
			}
		}
	}
}

// hostileProblem draws small sizes, an SNR from −30 to 50 dB, gains 60 dB apart and shared angles.
func hostileProblem(seed uint64) (*isac.Problem, error) {
	r := rand.New(rand.NewPCG(seed, 0))
	pick := func(values ...float64) float64 { return values[r.IntN(len(values))] }
	changes := settings{"tx_antennas": pick(1, 2, 3, 8, 13), "rx_antennas": pick(1, 2, 5, 8, 20), "users": pick(0, 1, 2, 4, 9),
		"targets": pick(0, 1, 2, 5), "clutter": pick(0, 1, 6), "radar_streams": pick(0, 1, 4), "paths": pick(1, 6),
		"chi": pick(0, 0.1, 1), "rho": pick(0, 1, 0.5, r.Float64()), "snr_db": 80*r.Float64() - 30}
	if changes["users"] == 0 {
		changes["targets"], changes["radar_streams"] = max(changes["targets"], 1), max(changes["radar_streams"], 1)
	}
	scene := sceneOf(changes, seed)
	for _, paths := range append(slices.Clone(scene.Users), slices.Collect(slices.Chunk(scene.Targets, 1))...) {
		gain := complex(math.Pow(10, pick(-1.5, 0, 1.5)), 0)
		for i := range paths {
			paths[i].Gain, paths[i].Angle = gain*paths[i].Gain, pick(paths[i].Angle, paths[i].Angle, 0.3)
		}
	}
	scheme := isac.Schemes()[r.IntN(7)]
	if scheme.HalfArray && min(changes["tx_antennas"], changes["rx_antennas"]) < 2 {
		scheme = isac.DP2()
	}
	objective := []isac.Objective{isac.Linear(), isac.Decibel(), isac.SINRFloor(pick(-20, 0, 10))}[r.IntN(3)]
	if scheme.SumRate || changes["users"]*changes["targets"] == 0 {
		objective = []isac.Objective{isac.Linear(), isac.Decibel()}[r.IntN(2)]
	}
	return isac.NewProblem(changes.scenario(), must(changes.scenario().Channel(scene)), isac.WithScheme(scheme), isac.WithObjective(objective))
}

func TestRandomScenariosGiveNoNaN(t *testing.T) {
	for _, solver := range solvers {
		t.Run(solver.Name(), func(t *testing.T) {
			t.Parallel()
			outcomes := map[isac.Status]int{}
			for seed := range uint64(trials(100, 1000)) {
				r, err := solver.Solve(t.Context(), must(hostileProblem(seed)))
				if unreachable := new(isac.UnreachableError); errors.As(err, &unreachable) && unreachable.BestDB < unreachable.WantDB {
					outcomes["floor not reachable"]++
					continue
				}
				if requireSound(t, fmt.Sprint("seed ", seed), r, err); err == nil {
					outcomes[r.Status]++
				}
			}
			t.Log(outcomes)
		})
	}
}
