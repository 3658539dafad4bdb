package experiment

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/textfile"
)

// ReadSweep reads a sweep from a TOML file:
//
//	setting = "chi"
//	values = [0, 0.1, 0.5]
//	schemes = ["pr", "fp"]  # default: all seven
//	solver = "alm"          # default: "ep-prmgd"
//	trials = 20             # default: 500
//
//	[scenario]              # default: the paper's
//	antennas = 16
//
//	[solver_settings]
//	starts = 2
//
// The other keys are name (default: the file's), objective ("linear" or "db"),
// min_sinr_db (an SINR floor in place of an objective), rounds and links (true keeps
// them), metrics (see [MetricByName]), user_weights, target_weights, polarization ("linear"
// or "elliptical"), and those of [SettingNames] that a scenario lacks.
func ReadSweep(path string) (Sweep, error) {
	file, err := textfile.ReadTOML(path)
	if err != nil {
		return Sweep{}, err
	}
	if err := file.Allow(append([]string{"name", "setting", "values", "schemes", "solver", "objective", "min_sinr_db", "trials", "rounds",
		"links", "metrics", "user_weights", "target_weights", "polarization", "scenario", "solver_settings"}, sweepSettingNames...)...); err != nil {
		return Sweep{}, err
	}
	if len(file.Keys()) == 0 {
		return Sweep{}, fmt.Errorf("%s: the file is empty; give at least a setting and its values", path)
	}
	sweep := Sweep{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), Trials: paperTrials}
	for _, read := range []func(*textfile.Table, *Sweep) error{
		readBasics, readPoints, readSolver, readObjective, readMetrics, readVariant, readHeldSettings, readSchemes,
	} {
		if err := read(file, &sweep); err != nil {
			return Sweep{}, err
		}
	}
	if err := sweep.Validate(); err != nil {
		return Sweep{}, fmt.Errorf("%s: %w", path, err)
	}
	return sweep, nil
}

func readBasics(file *textfile.Table, s *Sweep) error {
	err := cmp.Or(textfile.Get(file, "name", &s.Name), textfile.Get(file, "trials", &s.Trials), textfile.Get(file, "rounds", &s.Rounds),
		textfile.Get(file, "links", &s.Links))
	if err == nil && (s.Trials < 1 || s.Trials > MaxTrials) {
		return file.Errorf("trials", "trials is %d; want 1 to %d", s.Trials, MaxTrials)
	}
	return err
}

func readPoints(file *textfile.Table, s *Sweep) error {
	scenario, err := file.Table("scenario")
	if err != nil {
		return err
	}
	if s.Scenario, err = scenario.Scenario(isac.DefaultScenario()); err != nil {
		return err
	}
	if s.Setting, err = readChoice(file, "setting", SettingNames()); err != nil {
		return err
	}
	if err := textfile.Get(file, "values", &s.Values); err != nil {
		return err
	}
	err = s.checkValues()
	for _, x := range s.Values {
		if err == nil {
			_, err = s.setupAt(Method{}, x)
		}
	}
	if err != nil {
		return file.Errorf("values", "%w", err)
	}
	return nil
}

func readMetrics(file *textfile.Table, s *Sweep) error {
	var names []string
	err := textfile.Get(file, "metrics", &names)
	for _, name := range names {
		m, err := MetricByName(strings.ToLower(strings.TrimSpace(name)))
		if err != nil {
			return file.Errorf("metrics", "%w", err)
		}
		s.Metrics = append(s.Metrics, m)
	}
	return err
}

func readVariant(file *textfile.Table, s *Sweep) error {
	model, err := readChoice(file, "polarization", []string{"linear", "elliptical"})
	s.Elliptical = model == "elliptical"
	return cmp.Or(err, readWeights(file, "user_weights", &s.Variant.UserWeights), readWeights(file, "target_weights", &s.Variant.TargetWeights))
}

func readWeights(file *textfile.Table, key string, weights *[]float64) error {
	err := textfile.Get(file, key, weights)
	if i := slices.IndexFunc(*weights, func(w float64) bool { return w <= 0 }); err == nil && i >= 0 {
		return file.Errorf(key, "weight %d is %v: it must be a positive linear ratio", i+1, (*weights)[i])
	}
	return err
}

// readHeldSettings reads the settings that are not the scenario's.
func readHeldSettings(file *textfile.Table, s *Sweep) error {
	for _, name := range sweepSettingNames {
		if !file.Has(name) {
			continue
		}
		var value float64
		err := textfile.Get(file, name, &value)
		if err != nil {
			return err
		}
		if *s, err = s.Set(name, value); err != nil {
			return file.Errorf(name, "%w", err)
		}
	}
	return nil
}

func readSchemes(file *textfile.Table, s *Sweep) error {
	schemes := append(isac.Schemes(), isac.WOPTilted())
	var known []string
	for _, scheme := range schemes {
		known = append(known, scheme.Name)
	}
	if !file.Has("schemes") {
		s.Schemes = s.usualSchemes()
		return nil
	}
	var names []string
	if err := textfile.Get(file, "schemes", &names); err != nil {
		return err
	}
	if len(names) == 0 {
		return file.Errorf("schemes", "schemes is empty; leave it out to compare all seven")
	}
	for _, name := range names {
		i := slices.IndexFunc(known, func(word string) bool { return textfile.Fold(word) == textfile.Fold(name) })
		if i < 0 {
			return file.Errorf("schemes", "%w", textfile.Unknown("scheme", name, known))
		}
		s.Schemes = append(s.Schemes, schemes[i])
	}
	return nil
}

func readSolver(file *textfile.Table, s *Sweep) error {
	var (
		paper     isac.EPPRMGD
		converged isac.ALM
	)
	name, err := readChoice(file, "solver", []string{paper.Name(), isac.EPLBFGS().Name(), converged.Name()})
	if err != nil {
		return err
	}
	settings, err := file.Table("solver_settings")
	if err != nil {
		return err
	}
	if name == isac.EPLBFGS().Name() {
		paper = isac.EPLBFGS()
	}
	var solver builtin
	if name == converged.Name() {
		err = settings.Fill(&converged)
		solver = converged
	} else {
		err = settings.Fill(&paper)
		solver = paper
	}
	if err != nil {
		return err
	}
	if err := solver.Validate(); err != nil {
		return file.Errorf("solver_settings", "%w", err)
	}
	s.Solver = solver
	return nil
}

func readObjective(file *textfile.Table, s *Sweep) error {
	kind, err := readChoice(file, "objective", []string{string(isac.KindLinear), string(isac.KindDecibel)})
	s.Objective.Kind = isac.ObjectiveKind(kind)
	if err != nil || !file.Has("min_sinr_db") {
		return err
	}
	if kind != "" {
		return file.Errorf("min_sinr_db", "min_sinr_db takes the place of objective; give only one")
	}
	s.Objective = isac.SINRFloor(0)
	return textfile.Get(file, "min_sinr_db", &s.Objective.MinSINRdB)
}

// readChoice returns the one of the known words that the key names, in any
// spelling, or "" if the key is absent.
func readChoice(file *textfile.Table, key string, known []string) (string, error) {
	var word string
	if err := textfile.Get(file, key, &word); err != nil || !file.Has(key) {
		return "", err
	}
	for _, choice := range known {
		if textfile.Fold(choice) == textfile.Fold(word) {
			return choice, nil
		}
	}
	return "", file.Errorf(key, "%w", textfile.Unknown(key, word, known))
}
