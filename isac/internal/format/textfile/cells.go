package textfile

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// splitCells cuts a line at the separator, but not inside a quoted cell or a pair of parentheses. Any
// other quote or parenthesis is an ordinary character. A space stands for any run of spaces and tabs.
// Cells are trimmed and unquoted, and empty ones at the end are dropped.
func splitCells(line string, separator byte) (cells []string) {
	if trimmed := strings.TrimRight(line, " "); separator != ';' {
		line = strings.TrimSuffix(trimmed, ";") // the end of a row in MATLAB
	}
	separators := string(separator)
	if separator == ' ' {
		separators = " \t"
	}
	start, blank := 0, true // blank: the cell has held only spaces so far
	for i := 0; i <= len(line); i++ {
		switch {
		case i == len(line) || strings.IndexByte(separators, line[i]) >= 0:
			if cell := strings.Trim(line[start:i], " \t\"'"); cell != "" || separator != ' ' {
				cells = append(cells, cell)
			}
			start, blank = i+1, true
			continue
		case line[i] == '"' && blank:
			i += quotedLength(line[i:], separators)
		case line[i] == '(':
			if next := 1 + strings.IndexAny(line[i+1:], "()"); line[i+next] == ')' {
				i += next
			}
		}
		blank = blank && (line[i] == ' ' || line[i] == '\t')
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if separator == ' ' {
		return joinParts(cells)
	}
	return cells
}

// quotedLength returns the index of the quote that closes the cell at the start of text, or 0 if the
// cell is not closed before a separator or the end of the line. Inside the cell, "" is one quote.
func quotedLength(text, separators string) int {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if strings.HasPrefix(text[i+1:], `"`) {
			i++
			continue
		}
		ends := func(rest string) bool { return rest == "" || strings.IndexByte(separators+"\n", rest[0]) >= 0 }
		if ends(text[i+1:]) || ends(strings.TrimLeft(text[i+1:], " ")) {
			return i
		}
		break
	}
	return 0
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

// rises reports whether the cells are two or more whole numbers in rising order, as the numbers of
// columns are.
func rises(cells []string) bool {
	previous := 0
	for i, cell := range cells {
		n, err := strconv.Atoi(cell)
		if err != nil || i > 0 && n <= previous {
			return false
		}
		previous = n
	}
	return len(cells) > 1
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
