package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/description"
	"example.com/polarisac/isac/internal/store/fingerprint"
)

// Series is the trials of one method at one point of a sweep.
type Series struct {
	Method   Method        // with its defaults filled
	X        float64       // the value of the swept setting
	Scenario isac.Scenario // the sweep's scenario at X, with the sizes of the channels
	NMSE     NMSE          // the error of the channel estimates at X
	Trials   []Trial       // by rising seed
	Numerics int           // the [isac.NumericsVersion] that solved them

	xText       string // X for messages; a word for a setting such as the model
	key         key
	source      source
	asked       isac.Scenario // what a channel function receives
	example     *isac.Channel // the first channel that a channel function returns
	metrics     []OwnMetric
	attachments []*attachment
	outdated    string           // why a run would solve the trials again; see [revision]
	benchmark   []benchmarkTrial // by rising seed; only in the series that [benchmarked] selects
}

// Problem returns the problem that the series' trial with this seed solves. Its channel is the one
// that the design is made on: the estimate under imperfect CSI, and only some of the subcarriers if
// the method's [Wideband] says so. For [EachAlone], it is the first subcarrier that is scored.
func (s Series) Problem(seed uint64) (*isac.Problem, error) {
	drawn, err := s.source.draw(s.at(seed))
	if err != nil {
		return nil, err
	}
	channels, err := s.trialChannels(drawn, seed)
	if err != nil {
		return nil, err
	}
	if channels.design == nil {
		return s.pose(channels.scored.known.Subcarrier(0), seed)
	}
	return s.pose(channels.design, seed)
}

func (s Series) at(seed uint64) Draw {
	if s.source.channel != nil {
		return Draw{seed, s.X, s.asked}
	}
	return Draw{seed, s.X, s.Scenario}
}

func (s Series) pose(c *isac.Channel, seed uint64) (*isac.Problem, error) {
	d := description.New(s.Scenario, s.Method.Scheme, s.Method.Objective, *cmp.Or(s.Method.Variant, &isac.Variant{}))
	d.NMSE, d.Robust = isac.NMSE(s.NMSE), s.Method.Robust
	return d.Problem(c, seed)
}

// runnableSeries also poses a problem of each series, so that a scheme or an
// objective that does not fit is one error and not a store of failed trials.
func (s Sweep) runnableSeries() ([]Series, error) {
	s = s.withDefaults()
	series, err := s.series()
	for _, one := range series {
		first := one.checkRunnable(1)
		// A bad realization among the user's own is a failed trial, and no fault of the sweep.
		for seed := 2; first != nil && seed <= min(s.Trials, probes) && (s.Draws != nil || one.source.hasFunctions()); seed++ {
			if one.checkRunnable(uint64(seed)) == nil {
				first = nil
			}
		}
		if first != nil {
			return nil, fmt.Errorf("sweep %q: %s at x = %s: %w", s.Name, one.Method.Name, one.xText, first)
		}
	}
	if len(series) > 0 && s.Parameter == "" && s.Vary == nil {
		curve := slices.DeleteFunc(slices.Clone(series[:len(s.points())]), func(one Series) bool { return one.example == nil })
		if err := checkFollows(curve, s.Setting); err != nil {
			return nil, fmt.Errorf("sweep %q: %w", s.Name, err)
		}
	}
	return series, err
}

// checkRunnable poses a trial's problem, and asks the paper's solver whether it refuses its kind.
func (s Series) checkRunnable(seed uint64) error {
	problem, err := s.Problem(seed)
	solver, papers := byValue(s.Method.Solver).(isac.EPPRMGD)
	if err != nil || !papers || problem.Channel().Subcarriers() == 1 && isMaxMin(problem.Objective()) {
		return err
	}
	ended, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := solver.Solve(ended, problem); !errors.Is(err, context.Canceled) {
		return err
	}
	return nil
}

// isMaxMin reports whether the objective is (15), its form in dB, or min SCNR under an SINR constraint.
func isMaxMin(o isac.Objective) bool {
	return o.Kind == isac.KindLinear || o.Kind == isac.KindDecibel || o.Kind == isac.KindFloor
}

// series expands the sweep into its series, by method and then by value, each
// with its place in a store and no trials yet.
func (s Sweep) series() ([]Series, error) { return s.seriesOf(isac.NumericsVersion) }

// seriesOf gives the series the places that they have under a numerics version.
func (s Sweep) seriesOf(numerics int) (all []Series, err error) {
	s = s.withDefaults()
	defer func() {
		if err != nil {
			all, err = nil, fmt.Errorf("sweep %q: %w", s.Name, err)
		}
	}()
	if err := cmp.Or(s.checkBasics(), s.checkValues()); err != nil {
		return nil, err
	}
	methods, err := s.methods()
	if err != nil {
		return nil, err
	}
	e := expansion{sweep: s, numerics: numerics, source: s.source(), examples: map[Draw]*isac.Channel{}}
	e.shared, e.pinned = s.additions()
	if s.Draws != nil {
		if e.fixed, err = firstChannel(s.Draws); err != nil {
			return nil, err
		}
		if err := checkSweepable(s.Draws, e.fixed, s.Setting); err != nil && s.Parameter == "" {
			return nil, err
		}
	}
	for _, method := range methods {
		e.solver = nil
		for _, x := range s.points() {
			one, err := e.series(method, x)
			if err != nil {
				return nil, err
			}
			all = append(all, one)
		}
	}
	anyLeastPower := slices.ContainsFunc(all, func(one Series) bool { return one.Method.Objective.Kind == isac.KindPower })
	for i, one := range all {
		all[i].attachments = s.attachments(one, anyLeastPower)
	}
	return all, nil
}

// expansion holds what the series of one sweep share.
type expansion struct {
	sweep    Sweep
	numerics int
	source   source
	fixed    *isac.Channel // one of the sweep's Draws
	examples map[Draw]*isac.Channel
	shared   additions
	pinned   bool
	solver   *solverID // of the present method, once known
}

func (e *expansion) series(method Method, x float64) (Series, error) {
	setup, err := e.sweep.setupAt(method, x)
	if err == nil && e.fixed != nil {
		setup.Scenario, err = fitTo(e.sweep.Draws, e.fixed, setup.Scenario, e.sweep.Setting)
	}
	if err == nil && isNil(setup.Solver) {
		err = errors.New("the sweep's Vary left no solver")
	}
	if err != nil {
		return Series{}, err
	}
	if e.solver == nil || e.sweep.Vary != nil {
		solver, err := identify(setup.Solver, e.numerics)
		if err != nil {
			return Series{}, fmt.Errorf("%s: %w", method.Name, err)
		}
		e.solver = &solver
	}
	one := Series{Method: method, X: x, xText: e.sweep.valueText(x), Scenario: setup.Scenario, Numerics: e.numerics, source: e.source, NMSE: setup.NMSE, asked: setup.Scenario, metrics: e.sweep.OwnMetrics}
	one.Method.Scheme, one.Method.Solver, one.Method.Objective = setup.Scheme, setup.Solver, setup.Objective
	if one.Method.Variant = nil; !setup.Variant.IsZero() {
		one.Method.Variant = &setup.Variant
	}
	one.Method.Wideband, one.Method.Robust = setup.Wideband.withDefaultsOf(Wideband{}), setup.Robust && setup.NMSE != NMSE{}
	if e.source.channel != nil {
		if one.example = e.example(one.at(1)); one.example != nil {
			one.Scenario = withSizesOf(one.example, one.Scenario)
		}
	}
	if one.key, err = e.key(method, setup, one); err != nil {
		return Series{}, fmt.Errorf("%s: %w", method.Name, err)
	}
	return one, nil
}

// example returns the first channel of the user's function at a point, or nil if it gives none.
func (e *expansion) example(at Draw) *isac.Channel {
	c, found := e.examples[at]
	if !found {
		c, _ = source{channel: e.source.channel}.first(at, cmp.Or(e.sweep.Trials, probes)) // a run reports the error
		e.examples[at] = c
	}
	return c
}

// key places the series that solves a setup.
func (e *expansion) key(method Method, setup Setup, one Series) (key, error) {
	first := one.at(1)
	m := manifest{Numerics: e.numerics, Scenario: setup.Scenario, Scheme: setup.Scheme, Objective: setup.Objective, Solver: *e.solver, additions: e.shared}
	if m.Channels.NMSE = setup.NMSE; e.source.hasFunctions() {
		m.Channels.Content = e.source.digestsAt(first).paths
	}
	m.Wideband, m.Robust = one.Method.Wideband, one.Method.Robust
	if e.numerics == isac.NumericsVersion {
		m.Revision = strings.Join(revisionNames(one, cmp.Or(one.example, e.fixed)), " ")
	}
	var pinned bool
	m.Variant, pinned = identifyVariant(setup.Variant)
	if pinned = pinned && !e.solver.transient; !pinned && e.sweep.Vary != nil {
		// What a closure made by Vary captures follows from Vary's code and arguments.
		origin := fingerprint.Of(reflect.ValueOf([]any{e.sweep.Vary, e.sweep.Setting, e.sweep.setup(method)}))
		m.Vary, pinned = origin.Fields+origin.Code, origin.Pinned
	}
	if e.source.hasFunctions() || len(m.Metrics) > 0 || m.Vary != "" {
		m.X = &first.X
	}
	return newKey(m, !pinned || !e.pinned)
}
