package isac_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

var smallWide = small.with(settings{"subcarriers": 3})

func solveALM(t testing.TB, p *isac.Problem) *isac.Result {
	t.Helper()
	r, err := isac.ALM{}.Solve(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAJointResultIsTheMeanOfOrdinaryResults(t *testing.T) {
	p := smallWide.problem(1)
	r := solveALM(t, p)
	if r.Status != isac.Converged || len(r.Subcarriers) != 3 || len(r.Design.W.Data)+len(r.Design.F.Data) > 0 || len(r.Certificate.UserMultipliers) != 9 {
		t.Fatalf("%s; %d parts; design %v", r.Certificate.Verdict(), len(r.Subcarriers), r.Design)
	}
	var mean [3]float64
	for s, part := range r.Subcarriers {
		sameMetrics(t, "part", part.Metrics, must(p.Subcarrier(s).Metrics(part.Design)))
		mean = [3]float64{mean[0] + part.MinSINRdB()/3, mean[1] + part.MinSCNRdB()/3, mean[2] + isac.DB(part.SINR[1])/3}
		if bound := must(part.Problem.BeamBound(t.Context(), part.Design)); !bound.Optimal() || part.Status != isac.Converged {
			t.Errorf("subcarrier %d: %s %s", s, bound.Verdict(), part.Certificate.Verdict())
		}
		if !slices.Equal(part.Design.Ptx, r.Design.Ptx) || !slices.Equal(part.Design.Prx, r.Design.Prx) || !slices.Equal(part.Design.Pu, r.Design.Pu) {
			t.Errorf("subcarrier %d has polarizations of its own", s)
		}
		if must(must(p.Subcarrier(s).With(isac.WithObjective(isac.Decibel()))).Certify(part.Design)).Holds() {
			t.Errorf("the shared polarizations pass as optimal for subcarrier %d alone", s)
		}
	}
	metrics := r.Metrics // a copy must give the same means
	nearEach(t, "means", []float64{r.MinSINRdB(), metrics.MinSCNRdB(), isac.DB(r.SINR[1]), r.Value}, append(mean[:], (mean[0]+mean[1])/2), 1e-12)
	if again := must(p.NewJointResult(r.Solver, r.Designs())); again.Value != r.Value || again.Certificate.Residual != r.Certificate.Residual {
		t.Errorf("the result of the same designs has the value %v, not %v", again.Value, r.Value)
	}
}

func TestTheJointCertificateTestsThePolarizations(t *testing.T) {
	p := smallWide.problem(2)
	held := must(solveALM(t, p.Subcarrier(1)).ScorePolarizationsOn(t.Context(), p.Channel()))
	if c := must(p.CertifyJoint(held.Designs())); held.Status != isac.Converged || c.Stationarity < 0.01 {
		t.Errorf("held: %s; as a joint design: %s", held.Status, c.Verdict())
	}
	if joint := solveALM(t, p); joint.Value < held.Value {
		t.Errorf("the joint design has %v dB, and the held polarizations %v dB", joint.Value, held.Value)
	}
	designs := solveALM(t, p).Designs()
	designs[2].W = cmat.Scale(1.01, designs[2].W)
	nearEach(t, "too much power on one subcarrier", []float64{must(p.CertifyJoint(designs)).Infeasibility}, []float64{0.0201}, 1e-6)
}

func TestTheJointGradientMeetsFiniteDifferences(t *testing.T) {
	p, random := smallWide.problem(3), rand.New(rand.NewPCG(1, 2))
	users, targets := [][]float64{{1, 2, 3}, {0, 1, 0}, {2, 0, 1}}, [][]float64{{1, 0}, {2, 1}, {0, 3}}
	shared := must(p.Subcarrier(0).With(isac.WithSeed(9))).RandomStart()
	var designs, directions []*isac.Design
	for s := range 3 {
		designs = append(designs, p.Subcarrier(s).Start())
		directions = append(directions, &isac.Design{W: cmat.Gaussian(random, 10, 6), F: cmat.Gaussian(random, 9, 2), Ptx: shared.Ptx, Prx: shared.Prx, Pu: shared.Pu})
	}
	along := func(step float64) (mean float64) {
		for s, d := range designs {
			m := must(p.Subcarrier(s).Metrics(d.Plus(directions[s].Scaled(step))))
			for i, ratio := range slices.Concat(m.SINR, m.SCNR) {
				mean += slices.Concat(users[s], targets[s])[i] * ratio / 3
			}
		}
		return mean
	}
	var slope float64
	for s, g := range must(p.JointGradient(designs, users, targets)) {
		if s > 0 { // the polarizations count once
			g = &isac.Design{W: g.W, F: g.F, Ptx: make([]isac.Polarization, 10), Prx: make([]isac.Polarization, 9), Pu: make([]isac.Polarization, 3)}
		}
		slope += must(p.Manifold().Inner(&isac.Point{Design: *g}, &isac.Point{Design: *directions[s]}))
	}
	nearEach(t, "slope", []float64{slope}, []float64{(along(1e-6) - along(-1e-6)) / 2e-6}, 1e-6)
}

func TestIdenticalSubcarriersReachTheSingleChannelObjective(t *testing.T) {
	for seed := range uint64(3) {
		single := small.problem(seed)
		for _, copies := range []int{1, 2, 10} {
			c := must(isac.JoinSubcarriers(slices.Repeat([]*isac.Channel{single.Channel()}, copies)))
			joint := solveALM(t, must(isac.NewProblem(single.Scenario(), c, isac.WithSeed(seed))))
			if want := solveALM(t, single).Value; joint.Value < want-1e-3 || joint.Status != isac.Converged {
				t.Errorf("seed %d, %d copies: %v dB, %s; alone %v dB", seed, copies, joint.Value, joint.Status, want)
			}
		}
	}
}

func TestJointSolvesHaveTheSameBitsOnAnyThreadsAndKernel(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for _, p := range []*isac.Problem{small.with(settings{"subcarriers": 9}).problem(1), smallWide.with(settings{"snr_db": 30}).problem(1), smallWide.problem(1, isac.WithScheme(isac.FP()))} {
		solve := func(threads int) *isac.Result {
			return must(isac.ALM{Rounds: 3, Steps: 6}.Solve(isac.LimitThreads(t.Context(), threads), p))
		}
		want := solve(1)
		compare := func(name string, got *isac.Result) {
			if !reflect.DeepEqual(got.Designs(), want.Designs()) || !slices.Equal(got.Rounds, want.Rounds) || got.Certificate.Residual != want.Certificate.Residual {
				t.Errorf("%s: the value is %v, and %v on one thread", name, got.Value, want.Value)
			}
		}
		compare("3 threads", solve(3))
		isac.ForEachKernel(t, func(name string) { compare(name, solve(2)) })
	}
}

func TestALimitOfOneThreadStartsNoGoroutine(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	for threads, want := range map[int]int{1: 0, 2: 1, 8: 2} {
		helpers := 0
		count := func(isac.Round) {
			stacks := make([]byte, 1<<20)
			helpers = strings.Count(string(stacks[:runtime.Stack(stacks, true)]), "team.(*pool).help(")
		}
		if must(isac.ALM{Rounds: 1, Observer: count}.Solve(isac.LimitThreads(t.Context(), threads), smallWide.problem(1))); helpers > want {
			t.Errorf("a limit of %d threads started %d more goroutines", threads, helpers)
		}
	}
}

func TestJointProblemsTakeSchemesObjectivesAndVariants(t *testing.T) {
	start := small.problem(3).Start()
	variant := isac.WithVariant
	cases := map[string][]isac.Option{
		"linear":         {isac.WithObjective(isac.Linear())},
		"floor":          {isac.WithObjective(isac.SINRFloor(6))},
		"power":          {isac.WithObjective(isac.LeastPower(0, -3))},
		"weights":        {variant(isac.Variant{UserWeights: []float64{2, 1, 1}, TargetWeights: []float64{1, 3}})},
		"limit":          {variant(isac.Variant{AntennaPowerDBm: new(20.3)})},
		"limit, linear":  {variant(isac.Variant{AntennaPowerDBm: new(20.3)}), isac.WithObjective(isac.Linear())},
		"held Ptx":       {variant(isac.Variant{Hold: &isac.Design{Ptx: start.Ptx}})},
		"held F":         {variant(isac.Variant{Hold: &isac.Design{F: start.F}})},
		"robust":         {variant(isac.Variant{Robust: isac.NMSE{Users: 0.1, Echoes: 0.1}})},
		"functions":      {variant(isac.Variant{Terms: []isac.Function{towardsH}, Constraints: []isac.Function{ownLimit(0, 0.01, 1)}})},
		"terms alone":    {variant(isac.Variant{Terms: []isac.Function{energyEfficiency(0.1)}}), isac.WithObjective(isac.TermsOnly())},
		"elliptical":     {isac.WithScheme(elliptical())},
		"two bits":       {isac.WithScheme(switched(2))},
		"one bit, floor": {isac.WithScheme(switched(1)), isac.WithObjective(isac.SINRFloor(3))},
	}
	for _, scheme := range []isac.Scheme{isac.DP2(), isac.DP1(), isac.WOP(), isac.WOPTilted(), isac.FP(), isac.Sum()} {
		cases[scheme.Name] = []isac.Option{isac.WithScheme(scheme)}
	}
	for name, options := range cases {
		r, err := isac.ALM{}.Solve(t.Context(), smallWide.problem(2, options...))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		if c := must(r.Problem.CertifyJoint(r.Designs())); r.Status != isac.Converged || c.Residual != r.Certificate.Residual {
			t.Errorf("%s: %s Certified again: %s", name, r.Certificate.Verdict(), c.Verdict())
		}
	}
	for _, changes := range []settings{{"snr_db": 40}, {"targets": 0}, {"users": 0}, {"antennas": 1}} {
		if r := solveALM(t, smallWide.with(changes).problem(1)); r.Status != isac.Converged {
			t.Errorf("%v: %s", changes, r.Certificate.Verdict())
		}
	}
}

// The subcarriers have different linear objectives, so the mean of their logarithms has another optimum.
func TestTheLinearObjectiveIsTheMeanOfLinearRatios(t *testing.T) {
	h := func(h, v complex128) *isac.Channel { // one dual-polarized user of one antenna
		return must(isac.NewSinglePortChannel([]cmat.Matrix{cmat.FromRows([]complex128{h}, []complex128{v})}, nil, 0))
	}
	p := must(isac.NewProblem(isac.DefaultScenario(), must(isac.JoinSubcarriers([]*isac.Channel{h(2, 0), h(0.6, 0.8)}))))
	// The SINRs are 40·cos²θ and 10·cos²(θ − φ), with cos φ = 0.6.
	linear, decibel := solveALM(t, must(p.With(isac.WithObjective(isac.Linear())))), solveALM(t, p)
	nearEach(t, "optima", []float64{linear.Value, decibel.Value}, []float64{(25 + math.Sqrt(18.6*18.6+4.8*4.8)) / 2, isac.DB(20 * 0.8)}, 1e-6)
}

func TestPolarizationsAreScoredOnOtherSubcarriers(t *testing.T) {
	p := smallWide.problem(1)
	r := solveALM(t, p)
	// The beams have local optima of their own, so solving for them again can change the value a little.
	own := must(r.ScorePolarizationsOn(t.Context(), p.Channel()))
	if math.Abs(own.Value-r.Value) > 0.1 || !slices.Equal(own.SeenSubcarriers, []int{0, 1, 2}) || !slices.Equal(own.Design.Ptx, r.Design.Ptx) {
		t.Errorf("on its own channels: %v dB for %v dB, seen %v", own.Value, r.Value, own.SeenSubcarriers)
	}
	for count, want := range map[float64][]int{1: {0}, 6: nil, 9: {1, 4, 7}} { // the grids of 3 and 9 have frequencies in common
		scored := must(r.ScorePolarizationsOn(t.Context(), small.with(settings{"subcarriers": count}).problem(1).Channel()))
		if !slices.Equal(scored.SeenSubcarriers, want) || len(scored.Designs()) != int(count) || scored.Status != isac.Converged {
			t.Errorf("%v subcarriers: seen %v, %s", count, scored.SeenSubcarriers, scored.Status)
		}
	}
	other := must(r.Subcarriers[0].ScorePolarizationsOn(t.Context(), small.problem(2).Channel()))
	if back := must(other.ScorePolarizationsOn(t.Context(), p.Channel())); len(back.SeenSubcarriers) != 3 || len(other.SeenSubcarriers) > 0 {
		t.Errorf("by way of a part and another channel: seen %v and %v", other.SeenSubcarriers, back.SeenSubcarriers)
	}
	if warm := must(isac.ALM{From: r.Design}.Solve(t.Context(), p)); warm.Value < r.Value-0.1 || warm.Status != isac.Converged {
		t.Errorf("from its own polarizations: %v dB for %v dB", warm.Value, r.Value)
	}
	nearEach(t, "ScoreOn", []float64{must(r.ScoreOn(p.Channel())).Value}, []float64{r.Value}, 0)
}

func TestJointProblemsRefuseWhatNeedsOneChannel(t *testing.T) {
	p, ctx := smallWide.problem(1), t.Context()
	d := p.Subcarrier(0).Start()
	turned := d.Clone()
	turned.Pu[1] = isac.Polarized(0.123)
	r := must(p.NewJointResult(isac.ALM{}, []*isac.Design{d, d, d}))
	for want, errs := range map[string][]error{
		"Subcarrier(s)": {failure(p.Metrics(d)), failure(p.Certify(d)), failure(p.NewResult(isac.ALM{}, d)), failure(p.BestFilters(d)),
			failure(p.Gradient(d, nil, []float64{1, 1})), failure(r.ScoreOn(small.problem(1).Channel()))},
		"alm":                         {failure(isac.EPPRMGD{}.Solve(ctx, p)), failure(isac.EPLBFGS().Begin(p))},
		"use the scheme pr":           {failure(p.With(isac.WithScheme(isac.AO())))},
		"2 designs for 3 subcarriers": {failure(p.CertifyJoint([]*isac.Design{d, d}))},
		"subcarrier 3: Pu: row 2":     {failure(p.CertifyJoint([]*isac.Design{d, d, turned}))},
		"do not fit this channel":     {failure(r.ScorePolarizationsOn(ctx, paper.problem(1).Channel()))},
		"not reachable":               {failure(isac.ALM{Rounds: 5}.Solve(ctx, must(p.With(isac.WithObjective(isac.SINRFloor(40))))))},
	} {
		for i, err := range errs {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("case %d: got the error %v, want one with %q", i, err, want)
			}
		}
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	for _, scheme := range []isac.Scheme{isac.PR(), isac.FP()} {
		if _, err := (isac.ALM{}).Solve(cancelled, must(p.With(isac.WithScheme(scheme)))); !errors.Is(err, context.Canceled) {
			t.Errorf("%s after cancelling: %v", scheme.Name, err)
		}
	}
}

func TestTooManySubcarriersAreRefusedWithTheNumberThatFits(t *testing.T) {
	one := paper.problem(1).Channel()
	pose := func(count int) error {
		c, err := isac.JoinSubcarriers(slices.Repeat([]*isac.Channel{one}, count))
		if err != nil {
			return err
		}
		return failure(isac.NewProblem(paper.scenario(), c))
	}
	wide := paper.scenario()
	wide.Subcarriers, wide.BandwidthMHz = 50_000, 100
	advice := regexp.MustCompile(`subcarriers (\d+) would fit`)
	fits := advice.FindStringSubmatch(failure(wide.Draw(1)).Error())
	if fits == nil {
		t.Fatal(failure(wide.Draw(1)))
	}
	if err := pose(must(strconv.Atoi(fits[1])) + 1); err == nil || advice.FindString(err.Error()) != fits[0] {
		t.Errorf("one more than %s: %v", fits[1], err)
	}
	if err := pose(must(strconv.Atoi(fits[1]))); err != nil {
		t.Error(err)
	}
}

// widebandReference returns the channel of "wideband.py solve SEED S".
func widebandReference(t testing.TB, seed int, subcarriers float64) *isac.Problem {
	scene, s := referenceScene(t, seed), settings{"subcarriers": subcarriers}.scenario()
	for k, row := range readNumbers(t, "testdata/wideband_delays.csv")[8*seed:][:8] {
		for i, delay := range row[2:] {
			scene.Users[k][i].DelayNs = delay
		}
	}
	return must(isac.NewProblem(s, must(s.Channel(scene))))
}

func TestTheJointDesignReachesTheNumPyValues(t *testing.T) {
	known := readNumbers(t, "testdata/wideband.csv")
	if !thorough {
		known = known[1:2] // a start with the middle subcarrier's polarizations and new beams ends 0.6 dB short here
	}
	var lead float64
	for _, row := range known {
		lead += (solveALM(t, widebandReference(t, int(row[0]), 8)).Value - row[1]) / float64(len(known))
	}
	if t.Logf("%+.3f dB over %d seeds", lead, len(known)); lead < -0.05 {
		t.Fail()
	}
}

func TestJointDesignsConvergeAndBeatTheMiddleSubcarriersPolarizations(t *testing.T) {
	size, count := small, 5
	if long {
		size, count = paper, 50
	} else if thorough {
		size = paper
	}
	converged, least, mean := 0, math.Inf(1), 0.0
	for seed := range uint64(count) {
		p := size.with(settings{"subcarriers": 8}).problem(seed)
		r := solveALM(t, p)
		if r.Certificate.Residual <= 1e-4 {
			converged++
		}
		gain := r.Value - must(solveALM(t, p.Subcarrier(4)).ScorePolarizationsOn(t.Context(), p.Channel())).Value
		least, mean = min(least, gain), mean+gain/float64(count)
	}
	if t.Logf("%d of %d converged; the gain is %.3f dB on average and at least %.3f dB", converged, count, mean, least); 10*converged < 9*count || least < -0.02 {
		t.Fail()
	}
}

// onSubcarriers gives a problem three subcarriers, whose users' channels are the problem's with some fading.
func onSubcarriers(p *isac.Problem, seed uint64) (*isac.Problem, error) {
	random, parts := rand.New(rand.NewPCG(seed, 2)), []*isac.Channel{p.Channel()}
	for range 2 {
		H := p.Channel().H()
		for k, h := range H {
			H[k] = cmat.MulElem(h, cmat.Gaussian(random, h.Rows, h.Cols))
		}
		parts = append(parts, must(p.Channel().WithUserMatrices(H)))
	}
	scheme, v := p.Scheme(), p.Variant()
	if scheme.Alternate = false; seed%3 == 0 {
		v.Robust = isac.NMSE{Users: 0.1, Echoes: 0.01}
	}
	return isac.NewProblem(p.Scenario(), must(isac.JoinSubcarriers(parts)), isac.WithScheme(scheme), isac.WithObjective(p.Objective()), isac.WithVariant(v))
}

func TestRandomJointProblemsGiveFeasibleDesigns(t *testing.T) {
	outcomes := map[isac.Status]int{}
	for seed := range uint64(trials(6, 40)) {
		r, err := isac.ALM{Rounds: 40}.Solve(isac.LimitThreads(t.Context(), 1), must(onSubcarriers(must(randomVariant(seed)), seed)))
		if unreachable := new(isac.UnreachableError); errors.As(err, &unreachable) {
			outcomes["not reachable"]++
		} else if err != nil || !(r.Certificate.Infeasibility <= isac.KKTTolerance) || math.IsNaN(r.Value+r.MinSINRdB()+r.MinSCNRdB()) {
			t.Errorf("seed %d: %v, %q", seed, err, r.Warnings())
		} else {
			outcomes[r.Status]++
		}
	}
	t.Log(outcomes)
}

// With more than 8 subcarriers the first outer iterations are short. Repeating three channels must
// still reach the objective of those three, or a better local optimum.
func TestManySubcarriersReachTheOptimumOfTheirDistinctChannels(t *testing.T) {
	three := small.with(settings{"subcarriers": 3}).problem(1)
	want := must(isac.ALM{}.Solve(t.Context(), three))
	twelve := must(isac.JoinSubcarriers(slices.Repeat([]*isac.Channel{three.Channel()}, 4)))
	got := must(isac.ALM{From: want.Design}.Solve(t.Context(), must(isac.NewProblem(three.Scenario(), twelve))))
	if got.Status != isac.Converged || got.Value < want.Value-0.01 || got.Rounds[0].Steps > 10 {
		t.Errorf("%s at %v dB with %d inner iterations at first, want at least %v dB", got.Status, got.Value, got.Rounds[0].Steps, want.Value)
	}
}
