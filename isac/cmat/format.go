package cmat

import (
	"fmt"
	"strings"
)

// String returns the matrix for reading: a line for each row, columns aligned, four significant
// digits, and no imaginary part where it is zero.
func (m Matrix) String() string {
	if len(m.Data) == 0 || len(m.Data) != m.Rows*m.Cols {
		return fmt.Sprintf("[%v matrix with %d entries]", m.Shape(), len(m.Data))
	}
	cells, widths := make([]string, len(m.Data)), make([]int, m.Cols)
	for n, v := range m.Data {
		cells[n] = fmt.Sprintf("%.4g", real(v)+0) // adding 0 turns −0 into 0
		if imag(v) != 0 {
			cells[n] += fmt.Sprintf("%+.4gi", imag(v))
		}
		widths[n%m.Cols] = max(widths[n%m.Cols], len(cells[n]))
	}
	for n, cell := range cells {
		cells[n] = fmt.Sprintf("%*s", widths[n%m.Cols], cell)
	}
	lines := make([]string, m.Rows)
	for i := range lines {
		lines[i] = "[" + strings.Join(cells[i*m.Cols:(i+1)*m.Cols], "  ") + "]"
	}
	return strings.Join(lines, "\n")
}
