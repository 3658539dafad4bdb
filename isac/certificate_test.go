package isac_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// For orthogonal users the optimum has powers in proportion to 1/‖hₖ‖², and those are its multipliers.
func TestCertificateOfAKnownOptimum(t *testing.T) {
	h := cmat.Matrix{Rows: 2, Cols: 2, Data: []complex128{1, 0, 0, 2}}
	p := must(isac.NewProblem(settings{"radar_streams": 0}.scenario(), must(isac.NewUnpolarizedChannel(h))))
	certify := func(first float64) isac.Certificate {
		d := p.Start()
		d.W.Data = []complex128{complex(math.Sqrt(first), 0), 0, 0, complex(0, math.Sqrt(1-first))}
		return must(p.Certify(d))
	}
	c := certify(0.8)
	if nearEach(t, "multipliers", c.UserMultipliers, []float64{0.8, 0.2}, 1e-9); c.Residual > 1e-9 || !strings.HasPrefix(c.Verdict(), "KKT point") {
		t.Errorf("optimum: %+v", c)
	}
	if c := certify(0.79); c.Holds() || !strings.Contains(c.Verdict(), "slackness") {
		t.Errorf("unequal SINRs: %+v", c)
	}
}

func TestCertificateRejectsEachSpoiledBlock(t *testing.T) {
	r := must(isac.ALM{}.Solve(t.Context(), small.problem(1, isac.WithRho(0.3))))
	nearEach(t, "sums of multipliers", []float64{floats.Sum(r.Certificate.UserMultipliers), floats.Sum(r.Certificate.TargetMultipliers)}, []float64{0.7, 0.3}, 1e-12)
	turn := func(p *isac.Polarization) { *p = isac.Polarized(p.Angle() + 0.05) }
	for name, spoil := range map[string]func(d *isac.Design){
		"not a KKT point: W":   func(d *isac.Design) { d.W.Data[0] *= 1i },
		"not a KKT point: F":   func(d *isac.Design) { d.F.Data[0] *= 1i },
		"not a KKT point: Ptx": func(d *isac.Design) { turn(&d.Ptx[0]) },
		"not a KKT point: Prx": func(d *isac.Design) { turn(&d.Prx[0]) },
		"not a KKT point: Pu":  func(d *isac.Design) { turn(&d.Pu[0]) },
		"Not feasible: W":      func(d *isac.Design) { cmplxs.Scale(1.01, d.W.Data) },
		"Not feasible: Prx":    func(d *isac.Design) { d.Prx[0] = isac.Polarization{1, 1} },
		"Not feasible: zero":   func(d *isac.Design) { clear(d.W.Data) },
		"KKT point: longer F":  func(d *isac.Design) { cmplxs.Scale(1e6i, d.F.Data) },
	} {
		d := r.Design.Clone()
		spoil(d)
		want, _, _ := strings.Cut(name, ":")
		if c := must(r.Problem.Certify(d)); !strings.Contains(c.Verdict(), want) || c.Holds() != (want == "KKT point") {
			t.Errorf("%s: %s", name, c.Verdict())
		}
	}
	if c := must(must(r.Problem.With(isac.WithRho(0.6))).Certify(r.Design)); c.Holds() {
		t.Errorf("another ρ: %s", c.Verdict())
	}
}

func TestAnUnservedUserIsNoOptimum(t *testing.T) {
	p := small.with(settings{"targets": 0, "users": 2}).problem(1)
	d := p.Start()
	for m := range d.W.Rows {
		d.W.Set(m, 0, 0)
	}
	cmplxs.Scale(complex(1/d.W.Norm(), 0), d.W.Data)
	for _, objective := range []isac.Objective{isac.Linear(), isac.Decibel()} {
		if c := must(must(p.With(isac.WithObjective(objective))).Certify(d)); c.Holds() || slices.ContainsFunc(c.UserMultipliers, math.IsNaN) {
			t.Errorf("%s: %+v", objective, c)
		}
	}
}
