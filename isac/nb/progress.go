package nb

import (
	"context"
	"fmt"
	"html"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"

	"example.com/polarisac/isac/internal/progress"
)

const redrawInterval = 250 * time.Millisecond

// Progress is a bar with the time left, below a running cell. It disappears when closed,
// so a saved notebook holds no timing. It is safe for concurrent use, and shows nothing
// outside a kernel.
type Progress struct {
	label string

	mu          sync.Mutex
	meter       *progress.Meter
	done, total int
	skipped     int // work that was done before the clock started
	start       time.Time
	timing      bool
}

// NewProgress starts a bar for total pieces of work. Close it when they are done.
func NewProgress(label string, total int) *Progress {
	return &Progress{label: label, total: total, start: time.Now(), meter: progress.NewMeter(cellDisplay(), redrawInterval, redrawInterval)}
}

// Add counts n more pieces as done.
func (p *Progress) Add(n int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done += n
	p.draw()
}

// Set states how many pieces are done, and how many there are. The time left is estimated from
// the first call on, so work that was found in a store does not make the estimate too short.
func (p *Progress) Set(done, total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.timing {
		p.skipped, p.start = done, time.Now()
	}
	p.done, p.total = done, total
	p.draw()
}

// Close removes the bar.
func (p *Progress) Close() {
	if p.meter != nil {
		p.meter.Stop()
	}
}

func (p *Progress) draw() {
	p.timing = true
	if p.meter != nil {
		p.meter.Show(func() progress.Update {
			return progress.Update{Text: p.describe(time.Since(p.start)), Done: p.done, Total: p.total}
		})
	}
}

func (p *Progress) describe(elapsed time.Duration) string {
	text := fmt.Sprintf("%s: %d of %d", p.label, p.done, p.total)
	if timed := p.done - p.skipped; timed > 0 && p.done < p.total {
		left := progress.Remaining(elapsed, timed, p.total-p.done)
		text += fmt.Sprintf(", %v left", max(left.Round(time.Second), time.Second))
	}
	return text
}

// solveContext returns a context in which a long solve shows its progress below the cell.
func solveContext() context.Context {
	return progress.ShowSolves(context.Background(), cellDisplay(), progress.SolveDelay)
}

// cellDisplay returns a new place for a bar below the running cell. The metadata tells `isac run`
// to print the bar and not to save it.
func cellDisplay() progress.Display {
	id := gonbui.UniqueId()
	return func(u progress.Update) {
		if !gonbui.IsNotebook {
			return
		}
		var amount, markup string
		if u.Total > 0 {
			amount = fmt.Sprintf(` value="%d" max="%d"`, u.Done, u.Total)
		}
		if u.Text != "" {
			markup = fmt.Sprintf(`<div class="tex2jax_ignore mathjax_ignore"><progress%s></progress> %s</div>`, amount, html.EscapeString(u.Text))
		}
		gonbui.SendData(&protocol.DisplayData{
			Data:      map[protocol.MIMEType]any{protocol.MIMETextHTML: markup, protocol.MIMETextPlain: u.Text},
			Metadata:  map[string]any{"isac_progress": true},
			DisplayID: id,
		})
		if u.Text == "" {
			gonbui.Sync()
		}
	}
}
