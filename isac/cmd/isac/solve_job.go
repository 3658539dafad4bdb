package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/settings/description"
)

// A solveJob holds the problem that the flags and their files describe, and what solving it produced.
type solveJob struct {
	description.Description
	fromFile, fromFlags description.Source

	channel *isac.Channel        // as it was drawn or read
	stored  *exchange.DesignFile // the design to certify; nil to solve

	drawn  bool     // the channel is drawn from the seed
	source []string // where the channel came from, and how its file was read
	notes  []string

	file   *exchange.ChannelFile // nil without a channel file
	doubts []string              // warnings about how the file was read

	jobChannels
	isEstimate bool // the channel is itself the estimate that the NMSE is about
	truncation isac.Truncation
	cut        *isac.Truncated // nil if G is not truncated

	solved *isac.Result   // as the solver returned it; nil if no solver ran
	bounds []*boundReport // of --beam-bound, one for each subcarrier
	others *othersReport  // of --score-other-subcarriers
}

// stated returns the settings that the scenario file or the flags state.
func (job *solveJob) stated() description.Source {
	return description.Merge(job.fromFile, job.fromFlags)
}

// prepare applies the settings, loads the channel, and then checks everything once.
func (f *solveFlags) prepare() (*solveJob, error) {
	job := &solveJob{truncation: f.truncation, isEstimate: f.isEstimate}
	base, err := f.readSources(job)
	if err != nil {
		return nil, err
	}
	if job.Description, err = base.Apply(job.fromFile, job.fromFlags); err != nil {
		return nil, asUsage(err)
	}
	if job.stored != nil && job.stored.Solver != "" && f.scenario != "" {
		f.notePowers(job, f.certify, job.stored.Scenario, "The scenario file replaces all of its settings")
	}
	if err := f.loadChannel(job); err != nil {
		return nil, err
	}
	if err := f.checkSettings(job, base.Objective); err != nil {
		return nil, asUsage(job.stated().Locate(err))
	}
	job.notes = append(job.notes, description.Notes(job.stated(), job.Description)...)
	if err := f.chooseVariant(job); err != nil {
		return nil, err
	}
	return job, f.chooseChannels(job)
}

// readSources reads the scenario file and the flags, and returns the description that they change:
// the one in the file to certify, or the paper's.
func (f *solveFlags) readSources(job *solveJob) (base description.Description, err error) {
	base = description.Default()
	if job.fromFlags, err = description.Parse(f.settings.texts()); err != nil {
		return base, usageError{err}
	}
	if f.certify != "" {
		if job.stored, err = exchange.ReadDesign(f.certify); err != nil {
			return base, err
		}
		base = description.New(job.stored.Scenario, job.stored.Scheme, job.stored.Objective, *cmp.Or(job.stored.Variant, &isac.Variant{}))
	}
	if f.scenario != "" {
		base.Scenario = isac.DefaultScenario()
		if job.fromFile, err = description.ReadFile(f.scenario, catalog.All); err != nil {
			return base, err
		}
	}
	if f.given("scheme") {
		antennas := base.Scheme
		if base.Scheme, err = isac.SchemeByName(f.scheme); err != nil {
			return base, usageError{err}
		}
		if base.Scheme.Array != isac.FixedPolarized {
			base.Scheme.Elliptical, base.Scheme.PolarizationBits = antennas.Elliptical, antennas.PolarizationBits
		}
	}
	return base, nil
}

// checkSettings gives the scenario the sizes of the channel, and validates the description.
func (f *solveFlags) checkSettings(job *solveJob, baseObjective isac.Objective) error {
	replaced, err := fitSizes(&job.Scenario, job.channel, job.fromFlags)
	if f.scenario != "" && replaced != "" && job.file != nil {
		job.notes = append(job.notes, "The channel file, not the scenario, sets the numbers of "+replaced+".")
	}
	hasNMSE := job.stated().Has("nmse_db", "user_nmse_db", "echo_nmse_db")
	switch name := f.firstGiven("objective", "min-sinr-db"); {
	case err != nil:
		return err
	case name != "" && job.Scheme.SumRate:
		return fmt.Errorf("--%s does not go with the scheme %s, which maximizes a sum rate", name, job.Scheme.Name)
	case f.isEstimate && !job.Robust:
		return errors.New("--is-estimate needs --robust and an NMSE: without them, the channel is treated as exact")
	case job.stored != nil && hasNMSE && !job.Robust:
		return errors.New("with --certify, an NMSE needs --robust: nothing is solved, so no estimate is simulated")
	case job.stored != nil && f.given("radar-streams") && job.stored.Designs()[0].W.Cols != job.Scenario.Users+job.Scenario.RadarStreams:
		return fmt.Errorf("--radar-streams %d contradicts W, which has %d columns for %d users", job.Scenario.RadarStreams, job.stored.Designs()[0].W.Cols, job.Scenario.Users)
	}
	return cmp.Or(job.Validate(), job.CheckMinima(baseObjective, job.stated()))
}

// notePowers adds a note if a result file was solved with other powers than the job has, and no
// flag asked for the change.
func (f *solveFlags) notePowers(job *solveJob, path string, was isac.Scenario, why string) {
	unasked := func(was, is float64, flags ...string) bool { return was != is && f.firstGiven(flags...) == "" }
	if is := job.Scenario; unasked(was.PowerDBm, is.PowerDBm, "power-dbm", "snr-db") ||
		unasked(was.UserNoiseDBm, is.UserNoiseDBm, "noise-dbm", "user-noise-dbm") ||
		unasked(was.RadarNoiseDBm, is.RadarNoiseDBm, "noise-dbm", "radar-noise-dbm") {
		job.notes = append(job.notes, fmt.Sprintf("%s was solved with %s. %s: this run has %s.", path, describePowers(was), why, describePowers(is)))
	}
}

// solve returns the result to report: the stored design or the solver's, on the true channel.
func (job *solveJob) solve(ctx context.Context, solver isac.Solver, seed uint64) (*isac.Result, error) {
	if stored := job.stored; stored != nil {
		stored.Scenario, stored.Scheme, stored.Objective, stored.Variant = description.Canonical(job.Scenario), job.Scheme, job.Objective, new(job.FullVariant())
		return stored.Certify(job.channel)
	}
	problem, err := job.Problem(job.design, seed)
	if err != nil {
		return nil, err
	}
	if job.solved, err = solver.Solve(ctx, problem); err != nil {
		return nil, err
	}
	return job.score(ctx, job.solved)
}

// warnings returns the warnings about the reported result r, and about the solve that led to it.
func (job *solveJob) warnings(r *isac.Result) []string {
	warnings := job.stored.Warnings()
	if name := job.designedOn(); name != "" {
		for _, warning := range job.solved.Diagnose().Of(isac.WarnDiverged, isac.WarnInfeasible, isac.WarnNotConverged) {
			warnings = append(warnings, "On "+name+": "+warning.Text)
		}
	}
	return slices.Concat(warnings, r.Warnings())
}

// reportedScenario returns the scenario of the result r, with all subcarriers of the job's channel.
func (job *solveJob) reportedScenario(r *isac.Result) isac.Scenario {
	s := r.Problem.Scenario()
	s.Subcarriers = job.Scenario.Subcarriers
	return description.Canonical(s)
}

// reportedNMSE returns the NMSE, and whether the design allows for it. A stored robust design is
// treated as robust only on the channel of its file.
func (job *solveJob) reportedNMSE(r *isac.Result) (nmse isac.NMSE, robust bool) {
	if job.stored == nil {
		return job.NMSE, job.Robust
	}
	nmse = r.Problem.Variant().Robust
	return nmse, nmse != isac.NMSE{}
}
