package nb

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/go-gota/gota/dataframe"

	"example.com/polarisac/isac"
)

// Receivers returns a row for each user and each target of a result, counted
// from 1: its SINR or SCNR, the power of a user's stream or the angle of a
// target, and its multiplier in the certificate, which is positive for those
// that hold the minimum down. What does not apply or is not known is NaN.
func Receivers(r *isac.Result) dataframe.DataFrame {
	checkResults(r)
	rows := NewRows("role", "index", "SINR or SCNR (dB)", "stream power (W)", "angle (°)", "multiplier")
	at := func(values []float64, i int) float64 {
		if i < len(values) {
			return values[i]
		}
		return math.NaN()
	}
	for k, sinr := range r.SINR {
		power := 0.0
		for m := range r.Design.W.Rows {
			w := r.Design.W.At(m, k)
			power += real(w)*real(w) + imag(w)*imag(w)
		}
		rows.Add("user", k+1, isac.DB(sinr), power, math.NaN(), at(r.Certificate.UserMultipliers, k))
	}
	scene, _ := r.Problem.Channel().Scene()
	var angles []float64
	for _, target := range scene.Targets {
		angles = append(angles, target.Angle*180/math.Pi)
	}
	for t, scnr := range r.SCNR {
		rows.Add("target", t+1, isac.DB(scnr), math.NaN(), at(angles, t), at(r.Certificate.TargetMultipliers, t))
	}
	return rows.Frame()
}

// Rounds returns a row for each outer round of a result.
func Rounds(r *isac.Result) dataframe.DataFrame {
	checkResults(r)
	rows := NewRows("round", "steps", "penalty", "smoothing", "min SINR (dB)", "min SCNR (dB)", "violation", "gradient norm", "step size")
	for _, round := range r.Rounds {
		rows.Add(round.Round, round.Steps, round.Penalty, round.Smoothing, round.MinSINRdB, round.MinSCNRdB, round.Violation, round.GradientNorm, round.StepSize)
	}
	return rows.Frame()
}

// Results returns a row for each result: what was solved, how, and how well.
// A minimum over no users or no targets is +Inf, and a design that was made for
// another channel has the status "scored".
func Results(results ...*isac.Result) dataframe.DataFrame {
	return resultRows(results, func(s isac.Scheme) string { return s.Name })
}

func resultRows(results []*isac.Result, name func(isac.Scheme) string) dataframe.DataFrame {
	checkResults(results...)
	rows := NewRows("scheme", "RF chains (tx)", "solver", "objective", "min SINR (dB)", "min SCNR (dB)", "status", "KKT residual", "evaluations")
	for _, r := range results {
		chains, _ := r.Problem.RFChains()
		status := string(r.Status)
		if r.Scored {
			status = "scored"
		}
		rows.Add(withChanges(name(r.Problem.Scheme()), r.Problem), chains, r.Solver.Name(), r.Problem.Objective().String(),
			r.MinSINRdB(), r.MinSCNRdB(), status, r.Certificate.Residual, r.Evaluations)
	}
	return rows.Frame()
}

// withChanges adds to the name of a scheme whatever sets the problem apart from the paper's.
func withChanges(name string, p *isac.Problem) string {
	s, v := p.Scheme(), p.Variant()
	words := []string{name}
	for _, change := range []struct {
		is    bool
		words string
	}{
		{s.Elliptical, "elliptical"},
		{s.PolarizationBits > 0, fmt.Sprintf("%d-bit", s.PolarizationBits)},
		{len(v.UserWeights)+len(v.TargetWeights) > 0, "weights"},
		{v.AntennaPowerDBm != nil, "antenna limit"},
		{!isac.Variant{Hold: v.Hold}.IsZero(), "held blocks"},
		{len(v.Terms) > 0, "own terms"},
		{len(v.Constraints) > 0, "own constraints"},
	} {
		if change.is && !strings.Contains(strings.ToLower(name), change.words) {
			words = append(words, change.words)
		}
	}
	return strings.Join(words, ", ")
}

// Certificates returns a row for each result's certificate, with its verdict.
func Certificates(results ...*isac.Result) dataframe.DataFrame {
	checkResults(results...)
	rows := NewRows("solver", "objective", "infeasibility", "stationarity", "slackness", "verdict")
	for _, r := range results {
		c := r.Certificate
		rows.Add(r.Solver.Name(), r.Problem.Objective().String(), c.Infeasibility, c.Stationarity, c.Slackness, c.Verdict())
	}
	return rows.Frame()
}

// Summary shows the table of [Results], with the schemes labelled as in figures, and below it the results' warnings.
func Summary(results ...*isac.Result) Item {
	items := []Item{Table(resultRows(results, func(s isac.Scheme) string { return cmp.Or(s.Label, s.Name) }))}
	for i, r := range results {
		for _, warning := range r.Warnings() {
			if len(results) > 1 {
				items = append(items, Text("Row %d: %s", i+1, warning))
			} else {
				items = append(items, Text("%s", warning))
			}
		}
	}
	return Group(items...)
}

func checkResults(results ...*isac.Result) {
	for i, r := range results {
		if r == nil || r.Problem == nil || r.Solver == nil || r.Design == nil {
			Check(fmt.Errorf("no table of result %d: it is nil or empty", i+1))
		}
	}
}
