// Package progress shows the state of long work: a solve, a sweep, or a user's loop in a notebook.
//
// A [Meter] decides when to show an update, and a [Display] shows it. Package isac does no I/O, so
// a solver finds its display in the context.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"
)

// Update is the state of some work. The zero value removes the previous update from the display.
type Update struct {
	Text        string
	Done, Total int // Total is 0 if the amount of work is unknown
}

// Display shows an update in the place of the previous one.
type Display func(Update)

// Meter limits how often a display is updated. It is safe for concurrent use.
type Meter struct {
	display           Display
	interval, longest time.Duration // the interval grows by a tenth with each update, up to longest

	mu             sync.Mutex
	due            time.Time
	shown, stopped bool
}

// NewMeter returns a meter that shows nothing during the delay, and then one update in each interval.
func NewMeter(display Display, delay, interval time.Duration) *Meter {
	return &Meter{display: display, interval: interval, longest: interval, due: time.Now().Add(delay)}
}

// NewLogMeter returns a meter that writes each update as a new line of w: the first after 10 s, and
// the later ones at intervals that grow to a minute.
func NewLogMeter(w io.Writer) *Meter {
	m := NewMeter(func(u Update) {
		if u.Text != "" {
			fmt.Fprintln(w, u.Text)
		}
	}, 10*time.Second, 10*time.Second)
	m.longest = time.Minute
	return m
}

// Show calls describe and displays its update, if an update is due.
func (m *Meter) Show(describe func() Update) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if now := time.Now(); !m.stopped && !now.Before(m.due) {
		m.due, m.shown = now.Add(m.interval), true
		m.interval = min(m.interval+m.interval/10, m.longest)
		m.display(describe())
	}
}

// Stop removes the last update from the display. Later calls of Show do nothing.
func (m *Meter) Stop() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.shown {
		m.display(Update{})
	}
	m.shown, m.stopped = false, true
}

// Remaining estimates the time left from the time that the finished pieces of work took.
// It is zero until one piece is finished.
func Remaining(elapsed time.Duration, finished, left int) time.Duration {
	if finished <= 0 {
		return 0
	}
	return time.Duration(float64(elapsed) * float64(left) / float64(finished))
}

// Terminal returns a display that redraws one line of w, or nil if w is not a terminal.
// The progress-bar libraries link net/http, which doubles the start-up time of the command.
func Terminal(w io.Writer) Display {
	file, isFile := w.(*os.File)
	if !isFile {
		return nil
	}
	if info, err := file.Stat(); err != nil || info.Mode()&os.ModeCharDevice == 0 {
		return nil
	}
	return func(u Update) { fmt.Fprint(w, "\r\x1b[K", u.line()) }
}

// line returns the text, after a bar if the amount of work is known.
func (u Update) line() string {
	const width = 30
	if u.Total <= 0 {
		return u.Text
	}
	return fmt.Sprintf("[%-*s] %s", width, strings.Repeat("#", width*min(max(u.Done, 0), u.Total)/u.Total), u.Text)
}
