package trialstore

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"example.com/polarisac/isac/internal/store/atomicfile"
)

// Folder is a store's directory, open for writing. It is made when needed.
type Folder struct {
	Dir string
	// Warn, if set, is told once of a long wait for the lock.
	Warn func(string)

	mu        sync.Mutex // the folder's lock excludes other handles, this one other goroutines
	warned    bool
	bookmarks map[string]*bookmark // by path
}

// Entry is a trial's row in one kind of file.
type Entry struct {
	Kind Kind
	Text string
}

// Add stores the rows of one finished trial, in order, in a time that does not grow with the files.
func (f *Folder) Add(ctx context.Context, k Key, seed uint64, entries ...Entry) error {
	return f.locked(ctx, func() error {
		stored, err := k.checkManifest(f.Dir)
		if err == nil && !stored {
			err = writeAtomically(k.manifestPath(f.Dir), k.Manifest)
		}
		for _, entry := range entries {
			if file := entry.Kind.In(f.Dir, k.Stem); err == nil {
				err = file.add(f.bookmark(file.Path), seed, entry.Text)
			}
		}
		return err
	})
}

func (f *Folder) bookmark(path string) *bookmark {
	if f.bookmarks == nil {
		f.bookmarks = map[string]*bookmark{}
	}
	if f.bookmarks[path] == nil {
		f.bookmarks[path] = new(bookmark)
	}
	return f.bookmarks[path]
}

// Tidy puts a series' files in canonical form, so that their bytes do not
// depend on the order in which trials finished.
func (f *Folder) Tidy(ctx context.Context, k Key, kinds []Kind) error {
	for _, kind := range kinds {
		file := kind.In(f.Dir, k.Stem)
		if _, canonical, err := file.read(); err == nil && canonical {
			continue // without the lock, so that a finished read-only folder works
		}
		err := f.locked(ctx, func() error {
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

// openToAppend also opens a file that only another account may write: whoever may write the folder
// may put a copy in its place. A file that its owner made read-only stays so.
func openToAppend(path string) (*os.File, error) {
	const flags = os.O_WRONLY | os.O_CREATE | os.O_APPEND
	file, err := os.OpenFile(path, flags, 0o666)
	if !errors.Is(err, fs.ErrPermission) {
		return file, err
	}
	if info, statErr := os.Stat(path); statErr != nil || info.Mode()&0o200 == 0 {
		return nil, err
	}
	content, err := os.ReadFile(path)
	if err == nil {
		err = writeAtomically(path, content)
	}
	if err != nil {
		return nil, err
	}
	return os.OpenFile(path, flags, 0o666)
}

// writeAtomically leaves either the old file or the new one, whatever happens.
// The caller holds the folder's lock, so one scratch name an account serves, and
// its next write clears what a killed process left.
func writeAtomically(path string, content []byte) error {
	scratch := filepath.Join(filepath.Dir(path), fmt.Sprint(".tmp-write-", os.Getuid()))
	_ = os.Remove(scratch) // there is none, as a rule
	file, err := os.OpenFile(scratch, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Sync(), file.Close()); err == nil {
		if err = atomicfile.Rename(scratch, path); errors.Is(err, fs.ErrPermission) {
			err = fmt.Errorf("%w; if another account made the file, the folder's owner must clear its sticky bit (chmod -t)", err)
		}
	}
	if err != nil {
		_ = os.Remove(scratch) // the write's error is the one to report
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}
