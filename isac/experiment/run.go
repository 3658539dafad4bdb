package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/trialstore"
)

// Options says how a run uses the machine. They never change a trial's values.
type Options struct {
	// Workers is the number of solves at once. Zero: one for each core.
	Workers int
	// Shard limits the run to a part of its trials.
	Shard Shard
	// Progress, if set, is called before the first solve and after each one,
	// never from two goroutines at once.
	Progress func(Progress)
	// Warn, if set, is told of a long wait for the folder's lock.
	Warn func(string)
}

// Progress is the state of a run.
type Progress struct {
	Stored  int // trials that the store already had
	Total   int // trials to solve
	Done    int // of those, how many are finished and stored
	Failed  int // of the finished, how many failed
	Elapsed time.Duration
}

// Remaining estimates the time left; it is zero until a trial has finished.
func (p Progress) Remaining() time.Duration {
	if p.Done == 0 {
		return 0
	}
	return time.Duration(float64(p.Elapsed) * float64(p.Total-p.Done) / float64(p.Done))
}

// Run solves the trials of a sweep that the store lacks, and returns all of the
// sweep's trials. A run that is cancelled or fails keeps the finished ones.
func (s Store) Run(ctx context.Context, sweep Sweep, options Options) (results *Results, err error) {
	r := &run{store: s, options: options}
	defer func() { err = errors.Join(err, r.close()) }()
	series, err := r.include(sweep)
	if err != nil {
		return nil, err
	}
	if err := r.execute(ctx); err != nil {
		return nil, err
	}
	if series, err = collect(sweep, series, r.storeOf); err != nil {
		return nil, err
	}
	return s.results(&Results{Sweep: sweep.withDefaults(), Series: series})
}

// Fill solves the trials of several sweeps that the store lacks, and keeps none
// in memory. A point that sweeps share is solved once. It returns how far it got.
func (s Store) Fill(ctx context.Context, sweeps []Sweep, options Options) (progress Progress, err error) {
	r := &run{store: s, options: options}
	defer func() { err = errors.Join(err, r.close()) }()
	for _, sweep := range sweeps {
		if _, err := r.include(sweep); err != nil {
			return Progress{}, err
		}
	}
	err = r.execute(ctx)
	return r.progress, err
}

// run is one call of Run or Fill.
type run struct {
	store   Store
	options Options
	plan    plan
	records []*trialstore.Record
	scratch string // a temporary folder for series that cannot be keyed

	mu       sync.Mutex
	progress Progress
	started  time.Time
}

func (r *run) include(sweep Sweep) ([]Series, error) {
	series, err := sweep.runnableSeries()
	if err != nil {
		return nil, err
	}
	if sweep.Trials == 0 {
		return nil, fmt.Errorf("sweep %q: trials is 0; want 1 to %d", sweep.withDefaults().Name, MaxTrials)
	}
	for _, one := range series {
		if one.key.transient && r.scratch == "" {
			if r.scratch, err = os.MkdirTemp("", "isac-trials-"); err != nil {
				return nil, err
			}
		}
	}
	record, err := sweep.record()
	if err != nil {
		return nil, err
	}
	if record != nil {
		r.records = append(r.records, record)
	}
	r.plan.include(sweep, series)
	return series, nil
}

func (r *run) storeOf(k key) Store {
	if k.transient {
		return Store{Dir: r.scratch}
	}
	return r.store
}

func (r *run) close() error {
	if r.scratch == "" {
		return nil
	}
	return os.RemoveAll(r.scratch)
}

func (r *run) execute(ctx context.Context) error {
	if err := r.prepare(); err != nil {
		return err
	}
	home, scratch := &trialstore.Folder{Dir: r.store.Dir, Warn: r.options.Warn}, &trialstore.Folder{Dir: r.scratch}
	// A run that the published trials answer in full writes nothing.
	if r.progress.Total > 0 || r.store.Published == "" {
		for _, record := range r.records {
			if err := home.Save(ctx, *record); err != nil {
				return err
			}
		}
	}
	r.started = time.Now()
	r.report(nil)

	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(r.options.Workers, runtime.GOMAXPROCS(0)))
	for t, seed := range r.plan.trials() {
		if groupCtx.Err() != nil {
			break
		}
		if t.has(seed) {
			continue
		}
		destination := home
		if t.series.key.transient {
			destination = scratch
		}
		group.Go(func() error { return r.solve(groupCtx, t, seed, destination) })
	}
	err := group.Wait()
	if err == nil && r.progress.Done < r.progress.Total {
		err = ctx.Err()
	}
	for _, t := range r.plan.tasks {
		if tidyErr := home.Tidy(ctx, t.series.key.place(), rowKinds); tidyErr != nil {
			return cmp.Or(err, tidyErr)
		}
	}
	return err
}

// prepare checks the options and counts the work.
func (r *run) prepare() error {
	if r.store.Dir == "" {
		return errNoFolder
	}
	if n := r.store.Numerics; n != 0 && n != isac.NumericsVersion {
		return fmt.Errorf("trials of numerics version %d can be loaded but not solved: this program has version %d", n, isac.NumericsVersion)
	}
	if r.options.Workers < 0 {
		return fmt.Errorf("workers is %d; want at least 1, or 0 for every core", r.options.Workers)
	}
	if err := r.options.Shard.validate(); err != nil {
		return err
	}
	r.plan.shard = r.options.Shard
	for _, t := range r.plan.tasks {
		if err := t.survey(r.storeOf(t.series.key)); err != nil {
			return err
		}
	}
	for t, seed := range r.plan.trials() {
		if t.has(seed) {
			r.progress.Stored++
		} else {
			r.progress.Total++
		}
	}
	return nil
}

func (r *run) solve(ctx context.Context, t *task, seed uint64, destination *trialstore.Folder) error {
	trial, err := t.series.solve(ctx, seed)
	if err != nil {
		return err
	}
	var entries []trialstore.Entry
	if t.wantsRounds(seed) {
		entries = append(entries, trialstore.Entry{Kind: roundsRows, Text: formatRounds(trial)})
	}
	entries = append(entries, trialstore.Entry{Kind: trialRows, Text: formatTrial(trial)})
	if err := destination.Add(ctx, t.series.key.place(), seed, entries...); err != nil {
		if errors.Is(err, ctx.Err()) {
			return err
		}
		return fmt.Errorf("storing a trial: %w", err)
	}
	r.report(&trial)
	return nil
}

// report counts a finished trial, if there is one, and tells the caller.
func (r *run) report(finished *Trial) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if finished != nil {
		r.progress.Done++
		if finished.Status == Failed {
			r.progress.Failed++
		}
	}
	r.progress.Elapsed = time.Since(r.started)
	if r.options.Progress != nil {
		r.options.Progress(r.progress)
	}
}
