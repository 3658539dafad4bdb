package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
	"example.com/polarisac/isac/internal/textfile"
)

// A solveJob is what the flags and their files ask for.
type solveJob struct {
	scenario  isac.Scenario
	scheme    isac.Scheme
	objective isac.Objective
	channel   *isac.Channel
	stored    *exchange.DesignFile // to certify; nil to solve

	source []string // where the channel came from, and how its file was read
	notes  []string

	reading *readingReport // nil without a channel file
	doubts  []string       // about the reading

	bound *boundReport // of the result's beams; nil unless asked for
}

func (f *solveFlags) prepare() (job *solveJob, err error) {
	job = &solveJob{scenario: isac.DefaultScenario(), scheme: isac.PR()}
	if f.certify != "" {
		if job.stored, err = exchange.ReadDesign(f.certify); err != nil {
			return nil, err
		}
		job.scenario, job.scheme, job.objective = job.stored.Scenario, job.stored.Scheme, job.stored.Objective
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
	return job, nil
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
		if job.scheme, err = isac.SchemeByName(f.scheme); err != nil {
			return err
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

	if earlier, err := exchange.ReadDesign(path); err == nil && earlier.Solver != "" && job.stored == nil && f.scenario == "" {
		f.notePowers(job, path, earlier.Scenario, "Only its channel is read")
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
		job.stored.Scenario, job.stored.Scheme, job.stored.Objective = job.scenario, job.scheme, job.objective
		return job.stored.Certify(job.channel)
	}
	problem, err := isac.NewProblem(job.scenario, job.channel, isac.WithScheme(job.scheme), isac.WithObjective(job.objective), isac.WithSeed(seed))
	if err != nil {
		return nil, err
	}
	return solver.Solve(ctx, problem)
}
