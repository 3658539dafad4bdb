package experiment

import (
	"math"
	"slices"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
	"example.com/polarisac/isac/internal/numeric/num"
)

// powerAtMost is the constraint ‖W‖² ≤ watts.
func powerAtMost(watts float64) isac.Function {
	return isac.Function{At: func(_ *isac.Problem, d *isac.Design) (float64, *isac.Design) {
		power, gradient := 0.0, cmat.New(d.W.Rows, d.W.Cols)
		for i, w := range d.W.Data {
			power, gradient.Data[i] = power+real(w)*real(w)+imag(w)*imag(w), 2*w
		}
		return power - watts, &isac.Design{W: gradient}
	}}
}

func halfPower(p *isac.Problem, d *isac.Design) (float64, *isac.Design) {
	return powerAtMost(0.5).At(p, d)
}

func limitPowerTo(watts float64, s *Setup) {
	s.Variant.Constraints = []isac.Function{powerAtMost(watts)}
}

// The lone user's SINR is 20 times the power sent, which the two antennas share equally.
func TestVariantsAreSweptAndStored(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Sweep)
		watts  []float64
		kept   bool
	}{
		"antenna limit":   {func(s *Sweep) { s.Setting, s.Values = "antenna_power_dbm", []float64{10, 20} }, []float64{0.02, 0.2}, true},
		"declared":        {func(s *Sweep) { s.Variant.Constraints = []isac.Function{{At: halfPower}} }, []float64{0.5}, true},
		"closure":         {func(s *Sweep) { s.Variant.Constraints = []isac.Function{powerAtMost(0.3)} }, []float64{0.3}, false},
		"closure of Vary": {func(s *Sweep) { s.Parameter, s.Values, s.Vary = "watts", []float64{0.1, 0.4}, limitPowerTo }, []float64{0.1, 0.4}, true},
		"method's own": {func(s *Sweep) {
			s.Variant.AntennaPowerDBm, s.Methods = new(20.0), []Method{{Name: "free", Variant: &isac.Variant{}}}
		}, []float64{0.2, 1}, true},
	} {
		store, sweep := Store{Dir: t.TempDir()}, loneUser()
		sweep.Draws = gains{1}
		c.change(&sweep)
		var watts []float64
		for _, s := range must(store.Run(t.Context(), sweep, Options{})).Series {
			watts = append(watts, num.FromDB(s.Trials[0].MinSINRdB)/20)
		}
		if !slices.EqualFunc(watts, c.watts, func(a, b float64) bool { return math.Abs(a/b-1) < 2e-3 }) {
			t.Errorf("%s: sent %v W, want %v", name, watts, c.watts)
		}
		if p := fill(t, store, Options{}, sweep); (p.Done == 0) != c.kept {
			t.Errorf("%s: a second run solved %d trials", name, p.Done)
		}
	}
}

func TestVaryLeavesTheSweepsVariantAlone(t *testing.T) {
	sweep := smallSweep(1)
	sweep.Variant.UserWeights = []float64{1, 1}
	sweep.Vary = func(x float64, s *Setup) { s.Variant.UserWeights[0] *= x }
	if got := must(must(sweep.series())[1].Problem(1)).Variant().UserWeights; got[0] != 6 || sweep.Variant.UserWeights[0] != 1 {
		t.Errorf("the weights at 6 are %v, and the sweep's %v", got, sweep.Variant.UserWeights)
	}
}

func TestSweepFileChangesProblemAndAntennas(t *testing.T) {
	sweep := must(readSweepText(t, "setting = 'polarization_bits'\nvalues = [1, 0]\nuser_weights = [2, 1]\nantenna_power_dbm = 20\n[scenario]\nusers = 2"))
	var names []string
	var bits []int
	for _, s := range must(sweep.series()) {
		problem := must(s.Problem(1))
		if v := problem.Variant(); !slices.Equal(v.UserWeights, []float64{2, 1}) || *v.AntennaPowerDBm != 20 {
			t.Errorf("%s has the variant %+v", s.Method.Name, v)
		}
		names, bits = append(names, s.Method.Name), append(bits, problem.Scheme().PolarizationBits)
	}
	if !slices.Equal(slices.Compact(names), []string{"pr", "dp2", "dp1", "wop", "fp"}) || !slices.Equal(bits, []int{1, 0, 1, 0, 1, 0, 0, 0, 0, 0}) {
		t.Errorf("%v have %v bits", names, bits)
	}
}
