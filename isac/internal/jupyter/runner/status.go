package runner

import (
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

// status reports on the running notebooks: on a terminal in one line that it rewrites,
// elsewhere in a line for each cell.
type status struct {
	out, log io.Writer
	width    int // of the terminal; 0 when log is not one

	mu          sync.Mutex
	running     map[string]string
	done, total int
}

func newStatus(total int, out, log io.Writer) *status {
	s := &status{out: out, log: log, total: total, running: map[string]string{}}
	if file, ok := log.(*os.File); ok {
		if width, _, err := term.GetSize(int(file.Fd())); err == nil {
			s.width = width
		}
	}
	return s
}

// update notes the cell that a notebook has reached, and the text of its progress bar.
func (s *status) update(name, place, bar string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	text := name + ": " + place
	if bar != "" {
		text += " (" + bar + ")"
	}
	if s.width == 0 && !strings.HasPrefix(s.running[name], name+": "+place) {
		fmt.Fprintln(s.log, text)
	}
	s.running[name] = text
	s.draw()
}

func (s *status) finish(name, outcome string, took time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.running, name)
	s.done++
	s.clear()
	fmt.Fprintf(s.out, "%-24s %-9s %5.1f s\n", name, outcome, took.Seconds())
	s.draw()
}

func (s *status) warn(text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.clear()
	fmt.Fprintln(s.log, "warning:", text)
	s.draw()
}

func (s *status) clear() {
	if s.width > 0 {
		fmt.Fprint(s.log, "\r\x1b[K")
	}
}

func (s *status) draw() {
	if s.width == 0 || len(s.running) == 0 {
		return
	}
	s.clear()
	fmt.Fprintf(s.log, "%.*s", s.width-1,
		fmt.Sprintf("[%d/%d] %s", s.done, s.total, strings.Join(slices.Sorted(maps.Values(s.running)), "; ")))
}
