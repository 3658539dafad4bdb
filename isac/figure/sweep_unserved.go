package figure

import (
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/experiment"
)

// noPowerDB is the SINR below which a starved user counts as getting no power. The exact value
// matters little: under ep-lbfgs and alm, the published sum-rate designs at ρ = 0.5 end either above
// −20 dB or below −40 dB, with two exceptions in 9,600 trials.
const noPowerDB = -40

// unserved reports whether a trial gives some user no power. A user whose channel is merely weak is
// not starved, so path loss alone does not count.
func unserved(t experiment.Trial) bool { return t.StarvedUsers > 0 && t.MinSINRdB < noPowerDB }

func hasUnserved(s experiment.Series) bool { return slices.ContainsFunc(s.Trials, unserved) }

// switchesUsersOff reports whether the curve is that of a sum rate that gives some user no power.
func switchesUsersOff(curve []experiment.Series) bool {
	return curve[0].Method.Scheme.SumRate && slices.ContainsFunc(curve, hasUnserved)
}

// robustAverage replaces the mean in dB, which one user without power can lower by any amount.
func robustAverage(a experiment.Average) experiment.Average {
	if a == experiment.DBOfMean {
		return a
	}
	return experiment.Median
}

// dominatedByUnserved reports whether an average of min SINR, or its confidence interval, is set by
// the trials that give a user no power.
func dominatedByUnserved(point experiment.Series, e experiment.Estimate) bool {
	return hasUnserved(point) && (e.Value < noPowerDB/2 || e.Low < noPowerDB/2 && !math.IsInf(e.Low, 0))
}

// explainGaps returns the caption's sentence on a sum-rate curve. If only one of several points is
// left, it moves that value into the sentence, since a single marker would look like a stray one.
func explainGaps(r *experiment.Results, s *Series, curve []experiment.Series, a experiment.Average) string {
	left, average := Axis{}.shown(s.Y), averageName(experiment.SINR, a)
	switch {
	case len(left) == len(s.Y):
		return fmt.Sprintf("%s gives some user no power in some trials, so its curve shows the %s.", s.Label, average)
	case len(left) == 0:
		return fmt.Sprintf("%s has no curve, because too many of its trials give some user no power.", s.Label)
	case len(left) == 1:
		i := slices.Index(s.Y, left[0])
		s.Y[i], s.Low[i], s.High[i] = math.NaN(), math.NaN(), math.NaN()
		return fmt.Sprintf("%s has no curve, because too many of its trials give some user no power, except at %s, where its %s is %s dB.",
			s.Label, settingAt(r, curve[i].X), average, minus(fmt.Sprintf("%.1f", left[0])))
	}
	return fmt.Sprintf("%s often gives some user no power, so its curve shows the %s, at the points where clearly most trials serve every user.", s.Label, average)
}

// addUnservedStrip shows, for each method that has any, the share of trials that give a user no power.
func (f *Figure) addUnservedStrip(r *experiment.Results) {
	const stripSubject = "Trials in which some user gets no power"
	strip := &Strip{Title: stripSubject, Y: Axis{Label: "Share (%)", Min: -14, Max: 114, Ticks: []float64{0, 50, 100}}}
	averaged := false // whether a curve averages such trials
	for i, method := range r.Methods() {
		if slices.ContainsFunc(r.Curve(method.Name), hasUnserved) {
			strip.Series, averaged = append(strip.Series, shareSeries(r, i, unserved)), averaged || !method.Scheme.SumRate
		}
	}
	if strip.Series == nil {
		return
	}
	if s := &strip.Series[0]; len(strip.Series) == 1 {
		strip.Title = s.Label + ": trials in which some user gets no power"
		if len(strip.Title) > 50 { // it must fit on one line
			strip.Title = stripSubject
		}
		for _, share := range s.Y {
			s.PointLabels = append(s.PointLabels, percent(share))
		}
	}
	f.Panels[0].Strip = strip
	f.remark("The lower panel shows the share of trials in which some user gets no power (an SINR below %s dB), for the schemes that have such trials.",
		numberLabel(noPowerDB, 3))
	if averaged {
		f.remark("The averages of max-min schemes include those trials, so their depth depends on when the solver stopped.")
	}
}

// percent prints a whole number, but never rounds a share to 0 or 100.
func percent(share float64) string {
	if rounded := math.Round(share); rounded != share && (rounded == 0 || rounded == 100 || share < 1) {
		return numberLabel(share, 1+2*count(share > 1))
	}
	return fmt.Sprintf("%.0f", share)
}
