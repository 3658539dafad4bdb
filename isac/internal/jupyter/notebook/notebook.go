// Package notebook reads and writes Jupyter notebooks (nbformat 4) in the layout that
// Jupyter itself saves, so that the two can take turns on a file without noise in git.
package notebook

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Notebook is a whole file. Here and below, fields are in Jupyter's order, which is
// alphabetical, and what the runner has no use for stays raw JSON.
type Notebook struct {
	Cells    []Cell          `json:"cells"`
	Metadata json.RawMessage `json:"metadata"`
	Major    int             `json:"nbformat"`
	Minor    int             `json:"nbformat_minor"`
}

// Cell is a code, Markdown or raw cell.
type Cell struct {
	Attachments json.RawMessage `json:"attachments,omitempty"`
	Type        string          `json:"cell_type"`
	Count       json.RawMessage `json:"execution_count,omitempty"`
	ID          string          `json:"id,omitempty"`
	Metadata    json.RawMessage `json:"metadata"`
	Outputs     []Output        `json:"outputs,omitzero"`
	Source      Text            `json:"source"`
}

// Runs reports whether the cell has code to execute.
func (c Cell) Runs() bool { return c.Type == "code" && strings.TrimSpace(string(c.Source)) != "" }

// Code returns the source with the line ends that GoNB understands.
func (c Cell) Code() string {
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(string(c.Source))
}

// Text is read from a string or a list of lines, and written as a list of lines.
type Text string

// UnmarshalJSON implements json.Unmarshaler.
func (t *Text) UnmarshalJSON(data []byte) error {
	var lines []string
	if json.Unmarshal(data, &lines) == nil {
		*t = Text(strings.Join(lines, ""))
		return nil
	}
	return json.Unmarshal(data, (*string)(t))
}

// MarshalJSON implements json.Marshaler.
func (t Text) MarshalJSON() ([]byte, error) {
	lines := []string{}
	for line := range strings.Lines(string(t)) {
		lines = append(lines, line)
	}
	return encode(lines)
}

// Parse reads a notebook in UTF-8, or in UTF-16 with a byte-order mark.
func Parse(data []byte) (*Notebook, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, err
	}
	// The JSON decoder would replace such bytes, and saving would then lose the text.
	for i, line := range bytes.Split(data, []byte("\n")) {
		if !utf8.Valid(line) {
			return nil, fmt.Errorf("line %d is not UTF-8: save the notebook in that encoding", i+1)
		}
	}
	var n Notebook
	if err := json.Unmarshal(data, &n); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			err = fmt.Errorf("line %d: %w", 1+bytes.Count(data[:syntax.Offset], []byte("\n")), err)
		}
		return nil, fmt.Errorf("not a Jupyter notebook: %w", err)
	}
	switch {
	case n.Major == 0:
		return nil, errors.New(`not a Jupyter notebook: it has no "nbformat"`)
	case n.Major != 4:
		return nil, fmt.Errorf("notebook format %d is not supported: convert it with `jupyter nbconvert --to notebook --nbformat 4`", n.Major)
	}
	n.complete()
	return &n, nil
}

// complete adds what the format requires and a script may have left out.
func (n *Notebook) complete() {
	n.Metadata = orEmpty(n.Metadata)
	n.Cells = append([]Cell{}, n.Cells...)
	taken := map[string]bool{}
	for i := range n.Cells {
		cell := &n.Cells[i]
		cell.Metadata = orEmpty(cell.Metadata)
		if cell.Type == "code" && !cell.Runs() {
			cell.Count, cell.Outputs = json.RawMessage("null"), []Output{}
		}
		for n.Minor >= 5 && (cell.ID == "" || taken[cell.ID]) {
			cell.ID = fmt.Sprintf("%.4x", sha256.Sum256([]byte(cell.ID+string(cell.Source))))
		}
		taken[cell.ID] = true
	}
}

// Language returns the language that the notebook declares, in lower case, or "". Colab and VS Code
// may save only language_info, or only a kernel's name, which then stands for its language.
func (n *Notebook) Language() string {
	var metadata struct {
		Kernel struct{ Language, Name string } `json:"kernelspec"`
		Info   struct{ Name string }           `json:"language_info"`
	}
	_ = json.Unmarshal(n.Metadata, &metadata) // a field of the wrong type leaves the others set
	kernel := strings.ToLower(metadata.Kernel.Name)
	if strings.Contains(kernel, "gonb") || kernel == "go" || kernel == "polarisac" {
		kernel = "go"
	}
	return strings.ToLower(cmp.Or(metadata.Kernel.Language, metadata.Info.Name, kernel))
}

// Bytes returns the file's contents.
func (n *Notebook) Bytes() ([]byte, error) { return encode(n) }

func encode[T any](value T) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(value)
	return b.Bytes(), err
}

func orEmpty(object json.RawMessage) json.RawMessage {
	if len(object) == 0 || string(object) == "null" {
		return json.RawMessage("{}")
	}
	return object
}
