package experiment

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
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
}

// WorkspaceStore returns the store of the checkout or workspace at root: it
// reads the published trials in data/trials and writes new ones to data/local.
func WorkspaceStore(root string) Store {
	return Store{Dir: filepath.Join(root, "data", "local"), Published: filepath.Join(root, "data", "trials")}
}

// Load returns the stored trials of a sweep without solving any: those with
// seeds up to sweep.Trials, or all if that is zero. Series without trials are
// left out, and the others may differ in length; see [Results.Balanced].
func (s Store) Load(sweep Sweep) (*Results, error) {
	series, err := sweep.series()
	if err != nil {
		return nil, err
	}
	return collect(sweep, series, func(key) Store { return s })
}

// collect reads each series from the store that holds it.
func collect(sweep Sweep, series []Series, storeOf func(key) Store) (*Results, error) {
	results := &Results{Sweep: sweep.withDefaults()}
	for _, one := range series {
		trials, err := storeOf(one.key).trials(one.key, sweep.Trials, sweep.Rounds)
		if err != nil {
			return nil, err
		}
		if one.Trials = trials; len(trials) > 0 {
			results.Series = append(results.Series, one)
		}
	}
	if len(results.Series) == 0 {
		return nil, fmt.Errorf("%w of sweep %q with solver %s and these settings in %s",
			ErrNoTrials, results.Sweep.Name, results.Sweep.Solver.Name(), storeOf(series[0].key).describe())
	}
	return results, nil
}

// dirs lists the folders to read, the one that takes precedence first.
func (s Store) dirs() []string {
	return slices.DeleteFunc([]string{s.Published, s.Dir}, func(dir string) bool { return dir == "" })
}

func (s Store) describe() string {
	switch dirs := s.dirs(); len(dirs) {
	case 0:
		return "a store without a folder"
	case 1:
		return dirs[0]
	default:
		return dirs[0] + " or " + dirs[1]
	}
}

// trials reads one series up to seed limit (0: all). With rounds, it returns
// only the trials whose rounds are stored too.
func (s Store) trials(k key, limit int, rounds bool) ([]Trial, error) {
	var all []Trial
	var seen seedSet
	for _, dir := range s.dirs() {
		trials, err := readTrials(dir, k, limit, rounds)
		if err != nil {
			return nil, err
		}
		for _, t := range trials {
			if !seen.has(t.Seed) {
				seen.add(t.Seed)
				all = append(all, t)
			}
		}
	}
	slices.SortFunc(all, func(a, b Trial) int { return int(a.Seed) - int(b.Seed) })
	return all, nil
}

func readTrials(dir string, k key, limit int, rounds bool) ([]Trial, error) {
	file := trialRows.in(dir, k.stem)
	rows, _, err := file.read()
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	if path := k.manifestPath(dir); !holds(path, k.manifest) {
		if _, err := os.Stat(path); err != nil {
			return nil, fmt.Errorf("%s has no manifest: %w", file.path, err)
		}
		return nil, fmt.Errorf("%s was edited: it no longer holds the settings that its name stands for", path)
	}
	roundsFile := roundsRows.in(dir, k.stem)
	var histories []row
	if rounds {
		if histories, _, err = roundsFile.read(); err != nil {
			return nil, err
		}
	}
	trials := make([]Trial, 0, len(rows))
	for _, r := range rows {
		if limit > 0 && r.seed > uint64(limit) {
			break
		}
		t, err := parseTrial(r)
		if err != nil {
			return nil, file.errorAt(r.line, err)
		}
		if rounds {
			i, found := slices.BinarySearchFunc(histories, r, bySeed)
			if !found {
				continue
			}
			if t.Rounds, err = parseRounds(histories[i]); err != nil {
				return nil, roundsFile.errorAt(histories[i].line, err)
			}
		}
		trials = append(trials, t)
	}
	return trials, nil
}

// seedSet is a set of seeds, one bit each.
type seedSet []uint64

func (s seedSet) has(seed uint64) bool {
	return seed/64 < uint64(len(s)) && s[seed/64]>>(seed%64)&1 == 1
}

func (s *seedSet) add(seed uint64) {
	for uint64(len(*s)) <= seed/64 {
		*s = append(*s, 0)
	}
	(*s)[seed/64] |= 1 << (seed % 64)
}
