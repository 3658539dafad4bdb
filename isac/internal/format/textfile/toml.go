package textfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"example.com/polarisac/isac/internal/settings/catalog"
)

// Table is a TOML document or one of its tables. Keys are folded (see [Fold]).
//
// [Get] and [Table.Fill] do not change their destination if a key is absent. Errors name the file and
// the line.
type Table struct {
	file   string
	prefix string         // "" or "solver."
	lines  map[string]int // of every dotted key in the document
	values map[string]any
}

const maxTOMLBytes = 64 << 10 // also bounds the parser's recursion

// ReadTOML reads a TOML file in any encoding that [Decode] takes.
func ReadTOML(path string) (*Table, error) {
	text, err := Read(path)
	if err != nil {
		return nil, err
	}
	return ParseTOML(path, text)
}

// ParseTOML parses text; file names it in errors.
func ParseTOML(file, text string) (*Table, error) {
	if len(text) > maxTOMLBytes {
		return nil, fmt.Errorf("%s: a TOML file is limited to %d KiB", file, maxTOMLBytes>>10)
	}
	var values map[string]any
	if err := toml.Unmarshal([]byte(text), &values); err != nil {
		cause := strings.TrimPrefix(err.Error(), "toml: ")
		syntax, ok := errors.AsType[*toml.DecodeError](err)
		if !ok {
			return nil, fmt.Errorf("%s: %s", file, cause)
		}
		number, _ := syntax.Position()
		lines := strings.Split(text, "\n")
		line := strings.TrimSpace(lines[min(number, len(lines))-1])
		if regexp.MustCompile(`=\s*[-+]?\d+,\d`).MatchString(line) {
			cause = "TOML takes a decimal point, not a comma, and lists in [brackets]"
		}
		return nil, fmt.Errorf("%s: line %d: %.60q: %s", file, number, line, cause)
	}
	return (&Table{file: file, lines: keyLines(text)}).with("", values)
}

func (t *Table) with(prefix string, values map[string]any) (*Table, error) {
	sub := &Table{file: t.file, prefix: prefix, lines: t.lines, values: map[string]any{}}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if sub.Has(Fold(key)) {
			return nil, sub.Errorf(Fold(key), "%s is given twice, in different spellings", Fold(key))
		}
		sub.values[Fold(key)] = values[key]
	}
	return sub, nil
}

// keyLines returns the first line of each dotted key of a valid document.
func keyLines(text string) map[string]int {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	lines, table := map[string]int{}, ""
	for parser.NextExpression() {
		expression, name := parser.Expression(), ""
		if expression.Kind == unstable.KeyValue {
			name = table
		}
		for parts := expression.Key(); parts.Next(); name += "." {
			name += Fold(string(parts.Node().Data))
			lines[name] = cmp.Or(lines[name], parser.Shape(parts.Node().Raw).Start.Line)
		}
		if expression.Kind != unstable.KeyValue {
			table = name
		}
	}
	return lines
}

// Errorf returns a [catalog.InFile] error that names the file and the line of the key.
func (t *Table) Errorf(key, format string, args ...any) error {
	place := t.file
	if line := cmp.Or(t.lines[t.prefix+key], t.lines[strings.TrimSuffix(t.prefix, ".")]); line > 0 {
		place += fmt.Sprintf(": line %d", line)
	}
	return catalog.InFile{Err: fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))}
}

// Has reports whether the table holds the key.
func (t *Table) Has(key string) bool { return t.values[key] != nil }

// Keys returns the keys in the order of the file.
func (t *Table) Keys() []string {
	return slices.SortedFunc(maps.Keys(t.values), func(a, b string) int {
		return cmp.Or(t.lines[t.prefix+a]-t.lines[t.prefix+b], strings.Compare(a, b))
	})
}

// Allow reports the first key that is not among the known ones, and suggests the nearest.
func (t *Table) Allow(known ...string) error {
	for _, key := range t.Keys() {
		if !slices.Contains(known, key) {
			return t.Errorf(key, "%w", Unknown("key", key, known))
		}
	}
	return nil
}

// Table returns the table under the key; an empty one if the key is absent.
func (t *Table) Table(key string) (*Table, error) {
	values, ok := t.values[key].(map[string]any)
	if !ok && t.Has(key) {
		return nil, t.Errorf(key, "%s must be a table: write [%[1]s] on a line of its own", key)
	}
	return t.with(t.prefix+key+".", values)
}
