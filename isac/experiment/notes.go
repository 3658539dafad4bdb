package experiment

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// Notes returns what a reader of the sweep's tables must know about their columns, in whole
// sentences: [Results.ScoringNote], and the [Metric.Assumption] of each metric that has one.
func (r *Results) Notes() []string {
	notes := []string{r.ScoringNote()}
	for _, m := range r.Metrics() {
		notes = append(notes, m.Assumption())
	}
	return slices.DeleteFunc(notes, func(note string) bool { return note == "" })
}

// ScoringNote says on which subcarriers and which fading the designs are scored, in sentences fit
// for a caption. It is empty for a narrowband sweep without new fading.
func (r *Results) ScoringNote() string {
	var ways []string
	methods := map[string][]string{}
	wideband := false
	for _, s := range r.orEmpty().Series {
		wideband = wideband || s.Scenario.Subcarriers > 1
		way := s.scoring()
		if methods[way] == nil {
			ways = append(ways, way)
		}
		if !slices.Contains(methods[way], s.Method.Label) {
			methods[way] = append(methods[way], s.Method.Label)
		}
	}
	var sentences []string
	if wideband {
		sentences = append(sentences, "Each value is a mean over the scored subcarriers.")
	}
	for _, way := range ways {
		switch {
		case !wideband && len(ways) == 1 && !r.Series[0].Method.Wideband.NewFading:
		case len(ways) == 1:
			sentences = append(sentences, "The polarizations are scored "+way+".")
		default:
			sentences = append(sentences, fmt.Sprintf("Scored %s: %s.", way, strings.Join(methods[way], "; ")))
		}
	}
	return strings.Join(sentences, " ")
}

// scoring completes the words "The polarizations are scored".
func (s Series) scoring() string {
	switch w := s.Method.Wideband; {
	case w.NewFading:
		return "on new fading (new random phases of the users' paths)"
	case w.DesignSubcarriers > 0:
		return "only on subcarriers that the shared designs did not use"
	}
	return "on all subcarriers, including those that the designs used, so the scores do not show the gain on new channels"
}

// InfeasibleNote says, in sentences fit for a caption, how many trials are infeasible and that the
// averages leave them out. It is empty if there are none.
func (r *Results) InfeasibleNote() string { return r.infeasibleNote(r.pointLabel) }

func (r *Results) infeasibleNote(point func(Series) string) string {
	var worst Series
	var infeasible, all int
	for _, s := range r.orEmpty().Series {
		if infeasible, all = infeasible+s.Infeasible(), all+len(s.Trials); s.Infeasible() > worst.Infeasible() {
			worst = s
		}
	}
	if infeasible == 0 {
		return ""
	}
	return fmt.Sprintf("No feasible design was found in %d of %d trials (most for %s: %d of %d). Each average is over the feasible trials only, so it is optimistic.",
		infeasible, all, point(worst), worst.Infeasible(), len(worst.Trials))
}

// outageNote says how many designs meet their constraints on the estimate, but not on the true channel.
func (r *Results) outageNote() string {
	const toleranceDB = 0.01
	var missed, all int
	for _, s := range r.Series {
		o := s.Method.Objective
		if !s.ImperfectCSI() || o.Kind != isac.KindFloor && o.Kind != isac.KindPower {
			continue
		}
		minSINRdB, minSCNRdB := o.MinSINRdB-toleranceDB, o.MinSCNRdB-toleranceDB
		if v := s.Method.Variant; v != nil { // no constraint is below that of the smallest weight
			minSINRdB, minSCNRdB = minSINRdB+leastWeightDB(v.UserWeights), minSCNRdB+leastWeightDB(v.TargetWeights)
		}
		for _, t := range s.Trials {
			if t.Status == Failed { // it has no design
				continue
			}
			if all++; t.MinSINRdB < minSINRdB || o.Kind == isac.KindPower && t.MinSCNRdB < minSCNRdB {
				missed++
			}
		}
	}
	if missed == 0 {
		return ""
	}
	return fmt.Sprintf("At least %d of %d designs meet their SINR and SCNR constraints on the estimate, but violate one on the true channel.", missed, all)
}

func leastWeightDB(weights []float64) float64 {
	if len(weights) == 0 {
		return 0
	}
	return isac.DB(slices.Min(weights))
}

// ImperfectCSI reports whether the solver is given another channel than the true one, by an [NMSE]
// or by [Sweep.DesignOn].
func (s Series) ImperfectCSI() bool { return s.NMSE != NMSE{} || s.source.designOn != nil }

// pointName names a series for a message: "pr at snr_db = 10".
func (r *Results) pointName(s Series) string {
	if r.Sweep.Setting == "" {
		return s.Method.Name
	}
	return fmt.Sprintf("%s at %s = %s", s.Method.Name, r.Sweep.Setting, r.Sweep.valueText(s.X))
}

// pointLabel names a series for a caption: "Proposed at $P$ = 30 dBm".
func (r *Results) pointLabel(s Series) string {
	if r.Sweep.Setting == "" {
		return s.Method.Label
	}
	symbol, value := r.Sweep.Setting, r.Sweep.valueText(s.X)
	if rest, negative := strings.CutPrefix(value, "-"); negative {
		value = "−" + rest
	}
	if setting, found := catalog.Find(symbol); found && r.Sweep.Parameter == "" && setting.Symbol != "" {
		var unit string
		symbol, unit, _ = strings.Cut(setting.Symbol, " (")
		value = strings.TrimSpace(value + " " + strings.TrimSuffix(unit, ")"))
	}
	return fmt.Sprintf("%s at %s = %s", s.Method.Label, symbol, value)
}

// valueText writes a value of the swept setting, as a word if the setting has words.
func (s Sweep) valueText(x float64) string {
	if setting, found := catalog.Find(s.Setting); found && s.Parameter == "" && setting.Choices() != nil {
		return setting.Format(x)
	}
	return fmt.Sprint(x)
}
