package quasinewton

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac/internal/solve/team"
)

// With exact line searches L-BFGS is the conjugate-gradient method, whatever its memory: it
// minimizes a quadratic of n variables in n steps.
func TestMinimizesAQuadraticInNSteps(t *testing.T) {
	curvatures := []float64{1, 2, 3, 5, 8, 13, 21, 34}
	for _, pairs := range []int{1, 3, 10} {
		m, x, d := newLBFGSMemory(team.New(1, 1), pairs, newVector(1, 8)), []float64{1, 1, 1, 1, 1, 1, 1, 1}, make([]float64, 8)
		times := func(v []float64) []float64 { return floats.MulTo(make([]float64, 8), curvatures, v) }
		for range 8 {
			before := times(x)
			m.Direction(vector{d}, vector{before}, func() { floats.Scale(0.3, d) })
			step := -floats.Dot(before, d) / floats.Dot(d, times(d))
			floats.AddScaled(x, step, d)
			m.Add(step, vector{d}, vector{before}, vector{times(x)})
		}
		if norm := floats.Norm(x, 2); !(norm < 1e-9) || m.Len() != min(pairs, 8) {
			t.Errorf("%d pairs: ‖x‖ = %g with %d held", pairs, norm, m.Len())
		}
		if m.Add(1, vector{d}, vector{d}, newVector(1, 8)); m.Len() != min(pairs, 8) {
			t.Error("a pair of negative curvature was kept")
		}
	}
}
