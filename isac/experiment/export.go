package experiment

import (
	"io"

	"github.com/go-gota/gota/dataframe"

	"example.com/polarisac/isac/internal/format/tabular"
)

// ExportTable writes a DataFrame as base.csv, base.md and base.tex.
func ExportTable(frame dataframe.DataFrame, base string) error { return tabular.Export(frame, base) }

// WriteCSV writes a DataFrame at full precision, where gota's own method keeps
// six decimals. NaN and infinities are empty. Text that a spreadsheet would run
// as a formula gets a leading apostrophe.
func WriteCSV(w io.Writer, frame dataframe.DataFrame) error { return tabular.WriteCSV(w, frame) }

// WriteText writes a DataFrame in aligned columns, rounded for reading.
func WriteText(w io.Writer, frame dataframe.DataFrame) error { return tabular.WriteText(w, frame) }

// WriteMarkdown writes a DataFrame as a pipe table, rounded for reading.
func WriteMarkdown(w io.Writer, frame dataframe.DataFrame) error {
	return tabular.WriteMarkdown(w, frame)
}

// WriteLaTeX writes a DataFrame as a tabular for the booktabs package, rounded
// for reading. Text is set as in a figure: escaped, with symbols and $…$ as math.
func WriteLaTeX(w io.Writer, frame dataframe.DataFrame) error { return tabular.WriteLaTeX(w, frame) }
