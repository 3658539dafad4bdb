package gonb

import (
	"context"
	"encoding/json"
	"errors"
	"regexp"
	"strings"

	"example.com/polarisac/isac/internal/notebook"
)

var (
	// GoNB reports success after a failing shell line or an unknown %command, and says
	// so only in a message of its own on standard error.
	shellLine    = regexp.MustCompile(`(?m)^(//gonb:)?(!|%%(bash|sh|script)\b)`)
	shellFailure = regexp.MustCompile(`^(exit status \d+|signal: .*)\n$`)
	unknownMagic = regexp.MustCompile(`^"%.*" unknown or not implemented yet\.$`)

	colour      = regexp.MustCompile("\x1b\\[[0-9;]*m")
	cellProgram = regexp.MustCompile(`\S*/gonb_[0-9a-f]+/main\.go:\d+`)
)

// Execute runs one cell and returns its outputs. The text of an nb.Progress bar goes to
// progress and is not among them.
func (k *Kernel) Execute(code string, progress func(text string)) ([]notebook.Output, error) {
	id, err := k.send("execute_request", request{Code: code, StoreHistory: true})
	if err != nil {
		return nil, err
	}
	var (
		outputs notebook.Collector
		failed  bool
		reason  string
	)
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
			if m.Name == "stderr" && (unknownMagic.MatchString(m.Text) || shellFailure.MatchString(m.Text) && shellLine.MatchString(code)) {
				failed = true
			}
		case "display_data", "update_display_data", "execute_result":
			if text, ok := m.progress(); ok {
				progress(text)
			} else if err := outputs.Display(m.Transient.DisplayID, m.Data, m.Metadata); err != nil {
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
				return outputs.Outputs(), nil
			}
		}
	}
}

func (m message) progress() (text string, ok bool) {
	var metadata struct {
		Progress bool `json:"isac_progress"`
	}
	ok = json.Unmarshal(m.Metadata, &metadata) == nil && metadata.Progress &&
		json.Unmarshal(m.Data["text/plain"], &text) == nil
	return text, ok
}

// cellError words a failure for a terminal, without the paths of files that are gone.
func cellError(stderr, reason string) error {
	if !strings.Contains(stderr, reason) {
		stderr += reason
	}
	stderr = cellProgram.ReplaceAllString(colour.ReplaceAllString(stderr, ""), "")
	return errors.New(strings.TrimSpace(stderr))
}
