package figure

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
	"example.com/polarisac/isac/internal/settings/description"
)

// sweepFigure returns a figure whose caption says what it shows, how the designs were made, and in which scenario.
func sweepFigure(r *experiment.Results, subject string, panels ...Panel) *Figure {
	f := &Figure{Panels: panels, Caption: subject + "."}
	var solves []solve
	labels := methodLabels(r)
	for i, method := range r.Methods() {
		for _, point := range r.Curve(method.Name) {
			solves = append(solves, solveAt(r, point, labels[i]))
		}
	}
	f.remarkOnSolves(solves)
	f.remark("%s", r.SolverNote())
	f.remarkOnSettings(solves)
	f.remark("%s", r.ScoringNote())
	f.remark("%s.", trialsText(r))
	f.remark("%s", r.InfeasibleNote())
	return f
}

func solveAt(r *experiment.Results, point experiment.Series, curve string) solve {
	m := point.Method
	if r.Sweep.Setting == "polarization_bits" { // the x axis says it
		m.Scheme.PolarizationBits = 0
	}
	s := solve{curve: curve, solver: solverOf(m), objective: objectiveOf(m), scheme: m.Scheme, scenario: point.Scenario,
		variant: *cmp.Or(m.Variant, &isac.Variant{}), nmse: isac.NMSE(point.NMSE), ownChannels: hasOwnChannels(r)}
	switch {
	case m.Robust || point.ImperfectCSI() && s.variant.Robust != (isac.NMSE{}):
		s.knowledge = "robust design on an estimate, evaluated on the true channel"
	case s.variant.Robust != (isac.NMSE{}):
		s.knowledge = robustOnEstimate
	case point.ImperfectCSI():
		s.knowledge = "design that treats an estimate as exact, evaluated on the true channel"
	}
	return s
}

func hasOwnChannels(r *experiment.Results) bool {
	return r.Sweep.Draws != nil || r.Sweep.Channel != nil || r.Sweep.Model != nil
}

func solverOf(m experiment.Method) isac.Solver {
	if m.Solver == nil {
		return isac.EPPRMGD{}
	}
	return m.Solver
}

func objectiveOf(m experiment.Method) isac.Objective {
	return cmp.Or(m.Objective, description.DefaultObjective(solverOf(m)), isac.Linear())
}

// trialsText gives the number of trials behind each point, where their channels came from, and their
// numerics version if that is not this program's.
func trialsText(r *experiment.Results) string {
	most, failed := 0, 0
	for _, s := range r.Series {
		most, failed = max(most, len(s.Trials)), failed+s.Tally().Failed-s.Infeasible()
	}
	text := fmt.Sprintf("%d Monte Carlo trials", most)
	if r.Trials() < most {
		text = fmt.Sprintf("%d to %s", r.Trials(), text)
	} else if most == 1 {
		text = "1 trial"
	}
	if slices.ContainsFunc(r.Series, func(s experiment.Series) bool { return s.X != r.Series[0].X }) {
		text += " at each point"
	}
	if pool, ok := r.Sweep.Draws.(interface{ PoolSize() int }); ok && pool.PoolSize() > 0 {
		text += fmt.Sprintf(", each with users chosen at random from a user-supplied pool of %d", pool.PoolSize())
	} else if hasOwnChannels(r) {
		text += ", on user-supplied channels"
	}
	if failed > 0 {
		text += fmt.Sprintf(" (%d failed in all)", failed)
	}
	if version := r.Numerics(); version != 0 && version != isac.NumericsVersion {
		text += fmt.Sprintf(", solved with numerics version %d", version)
	}
	return text
}
