// Package pulse lets a long solve show that it is alive, though package isac does no I/O: the
// command and package nb install a display, and the solvers beat.
package pulse

import (
	"context"
	"fmt"
	"time"
)

// Display shows one line of progress in the place of the last; the empty line takes it away.
type Display func(line string)

// Open makes the display of a solve that has become long. While it is nil, nothing is shown.
// Set it before any solve starts.
var Open func() Display

// Patience is how long a solve runs before it shows progress.
var Patience = 2 * time.Second

type quietKey struct{}

// Quiet returns a context whose solves show nothing, for callers that have their own progress.
func Quiet(ctx context.Context) context.Context { return context.WithValue(ctx, quietKey{}, true) }

// Meter times one solve. A nil Meter does nothing.
type Meter struct {
	Round int // the last that ended

	solver     string
	start, due time.Time
	display    Display
}

// Start returns nil if there is nowhere to show progress.
func Start(ctx context.Context, solver string) *Meter {
	if Open == nil || ctx.Value(quietKey{}) != nil {
		return nil
	}
	now := time.Now()
	return &Meter{solver: solver, start: now, due: now.Add(Patience)}
}

// Beat shows the progress, at most twice a second.
func (m *Meter) Beat(evaluations int) {
	if m == nil || time.Until(m.due) > 0 {
		return
	}
	if m.display == nil {
		m.display = Open()
	}
	m.due = time.Now().Add(time.Second / 2)
	m.display(fmt.Sprintf("%s: round %d, %d evaluations, %.0f s", m.solver, m.Round+1, evaluations, time.Since(m.start).Seconds()))
}

// Stop takes the progress away.
func (m *Meter) Stop() {
	if m != nil && m.display != nil {
		m.display("")
	}
}
