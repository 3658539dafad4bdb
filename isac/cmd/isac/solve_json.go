package main

import (
	"cmp"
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

func asJSON(value float64) jsonNumber { return jsonNumber(value) }

func inDB(ratio float64) jsonNumber { return jsonNumber(isac.DB(ratio)) }

// solveReport is the output of --json. Lists are never null, and indices count from 1. A key with
// omitzero is present only where it applies.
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
	PowerDBm    *jsonNumber        `json:"transmit_power_dbm,omitzero"`
	Subcarriers []subcarrierReport `json:"subcarriers,omitzero"`
	Others      *othersReport      `json:"other_subcarriers,omitzero"`
	Design      *designReport      `json:"design,omitzero"`
	Scored      bool               `json:"scored"`
	Truncation  *truncationReport  `json:"truncation"`
	Warnings    []string           `json:"warnings"`

	Scheme          string             `json:"scheme"`
	TxChains        int                `json:"tx_chains"`
	RxChains        int                `json:"rx_chains"`
	Objective       isac.ObjectiveKind `json:"objective"`
	SINRFloorDB     *float64           `json:"sinr_floor_db"`
	SCNRFloorDB     *float64           `json:"scnr_floor_db,omitzero"`
	NMSE            isac.NMSE          `json:"nmse,omitzero"`
	Robust          bool               `json:"robust,omitzero"`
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
	p, objective, work := r.Problem, r.Problem.Objective(), cmp.Or(job.solved, r)
	fromOne := func(index int) int { return index + 1 }
	report := solveReport{
		Format: 1, MinSINRdB: asJSON(r.MinSINRdB()), MinSCNRdB: asJSON(r.MinSCNRdB()), Status: r.Status,
		KKTResidual: asJSON(r.Certificate.Residual), Evaluations: work.Evaluations, Rounds: len(work.Rounds), ObjectiveValue: asJSON(r.Value),
		SINRdB: converted(r.SINR, inDB), SCNRdB: converted(r.SCNR, inDB),
		StarvedUsers: converted(r.StarvedUsers, fromOne), StarvedTargets: converted(r.StarvedTargets, fromOne),
		Warnings: append([]string{}, slices.Concat(job.notes, job.doubts, warnings)...),
		Scheme:   p.Scheme().Name, Objective: objective.Kind, Solver: work.Solver.Name(), SolverSettings: work.Solver,
		Seed: p.Seed(), Scenario: job.reportedScenario(r), Polarized: p.Channel().Polarized(), Channel: job.source,
		NumericsVersion: isac.NumericsVersion,
	}
	if job.file != nil {
		report.readingReport = reportReading(job.file)
	}
	if len(job.bounds) == 1 {
		report.boundReport = job.bounds[0]
	}
	report.Scored, report.Truncation, report.variantReport = r.Scored, job.reportTruncation(), job.reportVariant(r)
	report.Subcarriers, report.Others, report.Design = job.reportSubcarriers(r), job.others, job.reportDesign()
	report.NMSE, report.Robust = job.reportedNMSE(r)
	report.TxChains, report.RxChains = p.RFChains()
	if p.Scheme().SumRate {
		report.Objective = "sum-rate"
	} else if objective.Kind == isac.KindFloor {
		report.SINRFloorDB = &objective.MinSINRdB
	} else if objective.Kind == isac.KindPower {
		report.PowerDBm = new(asJSON(r.PowerDBm()))
		if len(r.SINR) > 0 {
			report.SINRFloorDB = &objective.MinSINRdB
		}
		if len(r.SCNR) > 0 {
			report.SCNRFloorDB = &objective.MinSCNRdB
		}
	}
	c, out := r.Certificate, &report.Certificate
	out.Holds, out.Verdict = c.Holds(), c.Verdict()
	out.Infeasibility, out.Stationarity, out.Slackness = asJSON(c.Infeasibility), asJSON(c.Stationarity), asJSON(c.Slackness)
	out.UserMultipliers, out.TargetMultipliers = converted(c.UserMultipliers, asJSON), converted(c.TargetMultipliers, asJSON)
	out.AntennaMultipliers = []jsonNumber{}
	for own := range slices.Chunk(c.ConstraintMultipliers, max(1, len(c.ConstraintMultipliers)/p.Subcarriers())) {
		// Each subcarrier has the multipliers of the user-defined constraints, and then those of the antennas.
		out.AntennaMultipliers = append(out.AntennaMultipliers, converted(own[min(len(report.OwnConstraints), len(own)):], asJSON)...)
	}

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
