package notebook

import (
	"encoding/json"
	"strings"
)

// Output is a stream or a display below a cell.
type Output struct {
	Data     map[string]json.RawMessage `json:"data,omitzero"`
	Metadata json.RawMessage            `json:"metadata,omitempty"`
	Name     string                     `json:"name,omitempty"`
	Type     string                     `json:"output_type"`
	Text     Text                       `json:"text,omitempty"`
}

// A Collector gathers one cell's outputs in a form that does not depend on timing. GoNB
// carries standard output, standard error and displays on three pipes, and cuts the first
// two into pieces at random, so only the order within each is repeatable.
type Collector struct {
	stdout, stderr strings.Builder
	displays       []Output
	places         map[string]int // of the displays that have an id

	// Lost counts the characters whose bytes GoNB split between two messages. It sends U+FFFD in
	// place of the bytes on each side of the split.
	Lost int
}

// Stream adds text to "stdout" or "stderr".
func (c *Collector) Stream(name, text string) {
	const replacement = "\ufffd"
	stream := &c.stdout
	if name == "stderr" {
		stream = &c.stderr
	}
	if strings.HasSuffix(stream.String(), replacement) && strings.HasPrefix(text, replacement) {
		c.Lost++
	}
	stream.WriteString(text)
}

// Shows reports whether one of the displays has that id.
func (c *Collector) Shows(id string) bool {
	_, found := c.places[id]
	return found
}

// Display adds a MIME bundle. One with the non-empty id of an earlier one replaces it.
func (c *Collector) Display(id string, data map[string]json.RawMessage, metadata json.RawMessage) error {
	output := Output{Type: "display_data", Data: map[string]json.RawMessage{}, Metadata: orEmpty(metadata)}
	for mime, content := range data {
		if strings.HasPrefix(mime, "text/") || mime == "image/svg+xml" {
			var text Text
			err := json.Unmarshal(content, &text)
			if err == nil {
				content, err = text.MarshalJSON()
			}
			if err != nil {
				return err
			}
		}
		output.Data[mime] = content
	}
	if c.Shows(id) {
		c.displays[c.places[id]] = output
		return nil
	}
	if id != "" {
		if c.places == nil {
			c.places = map[string]int{}
		}
		c.places[id] = len(c.displays)
	}
	c.displays = append(c.displays, output)
	return nil
}

// Stderr returns all that was written to standard error.
func (c *Collector) Stderr() string { return c.stderr.String() }

// Outputs returns standard output, then the displays in order, then standard error.
func (c *Collector) Outputs() []Output {
	outputs := []Output{}
	if c.stdout.Len() > 0 {
		outputs = append(outputs, Output{Type: "stream", Name: "stdout", Text: Text(c.stdout.String())})
	}
	outputs = append(outputs, c.displays...)
	if c.stderr.Len() > 0 {
		outputs = append(outputs, Output{Type: "stream", Name: "stderr", Text: Text(c.stderr.String())})
	}
	return outputs
}
