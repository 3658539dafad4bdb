package progress

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"
)

// SolveDelay is how long a solve of the command or of a notebook runs before it shows progress.
const SolveDelay = 2 * time.Second

type solvesKey struct{}

type solveSettings struct {
	display Display
	delay   time.Duration
}

// ShowSolves returns a context in which a solve that lasts longer than the delay shows its progress.
// A nil display shows nothing.
func ShowSolves(ctx context.Context, display Display, delay time.Duration) context.Context {
	return context.WithValue(ctx, solvesKey{}, solveSettings{display, delay})
}

// Solve reports the progress of one solve. It is safe for concurrent use, and a nil Solve does nothing.
type Solve struct {
	meter  *Meter
	solver string
	start  time.Time
	rounds atomic.Int64 // outer iterations that have ended
}

// StartSolve returns nil if the context has no display.
func StartSolve(ctx context.Context, solver string) *Solve {
	settings, _ := ctx.Value(solvesKey{}).(solveSettings)
	if settings.display == nil {
		return nil
	}
	return &Solve{meter: NewMeter(settings.display, settings.delay, time.Second/2), solver: solver, start: time.Now()}
}

// EndRound notes that an outer iteration, counted from 1, has ended.
func (s *Solve) EndRound(round int) {
	if s != nil {
		s.rounds.Store(int64(round))
	}
}

// Evaluated notes the number of evaluations of the objective so far, and shows an update if one is due.
func (s *Solve) Evaluated(evaluations int) {
	if s == nil {
		return
	}
	s.meter.Show(func() Update {
		return Update{Text: fmt.Sprintf("%s: outer iteration %d, %d evaluations, %.0f s", s.solver, s.rounds.Load()+1, evaluations, time.Since(s.start).Seconds())}
	})
}

// Stop removes the progress from the display.
func (s *Solve) Stop() {
	if s != nil {
		s.meter.Stop()
	}
}
