package nb

import (
	"fmt"
	"html"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"

	"example.com/polarisac/isac/internal/numeric/num"
)

const (
	maxTableRows = 100 // a longer table shows its first and last rows
	missing      = "–"
)

// Table shows a DataFrame. The largest number in a column gets four significant digits, and a
// small number is never rounded to 0. NaN and infinities are shown as dashes. Names and text
// are never read as HTML or LaTeX. Of more than 100 rows, the first and last 25 are shown.
// A frame that carries an error fails the cell.
func Table(frame dataframe.DataFrame) Item {
	// To gota, a frame without columns, or records without rows, are an error.
	if frame.Err == nil && frame.Ncol() == 0 || frame.Err != nil && strings.HasSuffix(frame.Err.Error(), "empty DataFrame") {
		return Text("The table is empty.")
	}
	Check(frame.Err)
	shown, note := frame.Nrow(), ""
	if shown > maxTableRows {
		shown = maxTableRows / 2
		note = fmt.Sprintf("The first and last %d of %d rows.", shown/2, frame.Nrow())
	}
	rows := [][]string{frame.Names()}
	rows = append(rows, make([][]string, shown)...)
	var numeric []bool
	for _, name := range frame.Names() {
		cells := formatColumn(frame.Col(name))
		numeric = append(numeric, !slices.ContainsFunc(cells, isWord))
		if note != "" {
			cells = slices.Delete(cells, shown/2, len(cells)-shown/2)
		}
		for i, cell := range cells {
			rows[i+1] = append(rows[i+1], cell)
		}
	}
	if note != "" {
		rows = slices.Insert(rows, 1+shown/2, slices.Repeat([]string{"⋮"}, len(numeric)))
	}
	return HTML(htmlTable(rows, numeric, note), plainTable(rows, note))
}

func isWord(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err != nil && cell != missing && cell != ""
}

// htmlTable writes one line a row, so that a changed notebook has a readable diff.
func htmlTable(rows [][]string, numeric []bool, note string) string {
	var b strings.Builder
	// The classes keep MathJax 2 and 3 away from dollar signs in the cells.
	b.WriteString(`<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">` +
		`<table style="table-layout:auto;margin-left:0;font-variant-numeric:tabular-nums">` + "\n")
	for i, row := range rows {
		before, tag, after := "", "td", ""
		if i == 0 {
			before, tag, after = "<thead>", "th", "</thead><tbody>"
		}
		b.WriteString(before + "<tr>")
		for j, cell := range row {
			align := "left"
			if numeric[j] {
				align = "right"
			}
			if numeric[j] && i > 0 {
				align += ";white-space:nowrap" // or 1e-09 breaks at its hyphen
			}
			fmt.Fprintf(&b, `<%s style="text-align:%s">%s</%[1]s>`, tag, align, html.EscapeString(cell))
		}
		b.WriteString("</tr>" + after + "\n")
	}
	b.WriteString("</tbody></table>")
	if note != "" {
		b.WriteString("<p>" + note + "</p>")
	}
	return b.String() + "</div>"
}

func plainTable(rows [][]string, note string) string {
	var b strings.Builder
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for j, cell := range row {
			cells[j] = strings.Join(strings.Fields(cell), " ")
		}
		fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	_ = w.Flush() // a strings.Builder cannot fail
	return b.String() + note
}

func formatColumn(column series.Series) []string {
	if column.Type() == series.Float {
		return formatFloats(column.Float()) // Records would keep six decimals
	}
	cells := column.Records()
	for i, absent := range column.IsNaN() {
		if absent {
			cells[i] = missing
		}
	}
	return cells
}

// formatFloats gives a column one number of decimals, so that its points line up. Values
// that this would leave with under two significant digits are written on their own scale.
func formatFloats(values []float64) []string {
	largest := 0.0
	for _, v := range values {
		if num.Finite(v) {
			largest = max(largest, math.Abs(v))
		}
	}
	scientific := largest >= 1e7 || largest < 1e-3
	decimals := 0
	for limit := 3 - math.Floor(math.Log10(largest)); !scientific && float64(decimals) < limit; decimals++ {
		if !slices.ContainsFunc(values, func(v float64) bool { return num.Finite(v) && !fits(v, decimals) }) {
			break
		}
	}
	cells := make([]string, len(values))
	for i, v := range values {
		switch size := math.Abs(v); {
		case !num.Finite(v):
			cells[i] = missing
		case v == 0:
			cells[i] = strconv.FormatFloat(0, 'f', decimals, 64)
		case !scientific && (fits(v, decimals) || size >= math.Pow10(1-decimals)):
			cells[i] = strconv.FormatFloat(v, 'f', decimals, 64)
		case !scientific && size >= 1e-3:
			cells[i] = fmt.Sprintf("%#.2g", v)
		default:
			cells[i] = strconv.FormatFloat(v, 'e', 2, 64)
		}
	}
	return cells
}

// fits reports whether v has at most that many decimals, up to rounding error.
func fits(v float64, decimals int) bool {
	scaled := v * math.Pow10(decimals)
	return math.Abs(scaled-math.Round(scaled)) <= 1e-12*math.Abs(scaled)
}
