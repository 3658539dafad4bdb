package isac_test

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/exchange"
)

func TestBeamBoundMatchesCVXOPT(t *testing.T) {
	const folder = "testdata/beambound/"
	verdicts := map[string]string{"pr-converged.npz": "Globally optimal", "pr-random.npz": "Not optimal", "no-streams.npz": "Undecided",
		"elliptical.npz": "Globally optimal", "weighted-stalled.npz": "Not optimal"}
	for _, row := range must(csv.NewReader(strings.NewReader(string(must(os.ReadFile(folder + "cvxopt.csv"))))).ReadAll())[1:] {
		channel := must(exchange.ReadChannel(folder+row[0], exchange.Options{})).Channel
		r := must(must(exchange.ReadDesign(folder + row[0])).Certify(channel))
		b := must(r.Problem.BeamBound(t.Context(), r.Design))
		near(t, row[0], []float64{b.LeastPower}, []float64{must(strconv.ParseFloat(row[1], 64))}, 1e-5)
		if !strings.HasPrefix(b.Verdict(), verdicts[row[0]]) {
			t.Errorf("%s: %s", row[0], b.Verdict())
		}
	}
}

func TestBeamBoundSaysWhatAVariantLeavesOpen(t *testing.T) {
	for want, v := range map[string]isac.Variant{
		"Globally optimal beams: .* weighted minima":                    {UserWeights: []float64{4, 1, 1}, TargetWeights: []float64{1, 2}},
		"Undecided: .* leaves out the antenna limit":                    {AntennaPowerDBm: new(17.0)},
		"Beams of least power: .* leaves out the own terms, and proves": {Terms: []isac.Function{towardsH}},
	} {
		r := must(isac.ALM{}.Solve(t.Context(), small.problem(1, isac.WithVariant(v))))
		b := must(r.Problem.BeamBound(t.Context(), r.Design))
		if !regexp.MustCompile(want).MatchString(b.Verdict()) || b.LeastPower > b.Power || b.Attainable != (b.Omitted == "") {
			t.Errorf("want %q: %s %+v", want, b.Verdict(), b)
		}
	}
}

// One user is served best by the matched beam, which needs SINR·σ²/‖h‖².
func TestBeamBoundOfOneUser(t *testing.T) {
	h := cmat.FromRows([]complex128{1, 2i, -2})
	p := must(isac.NewProblem(settings{"radar_streams": 0}.scenario(), must(isac.NewUnpolarizedChannel(h))))
	d := p.Start()
	d.W = cmat.Column(0.5, 0, 0)
	b := must(p.BeamBound(t.Context(), d))
	if want := 0.25 / 9; b.LeastPower > want || b.LeastPower+b.Gap < want || b.Gap > 1e-5*want || b.Optimal() {
		t.Errorf("got %+v, want just under %v", b, want)
	}
	near(t, "headroom", []float64{b.HeadroomDB()}, []float64{isac.DB(9)}, 1e-5)
}

// Beams that a solver has improved, scaled to the same minima, are a witness that the bound must not pass.
func TestNoBeamsBeatTheBound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i, changes := range []settings{
		{}, {"users": 0}, {"targets": 0}, {"radar_streams": 0}, {"tx_antennas": 2}, {"tx_antennas": 40}, {"chi": 0},
		{"snr_db": -80}, {"snr_db": 50}, {"power_dbm": -70, "user_noise_dbm": -90, "radar_noise_dbm": -100},
	} {
		for _, scheme := range isac.Schemes() {
			name := fmt.Sprint(scheme.Name, changes)
			p := small.with(changes).problem(uint64(i), isac.WithScheme(scheme))
			good := must(isac.ALM{Starts: 1, Rounds: 3, Steps: 20}.Solve(t.Context(), p)).Design
			poor := good.Clone()
			poor.W = cmat.Scale(good.W.Norm()/10, cmat.Gaussian(random, good.W.Rows, good.W.Cols))
			for _, d := range []*isac.Design{good, poor} {
				b := must(p.BeamBound(t.Context(), d))
				if !(b.LeastPower > 0 && b.LeastPower <= b.Power*(1+1e-9) && b.Gap < 1e-4*b.LeastPower) {
					t.Errorf("%s: %+v", name, b)
				}
				near(t, name, []float64{floats.Sum(b.UserPowers) + floats.Sum(b.TargetPowers)}, []float64{b.LeastPower}, 1e-12)

				witness, goal := good.Clone(), must(p.Metrics(d))
				witness.W = cmat.Scale(math.Sqrt(0.9999*b.LeastPower)/good.W.Norm(), good.W)
				if m := must(p.Metrics(witness)); m.MinSINRdB() >= goal.MinSINRdB() && m.MinSCNRdB() >= goal.MinSCNRdB() {
					t.Errorf("%s: beams below %v W reach both minima", name, b.LeastPower)
				}
			}
		}
	}
}

func TestBeamBoundProvesConvergedBeamsOptimal(t *testing.T) {
	for _, scheme := range []isac.Scheme{isac.PR(), isac.DP2(), isac.DP1(), isac.WOP(), isac.FP()} {
		r := must(isac.ALM{}.Solve(t.Context(), small.problem(1, isac.WithScheme(scheme))))
		if b := must(r.Problem.BeamBound(t.Context(), r.Design)); !b.Optimal() {
			t.Errorf("%s: %s", scheme.Name, b.Verdict())
		}
	}
}

func TestBeamBoundOfDegenerateDesigns(t *testing.T) {
	p := small.problem(1)
	d := p.Start()
	for row := range d.W.Rows {
		d.W.Set(row, 0, 0)
	}
	if b := must(p.BeamBound(t.Context(), d)); floats.Sum(b.UserPowers) != 0 || !(b.LeastPower > 0 && b.LeastPower < b.Power) {
		t.Errorf("with a user switched off, only the targets need power: %+v", b)
	}
	for _, scale := range []float64{1e-30, 1e8, 1e30} {
		d := p.Start()
		d.W = cmat.Scale(scale, d.W)
		if b, err := p.BeamBound(t.Context(), d); err != nil || !(b.LeastPower > 0 && b.LeastPower <= b.Power) {
			t.Errorf("W times %g: %+v, %v", scale, b, err)
		}
	}
	clear(d.W.Data)
	if b := must(p.BeamBound(t.Context(), d)); b.LeastPower != 0 || !strings.HasPrefix(b.Verdict(), "Nothing") {
		t.Errorf("without beams: %+v", b)
	}
	if _, err := p.BeamBound(t.Context(), nil); err == nil {
		t.Error("a nil design has a bound")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := p.BeamBound(ctx, p.Start()); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}
