package figure

import (
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac/internal/render/tex"
)

// remark adds a line to the caption, unless the line is empty.
func (f *Figure) remark(format string, args ...any) {
	f.Caption = strings.TrimSpace(f.Caption + "\n" + fmt.Sprintf(format, args...))
}

// captionText returns the caption as one paragraph.
func (f *Figure) captionText() string { return strings.Join(strings.Fields(f.Caption), " ") }

// captionTeX returns the contents of base.caption.tex.
func (f *Figure) captionTeX() []byte {
	return fmt.Appendf(nil, "\\caption{%s}%%\n", tex.Escape(f.captionText()))
}

// joinCaptions gives each figure's own lines under the place of its panels, and those that all share once.
func joinCaptions(joined *Figure, parts []*Figure) string {
	var opening, own, shared []string
	first := 1
	for i, f := range parts {
		place := fmt.Sprintf("Panel %d:", first)
		if len(f.Panels) > 1 {
			place = fmt.Sprintf("Panels %d to %d:", first, first+len(f.Panels)-1)
		} else if len(parts) == 2 && len(joined.Panels) == 2 && joined.Columns != 1 {
			place = [...]string{"Left:", "Right:"}[i]
		}
		first += len(f.Panels)
		var lines []string
		for _, line := range f.captionLines() {
			if slices.ContainsFunc(parts, func(other *Figure) bool { return !slices.Contains(other.captionLines(), line) }) {
				lines = append(lines, line)
			} else if i == 0 && lines == nil {
				opening = append(opening, line)
			} else if i == 0 {
				shared = append(shared, line)
			}
		}
		if lines != nil {
			own = append(own, place+" "+strings.Join(lines, " "))
		}
	}
	if own != nil && shared != nil {
		shared[0] = "In each: " + shared[0]
	}
	return strings.Join(slices.Concat(opening, own, shared), "\n")
}

func (f *Figure) captionLines() []string {
	return strings.FieldsFunc(f.Caption, func(r rune) bool { return r == '\n' })
}
