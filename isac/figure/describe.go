package figure

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/naming"
	"example.com/polarisac/isac/internal/settings/description"
)

// A solve is what a caption says about one point of a curve, or about one result.
type solve struct {
	curve     string // the legend label; empty for a single result
	solver    isac.Solver
	objective isac.Objective
	scheme    isac.Scheme
	scenario  isac.Scenario
	variant   isac.Variant
	nmse      isac.NMSE // of the channel estimates
	// ownChannels is true for channels from a user's file or code, which the scenario's model does not describe.
	ownChannels bool
	knowledge   string // what the solver knew of the channel, if that was not all
}

const robustOnEstimate = "robust design on an estimate, with the expected estimation error counted as noise"

func solveOf(r *isac.Result, curve string) solve {
	p := r.Problem
	_, drawn := p.Channel().Scene()
	s := solve{curve: curve, solver: r.Solver, objective: cmp.Or(p.Objective(), description.DefaultObjective(r.Solver)),
		scheme: p.Scheme(), scenario: p.Scenario(), variant: p.Variant(), nmse: p.Variant().Robust, ownChannels: !drawn}
	if r.Scored {
		s.knowledge = "the design and its iterations are those of another channel, such as an estimate"
	} else if s.variant.Robust != (isac.NMSE{}) {
		s.knowledge = robustOnEstimate
	}
	return s
}

// remarkOnSolves adds the solver, the objective and the changes to the problem to the caption.
func (f *Figure) remarkOnSolves(solves []solve) {
	f.remarkByCurve("Scheme", solves, solve.schemeText)
	f.remarkOnSolvers(solves)
	f.remarkByCurve("Objective", solves, solve.objectiveText)
	f.remarkByCurve("Variant", solves, solve.variantText)
	f.remarkByCurve("Channel knowledge", solves, func(s solve) string { return s.knowledge })
}

// remarkOnSolvers lists the solvers without their curves if the legend already pairs the two.
func (f *Figure) remarkOnSolvers(solves []solve) {
	texts := map[string]string{}
	var list []string
	for _, s := range solves {
		name, text := s.solver.Name(), s.solverText()
		if !strings.HasPrefix(s.curve, name) || cmp.Or(texts[name], text) != text {
			f.remarkByCurve("Solver", solves, solve.solverText)
			return
		}
		if texts[name] == "" {
			texts[name], list = text, append(list, text)
		}
	}
	f.remark("%s: %s.", [...]string{"Solver", "Solvers"}[count(len(list) > 1)], strings.Join(list, "; "))
}

// objectiveLabel names an objective in a legend.
func objectiveLabel(o isac.Objective) string {
	switch o.Kind {
	case isac.KindLinear:
		return "objective (15)"
	case isac.KindDecibel:
		return "dB objective"
	default:
		return o.String()
	}
}

// remarkByCurve adds "Topic: text." if all curves have the same text. Otherwise it names the curves
// of each text, except for a text that a clear majority of the curves has.
func (f *Figure) remarkByCurve(topic string, solves []solve, text func(solve) string) {
	var texts, all []string
	curves := map[string][]string{}
	for _, s := range solves {
		if !slices.Contains(all, s.curve) {
			all = append(all, s.curve)
		}
		if t := text(s); t != "" && !slices.Contains(curves[t], s.curve) {
			if curves[t] == nil {
				texts = append(texts, t)
			}
			curves[t] = append(curves[t], s.curve)
		}
	}
	named := func(t string) bool { return len(curves[t]) < len(all) }
	if len(texts) > 1 && !slices.ContainsFunc(texts, named) { // the text varies along each curve
		f.remark("%s, depending on the point: %s.", topic, strings.Join(texts, "; or "))
		return
	}
	covered := 0
	for _, t := range texts {
		covered += len(curves[t])
	}
	usual := slices.IndexFunc(texts, func(t string) bool {
		return !named(t) || covered == len(all) && len(curves[t]) > max(2, len(all)/2)
	})
	if usual >= 0 {
		f.remark("%s: %s.", topic, texts[usual])
	}
	for i, t := range texts {
		if i != usual {
			f.remark("%s of %s: %s.", topic, listed(curves[t]), t)
		}
	}
}

// listed joins legend labels as in a sentence. It quotes a label that has a comma or several words.
func listed(labels []string) string {
	labels = slices.Clone(labels)
	for i, label := range labels {
		if strings.Contains(label, ",") || strings.Count(label, " ") > 1 {
			labels[i] = "“" + label + "”"
		}
	}
	if len(labels) < 2 {
		return strings.Join(labels, "")
	}
	return strings.Join(labels[:len(labels)-1], ", ") + " and " + labels[len(labels)-1]
}

// schemeText names the scheme, unless the curve's label does.
func (s solve) schemeText() string {
	if label := naming.Label(s.scheme); !strings.Contains(s.curve, label) {
		return label
	}
	return ""
}

// solverText names the solver, and says what it is if it is one of ours.
func (s solve) solverText() string {
	role := ""
	switch solver := s.solver.(type) {
	case isac.EPPRMGD:
		switch settings := solver.WithDefaults(); {
		case reflect.DeepEqual(settings, isac.EPPRMGD{}.WithDefaults()):
			role = "the paper's method as printed, with our default assumptions"
		case reflect.DeepEqual(settings, isac.EPLBFGS().WithDefaults()):
			role = "the paper's method with four changes"
		default:
			return solver.Name() + " with changed settings"
		}
	case isac.ALM:
		role = "an augmented Lagrangian method, our benchmark solver"
	default:
		return solver.Name()
	}
	return fmt.Sprintf("%s (%s)", s.solver.Name(), role)
}

// usesRho reports whether the weight ρ is part of the objective.
func (s solve) usesRho() bool {
	return s.scenario.Users > 0 && s.scenario.Targets > 0 && (s.objective.Kind == isac.KindLinear || s.objective.Kind == isac.KindDecibel)
}

// objectiveText says what the solver optimized. The levels of SINR and SCNR constraints are among the
// [solve.settings], since a sweep may vary them.
func (s solve) objectiveText() string {
	const weighted = `$(1-\rho)$ min SINR + $\rho$ min SCNR`
	switch kind := s.objective.Kind; {
	case s.scheme.SumRate:
		return "maximize the weighted sum rate"
	case kind == isac.KindFloor:
		return "maximize min SCNR under a constraint on every SINR"
	case kind == isac.KindPower && s.scenario.Targets == 0:
		return "minimize the transmit power under a constraint on every SINR"
	case kind == isac.KindPower && s.scenario.Users == 0:
		return "minimize the transmit power under a constraint on every SCNR"
	case kind == isac.KindPower:
		return "minimize the transmit power under a constraint on every SINR and every SCNR"
	case kind == isac.KindTerms:
		return "maximize user-defined terms only"
	case kind != isac.KindLinear && kind != isac.KindDecibel:
		return s.objective.String()
	case s.scenario.Targets == 0:
		return "maximize min SINR"
	case s.scenario.Users == 0:
		return "maximize min SCNR"
	case kind == isac.KindDecibel:
		return "maximize " + weighted + " with both in dB, which is not the paper's objective (15)"
	}
	return "maximize " + weighted + " with both as linear ratios, which is the paper's objective (15)"
}

// variantText lists what the variant changes in the problem.
func (s solve) variantText() string {
	v := s.variant
	var changes []string
	for _, c := range []struct {
		applies bool
		text    string
	}{
		{len(v.UserWeights) > 0, "weighted users"},
		{len(v.TargetWeights) > 0, "weighted targets"},
		{v.AntennaPowerDBm != nil, "a power limit on each antenna"},
		{!isac.Variant{Hold: v.Hold}.IsZero(), "some polarizations or filters held fixed"},
		{len(v.Terms) > 0 && s.objective.Kind != isac.KindTerms, "user-defined terms in the objective"},
		{len(v.Constraints) > 0, "user-defined constraints"},
	} {
		if c.applies {
			changes = append(changes, c.text)
		}
	}
	return strings.Join(changes, ", ")
}

// settings lists the main settings that bear on the solve.
func (s solve) settings() (list []string) {
	add := func(applies bool, format string, values ...float64) {
		var labels []any
		for _, v := range values {
			labels = append(labels, numberLabel(v, 6))
		}
		if applies {
			list = append(list, fmt.Sprintf(format, labels...))
		}
	}
	c, kind := s.scenario, s.objective.Kind
	users, targets, tx, rx := c.Users > 0, c.Targets > 0, float64(c.TxAntennas), float64(c.RxAntennas)
	oneSize := tx == rx || !targets
	add(oneSize, "$M$ = %s", tx)
	add(!oneSize, `$M_{\mathrm{tx}}$ = %s`, tx)
	add(!oneSize, `$M_{\mathrm{rx}}$ = %s`, rx)
	add(c.ArrayRows > 1, "planar arrays of %s rows", float64(c.ArrayRows))
	add(true, "$K$ = %s", float64(c.Users))
	add(true, "$T$ = %s", float64(c.Targets))
	oneNoise := c.UserNoiseDBm == c.RadarNoiseDBm || !users || !targets
	noise := c.UserNoiseDBm
	if !users {
		noise = c.RadarNoiseDBm
	}
	if kind == isac.KindPower { // P is only a limit, and the power in dBm needs the noise in dBm
		add(true, "power limit $P$ = %s dBm", c.PowerDBm)
		add(oneNoise, `$\sigma^2$ = %s dBm`, noise)
		add(!oneNoise, `$\sigma_k^2$ = %s dBm`, c.UserNoiseDBm)
		add(!oneNoise, `$\sigma_r^2$ = %s dBm`, c.RadarNoiseDBm)
	} else {
		add(oneNoise, `$P/\sigma^2$ = %s dB`, c.PowerDBm-noise)
		add(!oneNoise, `$P/\sigma_k^2$ = %s dB`, c.PowerDBm-c.UserNoiseDBm)
		add(!oneNoise, `$P/\sigma_r^2$ = %s dB`, c.PowerDBm-c.RadarNoiseDBm)
	}
	add(s.usesRho(), `$\rho$ = %s`, c.Rho)
	add(kind == isac.KindFloor || kind == isac.KindPower && users, "SINR ≥ %s dB", s.objective.MinSINRdB)
	add(kind == isac.KindPower && targets, "SCNR ≥ %s dB", s.objective.MinSCNRdB)
	oneError := s.nmse.Users == s.nmse.Echoes
	add(oneError && s.nmse.Users > 0, "NMSE = %s dB", isac.DB(s.nmse.Users))
	add(!oneError && s.nmse.Users > 0, "NMSE of the users' channels = %s dB", isac.DB(s.nmse.Users))
	add(!oneError && s.nmse.Echoes > 0, "NMSE of the echo channels = %s dB", isac.DB(s.nmse.Echoes))
	if limit := s.variant.AntennaPowerDBm; limit != nil {
		add(true, "at most %s dBm from each antenna", *limit)
	}
	add(c.Subcarriers > 1, "%s subcarriers", float64(c.Subcarriers))
	add(c.Subcarriers > 1 && !s.ownChannels, "bandwidth %s MHz", c.BandwidthMHz)
	add(c.Subcarriers > 1 && !s.ownChannels, "delay spread %s ns", c.DelaySpreadNs)
	if strings.HasPrefix(c.Model, "cdl-") && !s.ownChannels {
		list = append(list, fmt.Sprintf("users' channels from %s of 3GPP TR 38.901", choiceLabel(c.Model)))
	}
	return list
}

// remarkOnSettings adds the settings that all solves share.
func (f *Figure) remarkOnSettings(solves []solve) {
	shared := solves[0].settings()
	for _, s := range solves {
		own := s.settings()
		shared = slices.DeleteFunc(shared, func(setting string) bool { return !slices.Contains(own, setting) })
	}
	if len(shared) > 0 {
		f.remark("%s.", strings.Join(shared, ", "))
	}
}
