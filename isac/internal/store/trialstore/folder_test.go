package trialstore

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/gofrs/flock"
	"pgregory.net/rapid"

	"example.com/polarisac/isac/internal/property"
)

var (
	numbers = Kind{Suffix: ".csv", Header: "seed,value", Check: func(Row) error { return nil }}
	series  = NewKey("solver", "scheme", []byte("{}\n"))
)

func add(ctx context.Context, f *Folder, seed uint64) error {
	return f.Add(ctx, series, seed, Entry{numbers, fmt.Sprint(seed, ",", seed*seed)})
}

// storedSeeds lists the file's seeds as they stand, repeats included.
func storedSeeds(dir string) (seeds []uint64, err error) {
	_, err = numbers.In(dir, series.Stem).scan(new(bookmark), func(seed uint64, _ []byte) { seeds = append(seeds, seed) })
	slices.Sort(seeds)
	return seeds, err
}

// Each handle reads only what is new to it, while the others append to the file and rewrite it.
func TestHandlesStoreEachSeedOnce(t *testing.T) {
	root := t.TempDir()
	property.Check(t, func(r *rapid.T) {
		dir, err := os.MkdirTemp(root, "")
		handles := []*Folder{{Dir: dir}, {Dir: dir}}
		seeds := rapid.SliceOfN(rapid.Uint64Range(1, 12), 1, 12).Draw(r, "seeds")
		for _, seed := range seeds {
			f := rapid.SampledFrom(handles).Draw(r, "handle")
			if err = errors.Join(err, add(t.Context(), f, seed)); rapid.IntRange(0, 5).Draw(r, "tidy") == 5 {
				err = errors.Join(err, f.Tidy(t.Context(), series, []Kind{numbers}))
			}
		}
		slices.Sort(seeds)
		if got, readErr := storedSeeds(dir); err != nil || readErr != nil || !slices.Equal(got, slices.Compact(seeds)) {
			r.Fatalf("stored %v: %v, %v", got, err, readErr)
		}
	})
}

func withoutSystemLocks(t *testing.T) {
	try, after := trySystemLock, abandonedAfter
	trySystemLock = func(*flock.Flock) (bool, error) { return false, syscall.ENOSYS }
	t.Cleanup(func() { trySystemLock, abandonedAfter = try, after })
}

func TestWritersExcludeEachOtherWithoutSystemLocks(t *testing.T) {
	withoutSystemLocks(t)
	dir := t.TempDir()
	var writers sync.WaitGroup
	for range 4 {
		writers.Go(func() {
			f := &Folder{Dir: dir}
			for seed := range uint64(100) {
				if err := add(t.Context(), f, seed+1); err != nil {
					t.Error(err)
				}
			}
		})
	}
	writers.Wait()
	if seeds, err := storedSeeds(dir); err != nil || len(seeds) != 100 {
		t.Errorf("%d rows for 100 seeds: %v", len(seeds), err)
	}
}

func TestMarkerOfAKilledProcessIsCleared(t *testing.T) {
	withoutSystemLocks(t)
	abandonedAfter = 20 * time.Millisecond
	dir := t.TempDir()
	if err := errors.Join(os.WriteFile(filepath.Join(dir, ".lock-held"), nil, 0o666), add(t.Context(), &Folder{Dir: dir}, 1)); err != nil {
		t.Error(err)
	}
}

func TestCancellingEndsTheWaitForTheLock(t *testing.T) {
	for _, systemLocks := range []bool{true, false} {
		if !systemLocks {
			withoutSystemLocks(t)
		}
		dir := t.TempDir()
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		defer cancel()
		err := (&Folder{Dir: dir}).locked(t.Context(), func() error { return add(ctx, &Folder{Dir: dir}, 1) })
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("the wait ended with %v", err)
		}
		if err := add(ctx, &Folder{Dir: dir}, 1); err != nil {
			t.Errorf("a trial that finished was refused a free lock: %v", err)
		}
	}
}
