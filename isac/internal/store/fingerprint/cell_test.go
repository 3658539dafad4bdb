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
import ("context"; "io/ioutil"; "math"; "net/http"; "os"; "example.com/polarisac/isac")
const steps = 3
var gain, unrelated = 2.0, 1
var trials = 20
var table = []float64{1}
var link Link
var model, ctx = Link{1}, context.Background()
var background = context.Background()
type mine struct{}
func (m *mine) Solve() float64 { return helper() }
func helper() float64 { return steps * math.Sqrt(gain) * table[0] }
func main() { _ = isac.PR(); _ = os.Args; show(1) }
`
	digestOf := func(source string) (string, bool) {
		enterCell(t, source)
		code, doubt := codeDigest([]reflect.Type{cellType{}}, nil)
		return code, doubt == ""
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
		{"steps * ", `number(ioutil.ReadFile("gain")) * `, "unpinned"},
		{"steps * ", `number(http.Get(address)) * `, "unpinned"},
		{"steps * ", "link.Gain * ", "unpinned"},
		{"steps * ", "model.Gain * ", "new"},
		{"steps * ", "model.Next() * ", "unpinned"},
		{"table[0] }\nfunc main() {", "model.Gain * 2 }\nfunc main() { model.Set(2);", "unpinned"},
		{"table[0]", "sum(table)", "unpinned"},
		{"show(1)", "table[0]++", "unpinned"},
		{"show(1)", "for _, gain = range table[0] + 1 {}", "unpinned"},
		{"show(1)", "show(len(table), table[0] + 1)", "same"},
		{"steps * ", "solve(background) * ", "new"},
		{`"os";`, `. "os";`, "unpinned"},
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

func enterCell(t *testing.T, source string) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	t.Setenv("GONB_TMP_DIR", dir)
}

func TestFunctionsOfACell(t *testing.T) {
	const cell = `package main
const limit = 3
func declared(x float64) float64 { return x * limit }
func main() { x, scale := 1, 2
	use(func(x float64) float64 { return declared(x) + 1 })
	show(x, scale)
}
`
	digestOf := func(source string, f function) string {
		enterCell(t, source)
		if code, doubt := codeDigest(nil, []function{f}); doubt == "" {
			return code
		}
		return ""
	}
	named, inline := function{"main.declared", "/cell/main.go", 3}, function{"main.main.func1", "/cell/main.go", 5}
	for _, c := range []struct {
		f              function
		from, to, want string
	}{
		{named, "+ 1", "+ scale", "same"},
		{named, "limit = 3", "limit = 4", "new"},
		{inline, "show(x, scale)", "show(scale)", "same"},
		{inline, "+ 1", "+ 2", "new"},
		{inline, "limit = 3", "limit = 4", "new"},
		{inline, "+ 1", "+ scale", "unpinned"},
		{inline, "+ 1 })", "+ 1 }, func() {})", "unpinned"},
	} {
		code := digestOf(strings.Replace(cell, c.from, c.to, 1), c.f)
		if got := map[bool]string{true: "same", false: "new"}[code == digestOf(cell, c.f)]; (code == "") != (c.want == "unpinned") || code != "" && got != c.want {
			t.Errorf("%s, %q → %q: the digest is %q, want it %s", c.f.name, c.from, c.to, code, c.want)
		}
	}
}

func TestFunctionsOfAProgram(t *testing.T) {
	upper, lower := Of(reflect.ValueOf(strings.ToUpper)), Of(reflect.ValueOf(strings.ToLower))
	if !upper.Pinned || upper == lower {
		t.Errorf("two declared functions have the prints %v and %v", upper, lower)
	}
	for name, f := range map[string]func(string) string{
		"closure": func(s string) string { return s + t.Name() }, "method value": strings.NewReplacer("a", "b").Replace,
	} {
		if Of(reflect.ValueOf(f)).Pinned {
			t.Errorf("a %s is pinned", name)
		}
	}
}
