package experiment

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"

	"example.com/polarisac/isac/internal/atomicfile"
)

// folder is a store's directory, open for writing.
type folder struct {
	dir string
	mu  sync.Mutex // the file lock excludes other handles, this one other goroutines
}

// locked runs change while no other writer, in any process, is in the folder.
// The system releases the lock of a process that dies.
func (f *folder) locked(change func() error) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(f.dir, ".lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	if err := lock.Lock(); err != nil {
		return fmt.Errorf("locking %s: %w", f.dir, err)
	}
	return errors.Join(change(), lock.Unlock())
}

// add stores one finished trial. Its rounds go first, so that a crash between
// the two writes leaves a trial that still counts as missing.
func (f *folder) add(k key, t Trial, rounds bool) error {
	return f.locked(func() error {
		if err := writeIfChanged(k.manifestPath(f.dir), k.manifest); err != nil {
			return err
		}
		if rounds {
			if err := roundsRows.in(f.dir, k.stem).add(t.Seed, formatRounds(t)); err != nil {
				return err
			}
		}
		return trialRows.in(f.dir, k.stem).add(t.Seed, formatTrial(t))
	})
}

// tidy puts a series' files in canonical form, so that their bytes do not
// depend on the order in which trials finished.
func (f *folder) tidy(stem string) error {
	for _, kind := range []rowKind{trialRows, roundsRows} {
		file := kind.in(f.dir, stem)
		if _, canonical, err := file.read(); err == nil && canonical {
			continue // without the lock, so that a finished read-only folder works
		}
		err := f.locked(func() error {
			rows, _, err := file.read()
			if err != nil {
				return err
			}
			return file.replace(rows)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// holds reports whether the file has this content, apart from line ends.
func holds(path string, content []byte) bool {
	stored, err := os.ReadFile(path)
	return err == nil && bytes.Equal(unixLines(stored), content)
}

func unixLines(text []byte) []byte { return bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")) }

func writeIfChanged(path string, content []byte) error {
	if holds(path, content) {
		return nil
	}
	return writeAtomically(path, content)
}

// writeAtomically leaves either the old file or the new one, whatever happens.
// The caller holds the folder's lock, so one scratch name serves, and the next
// write clears what a killed process left.
func writeAtomically(path string, content []byte) error {
	scratch := filepath.Join(filepath.Dir(path), ".tmp-write")
	file, err := os.Create(scratch)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		err = atomicfile.Rename(scratch, path)
	}
	if err != nil {
		_ = os.Remove(scratch) // the write's error is the one to report
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}
