package isac_test

import (
	"maps"
	"math"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// settings changes a scenario by name.
type settings map[string]float64

func (changes settings) scenario() isac.Scenario {
	s := isac.DefaultScenario()
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		s = must(s.Set(name, changes[name]))
	}
	return s
}

func (changes settings) with(more settings) settings {
	all := maps.Clone(changes)
	maps.Copy(all, more)
	return all
}

func (changes settings) problem(seed uint64, options ...isac.Option) *isac.Problem {
	s := changes.scenario()
	return must(isac.NewProblem(s, must(s.Draw(seed)), options...))
}

var (
	paper = settings{}
	small = settings{"tx_antennas": 10, "rx_antennas": 9, "users": 3, "targets": 2, "clutter": 2, "radar_streams": 3}
)

// near requires ‖got − want‖ ≤ tolerance·‖want‖.
func near(t testing.TB, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || !(floats.Distance(got, want, 2) <= tolerance*floats.Norm(want, 2)) {
		t.Errorf("%s: got %v, want %v", name, got[:min(len(got), 8)], want[:min(len(want), 8)])
	}
}

// nearEach is near for each entry on its own.
func nearEach(t testing.TB, name string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}

// parts lists the real and imaginary parts of matrices.
func parts(matrices ...cmat.Matrix) (all []float64) {
	for _, m := range matrices {
		for _, z := range m.Data {
			all = append(all, real(z), imag(z))
		}
	}
	return all
}

func blocksOf(x *isac.Point) map[string][]float64 {
	blocks := map[string][]float64{"W": parts(x.W), "F": parts(x.F), "a": {x.A}, "b": {x.B}}
	for name, group := range map[string][]isac.Polarization{"Ptx": x.Ptx, "Prx": x.Prx, "Pu": x.Pu} {
		for _, p := range group {
			blocks[name] = append(blocks[name], p[:]...)
		}
	}
	return blocks
}

var solvers = []isac.Solver{isac.EPPRMGD{}, isac.EPLBFGS(), isac.ALM{}}

// trials returns the quick count, or the full one under the build tag "integration".
func trials(quick, full int) int {
	if thorough {
		return full
	}
	return quick
}

// long adds the measurements that would take minutes of CI.
var long = os.Getenv("ISAC_LONG_TESTS") != ""
