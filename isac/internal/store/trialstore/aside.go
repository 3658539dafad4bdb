package trialstore

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// SetAside moves the rows of some series to a new folder, set-aside/N, which it returns. That folder
// is a store of its own. A series is moved only if wanted returns true for it, which is asked while
// no other writer is in the folder. The result is empty if nothing was moved.
func (f *Folder) SetAside(ctx context.Context, keys []Key, kinds []Kind, wanted func(Key) bool) (folder string, err error) {
	if len(keys) == 0 {
		return "", nil
	}
	err = f.locked(ctx, func() (err error) {
		for _, k := range keys {
			if !wanted(k) {
				continue
			}
			if folder == "" {
				if folder, err = newNumberedFolder(filepath.Join(f.Dir, "set-aside")); err != nil {
					return err
				}
			}
			if err := writeAtomically(k.manifestPath(folder), k.Manifest); err != nil {
				return err
			}
			for _, kind := range kinds {
				if err := os.Rename(kind.In(f.Dir, k.Stem).Path, kind.In(folder, k.Stem).Path); err != nil && !errors.Is(err, fs.ErrNotExist) {
					return err
				}
			}
		}
		return nil
	})
	return folder, err
}

// newNumberedFolder makes the first of parent/1, parent/2, … that does not exist.
func newNumberedFolder(parent string) (string, error) {
	if err := os.MkdirAll(parent, 0o777); err != nil {
		return "", err
	}
	for n := 1; ; n++ {
		folder := filepath.Join(parent, fmt.Sprint(n))
		if err := os.Mkdir(folder, 0o777); !errors.Is(err, fs.ErrExist) {
			return folder, err
		}
	}
}
