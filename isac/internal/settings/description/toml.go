package description

import (
	"cmp"
	"fmt"
	"slices"

	"example.com/polarisac/isac/internal/format/textfile"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// ReadFile reads a TOML file that holds only settings. The allowed ones may stand at the top, or
// under [scenario].
func ReadFile(path string, allowed []catalog.Setting) (Source, error) {
	file, err := textfile.ReadTOML(path)
	if err != nil {
		return nil, err
	}
	source, err := readTable(file, allowed)
	if err == nil && len(source) == 0 {
		err = fmt.Errorf("%s: the file sets nothing", path)
	}
	return source, err
}

// ReadSweepFile reads the settings of the problem from a sweep file. The caller reads the other keys.
func ReadSweepFile(path string) (*textfile.Table, Source, error) {
	file, err := textfile.ReadTOML(path)
	if err != nil {
		return nil, nil, err
	}
	if len(file.Keys()) == 0 {
		return nil, nil, fmt.Errorf("%s: the file is empty; give at least a setting and its values", path)
	}
	source, err := readTable(file, catalog.All, "name", "setting", "values", "schemes", "solver", "solver_settings", "trials", "rounds", "links", "metrics")
	return file, source, err
}

// readTable reads the allowed settings from the top of a TOML file and from its table [scenario].
// Any other key is an error, unless it stands at the top and is among otherKeys.
func readTable(file *textfile.Table, allowed []catalog.Setting, otherKeys ...string) (Source, error) {
	scenario, err := file.Table("scenario")
	if err != nil {
		return nil, err
	}
	names := slices.Sorted(slices.Values(Names(allowed)))
	if err := cmp.Or(file.Allow(slices.Concat(otherKeys, names, []string{"scenario"})...), scenario.Allow(names...)); err != nil {
		return nil, err
	}
	source := Source{}
	for _, table := range []*textfile.Table{file, scenario} {
		for _, setting := range allowed {
			if key := string(setting.Name); !table.Has(key) {
				continue
			} else if source.Has(setting.Name) {
				return nil, table.Errorf(key, "%s is given twice", key)
			}
			if source[setting.Name], err = readValue(table, setting); err != nil {
				return nil, err
			}
		}
	}
	return source, source.check()
}

func readValue(table *textfile.Table, setting catalog.Setting) (Value, error) {
	key := string(setting.Name)
	values, err := ReadValues(table, key, setting)
	switch {
	case err != nil:
		return Value{}, err
	case setting.Kind == catalog.List:
		return Value{List: values, table: table}, nil
	case len(values) != 1:
		return Value{}, table.Errorf(key, "%s has %d values: it must have one. To sweep it, use the keys setting and values", key, len(values))
	}
	return Value{Number: values[0], table: table}, nil
}

// ReadValues reads the values of a setting that a key holds, as numbers. A single value is a list of one.
func ReadValues(table *textfile.Table, key string, setting catalog.Setting) (values []float64, err error) {
	switch setting.Kind {
	case catalog.Word:
		var words []string
		words, err = table.Choices(key, string(setting.Name), setting.Words)
		for _, word := range words {
			values = append(values, float64(slices.Index(setting.Words, word)))
		}
	case catalog.Switch:
		var switches []bool
		err = textfile.Get(table, key, &switches)
		for _, on := range switches {
			values = append(values, map[bool]float64{true: 1}[on])
		}
	default:
		err = textfile.Get(table, key, &values)
	}
	return values, err
}
