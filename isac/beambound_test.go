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
	"runtime"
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
		"Globally optimal beamformer: .* weighted minima":                     {UserWeights: []float64{4, 1, 1}, TargetWeights: []float64{1, 2}},
		"Undecided: .* leaves out the antenna limit":                          {AntennaPowerDBm: new(17.0)},
		"Beamformer of least power: .* leaves out the user-defined terms, so": {Terms: []isac.Function{towardsH}},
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

// A beamformer that a solver has improved must miss the same minima if its power is just below the bound.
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

				scaled, goal := good.Clone(), must(p.Metrics(d))
				scaled.W = cmat.Scale(math.Sqrt(0.9999*b.LeastPower)/good.W.Norm(), good.W)
				if m := must(p.Metrics(scaled)); m.MinSINRdB() >= goal.MinSINRdB() && m.MinSCNRdB() >= goal.MinSCNRdB() {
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

// The same G as paths, as matrices of low rank and as matrices that are kept dense must give one bound.
func TestBeamBoundDoesNotDependOnHowGIsStored(t *testing.T) {
	for _, scheme := range []isac.Scheme{isac.PR(), isac.DP1(), isac.FP()} {
		p := small.problem(1, isac.WithScheme(scheme))
		d, c := p.Start(), p.Channel()
		want := must(p.BeamBound(t.Context(), d)).LeastPower
		random, noisy := rand.New(rand.NewPCG(1, 2)), c.G()
		for q, g := range noisy {
			noisy[q] = cmat.Add(g, cmat.Scale(1e-5, cmat.Gaussian(random, g.Rows, g.Cols)))
		}
		for rank, g := range map[int][]cmat.Matrix{2: c.G(), 18: noisy} {
			given := must(isac.NewChannel(c.H(), g, c.Targets()))
			b := must(must(isac.NewProblem(p.Scenario(), given, isac.WithScheme(scheme))).BeamBound(t.Context(), d))
			if given.EchoRank() != rank || math.Abs(b.LeastPower/want-1) > 1e-3 {
				t.Errorf("%s, rank %d: got %v, want %v", scheme.Name, given.EchoRank(), b.LeastPower, want)
			}
		}
	}
}

// One G of these arrays has 1 GiB.
func TestBeamBoundOfTheLargestArrayFormsNoG(t *testing.T) {
	p := small.with(settings{"tx_antennas": 4096, "rx_antennas": 4096}).problem(1)
	d := p.Start()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	b := must(p.BeamBound(t.Context(), d))
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 100<<20 || !(b.LeastPower > 0 && b.LeastPower <= b.Power) {
		t.Errorf("%d MiB allocated: %+v", (after.TotalAlloc-before.TotalAlloc)>>20, b)
	}
}

func TestBeamBoundRefusesWhatDoesNotFit(t *testing.T) {
	p := settings{"tx_antennas": 1024, "rx_antennas": 8, "targets": 40, "clutter": 600}.problem(1)
	if _, err := p.BeamBound(t.Context(), p.Start()); err == nil || !strings.Contains(err.Error(), "the limit is 2 GiB") {
		t.Errorf("got %v", err)
	}
}

// One user with the error variance v needs the power γσ²/(‖h‖² − γv) for the SINR γ.
func TestBoundsOfARobustDesign(t *testing.T) {
	const nmse, gain, noise = 0.5, 9.0, 0.1
	const v = nmse / (1 + nmse) * gain / 3
	robust := isac.WithVariant(isac.Variant{Robust: isac.NMSE{Users: nmse, Echoes: nmse / 50}})
	channel := must(isac.NewUnpolarizedChannel(cmat.FromRows([]complex128{1, 2i, -2})))
	p := must(isac.NewProblem(settings{"radar_streams": 0}.scenario(), channel, robust))
	d := p.Start()
	d.W = cmat.Column(0.5, 0, 0)
	sinr := 0.25 / (noise + 0.25*v)
	nearEach(t, "least power", []float64{must(p.BeamBound(t.Context(), d)).LeastPower}, []float64{sinr * noise / (gain - sinr*v)}, 1e-5)
	nearEach(t, "SINR bound", []float64{must(p.SINRBound())}, []float64{gain / (noise + v)}, 1e-9)

	r := must(isac.ALM{}.Solve(t.Context(), small.problem(1, robust)))
	if b := must(r.Problem.BeamBound(t.Context(), r.Design)); !b.Optimal() || b.LeastPower > b.Power {
		t.Error(b.Verdict())
	}
}

// With orthogonal users the least power is Σ γσ²/‖hₖ‖², however much the design sends.
func TestBeamBoundOfThePowerObjectiveUsesTheRequiredMinima(t *testing.T) {
	channel := must(isac.NewUnpolarizedChannel(cmat.FromRows([]complex128{2, 0}, []complex128{0, 3i})))
	p := must(isac.NewProblem(settings{"radar_streams": 0}.scenario(), channel, isac.WithObjective(isac.LeastPower(10, 0))))
	d := p.Start()
	d.W = cmat.Scale(0.7, cmat.Identity(2))
	b := must(p.BeamBound(t.Context(), d))
	if nearEach(t, "least power", []float64{b.LeastPower}, []float64{1.0/4 + 1.0/9}, 1e-5); !strings.Contains(b.Verdict(), "the required minima") {
		t.Error(b.Verdict())
	}
	d.W = cmat.Scale(0.1, d.W)
	if b := must(p.BeamBound(t.Context(), d)); b.LeastPower > b.Power || !strings.Contains(b.Verdict(), "the same minima") {
		t.Errorf("for an infeasible design: %s", b.Verdict())
	}
}

func TestSINRBoundTakesHeldPolarizations(t *testing.T) {
	for _, scheme := range []isac.Scheme{isac.PR(), isac.DP2()} {
		p := small.with(settings{"targets": 0}).problem(1, isac.WithScheme(scheme))
		hold := &isac.Design{Pu: p.Start().Pu}
		if scheme == isac.PR() {
			hold.Ptx = p.Start().Ptx
		}
		p = must(p.With(isac.WithVariant(isac.Variant{Hold: hold})))
		nearEach(t, scheme.Name, []float64{isac.DB(must(p.SINRBound()))}, []float64{must(isac.ALM{}.Solve(t.Context(), p)).MinSINRdB()}, 1e-4)
	}
	dualUsers := must(isac.NewSinglePortChannel([]cmat.Matrix{cmat.Identity(2)}, nil, 0))
	if _, err := must(isac.NewProblem(isac.DefaultScenario(), dualUsers)).SINRBound(); err == nil {
		t.Error("there is a bound although the user's polarization is free")
	}
}

func TestSingleChannelMethodsRefuseOtherProblems(t *testing.T) {
	joint, plain := small.with(settings{"subcarriers": 3}).problem(1, isac.WithScheme(isac.WOP())), small.problem(1)
	d := joint.Subcarrier(0).Start()
	check := func(name, want string, err error) {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", name, err, want)
		}
	}
	_, err := joint.BeamBound(t.Context(), d)
	check("BeamBound", "Subcarriers[s]", err)
	_, err = joint.SINRBound()
	check("SINRBound", "Subcarrier(s)", err)
	power := must(plain.With(isac.WithObjective(isac.LeastPower(0, 0))))
	terms := must(plain.With(isac.WithObjective(isac.TermsOnly()), isac.WithVariant(isac.Variant{Terms: []isac.Function{towardsH}})))
	for want, p := range map[string]*isac.Problem{"Subcarrier(s)": joint, `"power": use the solver alm`: power, `"terms": use the solver alm`: terms} {
		_, err = isac.EPLBFGS().Solve(t.Context(), p)
		check("Solve", want, err)
		_, err = isac.EPPRMGD{}.Begin(p)
		check("Begin", want, err)
		_, err = p.Phi(&isac.Point{Design: *p.Subcarrier(0).Start()}, 1, 1)
		check("Phi", want, err)
	}
}
