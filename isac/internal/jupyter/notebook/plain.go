package notebook

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Plain returns the cells and their outputs as text for a diff. Counts, ids and metadata are left
// out, and a picture is a line with a digest of its bytes.
func (n *Notebook) Plain() string {
	var b strings.Builder
	write := func(prefix, text string) {
		for line := range strings.Lines(text) {
			b.WriteString(prefix + strings.TrimRight(line, "\r\n") + "\n")
		}
	}
	for _, cell := range n.Cells {
		write("---- ", cell.Type)
		write("", string(cell.Source))
		for _, output := range cell.Outputs {
			write("> ", output.plain())
		}
	}
	return b.String()
}

func (o Output) plain() string {
	if o.Data == nil {
		if o.Type == "stream" {
			return string(o.Text)
		}
		return "[" + o.Type + "]"
	}
	var text Text
	hasText := json.Unmarshal(o.Data["text/plain"], &text) == nil
	var lines []string
	if hasText {
		lines = append(lines, strings.TrimRight(string(text), "\n"))
	}
	for _, mime := range slices.Sorted(maps.Keys(o.Data)) {
		if !hasText || !strings.HasPrefix(mime, "text/") { // other text says the same in markup
			lines = append(lines, fmt.Sprintf("[%s %.4x]", mime, sha256.Sum256(o.Data[mime])))
		}
	}
	return strings.Join(lines, "\n")
}
