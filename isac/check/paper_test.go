package check

import (
	"context"
	"errors"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/printed"
)

func TestPaper(t *testing.T) {
	results, err := Paper(t.Context(), 2)
	if err != nil || len(results) == 0 {
		t.Fatalf("%d results: %v", len(results), err)
	}
	for _, r := range Failed(results) {
		t.Error(r)
	}
}

func TestPaperStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Paper(ctx, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// When the dense system and the fast one part ways, the rows that compare them must fail.
func TestPaperNoticesDisagreement(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*printed.System)
		want  []string
	}{
		"user noise":  {func(s *printed.System) { s.UserNoise *= 1.0001 }, []string{"(12)", "(46)", "(51)", "(52)", "(42)", "(43)", "(55)"}},
		"radar noise": {func(s *printed.System) { s.RadarNoise *= 1.0001 }, []string{"(14)", "(48)", "(50)", "(53)", "(54)"}},
		"channels": {func(s *printed.System) {
			s.H[1], s.G[3] = s.H[1].Conj(), cmat.Add(s.G[3], s.G[0])
		}, []string{"(8) H", "(11) G", "rank"}},
	} {
		f, err := newFixture(unevenScenario(), 1)
		if err != nil {
			t.Fatal(err)
		}
		c.spoil(&f.sys)
		var failed []string
		for _, group := range []func() []Result{f.channels, f.metrics, f.penalty, f.gradients} {
			for _, r := range Failed(group()) {
				failed = append(failed, r.Subject)
			}
		}
		for _, want := range c.want {
			if !strings.Contains(strings.Join(failed, "\n"), want) {
				t.Errorf("wrong %s: %s is not among the failures %q", name, want, failed)
			}
		}
	}
}

func TestMisprintAbove53(t *testing.T) {
	f, err := newFixture(unevenScenario(), 1)
	if err != nil {
		t.Fatal(err)
	}
	try := func(f fixture) Result {
		return Partial("", Tx(0), f.ratio(false, 0).value, func(d *isac.Design) cmat.Matrix { return f.sys.SCNRGradientTxMisprint(d, 0, 0) }, &f.x.Design)
	}
	if r := try(f); r.Passed || !strings.Contains(r.Verdict, "shapes 1×5 and 7×14") {
		t.Errorf("with unequal arrays: %v", r)
	}
	if r := try(f.with(func(s *isac.Scenario) { s.RxAntennas = s.TxAntennas })); r.Passed || !strings.Contains(r.Verdict, "slope 1.00") {
		t.Errorf("with equal arrays: %v", r)
	}
}

// If one subcarrier's channel differs between the two implementations, both rows must fail.
func TestJointGradientNoticesOneWrongSubcarrier(t *testing.T) {
	f, err := newFixture(unevenScenario(), 1)
	if err != nil {
		t.Fatal(err)
	}
	s := unevenScenario()
	s.Subcarriers, s.BandwidthMHz, s.DelaySpreadNs = 2, 100, 100
	channel := must(s.Draw(1))
	j := f.joint(must(isac.NewProblem(s, channel)))
	j.parts[1].sys.H = j.parts[0].sys.H
	if results := j.check("joint"); len(Failed(results)) != 2 {
		t.Error(results)
	}
	if s.BandwidthMHz *= 1.001; subcarrierChannels(s, channel).Passed {
		t.Error("a wrong bandwidth passed")
	}
}
