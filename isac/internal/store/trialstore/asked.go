package trialstore

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
)

// Asked holds, by stem, how many trials a sweep's last run asked for, over all its shards. It lies
// beside the sweep's record, and shows what a missing shard took with it.
type Asked map[string]int

const askedSuffix = ".asked"

// ReadAsked returns what the last run of a record's sweep asked for, or nothing.
func ReadAsked(dir string, settings []byte) (Asked, error) {
	h, err := parseHeading("the record", settings)
	if err != nil {
		return nil, err
	}
	return readAsked(dir, h.recordStem())
}

func readAsked(dir, stem string) (asked Asked, err error) {
	path := filepath.Join(dir, stem+askedSuffix)
	text, err := readText(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(text, &asked); err != nil {
		return nil, fmt.Errorf("%s: not a count of trials: %w; move the file away, since no trial depends on it", path, err)
	}
	return asked, nil
}

func (a Asked) write(dir, stem string) error {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(a); err != nil {
		return err
	}
	return writeAtomically(filepath.Join(dir, stem+askedSuffix), text.Bytes())
}

// Include raises each count to that of another run.
func (a Asked) Include(other Asked) {
	for stem, trials := range other {
		a[stem] = max(a[stem], min(trials, MaxSeed))
	}
}
