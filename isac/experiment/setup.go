package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/settings/description"
)

// Setup is the problem that one method solves at one value of a sweep; see [Sweep.Vary].
type Setup struct {
	Scenario  isac.Scenario
	Scheme    isac.Scheme
	Solver    isac.Solver
	Objective isac.Objective
	Variant   isac.Variant
	NMSE      NMSE
	Robust    bool
	Wideband  Wideband
}

const polarizationBits = "polarization_bits"

// description and setup convert between the exported form and the one that all settings pass through.
func (s Setup) description() description.Description {
	return description.Description{
		Scenario: s.Scenario, Scheme: s.Scheme, Objective: s.Objective, Variant: s.Variant, NMSE: isac.NMSE(s.NMSE), Robust: s.Robust,
		WidebandDesign: string(s.Wideband.Design), DesignSubcarriers: s.Wideband.DesignSubcarriers, NewFading: s.Wideband.NewFading,
	}
}

func (s Setup) apply(sources ...description.Source) (Setup, error) {
	d, err := s.description().Apply(sources...)
	wideband := Wideband{WidebandDesign(d.WidebandDesign), d.DesignSubcarriers, d.NewFading}
	return Setup{d.Scenario, d.Scheme, s.Solver, d.Objective, d.Variant, NMSE(d.NMSE), d.Robust, wideband.withDefaultsOf(Wideband{})}, err
}

// SettingNames lists what a sweep can vary: [isac.SettingNames], the constraints min_sinr_db,
// min_scnr_db and antenna_power_dbm, polarization_bits, design_subcarriers, robust (0 or 1), and the
// NMSE of the channel estimates in dB as nmse_db, user_nmse_db and echo_nmse_db.
func SettingNames() []string {
	sweepable := slices.DeleteFunc(slices.Clone(catalog.All), func(s catalog.Setting) bool { return s.Label == "" })
	return slices.Sorted(slices.Values(description.Names(sweepable)))
}

// oneSetting returns the source that states one of [SettingNames].
func oneSetting(name string, v float64) (description.Source, error) {
	if setting, _ := catalog.Find(name); setting.Label == "" {
		return nil, fmt.Errorf("unknown setting %q: choose from %s", name, strings.Join(SettingNames(), ", "))
	}
	return description.Source{catalog.Name(name): {Number: v}}, nil
}

// Set returns the sweep with one of [SettingNames] held at a value. It refuses a setting that the
// sweep varies. Calls take effect in their order, as those of [isac.Scenario.Set] do.
func (s Sweep) Set(name string, v float64) (Sweep, error) {
	source, err := oneSetting(name, v)
	if err = cmp.Or(err, s.checkNotSwept(source, catalog.All)); err != nil {
		return s, err
	}
	return s.apply(source)
}

// checkNotSwept reports one of the settings that the source states, if the swept value would replace it.
func (s Sweep) checkNotSwept(source description.Source, settings []catalog.Setting) error {
	for _, setting := range settings {
		if s.Parameter == "" && source.Has(setting.Name) && description.Replaces(s.Setting, string(setting.Name)) {
			return source.Locate(catalog.Errorf("%s cannot be set, since sweep %q varies %s", setting.Name, cmp.Or(s.Name, s.Setting), s.Setting))
		}
	}
	return nil
}

// apply returns the sweep with the settings of the sources. It does not validate the outcome.
func (s Sweep) apply(sources ...description.Source) (Sweep, error) {
	u, err := s.setup(Method{Objective: s.Objective}).apply(sources...)
	if err != nil {
		return s, err
	}
	s.Scenario, s.Objective, s.Variant, s.NMSE, s.Robust, s.Wideband = u.Scenario, u.Objective, u.Variant, u.NMSE, u.Robust, u.Wideband
	s.Elliptical, s.PolarizationBits = u.Scheme.Elliptical, u.Scheme.PolarizationBits
	return s, nil
}

// setup returns what a method solves before the swept value is applied.
func (s Sweep) setup(m Method) Setup {
	if m.Scheme.Array != isac.FixedPolarized && !m.Scheme.Elliptical && m.Scheme.PolarizationBits == 0 {
		m.Scheme.Elliptical, m.Scheme.PolarizationBits = s.Elliptical, s.PolarizationBits
	}
	// The problem's copy of the variant is a deep one, so Vary cannot change another point's.
	var holder isac.Problem
	isac.WithVariant(*cmp.Or(m.Variant, &s.Variant))(&holder)
	scenario := cmp.Or(s.Scenario, isac.DefaultScenario())
	return Setup{scenario, m.Scheme, m.Solver, m.Objective, holder.Variant(), s.NMSE, s.Robust || m.Robust, m.Wideband.withDefaultsOf(s.Wideband)}
}

// setupWithValue applies the swept value x, but not Vary.
func (s Sweep) setupWithValue(m Method, x float64) (Setup, error) {
	before := s.setup(m)
	if s.Setting == "" || s.Parameter != "" {
		return before, nil
	}
	source, err := oneSetting(s.Setting, x)
	if err != nil {
		return before, err
	}
	setup, err := before.apply(source)
	// Elliptical antennas stay so, and are then refused with any bits. Fixed antennas have no bits.
	if setup.Scheme.Elliptical = before.Scheme.Elliptical; setup.Scheme.Array == isac.FixedPolarized {
		setup.Scheme = before.Scheme
	}
	return setup, err
}

// setupAt returns the validated setup of a method at the swept value x.
func (s Sweep) setupAt(m Method, x float64) (setup Setup, err error) {
	defer func() {
		if err != nil && s.Setting != "" {
			setting, _ := catalog.Find(s.Setting)
			err = fmt.Errorf("%s = %s: %w", s.Setting, setting.Format(x), err)
		}
	}()
	defer recoverAs(&err)
	if setup, err = s.setupWithValue(m, x); err != nil {
		return setup, err
	}
	if s.Vary != nil {
		s.Vary(x, &setup)
	}
	return setup, cmp.Or(setup.NMSE.validate(), setup.Wideband.validate(), setup.description().Validate())
}

// checkEffect refuses a sweep whose setting changes nothing for any of the methods, because it
// would show the same trials under different labels.
func (s Sweep) checkEffect(methods []Method) error {
	// The user's own channels need not have the scenario's sizes, and Vary may change anything.
	ownChannels := s.Draws != nil || s.Channel != nil || s.Model != nil
	if s.Parameter != "" || s.Vary != nil || ownChannels && s.Setting != "rho" {
		return nil
	}
	var reason string
	for _, m := range methods {
		if reason = s.setup(m).description().NoEffect(catalog.Name(s.Setting)); reason == "" {
			return nil
		}
	}
	return fmt.Errorf("%s %w %s, so it cannot be swept", s.Setting, description.ErrNoEffect, reason)
}
