package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/num"
)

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
	// SINRdB and SCNRdB hold every user's and every target's ratio, in a sweep that keeps its Links.
	SINRdB, SCNRdB []float64
	// OwnMetrics holds the value of each of the sweep's.
	OwnMetrics map[Metric]float64

	channel string // the digest of channels that came from functions
}

// Round holds the metrics after one outer round of a solver.
type Round struct {
	MinSINRdB, MinSCNRdB float64
	Violation            float64 // V_max (40)
}

// Starved reports whether the design left a user or a target starved.
func (t Trial) Starved() bool { return t.StarvedUsers+t.StarvedTargets > 0 }

func (t *Trial) setOwn(name Metric, value float64) {
	if t.OwnMetrics == nil {
		t.OwnMetrics = map[Metric]float64{}
	}
	t.OwnMetrics[name] = value
}

// solve runs one trial. Whatever goes wrong in it is the trial's outcome, and
// comes in full as failure. The only error is that of a cancelled context.
func (s Series) solve(ctx context.Context, seed uint64) (trial Trial, failure, err error) {
	if err := ctx.Err(); err != nil {
		return Trial{}, nil, err
	}
	channels, failure := s.source.draw(s.at(seed))
	var digest string
	if s.source.hasFunctions() {
		digest = channels.digest(failure)
	}
	if failure == nil {
		trial, failure = s.solveOn(ctx, channels, seed)
	}
	if ctx.Err() != nil {
		// A solver may answer cancellation with a half-finished design and no
		// error, which must not be stored as the trial.
		return Trial{}, nil, ctx.Err()
	}
	if failure != nil {
		trial = failedTrial(seed, failure)
	}
	trial.channel = digest
	return trial, failure, nil
}

// solveOn designs on the known channel and scores on the true one. How the solve
// went is told of the first, and what the design achieves of the second.
func (s Series) solveOn(ctx context.Context, channels pair, seed uint64) (trial Trial, err error) {
	defer recoverAs(&err)
	problem, err := s.pose(channels.known, seed)
	if err != nil {
		return trial, err
	}
	result, err := s.Method.Solver.Solve(ctx, problem)
	switch {
	case err != nil:
		return trial, err
	case result == nil:
		return trial, errors.New("the solver returned neither a result nor an error")
	case !isWord(string(result.Status)) || result.Status == Failed:
		return trial, fmt.Errorf("the result's status is %q; build it with Problem.NewResult", result.Status)
	}
	trial = Trial{Seed: seed, Status: result.Status, KKTResidual: result.Certificate.Residual, Evaluations: result.Evaluations}
	for _, r := range result.Rounds {
		trial.Rounds = append(trial.Rounds, Round{r.MinSINRdB, r.MinSCNRdB, r.Violation})
	}
	if problem.Channel() != channels.truth {
		if result, err = result.ScoreOn(channels.truth); err != nil {
			return trial, fmt.Errorf("scoring on the true channel: %w", err)
		}
	}
	err = s.score(&trial, result)
	return trial, err
}

// score fills in what a design achieves.
func (s Series) score(t *Trial, result *isac.Result) error {
	t.MinSINRdB, t.MinSCNRdB = result.MinSINRdB(), result.MinSCNRdB()
	if math.IsNaN(t.MinSINRdB) || math.IsNaN(t.MinSCNRdB) {
		return errors.New("the result's metrics are NaN")
	}
	t.StarvedUsers, t.StarvedTargets = len(result.StarvedUsers), len(result.StarvedTargets)
	for _, ratio := range result.SINR {
		t.SINRdB = append(t.SINRdB, isac.DB(ratio))
	}
	for _, ratio := range result.SCNR {
		t.SCNRdB = append(t.SCNRdB, isac.DB(ratio))
	}
	for _, metric := range s.metrics {
		value := metric.Value(result, s.at(t.Seed))
		if !num.Finite(value) {
			return fmt.Errorf("metric %s is %v", metric.Name, value)
		}
		t.setOwn(metric.Name, value)
	}
	return nil
}

// isWord reports whether s is one or more lower-case ASCII letters.
func isWord(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < 'a' || r > 'z' })
}
