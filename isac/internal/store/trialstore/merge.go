package trialstore

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/store/fingerprint"
)

// Merged describes the series that a merge touched.
type Merged struct {
	Added  int // trials that were new
	Series []Filling
	Asked  Asked // by the merged sweeps, also of series that have no trials
}

// Filling says which trials a series has.
type Filling struct {
	Stem     string
	Numerics int
	Seeds    []uint64 // rising
}

// Merge copies the rows of other folders into this one. The last of the kinds is the one that makes
// a trial count. Nothing changes if two folders hold a sweep of one name, solver and numerics
// version with different settings, or disagree on a row.
func (f *Folder) Merge(ctx context.Context, sources []string, kinds []Kind) (merged Merged, err error) {
	m := merger{home: f.Dir, sources: sources, kinds: kinds, settings: map[string]settingsFile{}}
	for _, dir := range sources {
		if err := m.gather(dir); err != nil {
			return Merged{}, err
		}
	}
	err = f.locked(ctx, func() error {
		if err := m.compareHome(); err != nil {
			return err
		}
		// The first pass only checks, so that a refusal leaves the folder as it was.
		for _, write := range []bool{false, true} {
			merged = Merged{Asked: Asked{}}
			for _, stem := range slices.Sorted(maps.Keys(m.settings)) {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := m.join(&merged, stem, write); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		return Merged{}, err
	}
	return merged, nil
}

// merger is one call of Merge.
type merger struct {
	home     string
	sources  []string
	kinds    []Kind
	settings map[string]settingsFile // those of the sources, by stem
}

// settingsFile is a series' manifest or a sweep's record.
type settingsFile struct {
	heading
	path, stem string
	text       []byte
}

func readSettings(path string) (f settingsFile, err error) {
	f = settingsFile{path: path, stem: strings.TrimSuffix(filepath.Base(path), ".json")}
	if f.text, err = readText(path); err != nil {
		return f, err
	}
	if f.heading, err = parseHeading(path, f.text); err != nil {
		return f, err
	}
	switch {
	case f.Numerics < 1 || f.Numerics > isac.NumericsVersion:
		return f, fmt.Errorf("%s has numerics version %d; this program reads up to version %d", path, f.Numerics, isac.NumericsVersion)
	case f.isRecord():
		f.stem = f.recordStem() // older programs gave different sweeps one name
	case !strings.HasSuffix(f.stem, "-"+fingerprint.Digest(f.text)):
		return f, fmt.Errorf("mismatched settings: %s was edited and no longer holds those that its name stands for", path)
	}
	return f, nil
}

func (f settingsFile) isRecord() bool { return strings.HasPrefix(f.stem, recordPrefix) }

// gather adds a source's manifests and records, which must agree with those known.
func (m *merger) gather(dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	empty := true
	for _, entry := range entries {
		path := filepath.Join(dir, entry.Name())
		if strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		if err := checkNotOrphan(path, m.kinds[len(m.kinds)-1]); err != nil {
			return err
		}
		if !strings.HasSuffix(path, ".json") {
			continue
		}
		file, err := readSettings(path)
		if err != nil {
			return err
		}
		if first, known := m.settings[file.stem]; known {
			if err := first.compare(file); err != nil {
				return err
			}
		}
		m.settings[file.stem], empty = file, false
	}
	if empty {
		return fmt.Errorf("%s holds no sweep and no trials", dir)
	}
	return nil
}

// compareHome looks only at the files that the merge would write: the destination may hold others.
func (m *merger) compareHome() error {
	for _, stem := range slices.Sorted(maps.Keys(m.settings)) {
		file, err := readSettings(filepath.Join(m.home, stem+".json"))
		if err == nil {
			err = m.settings[stem].compare(file)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// checkNotOrphan refuses a file of trials without its manifest, which a merge
// would otherwise leave behind in silence. Other CSV files are not the store's.
func checkNotOrphan(path string, trials Kind) error {
	stem, isCSV := strings.CutSuffix(path, trials.Suffix)
	if !isCSV {
		return nil
	}
	if _, err := os.Stat(stem + ".json"); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	text, err := readText(path)
	if err == nil && bytes.HasPrefix(text, []byte(trials.Header)) {
		return fmt.Errorf("%s has no manifest %s.json", path, filepath.Base(stem))
	}
	return err
}

// compare quotes the first line in which two files differ.
func (f settingsFile) compare(g settingsFile) error {
	if bytes.Equal(f.text, g.text) {
		return nil
	}
	a, b := strings.Split(string(f.text), "\n"), strings.Split(string(g.text), "\n")
	i := 0
	for i < min(len(a), len(b))-1 && a[i] == b[i] {
		i++
	}
	return fmt.Errorf("mismatched settings: %s has %s and %s has %s", f.path, strings.Trim(a[i], " ,"), g.path, strings.Trim(b[i], " ,"))
}

// join merges one settings file and the rows that belong to it.
func (m *merger) join(merged *Merged, stem string, write bool) error {
	settings, path := m.settings[stem], filepath.Join(m.home, stem+".json")
	if _, err := os.Stat(path); write && err != nil {
		if err := writeAtomically(path, settings.text); err != nil {
			return err
		}
	}
	if settings.isRecord() {
		return m.joinAsked(merged, stem, write)
	}
	var rows []Row
	var added int
	for _, kind := range m.kinds {
		var err error
		if rows, added, err = m.joinRows(kind.In(m.home, stem), stem, write); err != nil {
			return err
		}
	}
	filling := Filling{Stem: stem, Numerics: settings.Numerics}
	for _, r := range rows {
		filling.Seeds = append(filling.Seeds, r.Seed)
	}
	merged.Added, merged.Series = merged.Added+added, append(merged.Series, filling)
	return nil
}

func (m *merger) joinAsked(merged *Merged, stem string, write bool) error {
	all := Asked{}
	for _, dir := range append([]string{m.home}, m.sources...) {
		asked, err := readAsked(dir, stem)
		if err != nil {
			return err
		}
		all.Include(asked)
	}
	if merged.Asked.Include(all); write && len(all) > 0 {
		return all.write(m.home, stem)
	}
	return nil
}

func (m *merger) joinRows(destination File, stem string, write bool) (rows []Row, added int, err error) {
	rows, canonical, err := destination.readChecked()
	if err != nil {
		return nil, 0, err
	}
	had := len(rows)
	for _, dir := range m.sources {
		source := destination.In(dir, stem)
		more, _, err := source.readChecked()
		if err != nil {
			return nil, 0, err
		}
		if rows, err = uniqueRows(append(rows, more...)); err != nil {
			return nil, 0, fmt.Errorf("%s disagrees with an earlier folder: %w", source.Path, err)
		}
	}
	if write && (len(rows) > had || !canonical) {
		err = destination.replace(rows)
	}
	return rows, len(rows) - had, err
}

// readChecked also makes sure that each row parses.
func (f File) readChecked() (rows []Row, canonical bool, err error) {
	rows, canonical, err = f.read()
	for _, r := range rows {
		if err := f.Check(r); err != nil {
			return nil, false, f.ErrorAt(r.Line, err)
		}
	}
	return rows, canonical, err
}
