package experiment

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"example.com/polarisac/isac"
)

// Merge copies the trials of other folders into the store's, and returns how
// many were new. It changes nothing, and says why, if a folder was made by
// another version, if two hold a sweep of one name and solver with different
// settings, or if two disagree on a trial.
func (s Store) Merge(sources ...string) (added int, err error) {
	if s.Dir == "" {
		return 0, errors.New("the store has no folder to write to")
	}
	settings := map[string]settingsFile{}
	for _, dir := range sources {
		count, err := gatherSettings(dir, settings, false)
		if err != nil {
			return 0, err
		}
		if count == 0 {
			return 0, fmt.Errorf("%s holds no sweep and no trials", dir)
		}
	}
	home := &folder{dir: s.Dir}
	err = home.locked(func() error {
		if _, err := gatherSettings(s.Dir, settings, true); err != nil {
			return err
		}
		// The first pass only checks, so that a refusal leaves the folder as it was.
		for _, write := range []bool{false, true} {
			added = 0
			for _, name := range slices.Sorted(maps.Keys(settings)) {
				n, err := mergeFiles(s.Dir, sources, name, settings[name].text, write)
				if err != nil {
					return err
				}
				added += n
			}
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return added, nil
}

// settingsFile is a series' manifest or a sweep's record.
type settingsFile struct {
	path string
	text []byte
}

// gatherSettings checks a folder's manifests and records against those known,
// adds them, and counts them. With onlyKnown it looks at no others: the
// destination may keep what earlier versions left there.
func gatherSettings(dir string, known map[string]settingsFile, onlyKnown bool) (count int, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return 0, err
	}
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(dir, entry.Name())
		first, isKnown := known[name]
		if strings.HasPrefix(name, ".") || onlyKnown && !isKnown {
			continue
		}
		if err := checkNotOrphan(path); err != nil {
			return 0, err
		}
		if !strings.HasSuffix(name, ".json") {
			continue
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return 0, err
		}
		file := settingsFile{path, unixLines(text)}
		if isKnown && !bytes.Equal(first.text, file.text) {
			return 0, fmt.Errorf("mismatched settings: %s", first.difference(file))
		}
		if err := file.check(); err != nil {
			return 0, err
		}
		known[name] = file
		count++
	}
	return count, nil
}

// checkNotOrphan refuses a file of trials without its manifest, which a merge
// would otherwise leave behind in silence. Other CSV files are not the store's.
func checkNotOrphan(path string) error {
	stem, isCSV := strings.CutSuffix(path, trialRows.suffix)
	if !isCSV {
		return nil
	}
	if _, err := os.Stat(strings.TrimSuffix(stem, ".rounds") + ".json"); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	text, err := os.ReadFile(path)
	if err == nil && bytes.HasPrefix(text, []byte(trialRows.header)) {
		return fmt.Errorf("%s has no manifest %s.json", path, filepath.Base(stem))
	}
	return err
}

func (f settingsFile) check() error {
	var versions struct{ Format, Numerics int }
	if err := json.Unmarshal(f.text, &versions); err != nil {
		return fmt.Errorf("%s: not a manifest: %w", f.path, err)
	}
	switch name := filepath.Base(f.path); {
	case versions.Format != formatVersion:
		return fmt.Errorf("%s has format version %d; this program reads version %d", f.path, versions.Format, formatVersion)
	case versions.Numerics != isac.NumericsVersion:
		return fmt.Errorf("mismatched settings: %s has numerics version %d and this program has %d", f.path, versions.Numerics, isac.NumericsVersion)
	case !strings.HasPrefix(name, recordPrefix) && !strings.HasSuffix(name, "-"+digest(f.text)+".json"):
		return fmt.Errorf("mismatched settings: %s was edited and no longer holds those that its name stands for", f.path)
	}
	return nil
}

// difference quotes the first line in which two different files differ.
func (f settingsFile) difference(g settingsFile) string {
	a, b := strings.Split(string(f.text), "\n"), strings.Split(string(g.text), "\n")
	i := 0
	for i < min(len(a), len(b))-1 && a[i] == b[i] {
		i++
	}
	return fmt.Sprintf("%s has %s and %s has %s", f.path, strings.Trim(a[i], " ,"), g.path, strings.Trim(b[i], " ,"))
}

// mergeFiles joins one settings file and the rows that belong to it, and counts
// the new trials.
func mergeFiles(home string, sources []string, name string, text []byte, write bool) (added int, err error) {
	if write {
		if err := writeIfChanged(filepath.Join(home, name), text); err != nil {
			return 0, err
		}
	}
	stem := strings.TrimSuffix(name, ".json")
	for _, kind := range []rowKind{roundsRows, trialRows} {
		destination := kind.in(home, stem)
		rows, canonical, err := destination.read()
		if err != nil {
			return 0, err
		}
		had := len(rows)
		for _, dir := range sources {
			more, err := kind.readChecked(dir, stem)
			if err != nil {
				return 0, err
			}
			if rows, err = uniqueRows(append(rows, more...)); err != nil {
				return 0, fmt.Errorf("%s disagrees with an earlier folder: %w", kind.in(dir, stem).path, err)
			}
		}
		added = len(rows) - had
		if write && (added > 0 || !canonical) {
			if err := destination.replace(rows); err != nil {
				return 0, err
			}
		}
	}
	return added, nil
}

// readChecked returns a file's rows after making sure that each one parses.
func (k rowKind) readChecked(dir, stem string) ([]row, error) {
	file := k.in(dir, stem)
	rows, _, err := file.read()
	if err != nil {
		return nil, err
	}
	for _, r := range rows {
		if k == roundsRows {
			_, err = parseRounds(r)
		} else {
			_, err = parseTrial(r)
		}
		if err != nil {
			return nil, file.errorAt(r.line, err)
		}
	}
	return rows, nil
}
