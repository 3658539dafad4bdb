package experiment

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/store/fingerprint"
	"example.com/polarisac/isac/internal/store/trialstore"
)

// A key covers the source and the fields of a user's code, but the code can also read a file or a
// variable that has changed. So before a run reuses such trials, it solves a sample of them again:
// one trial of each series, and at least minRechecks of the series that share the same code.
const minRechecks = 4

// usersCode names the user's code that a series' trials depend on. It is empty if there is none.
// Channel functions are not listed, because their channels are compared in every trial.
func (s Series) usersCode() string {
	var parts []string
	if name := s.key.settings.Solver.Type; name != "" {
		parts = append(parts, "the solver "+s.Method.Solver.Name())
	}
	if hasOwnFunctions(s, nil) {
		parts = append(parts, "your terms and constraints")
	}
	if s.source.draws != nil && fingerprint.IsUsersType(reflect.TypeOf(s.source.draws)) {
		parts = append(parts, "your Draws")
	}
	for _, metric := range s.metrics {
		parts = append(parts, "the metric "+string(metric.Name))
	}
	return strings.Join(parts, ", ")
}

// A suspect is a series with stored trials that depend on a user's code.
type suspect struct {
	place  *Series // in the run's list
	stored Series  // with its stored trials
}

// setAsideStale solves a sample of the stored trials again. If one differs, it sets aside every
// series that depends on the same code, so that the run solves them again.
func (r *run) setAsideStale(ctx context.Context, all []Series, limit int) error {
	var codes []string
	groups := map[string][]suspect{}
	for i, one := range all {
		code := one.usersCode()
		if one.key.transient || code == "" && !one.source.hasFunctions() {
			continue
		}
		var err error
		if one.Trials, err = r.store.trials(one.key, limit, storedAttachments()); err != nil {
			return err
		}
		if code == "" { // only the trials that lack the full digest of their channel are in doubt
			code, one.Trials = "your channel function", slices.DeleteFunc(one.Trials, func(t Trial) bool { return t.hash != "" })
		}
		if len(one.Trials) > 0 {
			if groups[code] == nil {
				codes = append(codes, code)
			}
			groups[code] = append(groups[code], suspect{&all[i], one})
		}
	}
	for _, code := range codes {
		difference, err := r.firstDifference(ctx, groups[code])
		if err == nil && difference != "" {
			err = r.setAside(ctx, groups[code], fmt.Sprintf("the stored trials that depend on %s are out of date: %s. "+
				"Your code reads something that has changed, such as a variable or a file, or it takes random numbers that do not come from the seed", code, difference))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// storedAttachments reads whatever is stored with a trial, whether or not the sweep asks for it.
func storedAttachments() (all []*attachment) {
	for _, a := range []*attachment{hashRows, metricRows, linkRows, roundsRows, subcarrierRows, powerRows} {
		all = append(all, new(*a).ifStored())
	}
	return all
}

// firstDifference solves the group's sample again, and describes the first trial that differs, if any.
func (r *run) firstDifference(ctx context.Context, group []suspect) (string, error) {
	each := (minRechecks + len(group) - 1) / len(group)
	differences := make([]string, len(group)*each)
	var jobs []func(context.Context) error
	for i, s := range group {
		n := len(s.stored.Trials)
		for j := range min(each, n) {
			seed := s.stored.Trials[(i+j*n/min(each, n))%n].Seed // spread over the seeds, and others in each series
			jobs = append(jobs, func(ctx context.Context) error {
				check, err := s.stored.Recheck(ctx, seed)
				if text := check.difference(); err == nil && text != "" {
					differences[i*each+j] = s.stored.describeFailure(seed, "solving it again gives "+text)
				}
				return err
			})
		}
	}
	if err := r.inParallel(ctx, slices.Values(jobs)); err != nil {
		return "", err
	}
	return cmp.Or(differences...), ctx.Err()
}

// setAside moves the group's trials out of the store's folder. Published trials cannot be moved, so
// the run solves those series in a temporary folder.
func (r *run) setAside(ctx context.Context, group []suspect, why string) error {
	var keys []trialstore.Key
	for _, s := range group {
		if r.store.publishes(s.place.key) {
			s.place.key.transient = true
		} else {
			keys = append(keys, s.place.key.place())
		}
	}
	// Another process, such as another shard, may have replaced the trials since they were read.
	unchanged := func(k trialstore.Key) bool {
		s := group[slices.IndexFunc(group, func(s suspect) bool { return s.stored.key.stem == k.Stem })].stored
		now, err := r.store.trials(s.key, 0, storedAttachments())
		return err == nil && !slices.ContainsFunc(s.Trials, func(t Trial) bool {
			i, found := slices.BinarySearchFunc(now, t.Seed, func(t Trial, seed uint64) int { return cmp.Compare(t.Seed, seed) })
			return !found || Recheck{t, now[i]}.difference() != ""
		})
	}
	folder, err := (&trialstore.Folder{Dir: r.store.Dir, Warn: r.options.Warn}).SetAside(ctx, keys, rowKinds, unchanged)
	if err != nil {
		return fmt.Errorf("%s. They could not be set aside: %w", why, err)
	}
	if why += ". They are solved again"; folder != "" {
		why += ", and the old ones are kept in " + folder
	}
	r.warn(why)
	return nil
}

// whyTransient says why the series' key does not determine its results.
func (s Series) whyTransient() string {
	code := []reflect.Value{reflect.ValueOf(s.Method.Variant)}
	if s.key.settings.Solver.Type != "" {
		code = append(code, reflect.ValueOf(s.Method.Solver))
	}
	for _, metric := range s.metrics {
		code = append(code, reflect.ValueOf(metric.Value))
	}
	for _, value := range code {
		if doubt := fingerprint.Of(value).Doubt; doubt != "" {
			return doubt
		}
	}
	return "they differ from the published trials of the same code"
}
