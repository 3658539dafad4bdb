//go:build integration

package isac_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
)

// cvxoptBound returns CVXOPT's bound for a result, and the seconds that it took on one core.
func cvxoptBound(t testing.TB, r *isac.Result) (watts, seconds float64) {
	path := filepath.Join(t.TempDir(), "result.npz")
	if err := exchange.WriteResult(path, r); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("sh", "-c", `unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE; "$(command -pv python3)" testdata/beambound/least_power.py "$1"`, "sh", path)
	cmd.Env, cmd.Stderr = append(os.Environ(), "OPENBLAS_NUM_THREADS=1"), os.Stderr
	fields := strings.Split(strings.TrimSpace(string(must(cmd.Output()))), ",")
	return must(strconv.ParseFloat(fields[len(fields)-2], 64)), must(strconv.ParseFloat(fields[len(fields)-1], 64))
}

func TestBeamBoundMatchesCVXOPTAtThePapersSize(t *testing.T) {
	r := must(isac.EPPRMGD{Rounds: 1, Steps: 20}.Solve(t.Context(), paper.problem(1)))
	want, _ := cvxoptBound(t, r)
	near(t, "least power", []float64{must(r.Problem.BeamBound(t.Context(), r.Design)).LeastPower}, []float64{want}, 1e-5)
}

func BenchmarkBeamBound(b *testing.B) {
	r := must(isac.ALM{}.Solve(b.Context(), paper.problem(1)))
	_, seconds := cvxoptBound(b, r)
	for b.Loop() {
		must(r.Problem.BeamBound(b.Context(), r.Design))
	}
	b.ReportMetric(seconds, "cvxopt-s")
	b.ReportMetric(seconds*float64(b.N)/b.Elapsed().Seconds(), "times-faster")
}
