package experiment

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/num"
)

// Trial is the outcome of one Monte Carlo trial: one method on one channel realization.
type Trial struct {
	Seed   uint64      // of the channel and of the solver's initial point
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
	// SINRdB and SCNRdB hold every user's SINR and every target's SCNR, in a sweep that keeps its
	// Links. With several subcarriers, they hold those of one subcarrier after another.
	SINRdB, SCNRdB []float64
	// SubcarrierMinSINRdB and SubcarrierMinSCNRdB hold the minima on each scored subcarrier, in a sweep
	// with several subcarriers. MinSINRdB and MinSCNRdB are then their means.
	SubcarrierMinSINRdB, SubcarrierMinSCNRdB []float64
	// OwnMetrics maps the name of each user-defined metric to its value in this trial.
	OwnMetrics map[Metric]float64

	powerDBm      float64 // see [TransmitPower]
	hasPower      bool
	channel, hash string // the [channelDigests] of channels that came from functions
}

// Round holds the metrics after one outer iteration of a solver.
type Round struct {
	MinSINRdB, MinSCNRdB float64
	Violation            float64 // V_max (40)
}

// Starved reports whether the design starves a user or a target; see [isac.Result.StarvedUsers].
func (t Trial) Starved() bool { return t.StarvedUsers+t.StarvedTargets > 0 }

func (t *Trial) setOwn(name Metric, value float64) {
	if t.OwnMetrics == nil {
		t.OwnMetrics = map[Metric]float64{}
	}
	t.OwnMetrics[name] = value
}

// solve runs one trial. Whatever goes wrong in it is the trial's outcome, and
// is also returned in full as failure. The only error is that of a cancelled context.
func (s Series) solve(ctx context.Context, seed uint64) (trial Trial, failure, err error) {
	if err := ctx.Err(); err != nil {
		return Trial{}, nil, err
	}
	drawn, failure := s.source.draw(s.at(seed))
	var digests channelDigests
	if s.source.hasFunctions() {
		digests = drawn.digests(failure)
	}
	if failure == nil {
		trial, failure = s.solveOn(isac.LimitThreads(ctx, 1), drawn, seed) // the workers of a run already use the cores
	}
	if ctx.Err() != nil {
		// A solver may answer cancellation with a half-finished design and no
		// error, which must not be stored as the trial.
		return Trial{}, nil, ctx.Err()
	}
	if failure != nil {
		trial = failedTrial(seed, failure)
	}
	trial.channel, trial.hash = digests.paths, digests.full
	return trial, failure, nil
}

// solveOn designs on the known channels and scores on the true ones. The status, the KKT residual and
// the iterations describe the solves, and the metrics describe what their designs achieve.
func (s Series) solveOn(ctx context.Context, drawn pair, seed uint64) (trial Trial, err error) {
	defer recoverAs(&err)
	channels, err := s.trialChannels(drawn, seed)
	if err != nil {
		return trial, err
	}
	trial.Seed = seed
	parts, err := s.design(ctx, &trial, channels)
	if err != nil {
		return trial, err
	}
	if truth := channels.scored.truth; channels.scored.known != truth {
		for i := range parts {
			if parts[i], err = parts[i].ScoreOn(truth.Subcarrier(i)); err != nil {
				return trial, fmt.Errorf("scoring on the true channel: %w", err)
			}
		}
	}
	err = s.score(&trial, parts)
	return trial, err
}

// design returns one result for each subcarrier of channels.scored.known, and notes the solves in the trial.
func (s Series) design(ctx context.Context, t *Trial, channels trialChannels) (parts []*isac.Result, err error) {
	scored := channels.scored.known
	if channels.design == nil {
		for i := range scored.Subcarriers() {
			part, err := s.callSolver(ctx, t, scored.Subcarrier(i))
			if err != nil {
				return nil, err
			}
			parts = append(parts, part)
		}
		return parts, nil
	}
	result, err := s.callSolver(ctx, t, channels.design)
	if err != nil {
		return nil, err
	}
	if channels.design != scored {
		if result, err = result.ScorePolarizationsOn(ctx, scored); err != nil {
			return nil, fmt.Errorf("with the polarizations held on the scored channels: %w", err)
		}
		t.noteSolve(result)
	}
	if parts = slices.Clone(result.Subcarriers); len(parts) == 0 {
		parts = []*isac.Result{result}
	}
	if len(parts) != scored.Subcarriers() {
		return nil, fmt.Errorf("the result has %d Subcarriers, and the channel has %d; build it with Problem.NewJointResult", len(parts), scored.Subcarriers())
	}
	return parts, nil
}

// callSolver solves the series' problem on one channel, and notes the solve in the trial.
func (s Series) callSolver(ctx context.Context, t *Trial, c *isac.Channel) (*isac.Result, error) {
	problem, err := s.pose(c, t.Seed)
	if err != nil {
		return nil, err
	}
	result, err := s.Method.Solver.Solve(ctx, problem)
	switch {
	case err != nil:
		return nil, err
	case result == nil:
		return nil, errors.New("the solver returned neither a result nor an error")
	case !isWord(string(result.Status)) || result.Status == Failed:
		return nil, fmt.Errorf("the result's status is %q; build it with Problem.NewResult", result.Status)
	}
	t.noteSolve(result)
	return result, nil
}

// noteSolve adds a solve to the trial. A trial of several solves has the outer iterations of the first,
// the largest KKT residual and the sum of the evaluations. It is converged only if all are.
func (t *Trial) noteSolve(r *isac.Result) {
	if t.Status == "" {
		t.Status, t.KKTResidual = r.Status, r.Certificate.Residual
		for _, round := range r.Rounds {
			t.Rounds = append(t.Rounds, Round{round.MinSINRdB, round.MinSCNRdB, round.Violation})
		}
	}
	if t.Status == isac.Converged {
		t.Status = r.Status
	}
	t.KKTResidual = max(t.KKTResidual, r.Certificate.Residual)
	t.Evaluations += r.Evaluations
}

// score fills in what a design achieves, from its result on each subcarrier.
func (s Series) score(t *Trial, parts []*isac.Result) error {
	var sinr, scnr, power []float64
	starvedUsers, starvedTargets := map[int]bool{}, map[int]bool{}
	for _, part := range parts {
		sinr, scnr, power = append(sinr, part.MinSINRdB()), append(scnr, part.MinSCNRdB()), append(power, part.PowerDBm())
		t.SINRdB, t.SCNRdB = appendDB(t.SINRdB, part.SINR), appendDB(t.SCNRdB, part.SCNR)
		for _, k := range part.StarvedUsers {
			starvedUsers[k] = true
		}
		for _, q := range part.StarvedTargets {
			starvedTargets[q] = true
		}
	}
	t.MinSINRdB, t.MinSCNRdB = mean(sinr), mean(scnr)
	if math.IsNaN(t.MinSINRdB) || math.IsNaN(t.MinSCNRdB) {
		return errors.New("the result's metrics are NaN")
	}
	t.StarvedUsers, t.StarvedTargets = len(starvedUsers), len(starvedTargets)
	t.powerDBm, t.hasPower = mean(power), true
	if s.Scenario.Subcarriers > 1 || len(parts) > 1 {
		t.SubcarrierMinSINRdB, t.SubcarrierMinSCNRdB = sinr, scnr
	}
	for _, metric := range s.metrics {
		var values []float64
		for _, part := range parts {
			values = append(values, metric.Value(part, s.at(t.Seed)))
		}
		value := mean(values)
		if !num.Finite(value) {
			return fmt.Errorf("metric %s is %v", metric.Name, value)
		}
		t.setOwn(metric.Name, value)
	}
	return nil
}

func appendDB(dB, ratios []float64) []float64 {
	for _, ratio := range ratios {
		dB = append(dB, isac.DB(ratio))
	}
	return dB
}

// mean keeps the bits of a single value, also of −0 and of an infinity.
func mean(values []float64) float64 {
	sum := values[0]
	for _, v := range values[1:] {
		sum += v
	}
	return sum / float64(len(values))
}

// isWord reports whether s is one or more lower-case ASCII letters.
func isWord(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < 'a' || r > 'z' })
}
