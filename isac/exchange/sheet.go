package exchange

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/format/textfile"
)

// A sheet is a CSV table as a spreadsheet may save it, read one row at a time.
type sheet struct {
	reader  *csv.Reader
	skipped int      // lines above the header
	columns []string // folded
	cells   []string
	line    int

	decimal     *regexp.Regexp
	decimalMark string // of the first number that had one
	decimalLine int
}

const (
	maxTitleLines = 100
	maxLineBytes  = 1 << 16
)

func newCSVReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.Comment, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, '#', -1, separator != '\t'
	return reader
}

// openSheet finds the header, and with it the separator: the first line with two known columns.
func openSheet(text string, known []string) (*sheet, error) {
	for line := range strings.Lines(text) {
		if len(line) > maxLineBytes {
			return nil, fmt.Errorf("a line is longer than the limit of %d KiB", maxLineBytes>>10)
		}
	}
	text = regexp.MustCompile(`(?m)" +([,;\t|]|$)`).ReplaceAllString(text, `"$1`) // encoding/csv refuses a space after a quote
	text = regexp.MustCompile(textfile.FailedFormula).ReplaceAllString(text, " $0")
	signs := strings.NewReplacer("χ", "chi", "°", " deg", "degrees", "deg", "radians", "rad", "µs", "us", "μs", "us")
	for skipped := range maxTitleLines {
		line, rest, _ := strings.Cut(text, "\n")
		for _, separator := range ",;\t|" {
			cells, _ := newCSVReader(line, separator).Read() // a title need not be CSV
			s, recognized := &sheet{reader: newCSVReader(rest, separator), skipped: skipped + 1, line: skipped + 1}, 0
			for _, cell := range cells {
				name := textfile.Fold(signs.Replace(strings.ToLower(cell)))
				if s.columns = append(s.columns, name); slices.Contains(known, name) {
					recognized++
				}
			}
			if recognized >= 2 {
				s.decimal = regexp.MustCompile(`^[-+]?(?:\d+|\d*([.,])\d+|\d+\.)(?:[eE][-+]?\d+)?$`)
				return s, nil
			}
		}
		text = rest
	}
	return nil, errors.New("no line names the columns, between commas, semicolons or tabs")
}

func (s *sheet) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", s.line, fmt.Errorf(format, args...))
}

// next moves to the next row that is not empty, and reports whether there is one.
func (s *sheet) next() (bool, error) {
	for {
		cells, err := s.reader.Read()
		if errors.Is(err, io.EOF) {
			return false, nil
		}
		if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
			s.line = s.skipped + syntax.StartLine
			return false, s.errorf("%w", syntax.Err)
		} else if err != nil {
			return false, err
		}
		line, _ := s.reader.FieldPos(0)
		s.line, s.cells = s.skipped+line, cells
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
			// An unnamed first column is the row number that pandas and R write.
			if cells[i] != "" && (i >= len(s.columns) || i > 0 && s.columns[i] == "") {
				return false, s.errorf("cell %d, %.20q, has no column name above it; decimal commas need semicolons between the cells", i+1, cells[i])
			}
		}
		if strings.Join(cells, "") != "" {
			return true, nil
		}
	}
}

func (s *sheet) has(column string) bool { return slices.Contains(s.columns, column) }

func (s *sheet) cell(column string) string {
	if i := slices.Index(s.columns, column); i >= 0 && i < len(s.cells) {
		return s.cells[i]
	}
	return ""
}

// number takes a decimal point or a decimal comma, but not both in one file, where one of them
// might group thousands.
func (s *sheet) number(column string) (float64, error) {
	cell := s.cell(column)
	if strings.HasSuffix(column, "_deg") {
		cell = strings.TrimSuffix(cell, "°")
	}
	match := s.decimal.FindStringSubmatch(cell)
	value, _ := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	switch {
	case cell == "":
		return 0, s.errorf("%s is empty", column)
	case match == nil || math.IsInf(value, 0):
		return 0, s.errorf("%s is %.30q: it must be a finite number, without a unit or grouped digits", column, cell)
	case match[1] != "" && s.decimalMark == "":
		s.decimalMark, s.decimalLine = match[1], s.line
	case match[1] != "" && match[1] != s.decimalMark:
		return 0, s.errorf("%s is %.30q, but line %d has %q as its decimal mark: use one mark throughout", column, cell, s.decimalLine, s.decimalMark)
	}
	return value, nil
}
