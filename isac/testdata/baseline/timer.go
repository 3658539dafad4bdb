// Command timer times one job for ratios.py, and prints its seconds and what it reached.
//
//	timer SOLVER SCENE.csv RESULT.npz   solves the scene at the paper's defaults; the mean of both minima in dB
//	timer wideband SCENE.csv RESULT.npz solves it jointly on 8 subcarriers; the same mean
//	timer bound SCENE.csv RESULT.npz    bounds the beams of alm's design; the least power in watts
package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"time"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// seconds returns the mean time of three calls, after one that maps the program's pages.
func seconds(job func()) float64 {
	const calls = 3
	job()
	start := time.Now()
	for range calls {
		job()
	}
	return time.Since(start).Seconds() / calls
}

func main() {
	solvers := map[string]isac.Solver{"ep-prmgd": isac.EPPRMGD{}, "ep-lbfgs": isac.EPLBFGS(), "alm": isac.ALM{}, "wideband": isac.ALM{}, "bound": isac.ALM{}}
	if len(os.Args) != 4 || solvers[os.Args[1]] == nil {
		log.Fatal("usage: timer ep-prmgd|ep-lbfgs|alm|wideband|bound SCENE.csv RESULT.npz")
	}
	must(isac.Kernel())
	ctx, job, scenario := context.Background(), os.Args[1], isac.DefaultScenario()
	if job == "wideband" {
		scenario = must(scenario.Set("subcarriers", 8))
	}
	channel := must(scenario.Channel(must(exchange.ReadScene(os.Args[2]))))
	var r *isac.Result
	solve := func() { r = must(solvers[job].Solve(ctx, must(isac.NewProblem(scenario, channel)))) }
	if job != "bound" {
		elapsed := seconds(solve)
		fmt.Println(elapsed, (r.MinSINRdB()+r.MinSCNRdB())/2)
		return
	}
	solve()
	must(0, exchange.WriteResult(os.Args[3], r))
	var bound isac.BeamBound
	elapsed := seconds(func() { bound = must(r.Problem.BeamBound(ctx, r.Design)) })
	fmt.Println(elapsed, bound.LeastPower)
}
