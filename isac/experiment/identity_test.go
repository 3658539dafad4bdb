package experiment

import (
	"context"
	"reflect"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/store/fingerprint"
)

// tuned hides its settings from JSON and from fmt.
type tuned struct {
	unsolved
	weight  *complex128
	table   map[string][]float64
	inner   isac.Solver
	closure func() bool
}

func (t tuned) Solve(ctx context.Context, p *isac.Problem) (*isac.Result, error) {
	if t.closure != nil && t.closure() {
		return nil, context.DeadlineExceeded
	}
	return t.unsolved.Solve(ctx, p)
}

func TestEveryChangeGivesANewKey(t *testing.T) {
	sweeps := []Sweep{smallSweep(1)}
	vary := func(change func(*Sweep)) {
		sweep := smallSweep(1)
		change(&sweep)
		sweeps = append(sweeps, sweep)
	}
	for i := range reflect.TypeFor[isac.Scenario]().NumField() {
		vary(func(s *Sweep) {
			s.Setting, s.Values, s.Solver = "", nil, isac.ALM{}
			s.Scenario = must(must(s.Scenario.Set("subcarriers", 2)).Set("array_rows", 2))
			switch field := reflect.ValueOf(&s.Scenario).Elem().Field(i); {
			case field.CanInt():
				field.SetInt(field.Int() + 2)
			case field.CanFloat():
				field.SetFloat(field.Float() + 1e-12)
			default:
				field.SetString("cdl-a")
			}
		})
	}
	for _, scheme := range isac.Schemes()[1:] {
		scheme.Name = "pr"
		vary(func(s *Sweep) { s.Schemes = []isac.Scheme{scheme} })
	}
	for _, objective := range []isac.Objective{isac.Decibel(), isac.SINRFloor(3), isac.SINRFloor(3 + 1e-12)} {
		vary(func(s *Sweep) { s.Objective = objective })
	}
	for _, solver := range []isac.Solver{
		isac.EPPRMGD{}, isac.EPPRMGD{Unguarded: true}, isac.EPPRMGD{From: &isac.Point{A: 1}}, isac.EPPRMGD{From: &isac.Point{A: 2}},
		isac.ALM{}, isac.ALM{Starts: 2}, isac.ALM{From: &isac.Design{}},
		unsolved{}, unsolved{errorAt: 1}, tuned{}, tuned{weight: new(1i)}, tuned{weight: new(2i)},
		tuned{table: map[string][]float64{"a": {1}, "b": {2}}}, tuned{table: map[string][]float64{"a": {2}, "b": {1}}},
		tuned{inner: isac.ALM{}}, tuned{inner: isac.ALM{Starts: 2}},
	} {
		vary(func(s *Sweep) { s.Solver = solver })
	}
	vary(func(s *Sweep) { s.Elliptical = true })
	vary(func(s *Sweep) { s.PolarizationBits = 2 })
	vary(func(s *Sweep) { s.NMSE.Users = 0.1 })
	vary(func(s *Sweep) { s.NMSE.Echoes = 0.1 })
	for _, variant := range []isac.Variant{
		{UserWeights: []float64{2, 1}}, {TargetWeights: []float64{2, 1}}, {AntennaPowerDBm: new(0.0)},
		{Hold: &isac.Design{Pu: []isac.Polarization{{1, 0}}}}, {Hold: &isac.Design{Pu: []isac.Polarization{{0, 1}}}},
		{Terms: []isac.Function{{At: halfPower}}}, {Constraints: []isac.Function{{At: halfPower}}},
	} {
		vary(func(s *Sweep) { s.Variant = variant })
	}
	seen := map[string]int{}
	for i, sweep := range sweeps {
		k := firstKey(sweep)
		if j, taken := seen[k.stem]; taken || k.transient || firstKey(sweep).stem != k.stem {
			t.Errorf("sweep %d (%+v): same key as %d, or an unstable one", i, sweep.Solver, j)
		}
		seen[k.stem] = i
	}
}

func TestClosuresAreNeverAnsweredFromTheStore(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, smallSweep(2)
	for _, fails := range []bool{false, true} {
		sweep.Solver = tuned{closure: func() bool { return fails }}
		if tally := must(store.Run(t.Context(), sweep, Options{})).Series[0].Tally(); (tally.Failed == 2) != fails {
			t.Errorf("fails = %v: %+v", fails, tally)
		}
	}
	if files := contents(store.Dir); len(files) > 0 {
		t.Errorf("stored %v", files)
	}
}

// This digest is in the keys of users' series whose closures come from Vary.
func TestDigestOfASetupStays(t *testing.T) {
	sweep := smallSweep(1)
	sweep.NMSE.Users, sweep.Variant.UserWeights = 0.1, []float64{2, 1}
	setup := sweep.setup(Method{Scheme: isac.PR(), Solver: isac.ALM{}, Objective: isac.Decibel()})
	if got, want := fingerprint.Fields(reflect.ValueOf(setup)), "b209efbcd771775f"; got != want {
		t.Errorf("the digest is %s, and was %s", got, want)
	}
}
