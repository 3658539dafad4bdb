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
	"example.com/polarisac/isac/internal/numeric/num"
)

// MaxTrials is the most trials that a sweep can ask for at one point.
const MaxTrials = 1_000_000

// Sweep is a Monte Carlo experiment: every method, at every value of one
// setting, on the channels of seeds 1 to Trials.
type Sweep struct {
	// Name identifies the sweep in progress reports and in [Store.Merge].
	Name string
	// Scenario holds the settings that stay fixed. Zero: the paper's defaults.
	Scenario isac.Scenario
	// Setting is the one that varies, one of [SettingNames], and Values
	// are its values. With both empty the sweep has one point, at x = 0.
	Setting string
	Values  []float64
	// Schemes are each solved with Solver for Objective. When Schemes and
	// Methods are both empty, the paper's seven schemes are compared, but for
	// those that cannot take the sweep's Draws, weights or switched antennas.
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

	// Variant changes the problem: priorities, a limit for each antenna, held values,
	// terms and constraints. Its functions key trials as those of an [OwnMetric] do.
	Variant isac.Variant
	// Elliptical and PolarizationBits are the antennas of each scheme that optimizes
	// polarizations and has no such setting of its own; see [isac.Scheme].
	Elliptical       bool
	PolarizationBits int

	// Parameter names a quantity of your own that takes the Values in place of a
	// Setting, as it should stand on the x axis. Your functions get its value.
	Parameter string
	// Vary, if set, may change what each method solves at the value x.
	Vary func(x float64, setup *Setup)

	// Draws replaces the scenario's random channels: draw n is seed n, and Trials
	// is zero for all of them.
	Draws Draws
	// Channel replaces them by a function, which is called from several goroutines
	// at once. A stored trial is reused while its channel comes out the same.
	Channel func(at Draw) (*isac.Channel, error)
	// DesignOn, a function like Channel, gives the solver another channel than the
	// true one, and NMSE adds an estimation error to what the solver is given. The
	// metrics are then those of its design, filters included, on the true channel.
	DesignOn func(at Draw, truth *isac.Channel) (*isac.Channel, error)
	NMSE     NMSE
	// Robust designs for the estimation error: its expected interference is added to the noise.
	Robust bool
	// Model replaces the scenario's channel model by your own. Unlike Channel, it returns path
	// parameters, from which the sweep computes the channels of its arrays and subcarriers.
	Model isac.ChannelModel
	// Wideband says how the polarizations are designed for several subcarriers, and where they are scored.
	Wideband Wideband

	// Metrics are the built-in ones that tables show beside [SINR] and [SCNR].
	Metrics []Metric
	// OwnMetrics are computed and stored with each trial, and shown too.
	OwnMetrics []OwnMetric
	// Links also keeps every user's and every target's ratio, for CDFs.
	Links bool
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
	// Variant is nil for the sweep's, and otherwise takes its place.
	Variant *isac.Variant
	// Wideband overrides the fields of [Sweep.Wideband] for which it is not zero.
	Wideband Wideband
	// Robust is [Sweep.Robust] for this method alone.
	Robust bool
}

// Validate reports the first setting that keeps the sweep from running.
func (s Sweep) Validate() error {
	_, err := s.runnableSeries()
	return err
}

// withDefaults fills the fields whose zero value stands for the paper's choice.
func (s Sweep) withDefaults() Sweep {
	s.Setting = cmp.Or(s.Setting, s.Parameter)
	s.Name = cmp.Or(s.Name, s.Setting, "sweep")
	if s.Scenario == (isac.Scenario{}) {
		s.Scenario = isac.DefaultScenario()
	}
	if s.Solver == nil {
		s.Solver = isac.EPPRMGD{}
	}
	if len(s.Schemes) == 0 && len(s.Methods) == 0 {
		s.Schemes = s.usualSchemes()
	}
	if s.Trials == 0 && !isNil(s.Draws) {
		s.Trials = min(trialsOf(s.Draws, paperTrials), MaxTrials)
	}
	return s
}

// usualSchemes returns those of the paper's schemes that the sweep can tell apart and solve.
func (s Sweep) usualSchemes() []isac.Scheme {
	unpolarized := false
	if !isNil(s.Draws) {
		c, err := firstChannel(s.Draws)
		unpolarized = err == nil && !c.Polarized()
	}
	weighted := len(s.Variant.UserWeights)+len(s.Variant.TargetWeights) > 0
	switched := s.PolarizationBits > 0 || s.Setting == polarizationBits
	return slices.DeleteFunc(isac.Schemes(), func(scheme isac.Scheme) bool {
		return unpolarized && scheme.Array != isac.Reconfigurable || weighted && scheme.SumRate || switched && scheme.Alternate
	})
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
		if isNil(m.Solver) {
			return nil, fmt.Errorf("the solver of method %d is a nil pointer", i+1)
		}
		m.Name = cmp.Or(m.Name, m.Solver.Name())
		m.Label = cmp.Or(m.Label, m.Name)
		m.Objective = cmp.Or(m.Objective, s.Objective, defaults.Objective(m.Solver))
		if m.Name == "" {
			return nil, fmt.Errorf("method %d has no name", i+1)
		}
	}
	nameApart(all)
	for i, m := range all {
		if slices.ContainsFunc(all[:i], func(other Method) bool { return other.Name == m.Name }) {
			return nil, fmt.Errorf("two schemes or methods are named %q", m.Name)
		}
	}
	return all, nil
}

// isNil also sees a nil pointer inside an interface.
func isNil[T any](value T) bool {
	v := reflect.ValueOf(value)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

// points returns the values of x.
func (s Sweep) points() []float64 {
	if len(s.Values) == 0 {
		return []float64{0}
	}
	return s.Values
}

func (s Sweep) checkValues() error {
	switch {
	case s.Setting == "" && len(s.Values) > 0:
		return errors.New("there are values but no setting; choose one of " + strings.Join(SettingNames(), ", "))
	case s.Setting != "" && len(s.Values) == 0:
		return fmt.Errorf("there are no values for %s", s.Setting)
	case s.Parameter != "" && s.Setting != s.Parameter:
		return fmt.Errorf("the parameter %s takes the place of the setting %s; give only one", s.Parameter, s.Setting)
	case s.Parameter != "" && s.Vary == nil && s.Channel == nil && s.DesignOn == nil && len(s.OwnMetrics) == 0:
		return fmt.Errorf("nothing takes the parameter %s; give Vary, Channel, DesignOn or OwnMetrics", s.Parameter)
	}
	for i, x := range s.Values {
		if !num.Finite(x) {
			return fmt.Errorf("%s = %g is not a finite number", s.Setting, x)
		}
		if slices.Contains(s.Values[:i], x) {
			return fmt.Errorf("%s = %g is listed twice", s.Setting, x)
		}
	}
	return nil
}

// checkBasics covers the trials, the source of channels and the metrics.
func (s Sweep) checkBasics() error {
	switch {
	case s.Trials < 0 || s.Trials > MaxTrials:
		return fmt.Errorf("trials is %d; want 1 to %d", s.Trials, MaxTrials)
	case s.PolarizationBits < 0 || s.PolarizationBits > maxBits:
		return bitsError(float64(s.PolarizationBits))
	case s.Elliptical && (s.PolarizationBits > 0 || s.Setting == polarizationBits):
		return errors.New("switched antennas have linear polarizations: choose bits or elliptical")
	case s.Draws == nil:
	case isNil(s.Draws):
		return errors.New("the draws are a nil pointer")
	case s.Channel != nil:
		return errors.New("both Draws and Channel give the channels; keep one")
	case s.Trials > trialsOf(s.Draws, MaxTrials):
		return fmt.Errorf("trials is %d, but there are only %d draws", s.Trials, s.Draws.Len())
	}
	for i, own := range s.OwnMetrics {
		if err := own.validate(s.OwnMetrics[:i]); err != nil {
			return err
		}
	}
	for _, m := range s.Metrics {
		if _, err := m.describe(s.OwnMetrics); err != nil {
			return err
		}
	}
	return nil
}
