package figure

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"strconv"
	"strings"
)

// csv lists every number of the figure, one point a row, at full precision.
// It includes what the picture cannot show: NaN, and values off the axes.
func (f *Figure) csv() ([]byte, error) {
	rows := [][]string{{"panel", "kind", "series", "x", "y", "low", "high", "text"}}
	for n, p := range f.Panels {
		add := func(kind, series string, cells ...string) {
			row := make([]string, len(rows[0]))
			copy(row, append([]string{strconv.Itoa(n + 1), kind, textCell(series)}, cells...))
			rows = append(rows, row)
		}
		for j, s := range p.Series {
			kind := [...]string{Line: "line", Points: "points", Bars: "bars"}[s.Kind]
			for i := range s.X {
				var low, high, text string
				if len(s.Low) > 0 {
					low, high = numberCell(s.Low[i]), numberCell(s.High[i])
				}
				if len(s.PointLabels) > 0 {
					text = textCell(s.PointLabels[i])
				}
				add(kind, cmp.Or(s.Label, strconv.Itoa(j+1)), numberCell(s.X[i]), numberCell(s.Y[i]), low, high, text)
			}
		}
		for _, r := range p.Rules {
			if r.Vertical {
				add("rule", r.Label, numberCell(r.At))
			} else {
				add("rule", r.Label, "", numberCell(r.At))
			}
		}
		for j, s := range p.Shapes {
			for i := range s.X {
				add("shape", strconv.Itoa(j+1), numberCell(s.X[i]), numberCell(s.Y[i]))
			}
		}
		for _, note := range p.Notes {
			add("note", "", numberCell(note.X), numberCell(note.Y), "", "", textCell(note.Text))
		}
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.Bytes(), err
}

func numberCell(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }

// textCell puts an apostrophe before text that a spreadsheet would run as a formula.
func textCell(text string) string {
	if start := strings.TrimSpace(text); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
		return "'" + text
	}
	return text
}
