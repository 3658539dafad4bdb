package trialstore

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"

	"example.com/polarisac/isac/internal/store/fingerprint"
)

// recordPrefix starts the name of a sweep's record. The dot keeps it apart from
// the name of any series.
const recordPrefix = "sweep."

// Record holds the settings with which a sweep last ran in a folder, as JSON. Trials do not depend
// on it; it lets [Folder.Merge] tell the shards of one run from those of two different runs.
type Record struct {
	Settings []byte
	Asked    Asked
}

// heading is the part of a manifest or a record that this package reads.
type heading struct {
	Format, Numerics int
	Sweep            string // of a record
	Solver           struct{ Name string }
}

func parseHeading(path string, text []byte) (h heading, err error) {
	if err := json.Unmarshal(text, &h); err != nil {
		return h, fmt.Errorf("%s: not the settings of a sweep: %w", path, err)
	}
	if h.Format < 1 || h.Format > Format {
		return h, fmt.Errorf("%s has format version %d; this program reads up to version %d", path, h.Format, Format)
	}
	return h, nil
}

// recordStem differs for any two sweeps, solvers or numerics versions, also where a file name cannot
// spell them.
func (h heading) recordStem() string {
	names := h.Sweep + "." + h.Solver.Name
	stem := fileWord(h.Sweep) + "." + fileWord(h.Solver.Name)
	if stem != names {
		stem += "." + fingerprint.Digest(fmt.Appendf(nil, "%q %q", h.Sweep, h.Solver.Name))
	}
	if h.Numerics > 1 {
		stem += fmt.Sprint(".n", h.Numerics)
	}
	return recordPrefix + stem
}

// Save replaces the record of the same sweep, solver and numerics version.
func (f *Folder) Save(ctx context.Context, r Record) error {
	h, err := parseHeading("the record", r.Settings)
	if err != nil {
		return err
	}
	path := filepath.Join(f.Dir, h.recordStem()+".json")
	old, err := readText(path)
	if err == nil {
		_, err = parseHeading(path, old)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w; move the file away, since no trial depends on it", err)
	}
	asked, err := readAsked(f.Dir, h.recordStem())
	if err != nil || bytes.Equal(old, r.Settings) && maps.Equal(asked, r.Asked) {
		return err
	}
	return f.locked(ctx, func() error {
		return errors.Join(writeAtomically(path, r.Settings), r.Asked.write(f.Dir, h.recordStem()))
	})
}
