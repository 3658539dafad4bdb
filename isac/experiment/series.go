package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"sync"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/store/fingerprint"
)

// Series is the trials of one method at one point of a sweep.
type Series struct {
	Method   Method        // with its defaults filled
	X        float64       // the value of the swept setting
	Scenario isac.Scenario // the sweep's scenario at X
	Trials   []Trial       // by rising seed
	Numerics int           // the [isac.NumericsVersion] that solved them

	key     key
	source  source
	nmse    NMSE
	metrics []OwnMetric

	benchmark []benchmarkTrial // by rising seed; only in the series that [benchmarked] selects
}

// Problem returns the problem that the series' trial with this seed solves. Where
// the design is made on an estimate, that is the problem's channel.
func (s Series) Problem(seed uint64) (*isac.Problem, error) {
	channels, err := s.source.draw(s.at(seed))
	if err != nil {
		return nil, err
	}
	return s.pose(channels.known, seed)
}

func (s Series) at(seed uint64) Draw { return Draw{seed, s.X, s.Scenario} }

func (s Series) pose(known *isac.Channel, seed uint64) (*isac.Problem, error) {
	estimate, err := s.nmse.Estimate(known, seed)
	if err != nil {
		return nil, err
	}
	return isac.NewProblem(s.Scenario, estimate, isac.WithScheme(s.Method.Scheme), isac.WithObjective(s.Method.Objective),
		isac.WithVariant(*cmp.Or(s.Method.Variant, &isac.Variant{})), isac.WithSeed(seed))
}

// runnableSeries also poses a problem of each series, so that a scheme or an
// objective that does not fit is one error and not a store of failed trials.
func (s Sweep) runnableSeries() ([]Series, error) {
	series, err := s.series()
	s = s.withDefaults()
	for _, one := range series {
		_, first := one.Problem(1)
		// A bad draw among the user's own is a failed trial, and no fault of the sweep.
		for seed := 2; first != nil && seed <= min(s.Trials, probes) && (s.Draws != nil || one.source.hasFunctions()); seed++ {
			if _, err := one.Problem(uint64(seed)); err == nil {
				first = nil
			}
		}
		if first != nil {
			return nil, fmt.Errorf("sweep %q: %s at x = %g: %w", s.Name, one.Method.Name, one.X, first)
		}
	}
	return series, err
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
	e := expansion{sweep: s, numerics: numerics, source: source{s.Draws, s.Channel, s.DesignOn, nil}}
	if e.shared, e.pinned = s.additions(); e.source.hasFunctions() {
		e.source.digests = new(sync.Map)
	}
	if s.Draws != nil {
		if e.fixed, err = firstChannel(s.Draws); err != nil {
			return nil, err
		}
		if err := checkSweepable(e.fixed, s.Setting); err != nil && s.Parameter == "" {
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
	return all, nil
}

// expansion holds what the series of one sweep share.
type expansion struct {
	sweep    Sweep
	numerics int
	source   source
	fixed    *isac.Channel // one of the sweep's Draws
	shared   additions
	pinned   bool
	solver   *solverID // of the present method, once known
}

func (e *expansion) series(method Method, x float64) (Series, error) {
	setup, err := e.sweep.setupAt(method, x)
	if err == nil && e.fixed != nil {
		setup.Scenario, err = fitTo(e.fixed, setup.Scenario)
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
	one := Series{Method: method, X: x, Scenario: setup.Scenario, Numerics: e.numerics, source: e.source, nmse: setup.NMSE, metrics: e.sweep.OwnMetrics}
	one.Method.Scheme, one.Method.Solver, one.Method.Objective = setup.Scheme, setup.Solver, setup.Objective
	if one.Method.Variant = nil; !setup.Variant.IsZero() {
		one.Method.Variant = &setup.Variant
	}
	if one.key, err = e.key(method, setup, one.at(1)); err != nil {
		return Series{}, fmt.Errorf("%s: %w", method.Name, err)
	}
	return one, nil
}

// key places the series that solves a setup, whose first trial is given.
func (e *expansion) key(method Method, setup Setup, first Draw) (key, error) {
	m := manifest{Numerics: e.numerics, Scenario: setup.Scenario, Scheme: setup.Scheme, Objective: setup.Objective, Solver: *e.solver, additions: e.shared}
	if m.Channels.NMSE = setup.NMSE; e.source.hasFunctions() {
		m.Channels.Content = e.source.digest(first)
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
