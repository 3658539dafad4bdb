package check_test

import (
	"math"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/check"
	"example.com/polarisac/isac/cmat"
)

func TestManifoldChecksPassAtEveryScale(t *testing.T) {
	for seed := range uint64(13) {
		sys, x := randomSystem(seed, math.Pow10(4*int(seed)-24))
		wantPass(t, check.Projection("(33)", sys.Project, sys.Constraints, x)...)
		wantPass(t, check.Retraction("(37)", sys.Retract, sys.Constraints, x)...)
	}
}

// wantOnly checks that exactly the named properties fail.
func wantOnly(t *testing.T, results []check.Result, want string) {
	t.Helper()
	var failed []string
	for _, r := range check.Failed(results) {
		failed = append(failed, strings.TrimSpace(r.Subject))
	}
	if got := strings.Join(failed, ", "); got != want {
		t.Errorf("failed: %q, want %q\n%v", got, want, results)
	}
}

func sphere(radius float64) (x cmat.Matrix, constraints func(cmat.Matrix) []float64) {
	return cmat.Scale(radius/3, cmat.Column(1, 2i, -2)), func(x cmat.Matrix) []float64 { return []float64{x.Norm() - radius} }
}

func TestProjectionFailsOnWrongFormulas(t *testing.T) {
	for _, radius := range []float64{1e-9, 2, 1e9} {
		x, constraints := sphere(radius)
		along := func(u, x, v cmat.Matrix) cmat.Matrix {
			return cmat.Sub(v, cmat.Scale(cmat.Inner(x, v)/cmat.Inner(x, u), u))
		}
		for want, project := range map[string]func(x, v cmat.Matrix) cmat.Matrix{
			"":                              func(x, v cmat.Matrix) cmat.Matrix { return along(x, x, v) },
			"is tangent":                    func(_, v cmat.Matrix) cmat.Matrix { return v },
			"is self-adjoint":               func(x, v cmat.Matrix) cmat.Matrix { return along(cmat.Column(1, 0, 0), x, v) },
			"keeps tangents, is idempotent": func(x, v cmat.Matrix) cmat.Matrix { return cmat.Scale(2, along(x, x, v)) },
			"keeps tangents": func(x, v cmat.Matrix) cmat.Matrix { // the real part is forgotten
				return cmat.Sub(v, cmat.Scale(1/x.SquaredNorm(), cmat.Mul(x, x.H(), v)))
			},
		} {
			wantOnly(t, check.Projection("", project, constraints, x), want)
		}
	}
}

func TestRetractionFailsOnWrongFormulas(t *testing.T) {
	for _, radius := range []float64{1e-9, 2, 1e9} {
		x, constraints := sphere(radius)
		onto := func(y cmat.Matrix) cmat.Matrix { return cmat.Scale(radius/y.Norm(), y) }
		for _, c := range []struct {
			want    string
			retract func(x, v cmat.Matrix) cmat.Matrix
		}{
			{"", func(x, v cmat.Matrix) cmat.Matrix { return onto(cmat.Add(x, v)) }},
			{"is feasible", func(x, v cmat.Matrix) cmat.Matrix { return cmat.Add(x, v) }},
			{"is first order", func(x, v cmat.Matrix) cmat.Matrix { return onto(cmat.Add(x, cmat.Scale(1.001, v))) }},
			{"is first order", func(x, _ cmat.Matrix) cmat.Matrix { return x }},
			{"is first order", func(x, v cmat.Matrix) cmat.Matrix { return onto(cmat.Add(x, v)).Conj() }},
			{"is feasible, is first order", func(x, v cmat.Matrix) cmat.Matrix { return cmat.Mul(x, v) }},
			{"is feasible, is first order", func(x, v cmat.Matrix) cmat.Matrix { return cmat.Scale(1/v.Norm(), v) }},
		} {
			wantOnly(t, check.Retraction("", c.retract, constraints, x), c.want)
		}
	}
}

func TestManifoldChecksNameTheCause(t *testing.T) {
	sys, x := randomSystem(1, 2.5)
	unit := sys
	unit.Power = 1 // the formulas of a unit sphere, which forget P
	wantFailure(t, check.Projection("", unit.Project, sys.Constraints, x)[0], "violated in W")
	wantFailure(t, check.Retraction("", unit.Retract, sys.Constraints, x)[0], "violated in W")
	wantFailure(t, check.Projection("", sys.Project, unit.Constraints, x)[0], "not on the manifold: W")
	wantFailure(t, check.Retraction("", func(x, v *isac.Point) *isac.Point {
		v.B = 0
		return sys.Retract(x, v)
	}, sys.Constraints, x)[1], "b: slope 1.00")
	wantFailure(t, check.Projection("", func(_, _ *isac.Point) *isac.Point { return nil }, sys.Constraints, x)[0], "the projection is nil")
}
