package experiment

import (
	"math"

	"example.com/polarisac/isac"
)

// Tally counts how the trials of a series ended.
type Tally struct {
	Trials                               int
	Converged, Stalled, Diverged, Failed int
	Starved                              int // trials with a starved user or target
}

// Tally counts the series' trials by outcome.
func (s Series) Tally() Tally {
	tally := Tally{Trials: len(s.Trials)}
	for _, t := range s.Trials {
		switch t.Status {
		case isac.Converged:
			tally.Converged++
		case isac.Stalled:
			tally.Stalled++
		case isac.Diverged:
			tally.Diverged++
		case Failed:
			tally.Failed++
		}
		if t.Starved() {
			tally.Starved++
		}
	}
	return tally
}

// RoundSummary averages one outer iteration over the trials of a series.
type RoundSummary struct {
	Round      int // from 1
	SINR, SCNR Estimate
	// The median, the mean and the largest V_max (40). All are linear, and can
	// be exactly zero.
	Violation, MeanViolation Estimate
	WorstViolation           float64
}

// Rounds averages the trials after each outer iteration, as Figure 3 does. A trial that
// stopped early keeps its last values. The result is empty unless the sweep set Rounds.
func (s Series) Rounds(a Average) []RoundSummary {
	summaries := make([]RoundSummary, s.roundCount())
	for i := range summaries {
		violations := s.atRound(i, func(r Round) float64 { return r.Violation })
		worst := 0.0
		for _, v := range violations {
			if v > worst {
				worst = v
			}
		}
		summaries[i] = RoundSummary{
			Round:     i + 1,
			SINR:      a.Estimate(s.atRound(i, SINR.ofRound)),
			SCNR:      a.Estimate(s.atRound(i, SCNR.ofRound)),
			Violation: Median.Estimate(violations), MeanViolation: MeanDB.Estimate(violations), WorstViolation: worst,
		}
	}
	return summaries
}

func (m Metric) ofRound(r Round) float64 { return m.pick(r.MinSINRdB, r.MinSCNRdB) }

func (s Series) roundCount() int {
	count := 0
	for _, t := range s.Trials {
		count = max(count, len(t.Rounds))
	}
	return count
}

// atRound returns each trial's value after outer iteration i+1, or NaN if its iterations were not stored.
func (s Series) atRound(i int, value func(Round) float64) []float64 {
	values := make([]float64, len(s.Trials))
	for j, t := range s.Trials {
		values[j] = math.NaN()
		if len(t.Rounds) > 0 {
			values[j] = value(t.Rounds[min(i, len(t.Rounds)-1)])
		}
	}
	return values
}
