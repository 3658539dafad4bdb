// Package atomicfile replaces files in one step, so that a crash or a full disk leaves the old
// content or the new one. google/renameio does the same, but not on Windows.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"time"
)

// WriteBytes is [Write] for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Write replaces the file that path leads to with what write produces, and keeps its permissions.
func Write(path string, write func(io.Writer) error) error {
	scratch, target, err := begin(path)
	if err != nil {
		return cannotWrite(path, err)
	}
	if err = errors.Join(write(scratch), scratch.Sync(), scratch.Close()); err == nil {
		err = Rename(scratch.Name(), target)
	}
	if err != nil {
		return cannotWrite(path, errors.Join(err, os.Remove(scratch.Name())))
	}
	return nil
}

// Check reports what would keep [Write] from starting. It leaves no file behind.
func Check(path string) error {
	scratch, _, err := begin(path)
	if err != nil {
		return cannotWrite(path, err)
	}
	return errors.Join(scratch.Close(), os.Remove(scratch.Name()))
}

// Rename is [os.Rename], but waits out readers on Windows, where an open file cannot be replaced.
func Rename(from, to string) error {
	err := os.Rename(from, to)
	for try := 0; err != nil && runtime.GOOS == "windows" && try < 100; try++ {
		time.Sleep(20 * time.Millisecond)
		err = os.Rename(from, to)
	}
	return err
}

// begin creates a scratch file beside the file that path leads to, with that file's permissions.
func begin(path string) (scratch *os.File, target string, err error) {
	if target, err = filepath.EvalSymlinks(path); err != nil {
		target = path
	}
	old, err := os.Stat(target)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, "", err
	case err == nil && !old.Mode().IsRegular():
		return nil, "", errors.New("it is a folder, a pipe or a device")
	case err == nil && old.Mode()&0o200 == 0:
		return nil, "", errors.New("it is read-only")
	}
	scratch, err = os.OpenFile(filepath.Join(filepath.Dir(target), ".tmp-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no folder %s", filepath.Dir(target))
	}
	if err == nil && old != nil {
		_ = scratch.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return scratch, target, err
}

// cannotWrite names the user's file in place of the scratch file.
func cannotWrite(path string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
