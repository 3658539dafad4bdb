package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/store/trialstore"
)

// ErrNoTrials is the error of loading a sweep of which nothing is stored.
var ErrNoTrials = errors.New("no stored trials")

// Store keeps finished trials as CSV files, one for each series, named by a
// hash of everything that decides their values. Any number of processes can
// use one store at once.
type Store struct {
	// Dir is the folder that is read and written. It is made when needed.
	Dir string
	// Published, if set, is a second folder that is read and never written.
	Published string
	// Numerics selects the [isac.NumericsVersion] whose trials are loaded. Zero:
	// for each sweep, the version that has the most of its trials. A run solves
	// and returns those of the present version, and leaves the others in place.
	Numerics int
}

// WorkspaceStore returns the store of the checkout or workspace at root: it
// reads the published trials in data/trials and writes new ones to data/local.
func WorkspaceStore(root string) Store {
	return Store{Dir: filepath.Join(root, "data", "local"), Published: filepath.Join(root, "data", "trials")}
}

// Load returns the stored trials of a sweep without solving any: those with
// seeds up to sweep.Trials, or all if that is zero. Series without trials are
// left out, and the others may differ in length; see [Results.Balanced].
// All are of one numerics version; see [Results.Numerics].
func (s Store) Load(sweep Sweep) (*Results, error) {
	versions, weights, err := s.loadVersions(sweep)
	if err != nil {
		return nil, err
	}
	shown, counts := s.choose(weights), countTrials(versions)
	counts[shown-1] = 0
	results := &Results{Sweep: sweep.withDefaults(), Series: versions[shown-1], others: counts}
	if results.Sweep.Trials = sweep.Trials; sweep.Trials == 0 {
		if results.asked, err = s.asked(sweep); err != nil {
			return nil, err
		}
	}
	return s.results(results)
}

// results turns results without trials into an error.
func (s Store) results(r *Results) (*Results, error) {
	if len(r.Series) > 0 {
		return r, nil
	}
	return nil, fmt.Errorf("%w of sweep %q with solver %s and these settings in %s%s",
		ErrNoTrials, r.Sweep.Name, r.Sweep.Solver.Name(), s.describe(), r.others.offer())
}

// collect reads each series from the store that holds it, and keeps those that have trials.
func collect(sweep Sweep, series []Series, storeOf func(key) Store) (filled []Series, err error) {
	for _, one := range series {
		if one.Trials, err = storeOf(one.key).trials(one.key, sweep.Trials, one.attachments); err != nil {
			return nil, err
		}
		if len(one.Trials) > 0 {
			filled = append(filled, one)
		}
	}
	for _, one := range benchmarked(filled) {
		if err := storeOf(one.key).readBenchmark(one, sweep.Trials); err != nil {
			return nil, err
		}
	}
	return filled, nil
}

// publishes reports whether the read-only folder has trials of a series.
func (s Store) publishes(k key) bool {
	_, err := os.Stat(trialRows.In(s.Published, k.stem).Path)
	return s.Published != "" && err == nil
}

// dirs lists the folders to read, the one that takes precedence first.
func (s Store) dirs() []string {
	return slices.DeleteFunc([]string{s.Published, s.Dir}, func(dir string) bool { return dir == "" })
}

func (s Store) describe() string {
	place := cmp.Or(strings.Join(s.dirs(), " or "), "a store without a folder")
	if s.Numerics != 0 {
		place += fmt.Sprint(" under numerics version ", s.Numerics)
	}
	return place
}

// trials reads one series up to seed limit (0: all). It returns only the
// trials whose attachments are stored too.
func (s Store) trials(k key, limit int, attachments []*attachment) ([]Trial, error) {
	var all []Trial
	var seen trialstore.Seeds
	for _, dir := range s.dirs() {
		trials, err := readTrials(dir, k, limit, attachments)
		if err != nil {
			return nil, err
		}
		for _, t := range trials {
			if !seen.Has(t.Seed) {
				seen.Add(t.Seed)
				all = append(all, t)
			}
		}
	}
	slices.SortFunc(all, func(a, b Trial) int { return int(a.Seed) - int(b.Seed) })
	return all, nil
}

func readTrials(dir string, k key, limit int, attachments []*attachment) ([]Trial, error) {
	rows, err := trialstore.Read(dir, k.place(), trialRows)
	if err != nil {
		return nil, err
	}
	trials := make([]Trial, 0, len(rows))
	for _, r := range rows {
		if limit > 0 && r.Seed > uint64(limit) {
			break
		}
		t, err := parseTrial(r)
		if err != nil {
			return nil, trialRows.In(dir, k.stem).ErrorAt(r.Line, err)
		}
		trials = append(trials, t)
	}
	for _, a := range attachments {
		if trials, err = a.attach(dir, k, trials); err != nil {
			return nil, err
		}
	}
	return trials, nil
}

// attach completes the trials that have this attachment, and leaves out the others.
func (a *attachment) attach(dir string, k key, trials []Trial) (complete []Trial, err error) {
	rows, err := trialstore.Read(dir, k.place(), a.Kind)
	if err != nil {
		return nil, err
	}
	for _, t := range trials {
		if r, found := trialstore.Find(rows, t.Seed); found {
			if err := a.read(&t, r); err != nil {
				return nil, a.In(dir, k.stem).ErrorAt(r.Line, err)
			}
			complete = append(complete, t)
		} else if a.optional {
			complete = append(complete, t)
		}
	}
	return complete, nil
}
