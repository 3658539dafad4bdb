package nb

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/go-gota/gota/dataframe"
	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac"
)

// Receivers returns a row for each user and each target of a result, counted from 1. A row holds the
// SINR or SCNR, the power of a user's stream or the angle of a target, and the Lagrange multiplier of
// the certificate. The multiplier is positive for the users and targets that limit the minimum. What
// does not apply or is not known is NaN.
//
// A planar array adds a column for the targets' elevation. A joint result has these rows for each
// subcarrier, and a column for the subcarrier, counted from 1.
func Receivers(r *isac.Result) dataframe.DataFrame {
	checkResults(r)
	rows := NewRows("subcarrier", "role", "index", "SINR or SCNR (dB)", "stream power (W)", "angle (°)", "elevation (°)", "multiplier")
	var unused []string
	if len(r.Subcarriers) == 0 {
		addReceivers(rows, 1, r)
		unused = append(unused, "subcarrier")
	}
	for s, part := range r.Subcarriers {
		addReceivers(rows, s+1, part)
	}
	if r.Problem.Scenario().ArrayRows <= 1 {
		unused = append(unused, "elevation (°)")
	}
	return without(rows.Frame(), unused...)
}

// without returns the frame without the named columns.
func without(frame dataframe.DataFrame, columns ...string) dataframe.DataFrame {
	if len(columns) == 0 {
		return frame
	}
	return frame.Drop(columns)
}

func addReceivers(rows *Rows, subcarrier int, r *isac.Result) {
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
		rows.Add(subcarrier, "user", k+1, isac.DB(sinr), power, math.NaN(), math.NaN(), at(r.Certificate.UserMultipliers, k))
	}
	scene, _ := r.Problem.Channel().Scene()
	var angles, elevations []float64
	for _, target := range scene.Targets {
		angles, elevations = append(angles, target.Angle*180/math.Pi), append(elevations, target.Elevation*180/math.Pi)
	}
	for t, scnr := range r.SCNR {
		rows.Add(subcarrier, "target", t+1, isac.DB(scnr), math.NaN(), at(angles, t), at(elevations, t), at(r.Certificate.TargetMultipliers, t))
	}
}

// Rounds returns a row for each outer iteration of a result. The column "round" counts the outer
// iterations, and "steps" holds the number of inner iterations in each.
func Rounds(r *isac.Result) dataframe.DataFrame {
	checkResults(r)
	rows := NewRows("round", "steps", "penalty", "smoothing", "min SINR (dB)", "min SCNR (dB)", "violation", "gradient norm", "step size")
	for _, round := range r.Rounds {
		rows.Add(round.Round, round.Steps, round.Penalty, round.Smoothing, round.MinSINRdB, round.MinSCNRdB, round.Violation, round.GradientNorm, round.StepSize)
	}
	return rows.Frame()
}

// Results returns a row for each result: the problem, the solver, and what the design achieves.
// A minimum over no users or no targets is +Inf. A design that was made for another channel has the
// status "scored". For a joint result, each minimum is the mean in dB of the subcarriers' minima.
// The objective [isac.LeastPower] adds a column for the transmit power. The objective [isac.TermsOnly]
// adds that column, and one for the sum of the terms.
func Results(results ...*isac.Result) dataframe.DataFrame {
	return resultRows(results, func(s isac.Scheme) string { return s.Name })
}

func resultRows(results []*isac.Result, name func(isac.Scheme) string) dataframe.DataFrame {
	checkResults(results...)
	rows := NewRows("scheme", "RF chains (tx)", "solver", "objective", "min SINR (dB)", "min SCNR (dB)",
		"power (dBm)", "sum of terms", "status", "KKT residual", "evaluations")
	var anyPower, anyTerms bool
	for _, r := range results {
		chains, _ := r.Problem.RFChains()
		status := string(r.Status)
		if r.Scored {
			status = "scored"
		}
		objective := r.Problem.Objective()
		anyPower, anyTerms = anyPower || objective.Kind == isac.KindPower, anyTerms || objective.Kind == isac.KindTerms
		rows.Add(withChanges(name(r.Problem.Scheme()), r.Problem), chains, r.Solver.Name(), objective.String(),
			r.MinSINRdB(), r.MinSCNRdB(), r.PowerDBm(), floats.Sum(r.Terms), status, r.Certificate.Residual, r.Evaluations)
	}
	switch {
	case anyTerms:
		return rows.Frame()
	case anyPower:
		return without(rows.Frame(), "sum of terms")
	}
	return without(rows.Frame(), "power (dBm)", "sum of terms")
}

// withChanges adds to the name of a scheme the ways in which the problem differs from the paper's.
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
		{len(v.Terms) > 0, "user-defined terms"},
		{len(v.Constraints) > 0, "user-defined constraints"},
		{v.Robust != isac.NMSE{}, "robust"},
		{!p.Channel().Polarized(), "unpolarized"},
		{p.Subcarriers() > 1, fmt.Sprintf("mean of %d subcarriers", p.Subcarriers())},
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

// Summary shows the table of [Results], with the schemes labelled as in figures, and then the results' warnings.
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
