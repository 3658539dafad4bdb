package main

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/settings/description"
)

// loadChannel reads, builds or draws the true channel of the job.
func (f *solveFlags) loadChannel(job *solveJob) (err error) {
	seedUnused := usagef("--seed has no effect: the channel is given, and --certify solves nothing")
	certifiesWithSeed := f.certify != "" && f.given("seed")
	switch {
	case f.channel.path != "":
		if err = f.readChannel(job, f.channel.path); err == nil && certifiesWithSeed && job.file.PoolSize == 0 {
			return seedUnused
		}
		return err
	case f.scene != "" && certifiesWithSeed:
		return seedUnused
	case f.scene != "":
		scene, err := exchange.ReadScene(f.scene)
		if err != nil {
			return err
		}
		job.source = []string{"the paths of " + f.scene}
		hasDelay := func(p isac.Path) bool { return p.DelayNs != 0 }
		if job.Scenario.Subcarriers > 1 && !slices.ContainsFunc(slices.Concat(scene.Users...), hasDelay) {
			job.notes = append(job.notes, "No path to a user in "+f.scene+" has a delay (the column delay_ns), so all subcarriers have the same channel.")
		}
		job.noteUnusedKeys("the scene gives every path", "model", "paths", "chi", "delay_spread_ns")
		job.Scenario.Model, job.Scenario.DelaySpreadNs = "", 0
		job.channel, err = job.Scenario.Channel(scene)
		return err
	case f.certify != "" && !f.given("seed"):
		variables, err := exchange.List(f.certify)
		if err != nil {
			return err
		}
		if f.channel.options.Var == "" && !slices.ContainsFunc(variables, func(v exchange.Variable) bool { return v.Name == "H" || v.Name == "G" }) {
			return usagef("%s holds no channel H: give one with --channel, --scene or --seed", f.certify)
		}
		if name := f.firstGiven(modelFlags...); name != "" {
			return usagef("--%s has no effect on the channel stored in %s", name, f.certify)
		}
		return f.readChannel(job, f.certify)
	}
	job.source, job.drawn = []string{fmt.Sprint("drawn from seed ", f.seed)}, true
	if model := description.Canonical(job.Scenario).Model; model != "" {
		job.source[0] += ", with the users' channels from the model " + model
	}
	job.channel, err = job.Scenario.Draw(f.seed)
	return asUsage(job.stated().Locate(err))
}

func (f *solveFlags) readChannel(job *solveJob, path string) error {
	options := f.channel.options
	if f.given("targets") {
		options.Targets = job.Scenario.Targets
	}
	options.Users, options.Seed = job.Scenario.Users, f.seed // for a pool of users
	if job.stated().Has("subcarriers") {
		options.Subcarriers = job.Scenario.Subcarriers
	}
	file, err := exchange.ReadChannel(path, options)
	if err != nil {
		return err
	}
	job.channel, job.notes = file.Channel, append(job.notes, file.Notes...)
	job.file, job.doubts = file, file.Warnings
	job.source = append([]string{path}, strings.Split(file.String(), "\n")...)
	job.noteUnusedKeys("the channel is read from a file", "model", "paths", "chi", "bandwidth_mhz", "delay_spread_ns")
	if path != f.certify { // A channel file does not say which model or band its matrices are from.
		job.Scenario.Model, job.Scenario.BandwidthMHz, job.Scenario.DelaySpreadNs = "", 0, 0
	}

	if earlier, err := exchange.ReadDesign(path); err == nil && earlier.Solver != "" && job.stored == nil {
		if f.scenario == "" {
			f.notePowers(job, path, earlier.Scenario, "Only its channel is read")
		}
		if s := earlier.Scheme; (earlier.Variant != nil || s.Elliptical || s.PolarizationBits > 0) && !f.changesVariant(job) {
			job.notes = append(job.notes, path+" was solved for a changed problem or other antennas. Only its channel is read: this run solves the plain problem.")
		}
	}
	return nil
}

// noteUnusedKeys adds a note for each of the keys to which the scenario file gives another value than the default.
func (job *solveJob) noteUnusedKeys(reason string, keys ...catalog.Name) {
	for _, key := range keys {
		if setting, _ := catalog.Find(string(key)); job.fromFile.Has(key) && job.fromFile[key].Number != setting.Default {
			job.notes = append(job.notes, fmt.Sprintf("The key %s has no effect, because %s.", key, reason))
		}
	}
}

// fitSizes gives a scenario the sizes of a channel, and lists those that it had to replace. It is an
// error to replace a size that a flag states.
func fitSizes(s *isac.Scenario, c *isac.Channel, flags description.Source) (string, error) {
	var replaced []string
	for _, size := range []struct {
		names []catalog.Name
		noun  string
		field *int
		have  int
	}{
		{[]catalog.Name{"tx_antennas", "antennas"}, "transmit antennas", &s.TxAntennas, c.TxAntennas()},
		{[]catalog.Name{"rx_antennas", "antennas"}, "receive antennas", &s.RxAntennas, c.RxAntennas()},
		{[]catalog.Name{"users"}, "users", &s.Users, c.Users()},
		{[]catalog.Name{"targets"}, "targets", &s.Targets, c.Targets()},
		{[]catalog.Name{"clutter"}, "clutter sources", &s.Clutter, c.Clutter()},
		{[]catalog.Name{"subcarriers"}, "subcarriers", &s.Subcarriers, c.Subcarriers()},
	} {
		want := *size.field
		if *size.field = size.have; want == size.have || want == 0 && size.noun == "subcarriers" {
			continue
		}
		if i := slices.IndexFunc(size.names, func(name catalog.Name) bool { return flags.Has(name) }); i >= 0 {
			return "", fmt.Errorf("%s %d contradicts the file, which has %d %s", size.names[i].Flag(), want, size.have, size.noun)
		}
		replaced = append(replaced, size.noun)
	}
	return strings.Join(replaced, ", "), nil
}
