package experiment

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"example.com/polarisac/isac"
)

// tuned hides its settings from JSON and from fmt.
type tuned struct {
	unsolved
	weight  *complex128
	table   map[string][]float64
	inner   isac.Solver
	closure func() bool
}

func (t tuned) Solve(ctx context.Context, p *isac.Problem) (*isac.Result, error) {
	if t.closure != nil && t.closure() {
		return nil, context.DeadlineExceeded
	}
	return t.unsolved.Solve(ctx, p)
}

func TestEveryChangeGivesANewKey(t *testing.T) {
	sweeps := []Sweep{smallSweep(1)}
	vary := func(change func(*Sweep)) {
		sweep := smallSweep(1)
		change(&sweep)
		sweeps = append(sweeps, sweep)
	}
	for i := range reflect.TypeFor[isac.Scenario]().NumField() {
		vary(func(s *Sweep) {
			s.Setting, s.Values = "", nil
			if field := reflect.ValueOf(&s.Scenario).Elem().Field(i); field.CanInt() {
				field.SetInt(field.Int() + 1)
			} else {
				field.SetFloat(field.Float() + 1e-12)
			}
		})
	}
	for _, scheme := range isac.Schemes()[1:] {
		scheme.Name = "pr"
		vary(func(s *Sweep) { s.Schemes = []isac.Scheme{scheme} })
	}
	for _, objective := range []isac.Objective{isac.Decibel(), isac.SINRFloor(3), isac.SINRFloor(3 + 1e-12)} {
		vary(func(s *Sweep) { s.Objective = objective })
	}
	for _, solver := range []isac.Solver{
		isac.EPPRMGD{}, isac.EPPRMGD{Unguarded: true}, isac.EPPRMGD{From: &isac.Point{A: 1}}, isac.EPPRMGD{From: &isac.Point{A: 2}},
		isac.ALM{}, isac.ALM{Starts: 2}, isac.ALM{From: &isac.Design{}},
		unsolved{}, unsolved{errorAt: 1}, tuned{}, tuned{weight: new(1i)}, tuned{weight: new(2i)},
		tuned{table: map[string][]float64{"a": {1}, "b": {2}}}, tuned{table: map[string][]float64{"a": {2}, "b": {1}}},
		tuned{inner: isac.ALM{}}, tuned{inner: isac.ALM{Starts: 2}},
	} {
		vary(func(s *Sweep) { s.Solver = solver })
	}
	seen := map[string]int{}
	for i, sweep := range sweeps {
		k := firstKey(sweep)
		if j, taken := seen[k.stem]; taken || k.transient || firstKey(sweep).stem != k.stem {
			t.Errorf("sweep %d (%+v): same key as %d, or an unstable one", i, sweep.Solver, j)
		}
		seen[k.stem] = i
	}
}

func TestClosuresAreNeverAnsweredFromTheStore(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, smallSweep(2)
	for _, fails := range []bool{false, true} {
		sweep.Solver = tuned{closure: func() bool { return fails }}
		if tally := must(store.Run(t.Context(), sweep, Options{})).Series[0].Tally(); (tally.Failed == 2) != fails {
			t.Errorf("fails = %v: %+v", fails, tally)
		}
	}
	if files := contents(store.Dir); len(files) > 0 {
		t.Errorf("stored %v", files)
	}
}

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
		case code == must(executableDigest()):
			got = "executable"
		}
		if got != c.want {
			t.Errorf("%q → %q: %s, want %s", c.from, c.to, got, c.want)
		}
	}
}
