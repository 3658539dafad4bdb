package printed_test

import (
	"fmt"
	"testing"

	"example.com/polarisac/isac"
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
