package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"example.com/polarisac/isac"
)

// Failed is the status of a trial whose solver returned an error, panicked or
// produced NaN. Such a trial is stored and counted, and has no metrics.
const Failed isac.Status = "failed"

// Trial is the outcome of one solve.
type Trial struct {
	Seed   uint64      // of the channel and of the solver's start
	Status isac.Status // the solver's, or [Failed]
	// MinSINRdB and MinSCNRdB are the minima of (12) over users and of (14)
	// over targets: +Inf where there are none, NaN in a failed trial.
	MinSINRdB, MinSCNRdB float64
	KKTResidual          float64 // see [isac.Certificate]
	Evaluations          int     // of the objective
	// StarvedUsers and StarvedTargets count those that [isac.Result] lists.
	StarvedUsers, StarvedTargets int
	Failure                      string  // why the trial failed, or empty
	Rounds                       []Round // only in a sweep with Rounds set
}

// Round holds the metrics after one outer round of a solver.
type Round struct {
	MinSINRdB, MinSCNRdB float64
	Violation            float64 // V_max (40)
}

// Starved reports whether the design left a user or a target starved.
func (t Trial) Starved() bool { return t.StarvedUsers+t.StarvedTargets > 0 }

// Series is the trials of one method at one point of a sweep.
type Series struct {
	Method   Method        // with its defaults filled
	X        float64       // the value of the swept setting
	Scenario isac.Scenario // the sweep's scenario at X
	Trials   []Trial       // by rising seed
	Numerics int           // the [isac.NumericsVersion] that solved them

	key key
}

// Problem returns the problem that the series' trial with this seed solves.
func (s Series) Problem(seed uint64) (*isac.Problem, error) {
	channel, err := s.Scenario.Draw(seed)
	if err != nil {
		return nil, err
	}
	return isac.NewProblem(s.Scenario, channel,
		isac.WithScheme(s.Method.Scheme), isac.WithObjective(s.Method.Objective), isac.WithSeed(seed))
}

// solve runs one trial. Whatever goes wrong in the solver is the trial's
// outcome; the only error is that of a cancelled context.
func (s Series) solve(ctx context.Context, seed uint64) (Trial, error) {
	if err := ctx.Err(); err != nil {
		return Trial{}, err
	}
	result, err := s.guardedSolve(ctx, seed)
	if ctx.Err() != nil {
		// A solver may answer cancellation with a half-finished design and no
		// error, which must not be stored as the trial.
		return Trial{}, ctx.Err()
	}
	if err != nil {
		return failedTrial(seed, err), nil
	}
	trial := Trial{
		Seed: seed, Status: result.Status,
		MinSINRdB: result.MinSINRdB(), MinSCNRdB: result.MinSCNRdB(),
		KKTResidual: result.Certificate.Residual, Evaluations: result.Evaluations,
		StarvedUsers: len(result.StarvedUsers), StarvedTargets: len(result.StarvedTargets),
	}
	if math.IsNaN(trial.MinSINRdB) || math.IsNaN(trial.MinSCNRdB) {
		return failedTrial(seed, errors.New("the result's metrics are NaN")), nil
	}
	if !isWord(string(trial.Status)) || trial.Status == Failed {
		return failedTrial(seed, fmt.Errorf("the result's status is %q; build it with Problem.NewResult", trial.Status)), nil
	}
	for _, r := range result.Rounds {
		trial.Rounds = append(trial.Rounds, Round{r.MinSINRdB, r.MinSCNRdB, r.Violation})
	}
	return trial, nil
}

// guardedSolve turns a solver's panic or missing result into an error.
func (s Series) guardedSolve(ctx context.Context, seed uint64) (result *isac.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			result, err = nil, fmt.Errorf("panic: %v", cause)
		}
	}()
	problem, err := s.Problem(seed)
	if err != nil {
		return nil, err
	}
	result, err = s.Method.Solver.Solve(ctx, problem)
	if err == nil && result == nil {
		err = errors.New("the solver returned neither a result nor an error")
	}
	return result, err
}

// failedTrial records err on one line of bounded length. The prefix keeps a
// spreadsheet from reading the text as a formula.
func failedTrial(seed uint64, err error) Trial {
	const maxBytes = 300
	text := strings.Join(strings.Fields(err.Error()), " ")
	text = strings.ToValidUTF8(text[:min(len(text), maxBytes)], "")
	nan := math.NaN()
	return Trial{Seed: seed, Status: Failed, MinSINRdB: nan, MinSCNRdB: nan, KKTResidual: nan, Failure: "error: " + text}
}

// isWord reports whether s is one or more lower-case ASCII letters.
func isWord(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < 'a' || r > 'z' })
}
