// Package tabular writes gota DataFrames as CSV, text, Markdown and LaTeX.
package tabular

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"example.com/polarisac/isac/internal/numeric/num"
	"example.com/polarisac/isac/internal/store/atomicfile"
)

// Export writes a DataFrame as base.csv, base.md and base.tex.
func Export(frame dataframe.DataFrame, base string) error {
	if err := os.MkdirAll(filepath.Dir(base), 0o777); err != nil {
		return err
	}
	for _, format := range []struct {
		suffix string
		write  func(io.Writer, dataframe.DataFrame) error
	}{{".csv", WriteCSV}, {".md", WriteMarkdown}, {".tex", WriteLaTeX}} {
		var text bytes.Buffer
		if err := format.write(&text, frame); err != nil {
			return err
		}
		if err := atomicfile.WriteBytes(base+format.suffix, text.Bytes()); err != nil {
			return err
		}
	}
	return nil
}

// WriteCSV keeps every digit, leaves NaN and infinities empty, and keeps a spreadsheet from running text as a formula.
func WriteCSV(w io.Writer, frame dataframe.DataFrame) error {
	rows, _, err := cells(frame, inertText, func(values []float64) []string {
		texts := make([]string, len(values))
		for i, x := range values {
			if num.Finite(x) {
				texts[i] = FormatFloat(x)
			}
		}
		return texts
	})
	if err != nil {
		return err
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func inertText(text string) string {
	trimmed := strings.TrimLeft(text, " \t\r\n")
	if _, err := strconv.ParseFloat(text, 64); err != nil && strings.IndexAny(trimmed, "=+-@") == 0 {
		return "'" + text
	}
	return text
}

// WriteText writes a DataFrame in aligned columns, rounded for reading.
func WriteText(w io.Writer, frame dataframe.DataFrame) error {
	rows, _, err := cells(frame, oneLine, rounded)
	if err != nil {
		return err
	}
	aligned := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		fmt.Fprintln(aligned, strings.Join(row, "\t"))
	}
	return aligned.Flush()
}

// WriteMarkdown writes a DataFrame as a pipe table, rounded for reading.
func WriteMarkdown(w io.Writer, frame dataframe.DataFrame) error {
	rows, numeric, err := cells(frame, markdownText, rounded)
	if err != nil {
		return err
	}
	rule := make([]string, len(numeric))
	for j := range rule {
		if rule[j] = "---"; numeric[j] {
			rule[j] = "--:"
		}
	}
	var b strings.Builder
	for _, row := range slices.Insert(rows, 1, rule) {
		b.WriteString("| " + strings.Join(row, " | ") + " |\n")
	}
	_, err = io.WriteString(w, b.String())
	return err
}

// markdownText leaves alone what cannot be markup, such as an underscore inside
// a word, so that the source stays readable.
func markdownText(text string) string {
	text = oneLine(text)
	isAlphanumeric := func(i int) bool {
		return i >= 0 && i < len(text) && ('a' <= text[i]|0x20 && text[i]|0x20 <= 'z' || '0' <= text[i] && text[i] <= '9')
	}
	var b strings.Builder
	for i, r := range text {
		if strings.ContainsRune("\\`*|<>&$~", r) || r == '(' && i > 0 && text[i-1] == ']' ||
			r == '_' && (!isAlphanumeric(i-1) || !isAlphanumeric(i+1)) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// cells formats a frame's header and rows, and says which columns are numbers.
func cells(frame dataframe.DataFrame, text func(string) string, floats func([]float64) []string) (rows [][]string, numeric []bool, err error) {
	if frame.Err != nil {
		return nil, nil, frame.Err
	}
	if frame.Ncol() == 0 {
		return nil, nil, errors.New("the table has no columns")
	}
	rows = make([][]string, 1+frame.Nrow())
	for _, name := range frame.Names() {
		column := frame.Col(name)
		var texts []string
		if column.Type() == series.Float {
			texts = floats(column.Float())
		} else {
			texts = column.Records()
			for i := range texts {
				switch {
				case column.Type() == series.String:
					texts[i] = text(texts[i])
				case column.Elem(i).IsNA():
					texts[i] = floats([]float64{math.NaN()})[0]
				}
			}
		}
		numeric = append(numeric, column.Type() == series.Float || column.Type() == series.Int)
		for i, cell := range slices.Insert(texts, 0, text(name)) {
			rows[i] = append(rows[i], cell)
		}
	}
	return rows, numeric, nil
}

// missing stands for NaN and infinities in a table for reading.
const missing = "–"

// rounded gives a column the fewest decimals, up to four, that show all of it
// exactly, or else two. What would then read as zero, or is huge, gets an exponent.
func rounded(values []float64) []string {
	decimals := slices.IndexFunc([]float64{1, 10, 100, 1e3, 1e4}, func(scale float64) bool {
		return !slices.ContainsFunc(values, func(x float64) bool { return num.Finite(x) && math.Round(x*scale)/scale != x })
	})
	if decimals < 0 {
		decimals = 2
	}
	texts := make([]string, len(values))
	for i, x := range values {
		switch size := math.Abs(x); {
		case !num.Finite(x):
			texts[i] = missing
		case size >= 1e7 || size > 0 && size < math.Pow10(-decimals)/2:
			texts[i] = strconv.FormatFloat(x, 'e', 1, 64)
		default:
			texts[i] = strconv.FormatFloat(x, 'f', decimals, 64)
		}
	}
	return texts
}

// FormatFloat gives the shortest text that reads back as x; NaN is empty.
func FormatFloat(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return strings.TrimPrefix(strconv.FormatFloat(x, 'g', -1, 64), "+")
}
