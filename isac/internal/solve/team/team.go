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

// Team runs loops over a fixed number of parts, on the calling goroutine and its helpers. Only one
// goroutine may call its methods.
type Team struct {
	parts int
	pool  *pool // nil without helpers
}

// A pool is the helpers of a team, and the loop that they work on.
//
// One L-BFGS iteration has about twenty parallel loops, and most last a few microseconds. Waking a
// sleeping thread takes longer, so a waiting thread polls for a short time before it sleeps.
type pool struct {
	results []float64
	work    func(part int) float64
	shares  []share // one for each thread

	loops, unfinished atomic.Int64 // loops started so far (−1 after Stop), and parts left in this one
	sleepers          atomic.Int64
	wake              sync.Cond
	helpers           sync.WaitGroup
}

// A share is the range of parts that a thread does first, so that their data stay in its cache. It holds
// the end of the range in its upper 32 bits, and the next part in its lower 32 bits.
type share struct {
	atomic.Int64
	_ [120]byte // keeps each share on a cache line of its own
}

// take removes the next part from the share.
func (s *share) take() (part int, ok bool) {
	for {
		both := s.Load()
		if part = int(both & (1<<32 - 1)); part >= int(both>>32) {
			return 0, false
		}
		if s.CompareAndSwap(both, both+1) {
			return part, true
		}
	}
}

// New returns a team for the given number of parts. With more than one thread, call Stop at the end.
func New(parts, threads int) *Team {
	if threads = min(threads, parts); threads <= 1 {
		return &Team{parts: parts}
	}
	p := &pool{results: make([]float64, parts), shares: make([]share, threads)}
	p.wake.L = new(sync.Mutex)
	for thread := 1; thread < threads; thread++ {
		p.helpers.Go(func() { p.help(thread) })
	}
	return &Team{parts, p}
}

// First returns a team for fewer parts, with the same helpers.
func (t *Team) First(parts int) *Team { return &Team{parts, t.pool} }

// Stop ends the helpers. The team must not be used afterwards.
func (t *Team) Stop() {
	if p := t.pool; p != nil {
		p.loops.Store(-1)
		p.notify()
		p.helpers.Wait()
	}
}

// Sum returns work(0) + work(1) + … over all parts.
func (t *Team) Sum(work func(part int) float64) float64 {
	if t.pool != nil && t.parts > 1 {
		t.pool.run(t.parts, work)
		work = t.pool.result
	}
	sum := work(0)
	for part := 1; part < t.parts; part++ {
		sum += work(part)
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

func (p *pool) result(part int) float64 { return p.results[part] }

func (p *pool) run(parts int, work func(part int) float64) {
	p.work = work
	p.unfinished.Store(int64(parts))
	for i, n := 0, len(p.shares); i < n; i++ {
		p.shares[i].Store(int64((i+1)*parts/n)<<32 | int64(i*parts/n))
	}
	p.loops.Add(1)
	p.notify()
	p.take(0)
	p.await(func() bool { return p.unfinished.Load() == 0 })
}

func (p *pool) help(thread int) {
	for seen := int64(0); ; {
		p.await(func() bool { return p.loops.Load() != seen })
		if seen = p.loops.Load(); seen < 0 {
			return
		}
		p.take(thread)
	}
}

// take does the thread's own share of the parts, and then what is left of the other shares.
func (p *pool) take(thread int) {
	var done int64
	for i := range p.shares {
		s := &p.shares[(thread+i)%len(p.shares)]
		for part, ok := s.take(); ok; part, ok = s.take() {
			p.results[part] = p.work(part)
			done++
		}
	}
	if done > 0 && p.unfinished.Add(-done) == 0 {
		p.notify()
	}
}

// await returns when ready is true.
func (p *pool) await(ready func() bool) {
	const polls = 1 << 16 // about 0.1 ms
	for range polls {
		if ready() {
			return
		}
	}
	p.wake.L.Lock()
	p.sleepers.Add(1)
	for !ready() {
		p.wake.Wait()
	}
	p.sleepers.Add(-1)
	p.wake.L.Unlock()
}

func (p *pool) notify() {
	if p.sleepers.Load() > 0 {
		p.wake.L.Lock()
		p.wake.Broadcast()
		p.wake.L.Unlock()
	}
}
