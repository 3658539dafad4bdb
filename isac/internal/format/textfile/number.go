package textfile

import (
	"errors"
	"strconv"
	"strings"
)

// A spelling says how a number was written.
type spelling int

const (
	notNumber spelling = iota
	integer            // 3
	decimal            // 3.0, 3e0
	imaginary          // 4i
	twoParts           // 3+4i
)

// parseComplex reads 3, 4i, 3+4i, (3+4j), 3 - 4im, 3+-4j, 3+4*I, 3+j4, 3+i and (3,4).
// With decimalComma, a comma is the decimal mark, and not the separator of a pair.
func parseComplex(cell string, decimalComma bool) (complex128, spelling) {
	if decimalComma {
		cell = strings.ReplaceAll(cell, ",", ".")
	}
	cell, bracketed := strings.CutPrefix(cell, "(")
	if bracketed {
		if cell, bracketed = strings.CutSuffix(cell, ")"); !bracketed {
			return 0, notNumber
		}
		if first, second, pair := strings.Cut(cell, ","); pair {
			re, okRe := parseReal(strings.TrimSpace(first))
			im, okIm := parseReal(strings.TrimSpace(second))
			if !okRe || !okIm {
				return 0, notNumber
			}
			return complex(re, im), twoParts
		}
	}
	cell = strings.TrimSpace(cell)
	if re, ok := parseReal(cell); ok {
		if bracketed { // an accountant's negative number?
			return 0, notNumber
		}
		if strings.Trim(cell, "0123456789") == "" {
			return complex(re, 0), integer
		}
		return complex(re, 0), decimal
	}
	if im, ok := parseImaginary(cell); ok {
		return complex(0, im), imaginary
	}
	for i := 1; i < len(cell); i++ {
		if (cell[i] != '+' && cell[i] != '-') || cell[i-1] == 'e' || cell[i-1] == 'E' {
			continue
		}
		second := strings.TrimSpace(cell[i+1:])
		if cell[i] == '-' || !strings.HasPrefix(second, "-") { // NumPy has written +- for -
			second = cell[i:i+1] + second
		}
		re, okRe := parseReal(strings.TrimSpace(cell[:i]))
		if im, okIm := parseImaginary(second); okRe && okIm {
			return complex(re, im), twoParts
		}
		break
	}
	return 0, notNumber
}

// parseReal takes NaN and Inf too, so that their place can be named.
func parseReal(text string) (float64, bool) {
	if strings.ContainsAny(text, "_xX") || strings.HasSuffix(text, "i") || strings.HasSuffix(text, "j") {
		return 0, false
	}
	if len(text) == 4 && strings.EqualFold(text[1:], "nan") && strings.ContainsAny(text[:1], "+-") {
		text = "nan"
	}
	value, err := strconv.ParseFloat(text, 64)
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}

func parseImaginary(text string) (float64, bool) {
	sign := ""
	if text != "" && (text[0] == '+' || text[0] == '-') {
		sign, text = text[:1], text[1:]
	}
	for _, unit := range [...]string{"j", "i", "im", "J", "I"} {
		size, ok := strings.CutSuffix(text, unit)
		if !ok && sign != "" { // a lone "j4" is more likely a name
			size, ok = strings.CutPrefix(text, unit)
		}
		if !ok {
			continue
		}
		if size == "" && unit != "im" {
			size = "1"
		}
		if value, ok := parseReal(sign + strings.Trim(size, "* ")); ok {
			return value, true
		}
	}
	return 0, false
}
