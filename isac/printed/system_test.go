package printed_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/printed"
)

func TestNewSystemRefusesOtherArchitectures(t *testing.T) {
	s := isac.DefaultScenario()
	channel, err := s.Draw(1)
	if err != nil {
		t.Fatal(err)
	}
	for _, scheme := range isac.Schemes() {
		p, err := isac.NewProblem(s, channel, isac.WithScheme(scheme))
		if err != nil {
			t.Fatal(err)
		}
		dual := scheme.Name == "dp1" || scheme.Name == "dp2"
		if _, err := printed.NewSystem(p); (err != nil) != dual {
			t.Errorf("%s: error %v", scheme.Name, err)
		}
	}
	if _, err := printed.NewSystem(nil); err == nil {
		t.Error("a nil problem was accepted")
	}
}

// One user, one antenna and one path that keeps its polarization: turning the user's antenna by
// 60° leaves a quarter of the power.
func ExampleSystem_SINR() {
	path := isac.Path{Gain: 1, J: isac.Depolarization(0, [2][2]float64{})}
	sys := printed.System{UserNoise: 0.1}
	sys.H = append(sys.H, printed.UserChannel([]isac.Path{path}, 1, 0.5))
	d := &isac.Design{W: printed.Steering(1, 0.5, 0), Ptx: []isac.Polarization{{1, 0}}, Pu: []isac.Polarization{{0.5, 0.866}}}
	fmt.Printf("%.2f\n", sys.SINR(d, 0))
	// Output: 2.50
}

func TestWhatThePaperDoesNotModelIsRefused(t *testing.T) {
	problem := func(change func(*isac.Scenario), options ...isac.Option) *isac.Problem {
		s := isac.DefaultScenario()
		change(&s)
		channel, err := s.Draw(1)
		if err != nil {
			t.Fatal(err)
		}
		p, err := isac.NewProblem(s, channel, options...)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	wide := problem(func(s *isac.Scenario) { s.Subcarriers, s.BandwidthMHz = 2, 100 })
	singlePort, _ := isac.NewSinglePortChannel([]cmat.Matrix{cmat.Identity(2)}, nil, 0)
	onSinglePort, _ := isac.NewProblem(isac.DefaultScenario(), singlePort)
	for want, p := range map[string]*isac.Problem{
		"Subcarrier(s)":      wide,
		"Variant.Robust":     problem(func(*isac.Scenario) {}, isac.WithVariant(isac.Variant{Robust: isac.NMSE{Users: 0.1}})),
		"the limit is 2 GiB": problem(func(s *isac.Scenario) { s.TxAntennas, s.RxAntennas = 2048, 2048 }),
		"an H and a V port":  onSinglePort,
		"nil or empty":       {},
	} {
		if _, err := printed.NewSystem(p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
	for i, run := range []func(){
		func() { printed.UserChannel([]isac.Path{{Elevation: 0.1}}, 4, 0.5) },
		func() { printed.EchoChannel(isac.Path{Elevation: 0.1}, 4, 4, 0.5) },
		func() { printed.EchoChannel(isac.Path{}, 8192, 8192, 0.5) },
	} {
		func() {
			defer func() {
				if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "printed: ") {
					t.Errorf("case %d: got %s", i, cause)
				}
			}()
			run()
		}()
	}

	// One subcarrier, a planar array and a CDL channel change only H and G, so (12) and (14) hold.
	for _, p := range []*isac.Problem{wide.Subcarrier(1), problem(func(s *isac.Scenario) { s.ArrayRows, s.Model = 4, "cdl-c" })} {
		sys, err := printed.NewSystem(p)
		if err != nil {
			t.Fatal(err)
		}
		d := p.RandomStart()
		m, err := p.Metrics(d)
		if err != nil || math.Abs(sys.SINR(d, 1)/m.SINR[1]-1) > 1e-10 || math.Abs(sys.SCNR(d, 1)/m.SCNR[1]-1) > 1e-10 {
			t.Errorf("SINR %g and SCNR %g, but the library has %v: %v", sys.SINR(d, 1), sys.SCNR(d, 1), m, err)
		}
	}
}
