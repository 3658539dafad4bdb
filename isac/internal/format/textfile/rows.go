package textfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// A row is a line of the file, or several lines if a quoted cell holds line breaks.
type row struct {
	line int
	text string
}

// splitRows returns the rows that have content, and the comments, which start with # or %.
func splitRows(text string) (rows, comments []row, err error) {
	failed := regexp.MustCompile(FailedFormula)
	for number := 1; text != ""; {
		line, _, _ := strings.Cut(text, "\n")
		switch content := strings.Trim(line, " \t,;|"); {
		case strings.HasPrefix(content, "%") || strings.HasPrefix(content, "#") && !failed.MatchString(content):
			comments = append(comments, row{number, line})
		case isQuotedComment(content) && !failed.MatchString(content[1:]):
		default:
			if line, err = wholeRow(text); err != nil {
				return nil, nil, fmt.Errorf("line %d %w", number, err)
			}
			if strings.Trim(line, " \t,;|\"") != "" {
				rows = append(rows, row{number, strings.ReplaceAll(line, "\n", " ")})
			}
		}
		number, text = number+1+strings.Count(line, "\n"), text[min(len(line)+1, len(text)):]
	}
	return rows, comments, nil
}

// isQuotedComment reports whether a line is one quoted cell that holds a comment. A spreadsheet saves
// a comment with a comma in that way.
func isQuotedComment(line string) bool {
	return (strings.HasPrefix(line, `"#`) || strings.HasPrefix(line, `"%`)) && quotedLength(line, "") == len(line)-1
}

// wholeRow returns text up to the first line break that is not inside a quoted cell. The separator is
// not known yet, so a cell may start and end at any of them.
func wholeRow(text string) (string, error) {
	const separators = ",;\t|"
	blank := true // the cell has held only spaces so far
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == '\n':
			return text[:i], nil
		case text[i] == '"' && blank:
			cell := text[i : i+quotedLength(text[i:], separators)]
			for line := range strings.Lines(cell) {
				last := line[strings.LastIndexAny(line, separators)+1:]
				if _, form := parseComplex(strings.TrimSpace(last), false); form != notNumber && last != line && strings.HasSuffix(line, "\n") {
					return "", errors.New("opens a quote that closes only in a later line, after a row of numbers: close the quote, or delete it")
				}
			}
			i += len(cell)
		}
		blank = blank && text[i] == ' ' || strings.IndexByte(separators, text[i]) >= 0
	}
	return text, nil
}
