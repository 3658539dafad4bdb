package trialstore

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// Tests replace these.
var (
	trySystemLock = (*flock.Flock).TryLock
	// abandonedAfter is how long a marker must go untouched before its holder counts as dead.
	abandonedAfter = 30 * time.Second
)

// locked runs change while no other writer, in any process, is in the folder. The context ends only
// a wait: a free lock is taken even after it, so that a trial which has finished is kept.
func (f *Folder) locked(ctx context.Context, change func() error) error {
	const retry, patience = 2 * time.Millisecond, 2 * time.Second
	f.mu.Lock()
	defer f.mu.Unlock()
	if err := os.MkdirAll(f.Dir, 0o777); err != nil {
		return err
	}
	fallback := marker{path: filepath.Join(f.Dir, ".lock-held")}
	for start := time.Now(); ; time.Sleep(min(retry+time.Since(start)/100, 50*retry)) {
		unlock, err := tryLock(filepath.Join(f.Dir, ".lock"))
		if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) {
			unlock, err = fallback.tryLock()
		}
		switch {
		case err != nil:
			return fmt.Errorf("locking %s: %w", f.Dir, err)
		case unlock != nil:
			return errors.Join(change(), unlock())
		case ctx.Err() != nil:
			return ctx.Err()
		case time.Since(start) > patience && f.Warn != nil && !f.warned:
			f.warned = true
			f.Warn(fmt.Sprintf("waiting for another process to release the lock of %s", f.Dir))
		}
	}
}

// tryLock takes the system's lock on an empty file, which is released if the process dies.
// Unlock is nil if another process holds it.
func tryLock(path string) (unlock func() error, err error) {
	if file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err == nil {
		_ = file.Chmod(0o666) // past the umask, since NFS locks only what is open for writing
		_ = file.Close()
	} else if _, statErr := os.Stat(path); statErr != nil {
		return nil, err
	}
	for _, access := range []int{os.O_RDWR, os.O_RDONLY} { // another account's file may be read-only to us
		lock := flock.New(path, flock.SetFlag(access))
		var taken bool
		if taken, err = trySystemLock(lock); taken {
			return lock.Unlock, nil
		} else if !errors.Is(err, fs.ErrPermission) {
			break
		}
	}
	return nil, err
}

// marker is the lock of a file system that has none, such as Lustre without the flock option: a
// file that exists while it is held, and that its holder keeps touching. A waiter times it by its
// own clock, so the nodes' clocks need not agree.
type marker struct {
	path    string
	touched time.Time // the file's time, as last seen
	seen    time.Time // when it was first seen with that time
}

func (m *marker) tryLock() (unlock func() error, err error) {
	file, err := os.OpenFile(m.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return nil, m.clearIfAbandoned()
	} else if err != nil {
		return nil, err
	}
	release, released := make(chan struct{}), make(chan error)
	go func() {
		for {
			select {
			case <-time.After(abandonedAfter / 10):
				_, _ = file.Write([]byte{'.'}) // a full disk will fail the change itself
			case <-release:
				released <- errors.Join(file.Close(), removeIfPresent(m.path))
				return
			}
		}
	}()
	return func() error {
		close(release)
		return <-released
	}, nil
}

func (m *marker) clearIfAbandoned() error {
	info, err := os.Stat(m.path)
	switch {
	case errors.Is(err, fs.ErrNotExist): // released just now
	case err != nil:
		return err
	case m.seen.IsZero() || !info.ModTime().Equal(m.touched):
		m.touched, m.seen = info.ModTime(), time.Now()
	case time.Since(m.seen) > abandonedAfter:
		return removeIfPresent(m.path)
	}
	return nil
}

func removeIfPresent(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
