package description

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/format/textfile"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// Value is the value of one setting.
type Value struct {
	Number float64   // also the index of a word, and 0 or 1 for a switch
	List   []float64 // for a list

	table *textfile.Table // that holds the key; nil if the value is not from a TOML file
}

// Source holds the settings that one source states, such as a TOML file or the command line.
type Source map[catalog.Name]Value

// Has reports whether the source states any of the named settings.
func (s Source) Has(names ...catalog.Name) bool {
	return slices.ContainsFunc(names, func(name catalog.Name) bool { _, ok := s[name]; return ok })
}

// Locate adds the file and the line to an error about a setting that a TOML file states.
func (s Source) Locate(err error) error {
	about, ok := errors.AsType[*catalog.Error](err)
	if !ok || catalog.IsInFile(err) {
		return err
	}
	if table := s[catalog.Name(about.Setting)].table; table != nil {
		return table.Errorf(about.Setting, "%w", err)
	}
	return err
}

// Merge returns every setting that any of the sources states, with its last value.
func Merge(sources ...Source) Source {
	all := Source{}
	for _, source := range sources {
		maps.Copy(all, source)
	}
	return all
}

// Parse reads settings that are written as on the command line, such as "cdl-c", "true" or "2,1,1".
func Parse(texts map[string]string) (Source, error) {
	source := Source{}
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		setting, ok := catalog.Find(name)
		if !ok {
			return nil, textfile.Unknown("setting", name, Names(catalog.All))
		}
		var err error
		if source[setting.Name], err = parse(setting, texts[name]); err != nil {
			return nil, err
		}
	}
	// A file may keep a ρ that another objective leaves unused, and gets a note from [Description.Notes].
	if source.Has("rho") && source.Has("min_sinr_db", "min_scnr_db") {
		return nil, catalog.Errorf("%s does not go with %s or %s: an objective with constraints has no weights",
			catalog.Name("rho"), catalog.Name("min_sinr_db"), catalog.Name("min_scnr_db"))
	}
	return source, source.check()
}

func parse(setting catalog.Setting, text string) (v Value, err error) {
	switch text = strings.TrimSpace(text); {
	case setting.Choices() != nil:
		v.Number, err = setting.Index(strings.ToLower(text))
	case setting.Kind == catalog.List:
		for i, word := range strings.Split(text, ",") {
			weight, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
			if err != nil || setting.Check(weight) != nil {
				return v, weightError(setting, i, strconv.Quote(word))
			}
			v.List = append(v.List, weight)
		}
	default:
		if v.Number, err = strconv.ParseFloat(text, 64); err != nil {
			err = catalog.Errorf("%s is %q: it must be a number", setting.Name, text)
		}
	}
	return v, err
}

func weightError(setting catalog.Setting, i int, value string) error {
	return catalog.Errorf("weight %d is %s: each of %s must be a linear ratio from %g to %g", i+1, value, setting.Name, setting.Low, setting.High)
}

// check reports a value that is out of range, and two settings that contradict each other.
func (s Source) check() error {
	for _, setting := range catalog.All {
		value, ok := s[setting.Name]
		if ok && setting.Kind != catalog.List {
			if err := setting.Check(value.Number); err != nil {
				return s.Locate(err)
			}
		}
		if i := slices.IndexFunc(value.List, func(w float64) bool { return setting.Check(w) != nil }); i >= 0 {
			return s.Locate(weightError(setting, i, fmt.Sprint(value.List[i])))
		}
	}
	switch {
	case s.Has("snr_db") && s.Has("power_dbm"):
		return s.Locate(catalog.Errorf("%s does not go with %s, because both set the transmit power: keep one", catalog.Name("snr_db"), catalog.Name("power_dbm")))
	case s.Has("min_sinr_db") && s.Has("objective") && s.Word("objective") != "power":
		return s.Locate(catalog.Errorf("%s takes the place of the objective %s, so it does not go with %s: keep one",
			catalog.Name("min_sinr_db"), s.Word("objective"), catalog.Name("objective")))
	case s["polarization_bits"].Number > 0 && s.Word("polarization") == "elliptical":
		return s.Locate(errBitsAndElliptical)
	}
	return nil
}

// Word returns the value of a setting as a user writes it.
func (s Source) Word(name catalog.Name) string {
	setting, _ := catalog.Find(string(name))
	return setting.Format(s[name].Number)
}

// Names returns the names of settings.
func Names(settings []catalog.Setting) (names []string) {
	for _, setting := range settings {
		names = append(names, string(setting.Name))
	}
	return names
}
