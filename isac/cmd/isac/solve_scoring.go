package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/experiment"
)

// jobChannels holds the channels of a job. They are all the same channel, unless the solver is
// given an estimate, a truncated G or only some subcarriers.
type jobChannels struct {
	design *isac.Channel // is given to the solver
	known  *isac.Channel // gets its own W and F with the polarizations held, if it is not design
	truth  *isac.Channel // is known without estimation errors or truncation; the report is about it

	knownAs string // names known in reports; "" if it is the true channel
	heldOn  string // says on which channels the polarizations are held; "" if design is known
	scored  []int  // the numbers, from 1, of the subcarriers on which they are held
}

// chooseChannels simulates the channel estimate, truncates G and divides the subcarriers, in this order.
func (f *solveFlags) chooseChannels(job *solveJob) (err error) {
	if job.known = job.channel; job.simulatesEstimate() {
		job.knownAs = "the channel estimate"
		if job.known, err = experiment.NMSE(job.NMSE).Estimate(job.channel, f.seed); err != nil {
			return err
		}
	}
	if err := f.truncate(job); err != nil {
		return err
	}
	w := experiment.Wideband{Design: experiment.WidebandDesign(job.WidebandDesign), DesignSubcarriers: job.DesignSubcarriers, NewFading: job.NewFading}
	holds := w.DesignSubcarriers > 0 || w.NewFading || w.Design == experiment.MiddleHeld && job.channel.Subcarriers() > 1
	switch {
	case w.Design == experiment.EachAlone:
		return usagef("the wideband design %q has no shared polarizations for solve to report: use 'isac sweep'", w.Design)
	case holds && job.stored != nil:
		return usagef("--certify solves nothing, so it takes no wideband design, design subcarriers or new fading: use --hold ptx,prx,pu --hold-from FILE")
	case (holds || f.scoreOthers) && job.Robust:
		return usagef("a robust design cannot be scored with its polarizations held on other channels")
	case w.NewFading && job.cut != nil:
		return usagef("a truncated G does not go with new fading, which needs the path parameters")
	case f.scoreOthers && (job.file == nil || len(job.file.Subcarriers) >= job.file.FileSubcarriers):
		return usagef("--score-other-subcarriers needs a channel file of which --subcarriers reads only a part; for other channels, use --design-subcarriers")
	}
	if f.scoreOthers && job.knownAs != "" {
		job.notes = append(job.notes, "On the other subcarriers, W and F are designed on the true channel, not on "+job.knownAs+". Their score is therefore optimistic.")
	}
	if holds {
		err = job.holdPolarizations(w, f.seed)
	} else {
		job.design, job.truth = job.known, job.channel
	}
	return asUsage(job.stated().Locate(err))
}

// holdPolarizations selects the channels for the design and for the score, as a trial of a sweep does.
func (job *solveJob) holdPolarizations(w experiment.Wideband, seed uint64) (err error) {
	truth, known := job.channel, job.known
	if w.NewFading {
		if _, truth, err = (experiment.Wideband{NewFading: true}).Split(job.Scenario, truth, seed); err != nil {
			return err
		}
		if known = truth; job.simulatesEstimate() { // The new channel gets new estimation errors.
			if known, err = experiment.NMSE(job.NMSE).Estimate(truth, seed+experiment.MaxTrials); err != nil {
				return err
			}
		}
	}
	divide := experiment.Wideband{Design: w.Design, DesignSubcarriers: w.DesignSubcarriers}
	var errs [3]error
	job.design, _, errs[0] = divide.Split(job.Scenario, job.known, seed)
	_, job.known, errs[1] = divide.Split(job.Scenario, known, seed)
	_, job.truth, errs[2] = divide.Split(job.Scenario, truth, seed)
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	for s := range truth.Subcarriers() {
		if n := len(job.scored); n < job.truth.Subcarriers() && truth.Subcarrier(s) == job.truth.Subcarrier(n) {
			job.scored = append(job.scored, s+1)
		}
	}
	job.heldOn = describeScoring(w, len(job.scored))
	return nil
}

func (job *solveJob) simulatesEstimate() bool {
	return job.stored == nil && !job.isEstimate && job.NMSE != isac.NMSE{}
}

// describeScoring says whether the scored channels are new to the design.
func describeScoring(w experiment.Wideband, subcarriers int) string {
	switch {
	case w.NewFading && w.DesignSubcarriers > 0:
		return "new fading on " + counted(subcarriers, "subcarrier") + " that the design did not use"
	case w.NewFading:
		return "new fading of the same paths"
	case w.DesignSubcarriers > 0:
		return counted(subcarriers, "subcarrier") + " that the design did not use"
	}
	return "all " + counted(subcarriers, "subcarrier") + ", including the middle one that the design used"
}

// score turns the solver's result into the result to report.
func (job *solveJob) score(ctx context.Context, r *isac.Result) (_ *isac.Result, err error) {
	if job.heldOn != "" {
		if r, err = r.ScorePolarizationsOn(ctx, job.known); err != nil {
			return nil, fmt.Errorf("with the polarizations held on %s: %w", job.heldOn, err)
		}
	}
	if job.knownAs == "" {
		return r, nil
	}
	return r.ScoreOn(job.truth)
}

// designedOn names the channel that the solver was given, or returns "" if the report is about it.
func (job *solveJob) designedOn() string {
	if job.heldOn == "" {
		return job.knownAs
	}
	name := "the channel before it faded"
	if job.channel.Subcarriers() > 1 {
		name = "the " + counted(job.design.Subcarriers(), "design subcarrier")
	}
	if job.knownAs != "" {
		name += " of " + job.knownAs
	}
	return name
}

// designReport describes the solve in the output of --json, if the rest is about another channel.
type designReport struct {
	Channel     string      `json:"channel"`
	Status      isac.Status `json:"status"`
	KKTResidual jsonNumber  `json:"kkt_residual"`
	MinSINRdB   jsonNumber  `json:"min_sinr_db"`
	MinSCNRdB   jsonNumber  `json:"min_scnr_db"`
	HeldOn      string      `json:"polarizations_held_on,omitzero"`
	Scored      []int       `json:"scored_subcarriers,omitzero"`
}

// reportDesign returns nil if the solver was given the reported channel, or only a truncation of it.
func (job *solveJob) reportDesign() *designReport {
	if job.heldOn == "" && !job.simulatesEstimate() {
		return nil
	}
	r := job.solved
	return &designReport{job.designedOn(), r.Status, jsonNumber(r.Certificate.Residual), jsonNumber(r.MinSINRdB()), jsonNumber(r.MinSCNRdB()), job.heldOn, job.scored}
}

// othersReport holds the means in dB over the subcarriers of a file that were not read for the design.
type othersReport struct {
	Subcarriers int        `json:"subcarriers"`
	Infeasible  int        `json:"infeasible"` // these are not in the means
	MinSINRdB   jsonNumber `json:"min_sinr_db"`
	MinSCNRdB   jsonNumber `json:"min_scnr_db"`
	PowerDBm    jsonNumber `json:"transmit_power_dbm"`
}

// scoreOthers holds the polarizations of r on each subcarrier that was not read, one at a time.
func (job *solveJob) scoreOthers(ctx context.Context, r *isac.Result) (*othersReport, error) {
	var report othersReport
	for c, err := range job.file.OtherSubcarriers() {
		var scored *isac.Result
		if err == nil {
			scored, err = r.ScorePolarizationsOn(ctx, c)
		}
		switch report.Subcarriers++; {
		case errors.Is(err, isac.ErrInfeasible):
			report.Infeasible++
		case err != nil:
			return nil, fmt.Errorf("scoring the other subcarriers: %w", err)
		default:
			report.MinSINRdB += jsonNumber(scored.MinSINRdB())
			report.MinSCNRdB += jsonNumber(scored.MinSCNRdB())
			report.PowerDBm += jsonNumber(scored.PowerDBm())
		}
	}
	n := jsonNumber(report.Subcarriers - report.Infeasible)
	report.MinSINRdB, report.MinSCNRdB, report.PowerDBm = report.MinSINRdB/n, report.MinSCNRdB/n, report.PowerDBm/n
	return &report, nil
}

// subcarrierReport is one subcarrier of a joint result in the output of --json.
type subcarrierReport struct {
	MinSINRdB   jsonNumber   `json:"min_sinr_db"`
	MinSCNRdB   jsonNumber   `json:"min_scnr_db"`
	PowerDBm    jsonNumber   `json:"transmit_power_dbm"`
	Status      isac.Status  `json:"status"`
	KKTResidual jsonNumber   `json:"kkt_residual"`
	SINRdB      []jsonNumber `json:"sinr_db"`
	SCNRdB      []jsonNumber `json:"scnr_db"`
	*boundReport
}

// reportSubcarriers returns nil for a single channel.
func (job *solveJob) reportSubcarriers(r *isac.Result) (all []subcarrierReport) {
	for s, part := range r.Subcarriers {
		all = append(all, subcarrierReport{
			MinSINRdB: jsonNumber(part.MinSINRdB()), MinSCNRdB: jsonNumber(part.MinSCNRdB()), PowerDBm: jsonNumber(part.PowerDBm()), Status: part.Status,
			KKTResidual: jsonNumber(part.Certificate.Residual), SINRdB: converted(part.SINR, inDB), SCNRdB: converted(part.SCNR, inDB),
		})
		if job.bounds != nil {
			all[s].boundReport = job.bounds[s]
		}
	}
	return all
}
