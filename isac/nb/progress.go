package nb

import (
	"fmt"
	"html"
	"sync"
	"time"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

const redrawInterval = 250 * time.Millisecond

// Progress is a bar with the time left, below a running cell. It disappears when closed,
// so a saved notebook holds no timing. It is safe for concurrent use, and shows nothing
// outside a kernel.
type Progress struct {
	label, id string

	mu           sync.Mutex
	done, total  int
	skipped      int // work that was done before the clock started
	start, drawn time.Time
	timing       bool
	closed       bool
}

// NewProgress starts a bar for total pieces of work. Close it when they are done.
func NewProgress(label string, total int) *Progress {
	return &Progress{label: label, id: gonbui.UniqueId(), total: total, start: time.Now()}
}

// Add counts n more pieces as done.
func (p *Progress) Add(n int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.done += n
	p.draw()
}

// Set states how many pieces are done, and of how many. The time left is estimated from
// the first call on, so work found in a store does not count as fast.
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
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.closed && !p.drawn.IsZero() {
		p.send("", "")
		gonbui.Sync()
	}
	p.closed = true
}

func (p *Progress) draw() {
	p.timing = true
	now := time.Now()
	if p.closed || now.Sub(p.start) < redrawInterval || now.Sub(p.drawn) < redrawInterval {
		return
	}
	p.drawn = now
	text := p.describe(now.Sub(p.start))
	p.send(fmt.Sprintf(`<div class="tex2jax_ignore mathjax_ignore"><progress value="%d" max="%d"></progress> %s</div>`,
		p.done, p.total, html.EscapeString(text)), text)
}

func (p *Progress) describe(elapsed time.Duration) string {
	text := fmt.Sprintf("%s: %d of %d", p.label, p.done, p.total)
	if timed := p.done - p.skipped; timed > 0 && p.done < p.total {
		left := time.Duration(float64(elapsed) * float64(p.total-p.done) / float64(timed))
		text += fmt.Sprintf(", %v left", max(left.Round(time.Second), time.Second))
	}
	return text
}

// send replaces the bar. The metadata tells `isac run` to print it and not to save it.
func (p *Progress) send(markup, text string) {
	if gonbui.IsNotebook {
		gonbui.SendData(&protocol.DisplayData{
			Data:      map[protocol.MIMEType]any{protocol.MIMETextHTML: markup, protocol.MIMETextPlain: text},
			Metadata:  map[string]any{"isac_progress": true},
			DisplayID: p.id,
		})
	}
}
