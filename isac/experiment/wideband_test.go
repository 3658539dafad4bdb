package experiment

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/solve/team"
)

func widebandSweep(subcarriers float64, w Wideband) Sweep {
	return Sweep{Scenario: must(smallScenario().Set("subcarriers", subcarriers)), Schemes: []isac.Scheme{isac.PR()}, Solver: isac.ALM{}, Wideband: w, Trials: 1}
}

// solved solves a channel directly, as the trial with seed 1 does.
func solved(t *testing.T, s isac.Scenario, parts ...*isac.Channel) *isac.Result {
	t.Helper()
	return must(isac.ALM{}.Solve(t.Context(), must(isac.NewProblem(s, must(isac.JoinSubcarriers(parts)), isac.WithSeed(1)))))
}

func TestWidebandTrialsEqualTheirDirectSolves(t *testing.T) {
	scenario := widebandSweep(4, Wideband{}).Scenario
	c := must(scenario.Draw(1))
	heldOn := func(r *isac.Result, parts ...*isac.Channel) float64 {
		return must(r.ScorePolarizationsOn(t.Context(), must(isac.JoinSubcarriers(parts)))).MinSINRdB()
	}
	p := []*isac.Channel{c.Subcarrier(0), c.Subcarrier(1), c.Subcarrier(2), c.Subcarrier(3)}
	store := Store{Dir: t.TempDir()}
	for w, want := range map[Wideband]float64{
		{}:                     solved(t, scenario, p...).MinSINRdB(),
		{Design: MiddleHeld}:   heldOn(solved(t, scenario, p[2]), p...),
		{DesignSubcarriers: 2}: heldOn(solved(t, scenario, p[1], p[3]), p[0], p[2]),
		{Design: EachAlone, DesignSubcarriers: 2}: (solved(t, scenario, p[0]).MinSINRdB() + solved(t, scenario, p[2]).MinSINRdB()) / 2,
	} {
		fill(t, store, Options{}, widebandSweep(4, w))
		results := must(store.Load(widebandSweep(4, w)))
		wantValues(t, results.Series[0], SINR, want)
		if note := results.ScoringNote(); strings.Contains(note, "did not use") != (w.DesignSubcarriers > 0) {
			t.Errorf("%+v: %s", w, note)
		}
	}
}

func TestWidebandMetricsAreMeansOverSubcarriers(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, widebandSweep(2, Wideband{})
	sweep.Metrics, sweep.OwnMetrics = []Metric{SumRate}, []OwnMetric{{Name: "first_db", Value: firstSINRdB}}
	fill(t, store, Options{}, sweep)
	results := must(store.Load(sweep))
	var minRate, sumRate, first float64
	for _, part := range solved(t, sweep.Scenario, must(sweep.Scenario.Draw(1)).Subcarrier(0), must(sweep.Scenario.Draw(1)).Subcarrier(1)).Subcarriers {
		minRate += math.Log2(1+slices.Min(part.SINR)) / 2
		sumRate += math.Log2((1+part.SINR[0])*(1+part.SINR[1])) / 2
		first += isac.DB(part.SINR[0]) / 2
	}
	wantValues(t, results.Series[0], MinRate, minRate)
	wantValues(t, results.Series[0], SumRate, sumRate)
	wantValues(t, results.Series[0], "first_db", first)
	if got := results.PerLink().Col("subcarrier").Float(); !slices.Equal(got, []float64{1, 1, 2, 2, 1, 1, 2, 2}) {
		t.Errorf("the links are on the subcarriers %v", got)
	}
}

func TestNewFadingChangesOnlyThePhasesOfTheUsersPaths(t *testing.T) {
	scenario := widebandSweep(2, Wideband{}).Scenario
	c := must(scenario.Draw(1))
	design, scored, err := Wideband{NewFading: true}.Split(scenario, c, 1)
	if err != nil || design != c {
		t.Fatal(err)
	}
	before, _ := c.Scene()
	after, _ := scored.Scene()
	var sum complex128
	for k := range before.Users {
		for l, was := range before.Users[k] {
			is := after.Users[k][l]
			turn := is.Gain / was.Gain
			if sum, is.Gain = sum+turn/12, was.Gain; is != was || math.Abs(cmplx.Abs(turn)-1) > 1e-12 {
				t.Errorf("user %d, path %d: %+v became %+v times %v", k, l, was, is, turn)
			}
		}
	}
	if cmplx.Abs(sum) > 0.7 || !slices.Equal(before.Targets, after.Targets) {
		t.Errorf("the mean of the phase factors is %v", sum)
	}
	want := must(solved(t, scenario, c.Subcarrier(1)).ScorePolarizationsOn(t.Context(), scored)).MinSINRdB()
	wantValues(t, run1(t, Store{Dir: t.TempDir()}, widebandSweep(2, Wideband{Design: MiddleHeld, NewFading: true})), SINR, want)
}

func TestBadWidebandSweeps(t *testing.T) {
	for want, change := range map[string]func(*Sweep){
		"so that other subcarriers remain": func(s *Sweep) { s.Wideband.DesignSubcarriers = 2 },
		`"best"`:                           func(s *Sweep) { s.Wideband.Design = "best" },
		"alm":                              func(s *Sweep) { s.Solver = isac.EPPRMGD{} },
		"path parameters":                  func(s *Sweep) { s.Scenario, s.Draws, s.Wideband.NewFading = isac.Scenario{}, gains{1}, true },
		"robust design cannot":             func(s *Sweep) { s.Robust, s.NMSE.Users, s.Wideband.Design = true, 0.1, MiddleHeld },
	} {
		sweep := widebandSweep(2, Wideband{})
		change(&sweep)
		wantError(t, sweep.Validate(), want)
	}
}

func TestOwnModelGetsSubcarriers(t *testing.T) {
	sweep := widebandSweep(2, Wideband{Design: EachAlone})
	want := run1(t, Store{Dir: t.TempDir()}, sweep).Values(SINR)
	sweep.Model = func(s isac.Scenario, seed uint64) (isac.Scene, error) { return s.DrawScene(seed + 1) }
	store := Store{Dir: t.TempDir()}
	other := run1(t, store, sweep)
	sweep.Model = isac.Scenario.DrawScene
	if wantValues(t, run1(t, store, sweep), SINR, want...); other.Values(SINR)[0] == want[0] || len(other.Trials[0].SubcarrierMinSINRdB) != 2 {
		t.Errorf("another model gives %+v", other.Trials)
	}
}

// threadCounter fails a trial whose solve may start more threads.
type threadCounter struct{ isac.ALM }

func (c threadCounter) Solve(ctx context.Context, p *isac.Problem) (*isac.Result, error) {
	if n := team.Threads(ctx); n != 1 {
		return nil, fmt.Errorf("the solve may use %d threads", n)
	}
	return c.ALM.Solve(ctx, p)
}

func TestATrialUsesOneThread(t *testing.T) {
	sweep := widebandSweep(2, Wideband{})
	sweep.Solver = threadCounter{}
	results := must(Store{Dir: t.TempDir()}.Run(isac.LimitThreads(t.Context(), 8), sweep, Options{Workers: 1}))
	if failure := results.failures(); failure != "" {
		t.Error(failure)
	}
}
