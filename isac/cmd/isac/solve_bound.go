package main

import (
	"context"

	"github.com/spf13/pflag"

	"example.com/polarisac/isac"
)

// boundReport is what --beam-bound adds to the reports.
type boundReport struct {
	LeastPowerW jsonNumber `json:"least_power_w"`
	BeamBound   struct {
		Optimal       bool         `json:"optimal"`
		Verdict       string       `json:"verdict"`
		PowerW        jsonNumber   `json:"power_w"`
		GapW          jsonNumber   `json:"gap_w"`
		HeadroomDB    jsonNumber   `json:"headroom_db"`
		Attainable    bool         `json:"attainable"`
		Omitted       string       `json:"omitted"`
		UserPowersW   []jsonNumber `json:"user_powers_w"`
		TargetPowersW []jsonNumber `json:"target_powers_w"`
	} `json:"beam_bound"`
}

func (f *solveFlags) registerBound(flags *pflag.FlagSet) {
	flags.BoolVar(&f.beamBound, "beam-bound", false, "test whether the transmit beamformer is globally optimal, with a lower bound on its power from semidefinite relaxation")
}

// boundBeams returns the bound for each subcarrier, or nil without --beam-bound.
func (f *solveFlags) boundBeams(ctx context.Context, r *isac.Result) (reports []*boundReport, _ error) {
	if !f.beamBound {
		return nil, nil
	}
	for _, part := range partsOf(r) {
		b, err := part.Problem.BeamBound(ctx, part.Design)
		if err != nil {
			return nil, err
		}
		report := &boundReport{LeastPowerW: asJSON(b.LeastPower)}
		out := &report.BeamBound
		out.Optimal, out.Verdict, out.Attainable, out.Omitted = b.Optimal(), b.Verdict(), b.Attainable, b.Omitted
		out.PowerW, out.GapW, out.HeadroomDB = asJSON(b.Power), asJSON(b.Gap), asJSON(b.HeadroomDB())
		out.UserPowersW, out.TargetPowersW = converted(b.UserPowers, asJSON), converted(b.TargetPowers, asJSON)
		reports = append(reports, report)
	}
	return reports, nil
}

// partsOf returns the result of each subcarrier. For a single channel that is r itself.
func partsOf(r *isac.Result) []*isac.Result {
	if len(r.Subcarriers) > 0 {
		return r.Subcarriers
	}
	return []*isac.Result{r}
}
