package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
	"example.com/polarisac/isac/internal/format/textfile"
)

// A solveJob is what the flags and their files ask for.
type solveJob struct {
	scenario  isac.Scenario
	scheme    isac.Scheme
	objective isac.Objective
	variant   isac.Variant
	channel   *isac.Channel
	stored    *exchange.DesignFile // to certify; nil to solve

	source []string // where the channel came from, and how its file was read
	notes  []string

	reading *readingReport // nil without a channel file
	doubts  []string       // about the reading

	truncation isac.Truncation
	truncated  *isac.Channel // to solve on in place of channel; nil unless asked for
	cut        isac.Truncated

	solved *isac.Result // as the solver returned it; nil if none ran
	bound  *boundReport // of the result's beams; nil unless asked for
}

func (f *solveFlags) prepare() (job *solveJob, err error) {
	job = &solveJob{scenario: isac.DefaultScenario(), scheme: isac.PR(), truncation: f.truncation}
	if f.certify != "" {
		if job.stored, err = exchange.ReadDesign(f.certify); err != nil {
			return nil, err
		}
		job.scenario, job.scheme, job.objective = job.stored.Scenario, job.stored.Scheme, job.stored.Objective
		if job.stored.Variant != nil {
			job.variant = *job.stored.Variant
		}
	}
	bySNR := false
	if f.scenario != "" {
		if job.scenario, bySNR, err = textfile.ReadScenario(f.scenario); err != nil {
			return nil, err
		}
	}
	snr := job.scenario.PowerDBm - job.scenario.UserNoiseDBm
	if job.scenario, err = f.applySettings(job.scenario); err != nil {
		return nil, usageError{err}
	}
	if bySNR && f.firstGiven("noise-dbm", "user-noise-dbm") != "" && f.firstGiven("power-dbm", "snr-db") == "" {
		job.scenario.PowerDBm = job.scenario.UserNoiseDBm + snr
	}
	if job.stored != nil && job.stored.Solver != "" && f.scenario != "" {
		f.notePowers(job, f.certify, job.stored.Scenario, "The scenario file replaces all of its settings")
	}
	if err := f.chooseGoal(job); err != nil {
		return nil, usageError{err}
	}
	if err := f.loadChannel(job); err != nil {
		return nil, err
	}
	if err := f.checkSizes(job); err != nil {
		return nil, usageError{err}
	}
	if err := f.chooseVariant(job); err != nil {
		return nil, err
	}
	return job, f.truncate(job)
}

// notePowers says so if a result file was solved with other powers than the job has, and no flag
// asked for that.
func (f *solveFlags) notePowers(job *solveJob, path string, was isac.Scenario, why string) {
	unasked := func(was, is float64, flags ...string) bool { return was != is && f.firstGiven(flags...) == "" }
	if is := job.scenario; unasked(was.PowerDBm, is.PowerDBm, "power-dbm", "snr-db") ||
		unasked(was.UserNoiseDBm, is.UserNoiseDBm, "noise-dbm", "user-noise-dbm") ||
		unasked(was.RadarNoiseDBm, is.RadarNoiseDBm, "noise-dbm", "radar-noise-dbm") {
		job.notes = append(job.notes, fmt.Sprintf("%s was solved with %s. %s: this run has %s.", path, describePowers(was), why, describePowers(is)))
	}
}

func (f *solveFlags) chooseGoal(job *solveJob) (err error) {
	if f.given("scheme") {
		stored := job.scheme
		if job.scheme, err = isac.SchemeByName(f.scheme); err != nil {
			return err
		}
		if job.scheme.Array != isac.FixedPolarized {
			job.scheme.Elliptical, job.scheme.PolarizationBits = stored.Elliptical, stored.PolarizationBits
		}
	}
	if name := f.firstGiven("objective", "min-sinr-db"); name != "" && job.scheme.SumRate {
		return fmt.Errorf("--%s does not go with the scheme %s, which maximizes a sum rate", name, job.scheme.Name)
	}
	if f.given("min-sinr-db") {
		if job.objective = isac.SINRFloor(f.minSINRdB); !(math.Abs(f.minSINRdB) <= 200) {
			err = fmt.Errorf("--min-sinr-db is %v: it must be from -200 to 200", f.minSINRdB)
		}
	} else if f.given("objective") {
		job.objective, err = isac.ObjectiveByName(f.objective)
	}
	return err
}

func (f *solveFlags) loadChannel(job *solveJob) (err error) {
	switch {
	case f.channel.path != "":
		return f.readChannel(job, f.channel.path)
	case f.scene != "":
		scene, err := exchange.ReadScene(f.scene)
		if err != nil {
			return err
		}
		job.source = []string{"the paths of " + f.scene}
		job.channel, err = job.scenario.Channel(scene)
		return err
	case f.certify != "" && !f.given("seed"):
		variables, err := exchange.List(f.certify)
		if err != nil {
			return err
		}
		if f.channel.options.Var == "" && !slices.ContainsFunc(variables, func(v exchange.Variable) bool { return v.Name == "H" || v.Name == "G" }) {
			return usagef("%s holds no channel H: give one with --channel, --scene or --seed", f.certify)
		}
		if name := f.firstGiven("paths", "chi", "spacing"); name != "" {
			return usagef("--%s has no effect on the channel stored in %s", name, f.certify)
		}
		return f.readChannel(job, f.certify)
	}
	job.source = []string{fmt.Sprint("drawn from seed ", f.seed)}
	if job.channel, err = job.scenario.Draw(f.seed); err != nil {
		return usageError{err}
	}
	return nil
}

func (f *solveFlags) readChannel(job *solveJob, path string) error {
	options := f.channel.options
	if f.given("targets") {
		options.Targets = job.scenario.Targets
	}
	file, err := exchange.ReadChannel(path, options)
	if err != nil {
		return err
	}
	job.channel, job.notes = file.Channel, append(job.notes, file.Notes...)
	job.reading, job.doubts = reportReading(file), file.Warnings
	job.source = append([]string{path}, strings.Split(file.String(), "\n")...)

	if earlier, err := exchange.ReadDesign(path); err == nil && earlier.Solver != "" && job.stored == nil {
		if f.scenario == "" {
			f.notePowers(job, path, earlier.Scenario, "Only its channel is read")
		}
		if s := earlier.Scheme; (earlier.Variant != nil || s.Elliptical || s.PolarizationBits > 0) && f.firstGiven(f.variantFlags...) == "" {
			job.notes = append(job.notes, path+" was solved for a changed problem or other antennas. Only its channel is read: this run solves the plain problem.")
		}
	}
	return nil
}

// checkSizes holds the flags against a channel that came from a file.
func (f *solveFlags) checkSizes(job *solveJob) error {
	c, s := job.channel, job.scenario
	var replaced []string
	for _, size := range []struct {
		flags      []string
		noun       string
		have, want int
	}{
		{[]string{"tx-antennas", "antennas"}, "transmit antennas", c.TxAntennas(), s.TxAntennas},
		{[]string{"rx-antennas", "antennas"}, "receive antennas", c.RxAntennas(), s.RxAntennas},
		{[]string{"users"}, "users", c.Users(), s.Users},
		{[]string{"targets"}, "targets", c.Targets(), s.Targets},
		{[]string{"clutter"}, "clutter sources", c.Clutter(), s.Clutter},
	} {
		if size.have == size.want {
			continue
		}
		if name := f.firstGiven(size.flags...); name != "" {
			return fmt.Errorf("--%s %d contradicts the file, which has %d %s", name, size.want, size.have, size.noun)
		}
		replaced = append(replaced, size.noun)
	}
	if f.scenario != "" && len(replaced) > 0 && (f.channel.path != "" || f.certify != "") {
		job.notes = append(job.notes, "The channel file, not the scenario, sets the numbers of "+strings.Join(replaced, ", ")+".")
	}
	if job.stored != nil && f.given("radar-streams") && job.stored.Design.W.Cols != c.Users()+s.RadarStreams {
		return fmt.Errorf("--radar-streams %d contradicts W, which has %d columns for %d users", s.RadarStreams, job.stored.Design.W.Cols, c.Users())
	}
	if f.given("rho") && (c.Targets() == 0 && s.Rho > 0 || c.Users() == 0 && s.Rho < 1) {
		job.notes = append(job.notes, "--rho has no effect without both users and targets.")
	}
	return nil
}

func (job *solveJob) solve(ctx context.Context, solver isac.Solver, seed uint64) (*isac.Result, error) {
	if job.stored != nil {
		job.stored.Scenario, job.stored.Scheme, job.stored.Objective, job.stored.Variant = job.scenario, job.scheme, job.objective, &job.variant
		return job.stored.Certify(job.channel)
	}
	problem, err := isac.NewProblem(job.scenario, cmp.Or(job.truncated, job.channel),
		isac.WithScheme(job.scheme), isac.WithObjective(job.objective), isac.WithSeed(seed), isac.WithVariant(job.variant))
	if err != nil {
		return nil, err
	}
	if job.solved, err = solver.Solve(ctx, problem); err != nil {
		return nil, err
	}
	return job.score(job.solved)
}

// warnings returns those of the reported result r, and of the way to it.
func (job *solveJob) warnings(r *isac.Result) []string {
	warnings := job.stored.Warnings()
	if job.truncated != nil && job.solved.Status != isac.Converged { // then the first warning says so
		warnings = append(warnings, "On the truncated G: "+job.solved.Warnings()[0])
	}
	return append(warnings, r.Warnings()...)
}
