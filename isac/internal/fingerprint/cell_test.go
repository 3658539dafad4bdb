package fingerprint

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// cellType stands for the type mine, declared in a cell.
type cellType struct{ reflect.Type }

func (cellType) PkgPath() string { return "main" }
func (cellType) Name() string    { return "mine" }

func TestCellCodeDigest(t *testing.T) {
	const cell = `package main
import ("math"; "os"; "example.com/polarisac/isac")
const steps = 3
var gain, unrelated = 2.0, 1
var trials = 20
var table = []float64{1}
type mine struct{}
func (m *mine) Solve() float64 { return helper() }
func helper() float64 { return steps * math.Sqrt(gain) * sum(table) }
func main() { _ = isac.PR(); _ = os.Args; show(1) }
`
	digestOf := func(source string) (string, bool) {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(source), 0o666); err != nil {
			t.Fatal(err)
		}
		t.Setenv("GONB_TMP_DIR", dir)
		return codeDigest([]reflect.Type{cellType{}})
	}
	base, _ := digestOf(cell)
	executable, _ := executableDigest()
	for _, c := range []struct{ from, to, want string }{
		{"show(1)", "show(2)", "same"},
		{"trials = 20", "trials = 30", "same"},
		{"{ return helper() }", "{\n// why\nreturn helper()\n}", "same"},
		{"return helper()", "return -helper()", "new"},
		{"math.Sqrt", "math.Log", "new"},
		{"steps = 3", "steps = 4", "new"},
		{"2.0", "2.5", "new"},
		{"func main", "func init() { println() }\nfunc main", "new"},
		{"show(1)", "gain *= 2", "unpinned"},
		{"show(1)", "set(&gain)", "unpinned"},
		{"show(1)", "show(gain)", "same"},
		{"show(1)", "copy(table, other)", "unpinned"},
		{"show(1)", "fill(table, 2)", "unpinned"},
		{"show(1)", "alias := table[:]; alias[0] = 2", "unpinned"},
		{"steps * ", "float64(len(os.Args)) * ", "unpinned"},
		{`"os";`, `"os"; "mylab/beams";`, "executable"},
		{"type mine struct{}\nfunc (m *mine)", "func", "executable"},
	} {
		code, pinned := digestOf(strings.Replace(cell, c.from, c.to, 1))
		got := "new"
		switch {
		case !pinned:
			got = "unpinned"
		case code == base:
			got = "same"
		case code == executable:
			got = "executable"
		}
		if got != c.want {
			t.Errorf("%q → %q: %s, want %s", c.from, c.to, got, c.want)
		}
	}
}
