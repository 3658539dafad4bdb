package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/trialstore"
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
	versions, counts, err := s.loadVersions(sweep)
	if err != nil {
		return nil, err
	}
	shown := s.choose(counts)
	counts[shown-1] = 0
	return s.results(&Results{Sweep: sweep.withDefaults(), Series: versions[shown-1], others: counts})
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
		if one.Trials, err = storeOf(one.key).trials(one.key, sweep.Trials, sweep.Rounds); err != nil {
			return nil, err
		}
		if len(one.Trials) > 0 {
			filled = append(filled, one)
		}
	}
	return filled, nil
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

// trials reads one series up to seed limit (0: all). With rounds, it returns
// only the trials whose rounds are stored too.
func (s Store) trials(k key, limit int, rounds bool) ([]Trial, error) {
	var all []Trial
	var seen trialstore.Seeds
	for _, dir := range s.dirs() {
		trials, err := readTrials(dir, k, limit, rounds)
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

func readTrials(dir string, k key, limit int, rounds bool) ([]Trial, error) {
	rows, err := trialstore.Read(dir, k.place(), trialRows)
	var histories []trialstore.Row
	if err == nil && rounds {
		histories, err = trialstore.Read(dir, k.place(), roundsRows)
	}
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
		if rounds {
			history, found := trialstore.Find(histories, r.Seed)
			if !found {
				continue
			}
			if t.Rounds, err = parseRounds(history); err != nil {
				return nil, roundsRows.In(dir, k.stem).ErrorAt(history.Line, err)
			}
		}
		trials = append(trials, t)
	}
	return trials, nil
}
