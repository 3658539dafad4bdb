//go:build integration && unix

package endtoend

import (
	"io"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/polarisac/isac/internal/jupyter/gonb"
	"example.com/polarisac/isac/internal/jupyter/notebook"
)

// Notebook 00 shows wrong cells, each followed by its error message. The kernel must give that
// message, after the notebook's own cells have run.
func TestErrorMessagesAreTheKernels(t *testing.T) {
	path := filepath.Join(checkout(t), "notebooks", "00-go-for-matlab-and-numpy.ipynb")
	n, err := notebook.Parse([]byte(read(t, path)))
	check(t, err)
	tools, err := gonb.Build(t.Context(), checkout(t), io.Discard)
	check(t, err)
	kernel, err := tools.Start(t.Context(), filepath.Dir(path))
	check(t, err)
	defer kernel.Close()

	example, examples := regexp.MustCompile("```go\n([^`]*)```\n\nThe kernel answers:\n\n```text\n([^`]*)\n```"), 0
	for _, cell := range n.Cells {
		if cell.Runs() {
			_, err := kernel.Execute(cell.Code(), func(string) {})
			check(t, err)
		}
		for _, match := range example.FindAllStringSubmatch(cell.Code(), -1) {
			examples++
			if _, err := kernel.Execute(match[1], func(string) {}); err == nil || !strings.Contains(err.Error(), match[2]) {
				t.Errorf("the notebook shows %q for\n%sbut the kernel says: %v", match[2], match[1], err)
			}
		}
	}
	if examples < 8 {
		t.Errorf("found only %d examples", examples)
	}
}
