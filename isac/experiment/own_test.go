package experiment

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/cmat"
)

// gains are draws of one user and two antennas without polarization, h = g·(1, j).
type gains []float64

func (g gains) Len() int       { return len(g) }
func (g gains) Digest() string { return fmt.Sprint([]float64(g)) }
func (g gains) Channel(n int) (*isac.Channel, error) {
	return isac.NewUnpolarizedChannel(cmat.Matrix{Rows: 1, Cols: 2, Data: []complex128{complex(g[n-1], 0), complex(0, g[n-1])}})
}

// loneUser has the optimal SINR of ‖h‖²·P/σ², with P/σ² = 10.
func loneUser() Sweep {
	return Sweep{Schemes: []isac.Scheme{isac.PR()}, Solver: isac.ALM{}}
}

func wantValues(t *testing.T, s Series, m Metric, want ...float64) {
	t.Helper()
	if got := s.Values(m); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
		t.Errorf("%s is %v, want %v (%s)", m, got, want, (&Results{Series: []Series{s}}).failures())
	}
}

func run1(t *testing.T, store Store, sweep Sweep) Series {
	t.Helper()
	return must(store.Run(t.Context(), sweep, Options{})).Series[0]
}

func TestPathLossThatThePowersIgnoreIsPointedOut(t *testing.T) {
	for _, c := range []struct {
		setting string
		value   float64
		draws   gains
		want    string
	}{
		{"", 0, gains{1e-5, 2e-3}, "noise_dbm"}, // −87 and −41 dB
		{"", 0, gains{1e-5, 3e-3}, ""},          // −37 dB
		{"snr_db", 14, gains{1e-5}, "snr_db is P/σ² before"},
		{"noise_dbm", -90, gains{1e-5}, ""},
	} {
		sweep := loneUser()
		if sweep.Draws, sweep.Setting = c.draws, c.setting; c.setting != "" {
			sweep.Values = []float64{c.value}
		}
		got := strings.Join(must(Store{Dir: t.TempDir()}.Run(t.Context(), sweep, Options{})).Warnings(), "\n")
		if (got == "") != (c.want == "") || !strings.Contains(got, c.want) {
			t.Errorf("%+v: %q", c, got)
		}
	}
}

func TestCompleteCurvesKeepOwnMethods(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, loneUser()
	sweep.Draws, sweep.Methods = gains{1}, []Method{{Name: "mine", Solver: isac.EPLBFGS()}}
	fill(t, store, Options{}, sweep)
	sweep.Schemes = append(sweep.Schemes, isac.Sum()) // which has no trials
	if got := must(must(store.Load(sweep)).CompleteCurves()).Methods(); len(got) != 2 || got[1].Name != "mine" {
		t.Errorf("the curves are %v", got)
	}
}

func TestDrawsAreKeyedByContent(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, loneUser()
	sweep.Draws, sweep.Metrics = gains{1, 2, 3}, []Metric{SumRate}
	s := run1(t, store, sweep)
	wantValues(t, s, SINR, isac.DB(20), isac.DB(80), isac.DB(180))
	wantValues(t, s, SumRate, math.Log2(21), math.Log2(81), math.Log2(181))
	wantValues(t, s, MinRate, s.Values(SumRate)...)
	if p := fill(t, store, Options{}, sweep); p.Stored != 3 || s.Scenario.TxAntennas != 2 {
		t.Errorf("%+v in %+v", p, s.Scenario)
	}
	sweep.Draws = gains{1, 2, 4}
	wantValues(t, run1(t, store, sweep), SINR, isac.DB(20), isac.DB(80), isac.DB(320))

	sweep.Draws, sweep.Schemes = gains{0, 1}, nil
	results := must(store.Run(t.Context(), sweep, Options{}))
	if text := results.failures(); !strings.Contains(text, "3 of 6 trials failed, first pr at x = 0, seed 1: the channel of user 1 is zero") {
		t.Errorf("the failures are %q", text)
	}
}

func TestFunctionsAreKeyedByTheChannelsTheyReturn(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, loneUser()
	var table gains
	sweep.Channel = func(at Draw) (*isac.Channel, error) { return table.Channel(int(at.Seed)) }
	for _, step := range []struct {
		table  gains
		solved int
	}{{gains{1, 2}, 2}, {gains{1, 2, 3}, 1}, {gains{1, 2, 4}, 3}, {gains{1, 2, 4}, 0}, {gains{1, 2, 3}, 0}, {gains{1, 5, 4}, 3}, {gains{6}, 1}} {
		table, sweep.Trials = step.table, len(step.table)
		if p := fill(t, store, Options{}, sweep); p.Done != step.solved {
			t.Errorf("%v: solved %d, want %d", table, p.Done, step.solved)
		}
		var want []float64
		for _, g := range table {
			want = append(want, isac.DB(20*g*g))
		}
		wantValues(t, must(store.Load(sweep)).Series[0], SINR, want...)
	}
}

func powerOverX(r *isac.Result, at Draw) float64 { return r.SINR[0] / at.X }

func TestOwnParameterAndMetric(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, loneUser()
	sweep.Parameter, sweep.Values, sweep.Trials = "gain $g$", []float64{2, 4}, 2
	sweep.Channel = func(at Draw) (*isac.Channel, error) { return gains{at.X * float64(at.Seed)}.Channel(1) }
	sweep.Vary = func(x float64, s *Setup) { s.Scenario.PowerDBm -= isac.DB(x) }
	sweep.OwnMetrics = []OwnMetric{{Name: "mine", Unit: "W", Value: powerOverX}}
	sweep.Methods = []Method{{Name: "twin"}}
	fill(t, store, Options{}, sweep)
	results := must(must(store.Load(sweep)).Balanced())
	s := must(results.At("pr", 4))
	wantValues(t, s, SINR, isac.DB(80), isac.DB(320))
	wantValues(t, s, "mine", 20, 80)
	if e := s.Estimate("mine", DBOfMean); math.Abs(e.Value-50) > 1e-3 {
		t.Errorf("the mean is %v", e)
	}
	if got := results.Summary(MeanDB).Col("mine").Float(); len(got) != 4 || must(results.Gaps("pr", Median)).Col("mine_gap").Float()[0] != 0 {
		t.Errorf("the summary has %v", got)
	}
	if info := must(results.Describe("mine")); info.String() != "mine (W)" || results.Sweep.Setting != "gain $g$" || !must(s.Recheck(t.Context(), 2)).Identical() {
		t.Errorf("%v against %s", info, results.Sweep.Setting)
	}
	_, err := results.Describe("mien")
	for _, err := range []error{err, s.Estimate("mien", MeanDB).Err, Gap(s, s, "mien", MeanDB).Err} {
		wantError(t, err, `unknown metric "mien"`, "mine")
	}
	wantError(t, s.Estimate(SumRate, MeanDB).Err, "Links")
}

func TestCapturingMetricIsNeverAnsweredFromTheStore(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, loneUser()
	for _, value := range []float64{1, 2} {
		sweep.Draws, sweep.OwnMetrics = gains{1}, []OwnMetric{{Name: "mine", Value: func(*isac.Result, Draw) float64 { return value }}}
		var warning string
		wantValues(t, must(store.Run(t.Context(), sweep, Options{Warn: func(text string) { warning = text }})).Series[0], "mine", value)
		if !strings.Contains(warning, "not kept") {
			t.Errorf("the warning is %q", warning)
		}
	}
}

// The beam that matches (1, 1) keeps |1 + j|²/4, one half, of the gain of (1, j).
func TestDesignOnOneChannelAndScoreOnAnother(t *testing.T) {
	sweep := loneUser()
	sweep.Draws = gains{1}
	sweep.DesignOn = func(Draw, *isac.Channel) (*isac.Channel, error) {
		return isac.NewUnpolarizedChannel(cmat.Matrix{Rows: 1, Cols: 2, Data: []complex128{1, 1}})
	}
	s := run1(t, Store{Dir: t.TempDir()}, sweep)
	if wantValues(t, s, SINR, isac.DB(10)); s.Trials[0].Status != isac.Converged {
		t.Errorf("the solve on the estimate is %s", s.Trials[0].Status)
	}

	sweep.DesignOn, sweep.Setting, sweep.Values = nil, "nmse_db", []float64{-10}
	s = run1(t, Store{Dir: t.TempDir()}, sweep)
	h := must(s.Problem(1)).Channel().H()[0]
	a, b := h.At(0, 0), h.At(0, 2)
	wantValues(t, s, SINR, isac.DB(10*math.Pow(cmplx.Abs(cmplx.Conj(a)+1i*cmplx.Conj(b))/math.Hypot(cmplx.Abs(a), cmplx.Abs(b)), 2)))
}

func TestEstimationErrorHasItsNMSE(t *testing.T) {
	const draws = 100
	nmse := func(estimate, truth cmat.Matrix) float64 {
		var wrong, right float64
		for i, z := range truth.Data {
			wrong, right = wrong+math.Pow(cmplx.Abs(estimate.Data[i]-z), 2), right+math.Pow(cmplx.Abs(z), 2)
		}
		return wrong / right / draws
	}
	var users, echoes float64
	for seed := range uint64(draws) {
		truth := must(smallScenario().Draw(seed))
		estimate := must(NMSE{Users: 0.1, Echoes: 0.01}.Estimate(truth, seed))
		users, echoes = users+nmse(estimate.H()[1], truth.H()[1]), echoes+nmse(estimate.G()[2], truth.G()[2])
	}
	// 1,600 and 6,400 entries give standard errors of 2.5% and 1.3%.
	if math.Abs(users/0.1-1) > 0.08 || math.Abs(echoes/0.01-1) > 0.04 {
		t.Errorf("the NMSE is %v for users and %v for echoes", users, echoes)
	}
}

// The values are SciPy's ncx2.sf(−2 ln P_fa, 2, 2 SCNR).
func TestDetectionProbability(t *testing.T) {
	for _, c := range []struct{ scnrDB, falseAlarm, want float64 }{
		{-300, 1e-06, 1e-06}, {0, 0.1, 0.334373155416732}, {10, 1e-06, 0.248049275736443}, {13.2, 1e-06, 0.9021226397841},
		{5, 1e-30, 2.71126676996046e-20}, {19, 1e-30, 0.813634418397642}, {23.5, 1e-30, 1}, {40, 1e-06, 1},
	} {
		if got := (Trial{MinSCNRdB: c.scnrDB}).Value(Detection(c.falseAlarm)); !(math.Abs(got/c.want-1) < 1e-10) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestLinksAreAddedToStoredTrials(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, smallSweep(2)
	plain := run1(t, store, sweep)
	sweep.Links = true
	results := must(store.Run(t.Context(), sweep, Options{}))
	links := must(results.Series[0].Links(SCNR))
	if len(links) != 4 || slices.Min(links[2:]) != plain.Trials[1].MinSCNRdB || results.PerLink().Nrow() != 4*2*4 {
		t.Errorf("the links are %v, and the minimum %v", links, plain.Trials[1].MinSCNRdB)
	}
	wantCleanRun(t, store.Dir, sweep)
}

func TestFirstFailureNamesItsLine(t *testing.T) {
	store, sweep := Store{Dir: t.TempDir()}, smallSweep(3)
	sweep.Solver = unsolved{panicAt: 2, errorAt: 3}
	live, stored := fill(t, store, Options{Workers: 2}, sweep).FirstFailure, must(store.Load(sweep)).failures()
	if !regexp.MustCompile(`seed 2: panic: out of range, in experiment.unsolved.Solve\nat .+/helpers_test.go:\d+$`).MatchString(live) ||
		!regexp.MustCompile(`^8 of 12 trials failed, first pr at x = 4, seed 2: panic.* at helpers_test.go:\d+$`).MatchString(stored) {
		t.Errorf("live: %s\nstored: %s", live, stored)
	}
}

func TestBadOwnSweeps(t *testing.T) {
	for want, change := range map[string]func(*Sweep){
		"fixes antennas, so it cannot be swept": func(s *Sweep) { s.Setting, s.Values = "antennas", []float64{2} },
		"rho has no effect":                     func(s *Sweep) { s.Setting, s.Values = "rho", []float64{1} },
		"fixes tx_antennas at 2":                func(s *Sweep) { s.Scenario = smallScenario() },
		"only 2 channel realizations":           func(s *Sweep) { s.Trials = 3 },
		"no channel realizations":               func(s *Sweep) { s.Draws = gains{} },
		"nil pointer":                           func(s *Sweep) { s.Draws = (*gains)(nil) },
		"keep one":                              func(s *Sweep) { s.Channel = func(Draw) (*isac.Channel, error) { return nil, nil } },
		"neither a channel":                     func(s *Sweep) { s.DesignOn = func(Draw, *isac.Channel) (*isac.Channel, error) { return nil, nil } },
		"and the true one 2 transmit": func(s *Sweep) {
			s.DesignOn = func(Draw, *isac.Channel) (*isac.Channel, error) { return smallScenario().Draw(1) }
		},
		"nothing takes the parameter": func(s *Sweep) { s.Parameter, s.Values = "k", []float64{1} },
		"panic: no, in":               func(s *Sweep) { s.Vary = func(float64, *Setup) { panic("no") } },
		"an NMSE is -20":              func(s *Sweep) { s.NMSE.Users = -20 },
		`unknown metric "rate"`:       func(s *Sweep) { s.Metrics = []Metric{"rate"} },
		`"detection@1"`:               func(s *Sweep) { s.Metrics = []Metric{Detection(1)} },
		`named "a b"`:                 func(s *Sweep) { s.OwnMetrics = []OwnMetric{{Name: "a b", Value: powerOverX}} },
		`"seed" is taken`:             func(s *Sweep) { s.OwnMetrics = []OwnMetric{{Name: "seed", Value: powerOverX}} },
		"no Value":                    func(s *Sweep) { s.OwnMetrics = []OwnMetric{{Name: "mine"}} },
	} {
		sweep := loneUser()
		sweep.Draws = gains{1, 2}
		change(&sweep)
		wantError(t, sweep.Validate(), want)
	}
}

// Every exported method gets zero arguments, on values that hold nothing.
func TestNothingPanicsWhenEmpty(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, v := range []reflect.Value{
		reflect.ValueOf((*Results)(nil)), reflect.ValueOf(&Results{}), reflect.ValueOf(&Results{Series: []Series{{}}}), reflect.ValueOf(Series{}),
		reflect.ValueOf(Sweep{}), reflect.ValueOf(Store{}), reflect.ValueOf(Trial{}), reflect.ValueOf(Recheck{}), reflect.ValueOf(NMSE{Users: 1}),
		reflect.ValueOf(Metric("")), reflect.ValueOf(Median), reflect.ValueOf(Progress{}), reflect.ValueOf(Estimate{}),
	} {
		for method, call := range v.Methods() {
			var args []reflect.Value
			for in := range call.Type().Ins() {
				if args = append(args, reflect.Zero(in)); reflect.TypeOf(t.Context()).AssignableTo(in) {
					args[len(args)-1] = reflect.ValueOf(t.Context())
				}
			}
			if call.Type().IsVariadic() {
				args = args[:len(args)-1]
			}
			t.Run(v.Type().String()+"."+method.Name, func(*testing.T) { call.Call(args) })
		}
	}
	var none *Results
	if _, err := none.Balanced(); !errors.Is(err, ErrNoTrials) {
		t.Errorf("error is %v", err)
	}
	wantError(t, WriteLaTeX(io.Discard, none.Summary(MeanDB)), "no rows")
}
