package main

import (
	"encoding/json"
	"io"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/num"
)

// A jsonNumber is null where JSON has no number.
type jsonNumber float64

func (n jsonNumber) MarshalJSON() ([]byte, error) {
	if !num.Finite(float64(n)) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// solveReport is the output of --json. Lists are never null, and indices count from 1.
type solveReport struct {
	Format         int          `json:"format"`
	MinSINRdB      jsonNumber   `json:"min_sinr_db"`
	MinSCNRdB      jsonNumber   `json:"min_scnr_db"`
	Status         isac.Status  `json:"status"`
	KKTResidual    jsonNumber   `json:"kkt_residual"`
	Evaluations    int          `json:"evaluations"`
	Rounds         int          `json:"rounds"`
	ObjectiveValue jsonNumber   `json:"objective_value"`
	SINRdB         []jsonNumber `json:"sinr_db"`
	SCNRdB         []jsonNumber `json:"scnr_db"`
	StarvedUsers   []int        `json:"starved_users"`
	StarvedTargets []int        `json:"starved_targets"`
	Certificate    struct {
		Holds              bool         `json:"holds"`
		Verdict            string       `json:"verdict"`
		Infeasibility      jsonNumber   `json:"infeasibility"`
		Stationarity       jsonNumber   `json:"stationarity"`
		Slackness          jsonNumber   `json:"slackness"`
		UserMultipliers    []jsonNumber `json:"user_multipliers"`
		TargetMultipliers  []jsonNumber `json:"target_multipliers"`
		AntennaMultipliers []jsonNumber `json:"antenna_multipliers"`
	} `json:"certificate"`
	*boundReport
	Scored     bool              `json:"scored"`
	Truncation *truncationReport `json:"truncation"`
	Warnings   []string          `json:"warnings"`

	Scheme          string             `json:"scheme"`
	TxChains        int                `json:"tx_chains"`
	RxChains        int                `json:"rx_chains"`
	Objective       isac.ObjectiveKind `json:"objective"`
	SINRFloorDB     *float64           `json:"sinr_floor_db"`
	Solver          string             `json:"solver"`
	SolverSettings  isac.Solver        `json:"solver_settings"`
	Seed            uint64             `json:"seed"`
	Scenario        isac.Scenario      `json:"scenario"`
	Polarized       bool               `json:"polarized"`
	Channel         []string           `json:"channel"`
	NumericsVersion int                `json:"numerics_version"`
	variantReport
	*readingReport
}

func printSolveJSON(w io.Writer, job *solveJob, r *isac.Result, warnings []string) error {
	p, objective := r.Problem, r.Problem.Objective()
	inDB := func(ratio float64) jsonNumber { return jsonNumber(isac.DB(ratio)) }
	asIs := func(value float64) jsonNumber { return jsonNumber(value) }
	fromOne := func(index int) int { return index + 1 }
	report := solveReport{
		Format: 1, MinSINRdB: asIs(r.MinSINRdB()), MinSCNRdB: asIs(r.MinSCNRdB()), Status: r.Status,
		KKTResidual: asIs(r.Certificate.Residual), Evaluations: r.Evaluations, Rounds: len(r.Rounds), ObjectiveValue: asIs(r.Value),
		SINRdB: converted(r.SINR, inDB), SCNRdB: converted(r.SCNR, inDB),
		StarvedUsers: converted(r.StarvedUsers, fromOne), StarvedTargets: converted(r.StarvedTargets, fromOne),
		Warnings: append([]string{}, slices.Concat(job.notes, job.doubts, warnings)...),
		Scheme:   p.Scheme().Name, Objective: objective.Kind, Solver: r.Solver.Name(), SolverSettings: r.Solver,
		Seed: p.Seed(), Scenario: p.Scenario(), Polarized: p.Channel().Polarized(), Channel: job.source,
		NumericsVersion: isac.NumericsVersion,
	}
	if job.file != nil {
		report.readingReport = reportReading(job.file)
	}
	if len(job.bounds) == 1 {
		report.boundReport = job.bounds[0]
	}
	report.Scored, report.Truncation, report.variantReport = r.Scored, job.reportTruncation(), reportVariant(r)
	report.TxChains, report.RxChains = p.RFChains()
	if p.Scheme().SumRate {
		report.Objective = "sum-rate"
	} else if objective.Kind == isac.KindFloor {
		report.SINRFloorDB = &objective.MinSINRdB
	}
	c, out := r.Certificate, &report.Certificate
	out.Holds, out.Verdict = c.Holds(), c.Verdict()
	out.Infeasibility, out.Stationarity, out.Slackness = asIs(c.Infeasibility), asIs(c.Stationarity), asIs(c.Slackness)
	out.UserMultipliers, out.TargetMultipliers = converted(c.UserMultipliers, asIs), converted(c.TargetMultipliers, asIs)
	out.AntennaMultipliers = converted(c.ConstraintMultipliers[min(len(report.OwnConstraints), len(c.ConstraintMultipliers)):], asIs)

	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(report)
}

func converted[From, To any](values []From, convert func(From) To) []To {
	all := make([]To, len(values))
	for i, value := range values {
		all[i] = convert(value)
	}
	return all
}
