package experiment

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/settings/description"
)

// Settings holds settings by name, with their values written as for the flags of 'isac sweep':
//
//	experiment.Settings{"model": "cdl-c", "snr_db": "10", "user_weights": "2,1,1", "schemes": "pr,fp"}
//
// The names are those of the flags with underscores: every setting of the problem, and trials,
// schemes, solver, metrics and links. Their order does not matter.
type Settings map[string]string

// With returns the sweep with the settings applied, and validates it once, after all of them. If the
// sweep compares the paper's seven schemes, those that do not fit the settings are left out.
func (s Sweep) With(settings Settings) (Sweep, error) {
	if slices.Equal(s.Schemes, isac.Schemes()) && len(s.Methods) == 0 {
		s.Schemes = nil
	}
	s, stated, err := s.withSettings(nil, settings)
	if err != nil {
		return s, err
	}
	return s, stated.Locate(s.Validate())
}

// withSettings applies the settings of a sweep file, and then those that override them. It also
// returns all settings of the problem that either one states.
func (s Sweep) withSettings(file description.Source, settings Settings) (_ Sweep, stated description.Source, err error) {
	settings = maps.Clone(settings)
	for _, name := range []string{"trials", "schemes", "solver", "metrics", "links"} {
		if text, ok := settings[name]; ok {
			delete(settings, name)
			if err := s.choose(name, text); err != nil {
				return s, nil, err
			}
		}
	}
	overrides, err := description.Parse(settings)
	if err != nil {
		return s, nil, err
	}
	// A file may state its whole scenario, including the setting that it sweeps.
	if err := cmp.Or(s.checkNotSwept(overrides, catalog.All), s.checkNotSwept(file, catalog.Problem)); err != nil {
		return s, nil, err
	}
	objective := s.Objective
	if s, err = s.apply(file, overrides); err != nil {
		return s, nil, err
	}
	stated = description.Merge(file, overrides)
	final := s.setup(Method{Objective: s.Objective}).description()
	if c := s.ownChannel(); c != nil {
		final.Scenario.Users, final.Scenario.Targets = c.Users(), c.Targets()
	}
	return s, stated, final.CheckMinima(objective, description.Merge(stated, description.Source{catalog.Name(s.Setting): {}}))
}

// choose applies one of the [Settings] that select trials and methods, and do not describe the problem.
func (s *Sweep) choose(name, text string) (err error) {
	switch name {
	case "trials":
		if s.Trials, err = strconv.Atoi(text); err != nil || s.Trials < 1 || s.Trials > MaxTrials {
			return catalog.Errorf("%s is %s; want 1 to %d", catalog.Name(name), text, MaxTrials)
		}
	case "schemes":
		s.Schemes, err = byNames(strings.Split(text, ","), isac.SchemeByName)
	case "metrics":
		s.Metrics, err = byNames(strings.Split(text, ","), MetricByName)
	case "links":
		if s.Links, err = strconv.ParseBool(text); err != nil {
			return catalog.Errorf("%s is %q: it must be true or false", catalog.Name(name), text)
		}
	case "solver":
		if isNil(s.Solver) || s.Solver.Name() != text { // The same solver keeps its settings.
			s.Solver, err = isac.SolverByName(text)
		}
	}
	return err
}

func byNames[T any](names []string, byName func(string) (T, error)) (all []T, err error) {
	for _, name := range names {
		one, err := byName(strings.ToLower(strings.TrimSpace(name)))
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, nil
}
