// Package team runs one function on every part of a joint problem, on several threads. Results do
// not depend on the number of threads, because sums are always taken in the order of the parts.
package team

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

type limitKey struct{}

// Limit returns a context under which [Threads] is at most n, and at least 1.
func Limit(ctx context.Context, n int) context.Context {
	return context.WithValue(ctx, limitKey{}, max(1, min(n, Threads(ctx))))
}

// Threads returns the number of threads that a solve may use.
func Threads(ctx context.Context) int {
	if n, ok := ctx.Value(limitKey{}).(int); ok {
		return n
	}
	return runtime.GOMAXPROCS(0)
}

// Team is the calling goroutine and its helpers. Only one goroutine may call its methods.
//
// One L-BFGS iteration has about twenty parallel loops, and most last a few microseconds. Waking a
// sleeping thread takes longer, so a waiting thread polls for a short time before it sleeps.
type Team struct {
	parts   int
	results []float64
	work    func(part int) float64
	shares  []share // one for each thread; empty without helpers

	loops, unfinished atomic.Int64 // loops started so far (−1 after Stop), and parts left in this one
	sleepers          atomic.Int64
	wake              sync.Cond
	helpers           sync.WaitGroup
}

// A share is the range of parts that a thread does first, so that their data stay in its cache.
type share struct {
	next       atomic.Int64
	first, end int64
	_          [104]byte // keeps each counter on a cache line of its own
}

// New returns a team for the given number of parts. With more than one thread, call Stop at the end.
func New(parts, threads int) *Team {
	t := &Team{parts: parts}
	if threads = min(threads, parts); threads <= 1 {
		return t
	}
	t.results, t.shares, t.wake.L = make([]float64, parts), make([]share, threads), new(sync.Mutex)
	for i := range t.shares {
		s := &t.shares[i]
		s.first, s.end = int64(i*parts/threads), int64((i+1)*parts/threads)
		s.next.Store(s.end)
	}
	for thread := 1; thread < threads; thread++ {
		t.helpers.Go(func() { t.help(thread) })
	}
	return t
}

// Stop ends the helpers. Later loops run on the calling goroutine.
func (t *Team) Stop() {
	if len(t.shares) > 0 {
		t.loops.Store(-1)
		t.notify()
		t.helpers.Wait()
		t.shares = nil
	}
}

// Sum returns work(0) + work(1) + … over all parts.
func (t *Team) Sum(work func(part int) float64) float64 {
	if len(t.shares) == 0 {
		sum := work(0)
		for part := 1; part < t.parts; part++ {
			sum += work(part)
		}
		return sum
	}
	t.work = work
	t.unfinished.Store(int64(t.parts))
	for i := range t.shares {
		t.shares[i].next.Store(t.shares[i].first)
	}
	t.loops.Add(1)
	t.notify()
	t.take(0)
	t.await(func() bool { return t.unfinished.Load() == 0 })
	sum := t.results[0]
	for _, result := range t.results[1:] {
		sum += result
	}
	return sum
}

// Each calls work for every part.
func (t *Team) Each(work func(part int)) {
	t.Sum(func(part int) float64 {
		work(part)
		return 0
	})
}

// Try calls work for every part, and returns the error of the first part that has one.
func (t *Team) Try(work func(part int) error) error {
	errs := make([]error, t.parts)
	t.Each(func(part int) { errs[part] = work(part) })
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

func (t *Team) help(thread int) {
	for seen := int64(0); ; {
		t.await(func() bool { return t.loops.Load() != seen })
		if seen = t.loops.Load(); seen < 0 {
			return
		}
		t.take(thread)
	}
}

// take does the thread's own share of the parts, and then what is left of the other shares.
func (t *Team) take(thread int) {
	var done int64
	for i := range t.shares {
		s := &t.shares[(thread+i)%len(t.shares)]
		for s.next.Load() < s.end {
			if part := s.next.Add(1) - 1; part < s.end {
				t.results[part] = t.work(int(part))
				done++
			}
		}
	}
	if done > 0 && t.unfinished.Add(-done) == 0 {
		t.notify()
	}
}

// await returns when ready is true.
func (t *Team) await(ready func() bool) {
	const polls = 1 << 16 // about 0.1 ms
	for range polls {
		if ready() {
			return
		}
	}
	t.wake.L.Lock()
	t.sleepers.Add(1)
	for !ready() {
		t.wake.Wait()
	}
	t.sleepers.Add(-1)
	t.wake.L.Unlock()
}

func (t *Team) notify() {
	if t.sleepers.Load() > 0 {
		t.wake.L.Lock()
		t.wake.Broadcast()
		t.wake.L.Unlock()
	}
}
