package tex

import (
	"strings"
	"sync"
	"unicode"
)

// Escape returns text as one line of LaTeX, by the rules of [Source].
func Escape(text string) string { return Source(parseLine([]rune(text))) }

// Source returns a line as LaTeX. It is written from the parsed atoms, so no command of the text's
// own gets through, and it needs no package. A character that pdfLaTeX would stop at, such as
// Cyrillic or Chinese, is "?" there, and itself under XeLaTeX and LuaLaTeX.
func Source(line []Atom) string {
	var out strings.Builder
	inMath := false
	write := func(math bool, source string) {
		if math != inMath {
			out.WriteByte('$')
		}
		inMath = math
		out.WriteString(source)
	}
	for i, a := range line {
		if _, isSymbol := mathSymbol(a.Char); isSymbol || a.Char == 0 || a.Face != Roman || a.Accent != 0 {
			write(true, mathSource(line[i:i+1]))
			continue
		}
		if a.Char == '-' && i > 0 && line[i-1].Char == '-' {
			write(false, "{}") // no ligature
		}
		write(false, textSource(a.Char))
		if a.Sub != nil || a.Sup != nil { // the base stays in the font of the text around it
			write(true, mathSource([]Atom{{Sub: a.Sub, Sup: a.Sup}}))
		}
	}
	write(false, "")
	return out.String()
}

// mathSymbol returns the source of a character that only mathematics has.
func mathSymbol(char rune) (string, bool) {
	if source, ok := map[rune]string{'−': "{-}", '°': `{^\circ}`, '′': `{^\prime}`, 'µ': `{\mu}`, '<': "{<}", '>': "{>}", '|': "|"}[char]; ok {
		return source, true
	}
	if name, ok := commands()[char]; ok && char > unicode.MaxASCII && char != ThinSpace {
		return `{\` + name + `}`, true // braces, since spacing is already explicit
	}
	return "", false
}

func mathSource(atoms []Atom) string {
	var out strings.Builder
	for _, a := range atoms {
		source, isSymbol := mathSymbol(a.Char)
		switch {
		case a.Char == 0:
			source = "{}"
		case isSymbol:
		case a.Char > unicode.MaxASCII || !unicode.IsLetter(a.Char) && !strings.ContainsRune("0123456789()[]/*", a.Char):
			source = `\textrm{` + textSource(a.Char) + `}`
			if strings.ContainsRune("+=,.", a.Char) {
				source = "{" + string(a.Char) + "}"
			}
		case a.Face == Roman && unicode.IsLetter(a.Char):
			source = `\mathrm{` + string(a.Char) + `}`
		default:
			source = string(a.Char)
		}
		if command, ok := map[Face]string{Bold: `\mathbf`, Script: `\mathcal`}[a.Face]; ok {
			source = command + "{" + source + "}"
		}
		for name, accent := range accents() {
			if accent == a.Accent {
				source = `\` + name + "{" + source + "}"
			}
		}
		out.WriteString(source)
		if a.Sub != nil {
			out.WriteString("_{" + mathSource(a.Sub) + "}")
		}
		if a.Sup != nil {
			out.WriteString("^{" + mathSource(a.Sup) + "}")
		}
	}
	return out.String()
}

var textEscapes = sync.OnceValue(func() map[rune]string {
	return map[rune]string{
		'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
		'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '`': `\textasciigrave{}`, ThinSpace: `\,`,
		'–': `\textendash{}`, '—': `\textemdash{}`, '‘': "{`}", '’': "'", '“': "{``}", '”': "''",
	}
})

func textSource(char rune) string {
	if escaped, ok := textEscapes()[char]; ok {
		return escaped
	}
	switch {
	case strings.ContainsRune("ÐðÞþĄąĐđĘęĮįŊŋŲų«»", char): // LaTeX's default encoding lacks these
		return `{\ifdefined\Umathchar\else\fontencoding{T1}\selectfont\fi ` + string(char) + `}`
	case char < unicode.MaxASCII, 'À' <= char && char <= 'ž' && !strings.ContainsRune("ĦħĸĿŀŉŦŧ", char):
		return string(char)
	case !unicode.IsGraphic(char):
		return "?"
	}
	return `{\ifdefined\Umathchar ` + string(char) + `\else?\fi}`
}
