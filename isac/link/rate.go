package link

import (
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"
)

// Rate counts how often an event occurred in independent trials.
type Rate struct {
	Events, Trials int
}

// Value returns the estimated probability, Events/Trials. It is 0 without trials.
func (r Rate) Value() float64 { return float64(r.Events) / float64(max(r.Trials, 1)) }

// ConfidenceInterval returns the exact (Clopper–Pearson) 95% confidence interval of the probability.
func (r Rate) ConfidenceInterval() (low, high float64) { return r.interval(0.95) }

func (r Rate) interval(confidence float64) (low, high float64) {
	events, others, tail := float64(r.Events), float64(r.Trials-r.Events), (1-confidence)/2
	if events > 0 && others >= 0 {
		low = distuv.Beta{Alpha: events, Beta: others + 1}.Quantile(tail)
	}
	if high = 1; events >= 0 && others > 0 {
		high = distuv.Beta{Alpha: events + 1, Beta: others}.Quantile(1 - tail)
	}
	return low, high
}

// String returns the estimate and its confidence interval, such as "0.1 (0.0821 to 0.12)".
func (r Rate) String() string {
	low, high := r.ConfidenceInterval()
	return fmt.Sprintf("%.3g (%.3g to %.3g)", r.Value(), low, high)
}
