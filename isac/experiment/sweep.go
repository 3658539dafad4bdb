package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/defaults"
)

// MaxTrials is the most trials that a sweep can ask for at one point.
const MaxTrials = 1_000_000

// Sweep is a Monte Carlo experiment: every method, at every value of one
// scenario setting, on the channels of seeds 1 to Trials.
type Sweep struct {
	// Name identifies the sweep in progress reports and in [Store.Merge].
	Name string
	// Scenario holds the settings that stay fixed. Zero: the paper's defaults.
	Scenario isac.Scenario
	// Setting is the one that varies, one of [isac.SettingNames], and Values
	// are its values. With both empty the sweep has one point, at x = 0.
	Setting string
	Values  []float64
	// Schemes are each solved with Solver for Objective. When Schemes and
	// Methods are both empty, the paper's seven schemes are compared.
	Schemes []isac.Scheme
	// Solver is nil for the paper's EP-PRMGD.
	Solver isac.Solver
	// Objective is zero for the solver's own: linear for ep-prmgd, else dB.
	Objective isac.Objective
	// Methods are further curves, each with a solver of its own.
	Methods []Method
	// Trials is the number of channel draws at each point.
	Trials int
	// Rounds also keeps the metrics after each outer round, as in Figure 3.
	Rounds bool
}

// Method is one curve of a sweep: a scheme and the way it is solved.
type Method struct {
	// Name stands in tables and selects the method. Default: the solver's name
	// if the method has a solver, else the scheme's.
	Name string
	// Label stands in legends. Default: Name.
	Label string
	// Scheme is zero for the proposed one, [isac.PR].
	Scheme isac.Scheme
	// Solver is nil for the sweep's. It is called from several goroutines at
	// once, and must take any randomness from the problem's seed.
	Solver isac.Solver
	// Objective is zero for the sweep's.
	Objective isac.Objective
}

// Validate reports the first setting that keeps the sweep from running.
func (s Sweep) Validate() error {
	_, err := s.runnableSeries()
	return err
}

// runnableSeries also poses each series' first problem, so that a scheme or an
// objective that does not fit is one error and not a store of failed trials.
func (s Sweep) runnableSeries() ([]Series, error) {
	series, err := s.series()
	for _, one := range series {
		if _, err := one.Problem(1); err != nil {
			return nil, fmt.Errorf("sweep %q: %s at x = %g: %w", s.withDefaults().Name, one.Method.Name, one.X, err)
		}
	}
	return series, err
}

// withDefaults fills the fields whose zero value stands for the paper's choice.
func (s Sweep) withDefaults() Sweep {
	s.Name = cmp.Or(s.Name, s.Setting, "sweep")
	if s.Scenario == (isac.Scenario{}) {
		s.Scenario = isac.DefaultScenario()
	}
	if s.Solver == nil {
		s.Solver = isac.EPPRMGD{}
	}
	if len(s.Schemes) == 0 && len(s.Methods) == 0 {
		s.Schemes = isac.Schemes()
	}
	return s
}

// methods returns every curve of the sweep with its defaults filled.
func (s Sweep) methods() ([]Method, error) {
	var all []Method
	for _, scheme := range s.Schemes {
		all = append(all, Method{Name: scheme.Name, Label: scheme.Label, Scheme: scheme})
	}
	all = append(all, s.Methods...)
	for i := range all {
		m := &all[i]
		if m.Scheme == (isac.Scheme{}) {
			m.Scheme = isac.PR()
		}
		if m.Solver == nil {
			m.Solver, m.Name = s.Solver, cmp.Or(m.Name, m.Scheme.Name)
		}
		if v := reflect.ValueOf(m.Solver); v.Kind() == reflect.Pointer && v.IsNil() {
			return nil, fmt.Errorf("the solver of method %d is a nil pointer", i+1)
		}
		m.Name = cmp.Or(m.Name, m.Solver.Name())
		m.Label = cmp.Or(m.Label, m.Name)
		m.Objective = cmp.Or(m.Objective, s.Objective, defaults.Objective(m.Solver))
		if m.Name == "" {
			return nil, fmt.Errorf("method %d has no name", i+1)
		}
		if slices.ContainsFunc(all[:i], func(other Method) bool { return other.Name == m.Name }) {
			return nil, fmt.Errorf("two schemes or methods are named %q", m.Name)
		}
	}
	return all, nil
}

// points returns the swept values and the scenario at each.
func (s Sweep) points() ([]float64, []isac.Scenario, error) {
	switch {
	case s.Setting == "" && len(s.Values) == 0:
		return []float64{0}, []isac.Scenario{s.Scenario}, s.Scenario.Validate()
	case s.Setting == "":
		return nil, nil, errors.New("there are values but no setting; choose one of " + strings.Join(isac.SettingNames(), ", "))
	case len(s.Values) == 0:
		return nil, nil, fmt.Errorf("there are no values for %s", s.Setting)
	}
	scenarios := make([]isac.Scenario, len(s.Values))
	for i, x := range s.Values {
		if slices.Contains(s.Values[:i], x) {
			return nil, nil, fmt.Errorf("%s = %g is listed twice", s.Setting, x)
		}
		scenario, err := s.Scenario.Set(s.Setting, x)
		if err == nil {
			err = scenario.Validate()
		}
		if err != nil {
			return nil, nil, fmt.Errorf("%s = %g: %w", s.Setting, x, err)
		}
		scenarios[i] = scenario
	}
	return s.Values, scenarios, nil
}

// series expands the sweep into its series, by method and then by value, each
// with its place in a store and no trials yet.
func (s Sweep) series() ([]Series, error) { return s.seriesOf(isac.NumericsVersion) }

// seriesOf gives the series the places that they have under a numerics version.
func (s Sweep) seriesOf(numerics int) (all []Series, err error) {
	s = s.withDefaults()
	defer func() {
		if err != nil {
			err = fmt.Errorf("sweep %q: %w", s.Name, err)
		}
	}()
	if s.Trials < 0 || s.Trials > MaxTrials {
		return nil, fmt.Errorf("trials is %d; want 1 to %d", s.Trials, MaxTrials)
	}
	methods, err := s.methods()
	if err != nil {
		return nil, err
	}
	xs, scenarios, err := s.points()
	if err != nil {
		return nil, err
	}
	for _, method := range methods {
		solver, err := identify(method.Solver, numerics)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", method.Name, err)
		}
		for i, scenario := range scenarios {
			key, err := newKey(scenario, method, solver, numerics)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", method.Name, err)
			}
			all = append(all, Series{Method: method, X: xs[i], Scenario: scenario, Numerics: numerics, key: key})
		}
	}
	return all, nil
}
