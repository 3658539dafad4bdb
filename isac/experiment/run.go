package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/progress"
	"example.com/polarisac/isac/internal/store/trialstore"
)

// Options says how a run uses the machine. No option changes a trial's values.
type Options struct {
	// Workers is the number of trials that are solved at once, each on one thread. Zero: one for each core.
	Workers int
	// Shard limits the run to a part of its trials.
	Shard Shard
	// Progress, if set, is called before the first solve and after each one,
	// never from two goroutines at once.
	Progress func(Progress)
	// Warn, if set, is told of a long wait for the folder's lock, and of trials that cannot be kept
	// or are out of date. [Store.Fill] also gives it the warning of [Results.SolverNote].
	Warn func(string)
}

// Progress is the state of a run.
type Progress struct {
	Stored  int // trials that the store already had
	Total   int // trials to solve
	Done    int // of those, how many are finished and stored
	Failed  int // of the finished, how many failed or are infeasible
	Elapsed time.Duration
	// FirstFailure names a failed trial of the lowest seed and says why, with the file and line of a panic.
	FirstFailure string
}

// Remaining estimates the time left; it is zero until a trial has finished.
func (p Progress) Remaining() time.Duration {
	return progress.Remaining(p.Elapsed, p.Done, p.Total-p.Done)
}

// Run solves the trials of a sweep that the store lacks, and returns all of the
// sweep's trials. A run that is cancelled or fails keeps the finished ones.
//
// If stored trials depend on your own code, Run first solves a sample of them again. If any value
// differs, it moves them to the subfolder set-aside, solves them again, and tells [Options.Warn] why.
func (s Store) Run(ctx context.Context, sweep Sweep, options Options) (results *Results, err error) {
	r := &run{store: s, options: options}
	defer func() { err = errors.Join(err, r.close()) }()
	series, err := r.include(ctx, sweep)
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
func (s Store) Fill(ctx context.Context, sweeps []Sweep, options Options) (_ Progress, err error) {
	r := &run{store: s, options: options}
	defer func() { err = errors.Join(err, r.close()) }()
	for _, sweep := range sweeps {
		if _, err := r.include(ctx, sweep); err != nil {
			return Progress{}, err
		}
	}
	if err = r.execute(ctx); err == nil {
		for _, sweep := range r.sweeps {
			for _, warning := range sweep.belowALM() {
				r.warn(warning.Text)
			}
		}
	}
	return r.progress, err
}

// run is one call of Run or Fill.
type run struct {
	store   Store
	options Options
	plan    plan
	sweeps  []*Results // their series hold no trials
	records []*trialstore.Record
	scratch string // a temporary folder for series that cannot be keyed

	mu          sync.Mutex
	progress    Progress
	started     time.Time
	firstFailed uint64 // the seed of progress.FirstFailure
}

func (r *run) include(ctx context.Context, sweep Sweep) ([]Series, error) {
	sweep = sweep.withDefaults()
	series, err := sweep.runnableSeries()
	if err != nil {
		return nil, err
	}
	if sweep.Trials == 0 {
		return nil, fmt.Errorf("sweep %q: trials is 0; want 1 to %d", sweep.Name, MaxTrials)
	}
	if err := r.checkOptions(); err != nil {
		return nil, err
	}
	for i := range series {
		if err := r.store.locate(&series[i], sweep.Trials); err != nil {
			return nil, err
		}
	}
	if err := r.setAsideStale(ctx, series, sweep.Trials); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(series, func(one Series) bool { return one.key.transient }); i >= 0 && r.scratch == "" {
		r.warn(fmt.Sprintf("the trials of %s are not kept: %s", series[i].Method.Name, series[i].whyTransient()))
		if r.scratch, err = os.MkdirTemp("", "isac-trials-"); err != nil {
			return nil, err
		}
	}
	record, err := sweep.record(series)
	if err != nil {
		return nil, err
	}
	if record != nil {
		r.records = append(r.records, record)
	}
	r.plan.include(sweep, series)
	r.sweeps = append(r.sweeps, &Results{Sweep: sweep, Series: series})
	return series, nil
}

func (r *run) warn(text string) {
	if r.options.Warn != nil {
		r.options.Warn(text)
	}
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
	r.report(func(*Progress) {})

	err := r.inParallel(ctx, func(yield func(func(context.Context) error) bool) {
		for t, seed := range r.plan.trials() {
			destination := home
			if t.series.key.transient {
				destination = scratch
			}
			if !t.has(seed) && !yield(func(ctx context.Context) error { return r.solve(ctx, t, seed, destination) }) {
				return
			}
		}
	})
	if err == nil && r.progress.Done < r.progress.Total {
		err = ctx.Err()
	}
	for _, t := range r.plan.tasks {
		if tidyErr := home.Tidy(ctx, t.series.key.place(), rowKinds); tidyErr != nil {
			return cmp.Or(err, tidyErr)
		}
	}
	for _, sweep := range r.sweeps {
		if err == nil {
			err = r.compareWithALM(ctx, sweep, func(one *Series, seed uint64) bool {
				return seed <= uint64(sweep.Sweep.Trials) && r.plan.owns(one.key, seed)
			})
		}
	}
	return err
}

// inParallel runs the jobs on the run's workers, until one fails or the context ends.
func (r *run) inParallel(ctx context.Context, jobs iter.Seq[func(context.Context) error]) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(cmp.Or(r.options.Workers, runtime.GOMAXPROCS(0)))
	for job := range jobs {
		if ctx.Err() != nil {
			break
		}
		group.Go(func() error { return job(ctx) })
	}
	return group.Wait()
}

func (r *run) checkOptions() error {
	if r.store.Dir == "" {
		return errNoFolder
	}
	if n := r.store.Numerics; n != 0 && n != isac.NumericsVersion {
		return fmt.Errorf("trials of numerics version %d can be loaded but not solved: this program has version %d", n, isac.NumericsVersion)
	}
	if r.options.Workers < 0 {
		return fmt.Errorf("workers is %d; want at least 1, or 0 for every core", r.options.Workers)
	}
	return r.options.Shard.validate()
}

// prepare counts the work.
func (r *run) prepare() error {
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
	trial, failure, err := t.series.solve(ctx, seed)
	if err != nil {
		return err
	}
	if err := destination.Add(ctx, t.series.key.place(), seed, t.entries(trial)...); err != nil {
		if errors.Is(err, ctx.Err()) {
			return err
		}
		return fmt.Errorf("storing a trial: %w", err)
	}
	r.report(func(p *Progress) {
		if p.Done++; failure == nil {
			return
		}
		if p.Failed++; p.Failed == 1 || seed < r.firstFailed {
			p.FirstFailure, r.firstFailed = t.series.describeFailure(seed, failure.Error()), seed
		}
	})
	return nil
}

// report updates the progress and tells the caller.
func (r *run) report(update func(*Progress)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	update(&r.progress)
	r.progress.Elapsed = time.Since(r.started)
	if r.options.Progress != nil {
		r.options.Progress(r.progress)
	}
}
