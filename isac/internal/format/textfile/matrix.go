package textfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Matrix is a table of real or complex numbers.
type Matrix struct {
	Rows, Cols int
	Data       []complex128 // row after row
	Complex    bool         // an imaginary part is written somewhere
	Notes      []string     // what was left out as labels
	Doubts     []string     // what was kept, but may be labels
}

// ErrNoMatrix is the error for text in which nothing looks like a row of numbers.
var ErrNoMatrix = errors.New("no line holds only numbers, such as 0.5-1.2i, between commas, semicolons, tabs or spaces")

// ParseMatrix reads a matrix as NumPy, pandas, MATLAB and spreadsheets write it: a row a line,
// between commas, semicolons, tabs or spaces. It leaves out comments, empty rows, a title, a header
// and a column of labels. If it is not clear whether a line is a row of the matrix, that is an error.
func ParseMatrix(text string) (*Matrix, error) {
	rows, comments, err := splitRows(text)
	if err != nil {
		return nil, err
	}
	p := &matrixParser{}
	if err := p.findStart(rows); err != nil {
		return nil, err
	}
	body, err := p.skipHeader(rows)
	if err != nil {
		return nil, err
	}
	if err := p.findLabels(body); err != nil {
		return nil, err
	}
	for _, r := range body {
		if err := p.add(r); err != nil {
			return nil, err
		}
	}
	if err := p.checkLeftOut(rows[:p.start], comments); err != nil {
		return nil, err
	}
	return &p.Matrix, nil
}

type matrixParser struct {
	Matrix
	separator byte
	start     int      // the first row that is all numbers, but for a label
	header    []string // the cells above the matrix
	cornered  bool     // the header numbers the columns, and its first cell is not one of those numbers
	margin    int      // empty columns before the matrix
	labelled  bool     // a column of labels follows them
	firstRow  row

	decimalMarks [2]int // the first line with a point, and with a comma
}

func (p *matrixParser) cells(r row) []string { return splitCells(r.text, p.separator) }

// number takes a decimal comma where it cannot separate the parts of a pair such as (3,4).
func (p *matrixParser) number(cell string) (z complex128, form spelling, decimalComma bool) {
	if z, form = parseComplex(cell, false); form != notNumber || p.separator == ' ' || !strings.Contains(cell, ",") {
		return z, form, false
	}
	z, form = parseComplex(cell, true)
	return z, form, true
}

func (p *matrixParser) spelling(cell string) spelling {
	_, form, _ := p.number(cell)
	return form
}

// findStart finds the first row of numbers, and with it the separator.
func (p *matrixParser) findStart(rows []row) error {
	const maxTitleLines = 100
	isNoNumber := func(cell string) bool { return p.spelling(cell) == notNumber }
	for i, r := range rows[:min(len(rows), maxTitleLines)] {
		p.start = i
		for _, p.separator = range []byte("\t;|, ") {
			cells := p.cells(r)
			if len(cells) < 2 && p.separator != ' ' {
				continue
			}
			for len(cells) > 1 && cells[0] == "" {
				cells = cells[1:]
			}
			if len(cells) > 2 || len(cells) == 2 && p.separator != ' ' { // "Draw 3" is a title
				if !looksNumeric(cells[0]) || isNoNumber(cells[0]) && i > 0 && p.headsLabels(rows[i-1]) {
					cells = cells[1:]
				}
			}
			if len(cells) > 0 && !slices.ContainsFunc(cells, isNoNumber) {
				return nil
			}
		}
	}
	for _, r := range rows[:min(len(rows), maxTitleLines)] { // to name the cell that is at fault
		for _, p.separator = range []byte("\t;|, ") {
			if cells := p.cells(r); (len(cells) > 1 || p.separator == ' ') && mostlyNumeric(cells) {
				if err := p.findFault(r); err != nil {
					return err
				}
			}
		}
	}
	return ErrNoMatrix
}

// headsLabels reports whether the row starts with the heading of a column of labels.
func (p *matrixParser) headsLabels(r row) bool {
	cells := p.cells(r)
	return len(cells) > 1 && headsLabels(cells[0])
}

// findFault returns the error for the first cell of a row that is not a number, apart from a label.
func (p *matrixParser) findFault(r row) error {
	cells := p.cells(r)
	trial := matrixParser{separator: p.separator, labelled: len(cells) > 1 && cells[0] != "" && !looksNumeric(cells[0])}
	return trial.add(r)
}

func mostlyNumeric(cells []string) bool {
	words := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" || looksNumeric(cell) })
	return 2*len(words) < len(cells)
}

// skipHeader returns the rows of the matrix.
func (p *matrixParser) skipHeader(rows []row) ([]row, error) {
	width := len(p.cells(rows[p.start]))
	for _, r := range rows[:p.start] {
		if strings.HasSuffix(strings.TrimSpace(r.text), "*") && looksNumeric(strings.TrimSpace(r.text)) {
			return nil, fmt.Errorf("line %d is the scale factor of MATLAB's display: save the matrix with writematrix", r.line)
		}
		cells := p.cells(r)
		if len(p.header) < width || !headsLabels(p.header[0]) || len(cells) > 0 && headsLabels(cells[0]) { // else a row of units
			p.header = cells
		}
		if mostlyNumeric(cells) || len(cells) == width && slices.ContainsFunc(cells, looksNumeric) {
			return nil, cmp.Or(p.findFault(r), fmt.Errorf("line %d, %.30q, is not a row of the matrix: delete it, or start it with #", r.line, r.text))
		}
	}
	if p.start > 0 {
		r := rows[p.start-1]
		if i := slices.IndexFunc(p.header[min(1, len(p.header)):], headsLabels); i >= 0 && len(p.header) == width && p.header[i] != "" {
			return nil, fmt.Errorf("line %d: column %d is headed %q. A matrix has a column for each antenna or user, and labels only in its first", r.line, i+2, p.header[i+1])
		}
		p.Notes = append(p.Notes, fmt.Sprintf("The text down to line %d, %.30q, is taken for a title or header.", r.line, strings.TrimSpace(r.text)))
	}
	return p.skipColumnNumbers(rows[p.start:])
}

// skipColumnNumbers leaves out a first row that numbers the columns. pandas counts them from 0, and
// people from 1 or by the numbers of their antennas.
func (p *matrixParser) skipColumnNumbers(body []row) ([]row, error) {
	if len(body) < 2 {
		return body, nil
	}
	cells, below := p.cells(body[0]), p.cells(body[1])
	labelled, numbers := len(cells) > 1 && len(below) > 1 && !looksNumeric(cells[0]), cells
	if labelled {
		numbers = cells[1:]
	}
	if slices.ContainsFunc(numbers, func(cell string) bool { return p.spelling(cell) >= imaginary }) {
		return body, nil
	}
	// The corner is the cell above the labels. A heading there differs from the label below it.
	heading := labelled && headsLabels(cells[0]) && cells[0] != below[0]
	corner := heading || labelled && (cells[0] == "" && below[0] != "" || looksNumeric(below[0]))
	unlikeBody := rises(numbers) && p.noIntegers(body[1:], len(cells)-len(numbers))
	switch counting := counts(numbers); {
	case corner && (counting || unlikeBody) || counting && unlikeBody && numbers[0] == "0":
		p.header, p.cornered = cells, labelled
		p.Notes = append(p.Notes, fmt.Sprintf("Line %d numbers the columns, and was left out.", body[0].line))
		return body[1:], nil
	case heading || labelled && cells[0] != "" && unlikeBody && p.start == 0:
		return nil, fmt.Errorf("line %d, %.30q, may be a header or a row of the matrix: delete a header, or write a row's numbers as complex numbers, such as 4+0i", body[0].line, body[0].text)
	case counting && len(numbers) > 1 || unlikeBody:
		p.Doubts = append(p.Doubts, fmt.Sprintf("Line %d holds the whole numbers %s, %s, … and is read as a row of the matrix. If it numbers the columns, delete it.", body[0].line, numbers[0], numbers[1]))
	}
	return body, nil
}

// noIntegers reports whether every cell from that column on has a decimal mark or an imaginary part.
func (p *matrixParser) noIntegers(rows []row, from int) bool {
	return !slices.ContainsFunc(rows, func(r row) bool {
		cells := p.cells(r)
		return slices.ContainsFunc(cells[min(from, len(cells)):], func(cell string) bool { return p.spelling(cell) == integer })
	})
}

// findLabels finds empty columns before the matrix, and a column of names or of row numbers.
func (p *matrixParser) findLabels(body []row) error {
	top := p.cells(body[0])
	if p.margin = max(0, slices.IndexFunc(top, func(cell string) bool { return cell != "" })); len(top) < p.margin+2 {
		return nil
	}
	if len(body) > 1 && p.margin > 0 {
		if below := p.cells(body[1]); len(below) == len(top) && below[p.margin-1] != "" && !looksNumeric(below[p.margin-1]) {
			p.margin-- // the first row lacks its label
		}
	}
	var column []string
	for _, r := range body {
		cells := p.cells(r)
		if len(cells) <= p.margin {
			return nil
		}
		column = append(column, cells[p.margin])
	}
	named, fraction := len(p.header) >= len(top), func(cell string) bool {
		z, form, _ := p.number(cell)
		return form >= imaginary || real(z) != math.Trunc(real(z))
	}
	notInteger := func(cell string) bool { return p.spelling(cell) != integer }
	switch {
	case !looksNumeric(column[0]) && !slices.ContainsFunc(column, func(cell string) bool { return p.spelling(cell) != notNumber }):
		if i := slices.Index(column, ""); i >= 0 {
			return fmt.Errorf("line %d: cell %d is empty, but the other rows have a label there", body[i].line, p.margin+1)
		}
	case named && (p.cornered || p.header[p.margin] == "" || headsLabels(p.header[p.margin])) && !slices.ContainsFunc(column, fraction):
	case counts(column) && len(p.header) == len(top)-1: // R writes no corner
	case len(column) > 1 && (counts(column) || !slices.ContainsFunc(column, notInteger) && p.noIntegers(body, p.margin+1)):
		p.Doubts = append(p.Doubts, fmt.Sprintf("The first column holds the whole numbers %s, %s, … and is read as a column of the matrix. If it numbers the rows, delete it.", column[0], column[1]))
		return nil
	default:
		return nil
	}
	if last := len(column) - 1; last > 0 && slices.Contains([]string{"total", "sum", "mean", "average"}, Fold(column[last])) {
		return fmt.Errorf("line %d, labelled %q, may be a summary or a row of the matrix: delete it, or give it another label", body[last].line, column[last])
	}
	p.Notes = append(p.Notes, fmt.Sprintf("The first column (%.20q, …) labels the rows, and was left out.", column[0]))
	p.labelled = true
	return nil
}

func (p *matrixParser) add(r row) error {
	cells := p.cells(r)
	skipped := 0
	for i, cell := range cells {
		if i < p.margin && cell == "" || i == p.margin && p.labelled {
			skipped++
			continue
		}
		z, form, decimalComma := p.number(cell)
		switch {
		case cell == "":
			return fmt.Errorf("line %d: cell %d is empty", r.line, i+1)
		case form == notNumber:
			return fmt.Errorf("line %d: cell %d is %.40q: it must be a number such as 0.5-1.2i, without a unit or grouped digits", r.line, i+1, cell)
		case decimalComma:
			p.decimalMarks[1] = cmp.Or(p.decimalMarks[1], r.line)
		case strings.Contains(cell, "."):
			p.decimalMarks[0] = cmp.Or(p.decimalMarks[0], r.line)
		}
		if point, comma := p.decimalMarks[0], p.decimalMarks[1]; point > 0 && comma > 0 {
			return fmt.Errorf("line %d has a decimal point, and line %d a decimal comma: use one mark throughout", point, comma)
		}
		p.Data, p.Complex = append(p.Data, z), p.Complex || form >= imaginary
	}
	if p.Rows++; p.Rows == 1 {
		p.Cols, p.firstRow = len(cells)-skipped, r
	}
	if len(cells)-skipped == p.Cols {
		return nil
	}
	short, long := p.firstRow, r
	if len(cells)-skipped < p.Cols {
		short, long = long, short
	}
	if separator := string(p.separator); separator != " " && strings.Count(short.text, separator) >= strings.Count(long.text, separator) &&
		strings.HasSuffix(strings.TrimRight(short.text, ` "`), separator) {
		return fmt.Errorf("line %d: cell %d is empty", short.line, len(p.cells(short))+1)
	}
	return fmt.Errorf("line %d has %d numbers, and line %d has %d", r.line, len(cells)-skipped, p.firstRow.line, p.Cols)
}

// checkLeftOut refuses a title, a header or a comment that may be a labelled row of the matrix.
func (p *matrixParser) checkLeftOut(titles, comments []row) error {
	// numbersOf returns the cells after the label if they are a full row of numbers, whatever the quotes.
	numbersOf := func(r row) []string {
		cells := splitCells(strings.ReplaceAll(r.text, `"`, ""), p.separator)
		if len(cells) <= p.Cols || p.Cols == 1 && p.separator == ' ' {
			return nil
		}
		if cells = cells[len(cells)-p.Cols:]; slices.ContainsFunc(cells, func(cell string) bool { return p.spelling(cell) == notNumber }) {
			return nil
		}
		return cells
	}
	for _, r := range titles {
		if numbersOf(r) != nil {
			return fmt.Errorf("line %d, %.30q, ends in a full row of numbers, but its label cannot be read: put the label in quotes, or delete the line", r.line, r.text)
		}
	}
	for _, r := range comments {
		text := strings.TrimSpace(r.text)
		if numbers := numbersOf(r); p.labelled && numbers != nil && !rises(numbers) && text[1] != ' ' {
			return fmt.Errorf("line %d, %.30q, may be a comment or a row whose label starts with %c: write a space after the %[3]c, or put the label in quotes", r.line, text, text[0])
		}
	}
	return nil
}
