package typeset

import (
	"strings"
	"unicode"
)

// LaTeX returns the block as source for a TikZ node with `align` set. It is
// written from the parsed atoms, so no command of the label's own gets through,
// and it needs no package.
func (b Block) LaTeX() string {
	lines := make([]string, len(b.lines))
	for i, line := range b.lines {
		var out strings.Builder
		inMath := false
		for j, a := range line {
			if a.needsMath() != inMath && (!inMath || !unicode.IsDigit(a.char)) {
				out.WriteByte('$')
				inMath = !inMath
			}
			switch {
			case inMath:
				out.WriteString(mathSource(line[j : j+1]))
			case a.char == '-' && j > 0 && line[j-1].char == '-': // no ligature
				out.WriteString("{}-")
			default:
				out.WriteString(textSource(a.char))
			}
		}
		if inMath {
			out.WriteByte('$')
		}
		lines[i] = out.String()
	}
	return strings.Join(lines, `\\{}`)
}

func (a atom) needsMath() bool {
	_, isSymbol := mathSymbol(a.char)
	return isSymbol || a.face != roman || a.sub != nil || a.sup != nil || a.accent != 0
}

// mathSymbol returns the source of a character that only mathematics has.
func mathSymbol(char rune) (string, bool) {
	if source, ok := map[rune]string{'−': "{-}", '°': `{^\circ}`, '′': `{^\prime}`, 'µ': `{\mu}`, '<': "{<}", '>': "{>}", '|': "|"}[char]; ok {
		return source, true
	}
	if name, ok := commands[char]; ok && char > unicode.MaxASCII && char != thinSpace {
		return `{\` + name + `}`, true // braces, since spacing is already explicit
	}
	return "", false
}

func mathSource(atoms []atom) string {
	var out strings.Builder
	for _, a := range atoms {
		source, isSymbol := mathSymbol(a.char)
		switch {
		case a.char == 0:
			source = "{}"
		case isSymbol:
		case a.char > unicode.MaxASCII || !unicode.IsLetter(a.char) && !strings.ContainsRune("0123456789()[]/*", a.char):
			source = `\textrm{` + textSource(a.char) + `}`
			if strings.ContainsRune("+=,.", a.char) {
				source = "{" + string(a.char) + "}"
			}
		case a.face == roman && unicode.IsLetter(a.char):
			source = `\mathrm{` + string(a.char) + `}`
		default:
			source = string(a.char)
		}
		if command, ok := map[face]string{bold: `\mathbf`, script: `\mathcal`}[a.face]; ok {
			source = command + "{" + source + "}"
		}
		for name, accent := range accents {
			if accent == a.accent {
				source = `\` + name + "{" + source + "}"
			}
		}
		out.WriteString(source)
		if a.sub != nil {
			out.WriteString("_{" + mathSource(a.sub) + "}")
		}
		if a.sup != nil {
			out.WriteString("^{" + mathSource(a.sup) + "}")
		}
	}
	return out.String()
}

var textEscapes = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '`': `\textasciigrave{}`, thinSpace: `\,`,
	'–': `\textendash{}`, '—': `\textemdash{}`, '‘': "{`}", '’': "'", '“': "{``}", '”': "''",
}

// textSource escapes a character. One that pdfLaTeX would stop at becomes "?".
func textSource(char rune) string {
	if escaped, ok := textEscapes[char]; ok {
		return escaped
	}
	if char < unicode.MaxASCII || 'À' <= char && char <= 'ž' && !strings.ContainsRune("ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų", char) {
		return string(char)
	}
	return "?"
}
