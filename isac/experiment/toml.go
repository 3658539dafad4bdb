package experiment

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/textfile"
	"example.com/polarisac/isac/internal/settings/catalog"
	"example.com/polarisac/isac/internal/settings/description"
)

// ReadSweep reads a sweep from a TOML file:
//
//	setting = "chi"
//	values = [0, 0.1, 0.5]
//	schemes = ["pr", "fp"]  # default: those of the paper's seven that fit the problem
//	solver = "alm"          # default: "ep-prmgd", or "alm" for a problem that only alm solves
//	trials = 20             # default: 500
//
//	[scenario]              # default: the paper's
//	antennas = 16
//
//	[solver_settings]
//	starts = 2
//
// Every flag of 'isac sweep' that describes the problem is a key, with underscores for its hyphens.
// The other keys are name (default: the file's name), metrics (see [MetricByName]), and the switches
// rounds and links. The values of model are words, and those of robust are true and false.
func ReadSweep(path string) (Sweep, error) {
	s, err := ReadSweepWith(path, nil, nil)
	if err != nil {
		return Sweep{}, err
	}
	filled := s.withDefaults()
	s.Schemes, s.Solver = filled.Schemes, filled.Solver
	return s, nil
}

// ReadSweepWith reads a sweep file as 'isac sweep' does. The sweep runs on draws, unless that is nil,
// and the settings override those of the file. It is validated once, after all of this is applied.
// Schemes and Solver stay nil if neither the file nor the settings choose them.
func ReadSweepWith(path string, draws Draws, settings Settings) (Sweep, error) {
	file, source, err := description.ReadSweepFile(path)
	if err != nil {
		return Sweep{}, err
	}
	s := Sweep{Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), Draws: draws}
	if err := cmp.Or(readBasics(file, &s), readPoints(file, &s), readSchemes(file, &s)); err != nil {
		return Sweep{}, err
	}
	chosen, stated, err := s.withSettings(source, settings)
	if err == nil {
		chosen.Solver, err = readSolver(file, chosen)
	}
	if err != nil {
		return Sweep{}, err
	}
	if draws == nil {
		chosen.Trials = cmp.Or(chosen.Trials, paperTrials)
	}
	if err = stated.Locate(chosen.Validate()); err != nil && len(settings) == 0 && draws == nil && !catalog.IsInFile(err) {
		err = catalog.InFile{Err: fmt.Errorf("%s: %w", path, err)}
	}
	return chosen, err
}

func readBasics(file *textfile.Table, s *Sweep) error {
	var metrics []string
	err := cmp.Or(textfile.Get(file, "name", &s.Name), textfile.Get(file, "trials", &s.Trials), textfile.Get(file, "rounds", &s.Rounds),
		textfile.Get(file, "links", &s.Links), textfile.Get(file, "metrics", &metrics))
	if err != nil {
		return err
	}
	if file.Has("trials") && (s.Trials < 1 || s.Trials > MaxTrials) {
		return file.Errorf("trials", "trials is %d; want 1 to %d", s.Trials, MaxTrials)
	}
	if s.Metrics, err = byNames(metrics, MetricByName); err != nil {
		return file.Errorf("metrics", "%w", err)
	}
	return nil
}

// readPoints reads the swept setting and its values.
func readPoints(file *textfile.Table, s *Sweep) (err error) {
	if s.Setting, err = file.Choice("setting", SettingNames()); err != nil {
		return err
	}
	if s.Setting == "" && file.Has("values") {
		return file.Errorf("values", "%w", errNoSetting())
	}
	setting, _ := catalog.Find(s.Setting)
	if s.Values, err = description.ReadValues(file, "values", setting); err != nil {
		return err
	}
	if err := s.checkValues(); err != nil {
		return file.Errorf("values", "%w", err)
	}
	for _, x := range s.Values {
		if err := setting.Check(x); err != nil {
			return file.Errorf("values", "%s = %g: %w", s.Setting, x, err)
		}
	}
	return nil
}

func readSchemes(file *textfile.Table, s *Sweep) error {
	var known []string
	for _, scheme := range append(isac.Schemes(), isac.WOPTilted()) {
		known = append(known, scheme.Name)
	}
	names, err := file.Choices("schemes", "scheme", known)
	if err == nil && file.Has("schemes") && len(names) == 0 {
		return file.Errorf("schemes", "schemes is empty; leave it out to compare all seven")
	}
	s.Schemes, _ = byNames(names, isac.SchemeByName)
	return err
}

// readSolver returns the file's solver with its settings, unless the sweep has chosen another one.
// Without the key solver, the settings are those of the sweep's default solver.
func readSolver(file *textfile.Table, s Sweep) (isac.Solver, error) {
	name, err := file.Choice("solver", []string{isac.EPPRMGD{}.Name(), isac.EPLBFGS().Name(), isac.ALM{}.Name()})
	if err != nil || name == "" && !file.Has("solver_settings") {
		return s.Solver, err
	}
	settings, err := file.Table("solver_settings")
	if err != nil {
		return nil, err
	}
	named, _ := isac.SolverByName(cmp.Or(name, s.defaultSolver().Name()))
	var solver builtin
	switch defaults := named.(type) {
	case isac.ALM:
		err = settings.Fill(&defaults)
		solver = defaults
	case isac.EPPRMGD:
		err = settings.Fill(&defaults)
		solver = defaults
	}
	if err != nil {
		return nil, err
	}
	if err := solver.Validate(); err != nil {
		return nil, file.Errorf("solver_settings", "%w", err)
	}
	if s.Solver != nil && s.Solver.Name() != solver.Name() {
		return s.Solver, nil
	}
	return solver, nil
}
