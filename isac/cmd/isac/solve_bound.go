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
	flags.BoolVar(&f.beamBound, "beam-bound", false, "bound the power with which any beams reach both minima, by semidefinite relaxation")
}

// boundBeams returns nil without --beam-bound.
func (f *solveFlags) boundBeams(ctx context.Context, r *isac.Result) ([]*boundReport, error) {
	if !f.beamBound {
		return nil, nil
	}
	b, err := r.Problem.BeamBound(ctx, r.Design)
	if err != nil {
		return nil, err
	}
	asIs := func(value float64) jsonNumber { return jsonNumber(value) }
	report := &boundReport{LeastPowerW: asIs(b.LeastPower)}
	out := &report.BeamBound
	out.Optimal, out.Verdict, out.Attainable, out.Omitted = b.Optimal(), b.Verdict(), b.Attainable, b.Omitted
	out.PowerW, out.GapW, out.HeadroomDB = asIs(b.Power), asIs(b.Gap), asIs(b.HeadroomDB())
	out.UserPowersW, out.TargetPowersW = converted(b.UserPowers, asIs), converted(b.TargetPowers, asIs)
	return []*boundReport{report}, nil
}
