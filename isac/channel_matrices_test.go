package isac_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

func gaussianMatrices(seed uint64, count, rows, cols int) (all []cmat.Matrix) {
	random := rand.New(rand.NewPCG(seed, 0))
	for range count {
		all = append(all, cmat.Gaussian(random, rows, cols))
	}
	return all
}

func TestSinglePortsBecomeTheHPorts(t *testing.T) {
	for _, userPorts := range []int{1, 2} {
		H, G := gaussianMatrices(1, 3, userPorts, 5), gaussianMatrices(2, 2, 4, 5)
		c := must(isac.NewSinglePortChannel(H, G, 1))
		if got := []int{c.TxAntennas(), c.RxAntennas(), c.ArrayPorts(), c.UserPorts(), c.Clutter(), c.EchoRank()}; !slices.Equal(got, []int{5, 4, 1, userPorts, 1, 4}) || c.Polarized() != (userPorts == 2) {
			t.Errorf("%d user ports: sizes %v", userPorts, got)
		}
		if !reflect.DeepEqual(must(c.UserMatrices()), H) || !reflect.DeepEqual(must(c.EchoMatrices()), G) {
			t.Errorf("%d user ports: the matrices do not come back", userPorts)
		}
		wantH := cmat.Kron(H[2], cmat.FromRows([]float64{1, 0}))
		if userPorts == 1 {
			wantH = cmat.Kron(cmat.Column(1.0, 0), wantH)
		}
		near(t, "H", parts(c.H()[2]), parts(wantH), 0)
		near(t, "G", parts(c.G()[1]), parts(cmat.Kron(G[1], cmat.FromRows([]float64{1, 0}, []float64{0, 0}))), 0)
		truncated, _, err := c.Truncate(isac.Truncation{Rank: 1})
		if err != nil || truncated.ArrayPorts() != 1 || truncated.UserPorts() != userPorts || truncated.EchoRank() != 1 {
			t.Errorf("%d user ports: truncation changed the ports, or failed: %v", userPorts, err)
		}
	}
}

func TestUnpolarizedISACEqualsTheZeroPaddedChannel(t *testing.T) {
	s, G := small.scenario(), gaussianMatrices(2, 3, 4, 6)
	for q, g := range G {
		G[q] = cmat.Mul(g.Col(0), g.Row(1))
	}
	plain := must(isac.NewUnpolarizedISACChannel(gaussianMatrices(1, 1, 2, 6)[0], G, 2))
	got := must(isac.ALM{}.Solve(t.Context(), must(isac.NewProblem(s, plain))))
	want := must(isac.ALM{}.Solve(t.Context(), must(isac.NewProblem(s, must(isac.NewChannel(plain.H(), plain.G(), 2)), isac.WithScheme(isac.WOP())))))
	if got.Status != isac.Converged || got.Value != want.Value || got.Evaluations != want.Evaluations {
		t.Errorf("%s at %v dB after %d evaluations, want %v dB after %d", got.Status, got.Value, got.Evaluations, want.Value, want.Evaluations)
	}
}

func TestReplacingOrSelectingUsersKeepsTheEchoes(t *testing.T) {
	p := small.problem(1)
	c, H := p.Channel(), p.Channel().H()
	same := must(c.WithUserMatrices(H))
	if _, known := same.Scene(); known || same.Digest() != c.Digest() {
		t.Errorf("with its own H, the channel has another digest, or still has a scene: %v", known)
	}
	selected := must(c.SelectUsers([]int{2, 0}))
	if selected.Digest() != must(c.WithUserMatrices([]cmat.Matrix{H[2], H[0]})).Digest() {
		t.Error("selecting users differs from replacing H")
	}
	wide := must(must(planarWideband.scenario().Draw(1)).SelectUsers([]int{2, 0}))
	if scene, _ := wide.Scene(); wide.Users() != 2 || must(planarWideband.scenario().Channel(scene)).Digest() != wide.Digest() {
		t.Error("the scene of the selected users does not give their channel")
	}
	if !slices.Equal(parts(c.H()...), parts(H...)) || !reflect.DeepEqual(sceneOf(small, 1), firstOf(c.Scene())) {
		t.Error("the original channel changed")
	}
}

func firstOf[T, U any](first T, _ U) T { return first }

func TestDigestSeesEverythingThatTheSolverSees(t *testing.T) {
	broadside := isac.Path{Gain: 1, J: isac.Depolarization(0.1, [2][2]float64{})}
	scene := isac.Scene{Users: [][]isac.Path{{broadside}}, Targets: []isac.Path{broadside, broadside}}
	scene.Targets[0].Angle = 0.3
	of := func(changes settings) *isac.Channel {
		return must(settings{"antennas": 4}.with(changes).scenario().Channel(scene))
	}
	c, full := of(nil), gaussianMatrices(1, 2, 8, 8)
	faint := []cmat.Matrix{full[0], full[1].Clone()}
	faint[1].Data[63] += 1e-15
	single := must(isac.NewSinglePortChannel(gaussianMatrices(1, 1, 2, 4), nil, 0))
	seen := map[string]string{}
	for name, other := range map[string]*isac.Channel{
		"original": c, "spacing": of(settings{"spacing": 0.4}), "rows": of(settings{"array_rows": 2}), "receive array": of(settings{"rx_antennas": 5}),
		"subcarriers": of(settings{"subcarriers": 2}), "users": must(c.WithUserMatrices(gaussianMatrices(1, 1, 2, 8))),
		"matrices": must(isac.NewChannel(c.H(), c.G(), 2)), "clutter": must(isac.NewChannel(c.H(), c.G(), 1)),
		"full rank": must(isac.NewChannel(c.H(), full, 2)), "one entry": must(isac.NewChannel(c.H(), faint, 2)),
		"single port": single, "zero-padded": must(isac.NewChannel(single.H(), nil, 0)),
		"second subcarrier": must(isac.JoinSubcarriers([]*isac.Channel{c, of(settings{"spacing": 0.4})})),
	} {
		if twin, found := seen[other.Digest()]; found {
			t.Errorf("%q and %q have one digest", name, twin)
		}
		seen[other.Digest()] = name
	}
	if of(nil).Digest() != c.Digest() {
		t.Error("equal channels have two digests")
	}
}

func TestJoinedSubcarriers(t *testing.T) {
	s := small.scenario()
	a, b := must(s.Draw(1)), must(s.Draw(2))
	joined := must(isac.JoinSubcarriers([]*isac.Channel{a, must(isac.JoinSubcarriers([]*isac.Channel{b, a}))}))
	if joined.Subcarriers() != 3 || joined.Subcarrier(1) != b || joined.Subcarrier(2) != a || joined.Subcarrier(3) != nil || joined.Users() != 3 || joined.Clutter() != 2 {
		t.Errorf("the joined channel has %d subcarriers and %d users", joined.Subcarriers(), joined.Users())
	}
	if _, known := joined.Scene(); known || joined.H() != nil || joined.G() != nil || must(isac.JoinSubcarriers([]*isac.Channel{a})) != a {
		t.Error("the joined channel presents one subcarrier as the whole")
	}
	asMatrices := func(c *isac.Channel) *isac.Channel { return must(isac.NewChannel(b.H(), c.G(), 2)) }
	for i, test := range []struct {
		parts []*isac.Channel
		vary  bool
	}{
		{[]*isac.Channel{a, b}, true}, {[]*isac.Channel{a, must(s.Draw(1))}, false}, {[]*isac.Channel{a, must(a.WithUserMatrices(b.H()))}, false},
		{[]*isac.Channel{asMatrices(a), asMatrices(a)}, false}, {[]*isac.Channel{asMatrices(a), asMatrices(b)}, true},
	} {
		c := must(isac.JoinSubcarriers(test.parts))
		truncated, report, err := c.Truncate(isac.Truncation{Rank: 1})
		if err != nil || c.EchoesVary() != test.vary || (len(report.Kept) == 8) != test.vary {
			t.Fatalf("case %d: EchoesVary is %v, and the truncation gives %+v, %v", i+1, c.EchoesVary(), report, err)
		}
		alone, _, _ := test.parts[1].Truncate(isac.Truncation{Rank: 1})
		if truncated.Subcarrier(1).Digest() != alone.Digest() {
			t.Errorf("case %d: the second subcarrier is not truncated as it is alone", i+1)
		}
	}
}

func TestBadMatricesAndSubcarriersAreErrors(t *testing.T) {
	c, wide := must(small.scenario().Draw(1)), must(planarWideband.scenario().Draw(1))
	H, G := gaussianMatrices(1, 2, 1, 5), gaussianMatrices(2, 2, 4, 5)
	requireMessages(t, map[string]error{
		"H of user 3 is 2×5: it must be 1×5":     errorOf(isac.NewSinglePortChannel(append(H, cmat.New(2, 5)), G, 1)),
		"H of user 1 is 1×10: it must be 1×5":    errorOf(isac.NewUnpolarizedISACChannel(cmat.New(2, 10), G, 1)),
		"G of clutter source 2 is 5×5":           errorOf(isac.NewSinglePortChannel(H, append(G, cmat.New(5, 5)), 1)),
		"H of user 1 is 1×5: it must be 2×20":    errorOf(c.WithUserMatrices(H)),
		"no user 3: the channel has 3":           errorOf(c.SelectUsers([]int{3})),
		"selected twice":                         errorOf(c.SelectUsers([]int{1, 1})),
		"no subcarriers":                         errorOf(isac.JoinSubcarriers(nil)),
		"subcarrier 2 of 2: the channel is nil":  errorOf(isac.JoinSubcarriers([]*isac.Channel{c, nil})),
		"subcarrier 2 of 2 has 8 transmit":       errorOf(isac.JoinSubcarriers([]*isac.Channel{c, wide})),
		"UserMatrices on one of them":            errorOf(wide.UserMatrices()),
		"EchoMatrices on one of them":            errorOf(wide.EchoMatrices()),
		"WithUserMatrices on one of them, Subca": errorOf(wide.WithUserMatrices(nil)),
	})
}

// At 4,096 antennas the matrices G would take 16 GiB.
func TestLargeEchoesAreNeverFormed(t *testing.T) {
	c := must(settings{"antennas": 4096, "users": 1}.scenario().Draw(1))
	requireMessages(t, map[string]error{"need 16.0 GiB as matrices: the limit is 2 GiB": errorOf(c.EchoMatrices())})
	truncated, report, err := c.Truncate(isac.Truncation{Rank: 1})
	if err != nil || c.G() != nil || truncated.EchoRank() != 1 || slices.Min(report.Found) != 2 {
		t.Fatalf("%+v, %v", report, err)
	}
	if must(c.WithUserMatrices(gaussianMatrices(1, 1, 2, 8192))).Digest() == c.Digest() {
		t.Error("H was not replaced")
	}
}

func TestTruncatingFactorsEqualsTruncatingMatrices(t *testing.T) {
	p := small.problem(3)
	for _, limit := range []isac.Truncation{{Rank: 1}, {Rank: 2}, {ThresholdDB: -3}} {
		got, gotReport, _ := p.Channel().Truncate(limit)
		want, wantReport, _ := must(isac.NewChannel(p.Channel().H(), p.Channel().G(), p.Channel().Targets())).Truncate(limit)
		near(t, "G", parts(got.G()...), parts(want.G()...), 1e-10)
		near(t, "SCNR", must(must(isac.NewProblem(p.Scenario(), got)).Metrics(p.Start())).SCNR, must(must(isac.NewProblem(p.Scenario(), want)).Metrics(p.Start())).SCNR, 1e-9)
		if !slices.Equal(gotReport.Kept, wantReport.Kept) || !slices.Equal(gotReport.Found, wantReport.Found) {
			t.Errorf("%+v: got %+v, want %+v", limit, gotReport, wantReport)
		}
	}
}

// One user and one target, without polarization, on arrays of two antennas.
func ExampleNewUnpolarizedISACChannel() {
	h := cmat.FromRows([]complex128{1, 1i}) // K×M
	a := cmat.Column[complex128](1, -1)     // the target's steering vector
	channel, _ := isac.NewUnpolarizedISACChannel(h, []cmat.Matrix{cmat.Mul(a, a.T())}, 1)
	problem, _ := isac.NewProblem(isac.DefaultScenario(), channel)
	result, _ := isac.ALM{}.Solve(context.Background(), problem)
	fmt.Printf("%s: SINR %.1f dB, SCNR %.1f dB\n", result.Status, result.MinSINRdB(), result.MinSCNRdB())
	// Output: converged: SINR 12.3 dB, SCNR 15.3 dB
}

// Three fading states that share one setting of the polarizations.
func ExampleJoinSubcarriers() {
	scenario := isac.DefaultScenario()
	var states []*isac.Channel
	for seed := range uint64(3) {
		state, _ := scenario.Draw(seed)
		states = append(states, state)
	}
	channel, _ := isac.JoinSubcarriers(states)
	fmt.Println(channel.Subcarriers(), channel.Users(), channel.EchoesVary())
	// Output: 3 8 true
}
