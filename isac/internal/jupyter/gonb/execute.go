package gonb

import (
	"context"
	"encoding/json"
	"errors"
	"regexp"
	"strings"

	"example.com/polarisac/isac/internal/jupyter/notebook"
)

// reportsFailure tells whether text is GoNB's own message on standard error about a failing shell
// line or an unknown %command of the cell. It reports success after either.
func reportsFailure(text, code string) bool {
	if strings.HasPrefix(text, `"%`) {
		return strings.HasSuffix(text, `" unknown or not implemented yet.`)
	}
	return (strings.HasPrefix(text, "exit status ") || strings.HasPrefix(text, "signal: ")) &&
		regexp.MustCompile(`^(exit status \d+|signal: .*)\n$`).MatchString(text) &&
		regexp.MustCompile(`(?m)^(//gonb:)?(!|%%(bash|sh|script)\b)`).MatchString(code)
}

// Execute runs one cell and returns its outputs, whose displays a later cell may still update.
// The text of an nb.Progress bar goes to progress and is not among them.
func (k *Kernel) Execute(code string, progress func(text string)) (*notebook.Collector, error) {
	id, err := k.send("execute_request", request{Code: code, StoreHistory: true})
	if err != nil {
		return nil, err
	}
	var (
		outputs = new(notebook.Collector)
		failed  bool
		reason  string
	)
	k.cells = append(k.cells, outputs)
	for {
		var m message
		select {
		case m = <-k.published:
		case <-k.ctx.Done():
			return nil, context.Cause(k.ctx)
		}
		if m.parent != id {
			continue
		}
		switch m.kind {
		case "stream":
			outputs.Stream(m.Name, m.Text)
			if m.Name == "stderr" && reportsFailure(m.Text, code) {
				failed = true
			}
		case "display_data", "update_display_data", "execute_result":
			if text, ok := m.progress(); ok {
				progress(text)
			} else if err := k.owner(m.Transient.DisplayID).Display(m.Transient.DisplayID, m.Data, m.Metadata); err != nil {
				return nil, err
			}
		case "error":
			failed, reason = true, m.Error
			if len(m.Traceback) > 0 {
				reason = strings.Join(m.Traceback, "\n")
			}
		case "status":
			if m.State == "idle" && failed {
				return nil, cellError(outputs.Stderr(), reason)
			}
			if m.State == "idle" {
				return outputs, nil
			}
		}
	}
}

// owner returns the outputs of the cell that shows the display with that id, or else of the last.
func (k *Kernel) owner(id string) *notebook.Collector {
	for _, cell := range k.cells {
		if cell.Shows(id) {
			return cell
		}
	}
	return k.cells[len(k.cells)-1]
}

func (m message) progress() (text string, ok bool) {
	var metadata struct {
		Progress bool `json:"isac_progress"`
	}
	ok = json.Unmarshal(m.Metadata, &metadata) == nil && metadata.Progress &&
		json.Unmarshal(m.Data["text/plain"], &text) == nil
	return text, ok
}

// cellError formats a failure for a terminal, without the paths of temporary files.
func cellError(stderr, reason string) error {
	if !strings.Contains(stderr, reason) {
		stderr += reason
	}
	colour, cellProgram := regexp.MustCompile("\x1b\\[[0-9;]*m"), regexp.MustCompile(`\S*/gonb_[0-9a-f]+/main\.go:\d+`)
	stderr = cellProgram.ReplaceAllString(colour.ReplaceAllString(stderr, ""), "")
	return errors.New(strings.TrimSpace(stderr))
}
