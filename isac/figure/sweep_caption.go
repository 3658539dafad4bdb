package figure

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/settings/description"
)

// sweepFigure returns a figure whose caption says what it shows, how the results were made, and in which scenario.
func sweepFigure(r *experiment.Results, subject string, panels ...Panel) *Figure {
	f := &Figure{Panels: panels, Caption: subject + "."}
	for short, long := range map[string]string{"min ": "Minimum ", "sum ": "Sum "} {
		if rest, ok := strings.CutPrefix(subject, short); ok {
			f.Caption = long + rest + "."
		}
	}
	f.remark("%s.", provenance(r))
	if fixed := fixedSettings(r); fixed != "" {
		f.remark("%s.", fixed)
	}
	return f
}

// against names a quantity and the swept setting.
func against(quantity string, r *experiment.Results) string {
	if r.Sweep.Setting == "" {
		return quantity + " of each method"
	}
	label := settings()[r.Sweep.Setting].label
	switch r.Sweep.Setting {
	case "antennas", "tx_antennas", "rx_antennas", "users", "targets", "clutter", "radar_streams", "paths":
		label = "Number of " + strings.ToLower(label[:1]) + label[1:]
	}
	if label == "" {
		return quantity + " against " + r.Sweep.Setting
	}
	return quantity + " against the " + strings.ToLower(label[:1]) + label[1:]
}

// provenance names the solver if there is only one, the trials behind each point, and a numerics
// version other than this program's.
func provenance(r *experiment.Results) string {
	most, failed, solver := 0, 0, solverName(r.Series[0].Method)
	for _, s := range r.Series {
		most, failed = max(most, len(s.Trials)), failed+s.Tally().Failed
		if solverName(s.Method) != solver {
			solver = ""
		}
	}
	text := fmt.Sprintf("%d trials", most)
	if r.Trials() < most {
		text = fmt.Sprintf("%d to %s", r.Trials(), text)
	} else if most == 1 {
		text = "1 trial"
	}
	if len(r.Series) > 1 {
		text += " a point"
	}
	if failed > 0 {
		text += fmt.Sprintf(" (%d failed in all)", failed)
	}
	if solver != "" {
		text = "Solver " + solver + ", " + text
	}
	if version := r.Numerics(); version != 0 && version != isac.NumericsVersion {
		text += fmt.Sprintf(", numerics version %d", version)
	}
	return text
}

func solverOf(m experiment.Method) isac.Solver {
	if m.Solver == nil {
		return isac.EPPRMGD{}
	}
	return m.Solver
}

// solverName adds what an unchanged solver of ours is, and the objective where it is not the solver's usual one.
func solverName(m experiment.Method) string {
	solver := solverOf(m)
	var notes []string
	switch s := solver.(type) {
	case isac.EPPRMGD:
		if reflect.DeepEqual(s.WithDefaults(), isac.EPPRMGD{}.WithDefaults()) {
			notes = append(notes, "the paper's method as printed")
		} else if reflect.DeepEqual(s.WithDefaults(), isac.EPLBFGS().WithDefaults()) {
			notes = append(notes, "the paper's method with four changes")
		}
	case isac.ALM:
		notes = append(notes, "the augmented-Lagrangian yardstick")
	}
	if m.Objective.Kind != "" && m.Objective != cmp.Or(description.DefaultObjective(solver), isac.Linear()) {
		notes = append(notes, "objective: "+m.Objective.String())
	}
	if notes == nil {
		return solver.Name()
	}
	return fmt.Sprintf("%s (%s)", solver.Name(), strings.Join(notes, "; "))
}

// fixedSettings lists those of the main settings that are the same at every point.
func fixedSettings(r *experiment.Results) string {
	list := func(s isac.Scenario) []string {
		arrays := fmt.Sprintf("$M$ = %d", s.TxAntennas)
		if s.RxAntennas != s.TxAntennas {
			arrays = fmt.Sprintf(`$M_{\mathrm{tx}}$ = %d, $M_{\mathrm{rx}}$ = %d`, s.TxAntennas, s.RxAntennas)
		}
		return []string{arrays, fmt.Sprintf("$K$ = %d", s.Users), fmt.Sprintf("$T$ = %d", s.Targets),
			fmt.Sprintf(`$P/\sigma^2$ = %s dB`, numberLabel(s.PowerDBm-s.UserNoiseDBm, 6)), `$\rho$ = ` + numberLabel(s.Rho, 6)}
	}
	fixed := list(r.Series[0].Scenario)
	for _, s := range r.Series {
		here := list(s.Scenario)
		fixed = slices.DeleteFunc(fixed, func(setting string) bool { return !slices.Contains(here, setting) })
	}
	return strings.Join(fixed, ", ")
}
