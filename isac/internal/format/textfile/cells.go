package textfile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// splitCells cuts a line at the separator, but not between quotes or parentheses. A space stands
// for any run of spaces and tabs. Cells are trimmed and unquoted, and empty ones at the end dropped.
func splitCells(line string, separator byte) (cells []string) {
	if trimmed := strings.TrimRight(line, " "); separator != ';' {
		line = strings.TrimSuffix(trimmed, ";") // the end of a row in MATLAB
	}
	start, quoted, bracketed := 0, false, false
	for i := range len(line) + 1 {
		switch {
		case i == len(line) || !quoted && !bracketed && (line[i] == separator || separator == ' ' && line[i] == '\t'):
			if cell := strings.Trim(line[start:i], " \t\"'"); cell != "" || separator != ' ' {
				cells = append(cells, cell)
			}
			start = i + 1
		case line[i] == '"':
			quoted = !quoted
		case line[i] == '(' || line[i] == ')':
			bracketed = line[i] == '('
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if separator == ' ' {
		return joinParts(cells)
	}
	return cells
}

// joinParts puts together the words of numbers with spaces in them: "1 + 2i", "1+ 2i", and, in a
// row that has no other kind of number, "1 +2i".
func joinParts(words []string) []string {
	isSign := func(letter byte) bool { return letter == '+' || letter == '-' }
	paired := len(words)%2 == 0
	for i := 0; paired && i < len(words); i += 2 {
		_, first := parseComplex(words[i], false)
		_, second := parseComplex(words[i+1], false)
		paired = (first == integer || first == decimal) && second == imaginary && isSign(words[i+1][0])
	}
	var cells []string
	for i, word := range words {
		// The bound on the length keeps a line of signs from taking quadratic time.
		if n := len(cells) - 1; n >= 0 && len(cells[n]) < 100 && (paired && i%2 == 1 || len(word) == 1 && isSign(word[0]) || isSign(cells[n][len(cells[n])-1])) {
			cells[n] += word
		} else {
			cells = append(cells, word)
		}
	}
	return cells
}

// looksNumeric reports whether a cell is a number, or was meant to be one.
func looksNumeric(cell string) bool {
	if _, form := parseComplex(cell, false); form != notNumber {
		return true
	}
	first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(cell, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }))
	return unicode.IsDigit(first) || strings.HasPrefix(cell, "#") || slices.Contains([]string{"na", "n/a", "null", "none"}, strings.ToLower(cell))
}

// headsLabels reports whether a header's cell stands over the rows' names or numbers.
func headsLabels(cell string) bool {
	return slices.Contains([]string{"user", "user_id", "ue", "k", "row", "index", "id", "antenna", "no", "no."}, strings.TrimSuffix(Fold(cell), "s"))
}

// counts reports whether the cells are 0, 1, 2, … or 1, 2, 3, …
func counts(cells []string) bool {
	start := 0
	if len(cells) > 0 && cells[0] == "1" {
		start = 1
	}
	for i, cell := range cells {
		if cell != strconv.Itoa(start+i) {
			return false
		}
	}
	return len(cells) > 0
}
