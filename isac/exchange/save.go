package exchange

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/arrayfile"
)

// ErrExtension is the error for a file to write whose name ends in neither .mat nor .npz.
var ErrExtension = errors.New("the name must end in .mat or .npz")

var writers = map[string]func(io.Writer, []arrayfile.Variable) error{".mat": arrayfile.WriteMAT, ".npz": arrayfile.WriteNPZ}

// CheckWritable reports now what would stop [WriteResult] after a long solve on that channel: the
// extension, the folder, the permissions or the size of G. It leaves no file behind.
func CheckWritable(path string, c *isac.Channel) error {
	scratch, _, err := begin(path, c)
	if err != nil {
		return err
	}
	return errors.Join(scratch.Close(), os.Remove(scratch.Name()))
}

// save replaces the file in one step, so that it is never seen half written.
func save(path string, c *isac.Channel, more []arrayfile.Variable) error {
	scratch, target, err := begin(path, c)
	if err != nil {
		return err
	}
	err = writers[strings.ToLower(filepath.Ext(path))](scratch, append(channelVariables(c), more...))
	if err = errors.Join(err, scratch.Sync(), scratch.Close()); err == nil {
		err = os.Rename(scratch.Name(), target)
	}
	if err != nil {
		return cannotWrite(path, errors.Join(err, os.Remove(scratch.Name())))
	}
	return nil
}

// begin creates a scratch file beside the file that path leads to, with that file's permissions.
func begin(path string, c *isac.Channel) (scratch *os.File, target string, err error) {
	switch {
	case writers[strings.ToLower(filepath.Ext(path))] == nil:
		return nil, "", cannotWrite(path, ErrExtension)
	case c == nil:
		return nil, "", cannotWrite(path, errors.New("the channel is nil"))
	}
	if entries := 4 * float64(c.Targets()+c.Clutter()) * float64(c.TxAntennas()*c.RxAntennas()); entries > arrayfile.MaxEntries {
		return nil, "", cannotWrite(path, fmt.Errorf("G would have %.0f entries, and the limit is %d", entries, arrayfile.MaxEntries))
	}
	if target, err = filepath.EvalSymlinks(path); err != nil {
		target = path
	}
	old, err := os.Stat(target)
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, "", cannotWrite(path, err)
	case err == nil && !old.Mode().IsRegular():
		return nil, "", cannotWrite(path, errors.New("it is a folder, a pipe or a device"))
	case err == nil && old.Mode()&0o200 == 0:
		return nil, "", cannotWrite(path, errors.New("it is read-only"))
	}
	scratch, err = os.OpenFile(filepath.Join(filepath.Dir(target), ".tmp-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no folder %s", filepath.Dir(target))
	}
	if err != nil {
		return nil, "", cannotWrite(path, err)
	}
	if old != nil {
		_ = scratch.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return scratch, target, nil
}

// cannotWrite names the user's file in place of the scratch file.
func cannotWrite(path string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
