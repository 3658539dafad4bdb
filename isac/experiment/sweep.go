package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/settings/description"
)

// MaxTrials is the largest number of trials at one point of a sweep.
const MaxTrials = 1_000_000

// Sweep is a Monte Carlo experiment. It runs every method at every value of one setting, on the
// channel realizations of the seeds 1 to Trials.
type Sweep struct {
	// Name identifies the sweep in progress reports and in [Store.Merge].
	Name string
	// Scenario holds the settings that stay fixed. Default: the paper's.
	Scenario isac.Scenario
	// Setting is the setting that varies, one of [SettingNames], and Values are its values. If both
	// are empty, the sweep has one point, at x = 0.
	Setting string
	Values  []float64
	// Schemes are each solved with Solver for Objective. If Schemes and Methods are both empty, the
	// sweep compares those of the paper's seven schemes that fit its channels and its problem.
	Schemes []isac.Scheme
	// Solver is the solver of every scheme. Default: the paper's EP-PRMGD, or [isac.ALM] for several
	// subcarriers and for an objective that only ALM solves.
	Solver isac.Solver
	// Objective is the objective of every scheme. Default: linear for ep-prmgd, and dB otherwise.
	Objective isac.Objective
	// Methods are further curves. Each can have its own solver, objective and variant.
	Methods []Method
	// Trials is the number of channel realizations at each point.
	Trials int
	// Rounds also stores the metrics after each outer iteration, as Figure 3 shows them.
	Rounds bool

	// Variant changes the problem: weights, a power limit for each antenna, held variables, and
	// user-defined terms and constraints. Its functions identify stored trials in the same way as
	// those of an [OwnMetric].
	Variant isac.Variant
	// Elliptical and PolarizationBits describe the antennas of each scheme that optimizes
	// polarizations, unless the scheme sets one of the two itself; see [isac.Scheme].
	Elliptical       bool
	PolarizationBits int

	// Parameter names a quantity of your own that takes the Values in place of a Setting. Write it as
	// it should appear on the x axis. Your functions receive its value.
	Parameter string
	// Vary, if set, may change the problem that each method solves at the value x.
	Vary func(x float64, setup *Setup)

	// Draws replaces the scenario's random channels by a fixed set. Trial n uses realization n.
	// If Trials is zero, all realizations are used.
	Draws Draws
	// Channel replaces the scenario's random channels by a function, which is called from several
	// goroutines at once. A stored trial is reused as long as the function returns the same channel.
	Channel func(at Draw) (*isac.Channel, error)
	// DesignOn gives the solver another channel than the true one, and NMSE adds an estimation error
	// to the channel that the solver is given. The design, including its receive filters, is then
	// evaluated on the true channel.
	DesignOn func(at Draw, truth *isac.Channel) (*isac.Channel, error)
	NMSE     NMSE

	// Metrics are the built-in metrics that tables show beside [SINR] and [SCNR].
	Metrics []Metric
	// OwnMetrics are user-defined metrics. They are computed and stored with each trial.
	OwnMetrics []OwnMetric
	// Links also stores the SINR of every user and the SCNR of every target, for CDFs.
	Links bool

	// Model replaces the scenario's channel model by your own. Unlike Channel, it returns path
	// parameters, from which the sweep computes the channels of its arrays and subcarriers.
	Model isac.ChannelModel
	// Robust designs for the NMSE: the expected interference from estimation errors is added to the noise.
	Robust bool
	// Wideband says on which subcarriers the polarizations are designed and scored.
	Wideband Wideband
}

// Method is one curve of a sweep: a scheme and the way it is solved.
type Method struct {
	// Name identifies the method in tables. Default: the name of the method's solver if it has one,
	// and otherwise the name of its scheme.
	Name string
	// Label is the text in legends. Default: Name.
	Label string
	// Scheme is the architecture. Default: the proposed one, [isac.PR].
	Scheme isac.Scheme
	// Solver is called from several goroutines at once, and must take any randomness from the
	// problem's seed. Default: the sweep's solver.
	Solver isac.Solver
	// Objective replaces the sweep's objective, unless it is zero.
	Objective isac.Objective
	// Variant replaces the sweep's variant, unless it is nil.
	Variant *isac.Variant
	// Wideband takes the value of each of its zero fields from the sweep's Wideband.
	Wideband Wideband
	// Robust is [Sweep.Robust] for this method alone.
	Robust bool
}

// Validate reports the first setting that prevents the sweep from running.
func (s Sweep) Validate() error {
	_, err := s.runnableSeries()
	return err
}

// withDefaults fills the fields whose zero value stands for a default.
func (s Sweep) withDefaults() Sweep {
	s.Setting = cmp.Or(s.Setting, s.Parameter)
	s.Name = cmp.Or(s.Name, s.Setting, "sweep")
	s.Scenario = cmp.Or(s.Scenario, isac.DefaultScenario())
	if s.Solver == nil {
		s.Solver = s.defaultSolver()
	}
	if len(s.Schemes) == 0 && len(s.Methods) == 0 {
		s.Schemes = s.usualSchemes()
	}
	if s.Trials == 0 && !isNil(s.Draws) {
		s.Trials = min(trialsOf(s.Draws, paperTrials), MaxTrials)
	}
	return s
}

// ownChannel returns one of the user's own channels. It returns nil if the channels are drawn from
// the scenario, or if none can be made; validation reports that.
func (s Sweep) ownChannel() *isac.Channel {
	if !isNil(s.Draws) {
		c, _ := firstChannel(s.Draws)
		return c
	}
	if s.Channel == nil {
		return nil
	}
	x := slices.Max(s.points())
	setup, _ := s.setupAt(Method{Objective: s.Objective}, x)
	c, _ := source{channel: s.Channel}.first(Draw{Seed: 1, X: x, Scenario: setup.Scenario}, probes)
	return c
}

// mostDemanding describes the point of the sweep that decides which solvers and schemes fit. It has
// the largest swept value, such as the most subcarriers. The channel c may be nil.
func (s Sweep) mostDemanding(c *isac.Channel) description.Description {
	setup, _ := s.setupWithValue(Method{Objective: s.Objective}, slices.Max(s.points()))
	if c != nil && setup.Scenario.Subcarriers == 0 {
		setup.Scenario.Subcarriers = c.Subcarriers()
	}
	return setup.description()
}

func (s Sweep) defaultSolver() isac.Solver { return s.mostDemanding(s.ownChannel()).DefaultSolver() }

// usualSchemes returns those of the paper's schemes that can solve the sweep's problem, and that
// differ from each other on its channels.
func (s Sweep) usualSchemes() []isac.Scheme {
	c := s.ownChannel()
	d := s.mostDemanding(c)
	onlyALM := d.DefaultSolver().Name() == isac.ALM{}.Name()
	return slices.DeleteFunc(isac.Schemes(), func(scheme isac.Scheme) bool {
		switch {
		case scheme.SumRate:
			return onlyALM || d.Objective.Kind == isac.KindFloor || len(d.Variant.UserWeights)+len(d.Variant.TargetWeights) > 0
		case scheme.Alternate:
			return onlyALM || d.Scheme.PolarizationBits > 0 || s.Setting == polarizationBits
		case c == nil || c.ArrayPorts() == 2 || scheme.Array == isac.Reconfigurable:
			return false
		}
		return !c.Polarized() || scheme != isac.WOP() // The arrays have one port.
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
		m.Objective = cmp.Or(m.Objective, s.Objective, description.DefaultObjective(m.Solver))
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
	return all, s.checkEffect(all)
}

// isNil also detects a nil pointer inside an interface.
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

func errNoSetting() error {
	return errors.New("there are values but no setting; choose one of " + strings.Join(SettingNames(), ", "))
}

func (s Sweep) checkValues() error {
	switch {
	case s.Setting == "" && len(s.Values) > 0:
		return errNoSetting()
	case s.Setting != "" && len(s.Values) == 0:
		return fmt.Errorf("there are no values for %s", s.Setting)
	case s.Parameter != "" && s.Setting != s.Parameter:
		return fmt.Errorf("the parameter %s takes the place of the setting %s; give only one", s.Parameter, s.Setting)
	case s.Setting == "min_sinr_db" && (s.Objective == isac.Linear() || s.Objective == isac.Decibel()):
		return fmt.Errorf("the swept min_sinr_db takes the place of the objective %s; leave the objective out", s.Objective)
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

// checkBasics checks the number of trials, the source of the channels and the metrics.
func (s Sweep) checkBasics() error {
	switch {
	case s.Trials < 0 || s.Trials > MaxTrials:
		return fmt.Errorf("trials is %d; want 1 to %d", s.Trials, MaxTrials)
	case s.Model != nil && (s.Draws != nil || s.Channel != nil):
		return errors.New("both a Model and Draws or Channel give the channels; keep one")
	case s.Draws == nil:
	case isNil(s.Draws):
		return errors.New("the sweep's Draws is a nil pointer")
	case s.Channel != nil:
		return errors.New("both Draws and Channel give the channels; keep one")
	case s.Trials > trialsOf(s.Draws, MaxTrials):
		return fmt.Errorf("trials is %d, but there are only %d channel realizations", s.Trials, s.Draws.Len())
	}
	if err := catalog.Check(polarizationBits, float64(s.PolarizationBits)); err != nil {
		return err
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
