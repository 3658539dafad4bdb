// Package typeset turns a label into glyph outlines and into safe LaTeX.
//
// A label is literal text, except for a small part of LaTeX's mathematics
// between dollar signs. gonum's LaTeX handler is not used because it panics on
// subscripts, superscripts and \mathbf.
package typeset

import (
	"slices"
	"strings"
	"unicode"
)

// A face is a style of letter.
type face int

const (
	roman face = iota
	italic
	bold
	script
)

// An atom is one character with its scripts.
type atom struct {
	char     rune // 0 for scripts without a base
	face     face
	sub, sup []atom
	accent   rune
}

const (
	thinSpace = '\u2009'
	maxDepth  = 8 // of nested groups
)

// parse splits a label into lines of atoms.
func parse(label string) [][]atom {
	var lines [][]atom
	for line := range strings.SplitSeq(strings.ReplaceAll(label, "\r\n", "\n"), "\n") {
		lines = append(lines, parseLine([]rune(line)))
	}
	return lines
}

func parseLine(text []rune) []atom {
	var atoms []atom
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' && i+1 < len(text) && text[i+1] == '$' {
			i++
		} else if end := closingDollar(text, i); end > 0 {
			p := parser{rest: text[i+1 : end]}
			if formula := p.list(italic, 0); !p.failed && len(p.rest) == 0 {
				atoms, i = append(atoms, formula...), end
				continue
			}
		}
		atoms = appendLiteral(atoms, text[i], roman)
	}
	return atoms
}

// closingDollar returns the end of the formula that opens at i, or 0. As in
// Pandoc, "$5 or $6" is no formula: no space may touch the dollars from inside,
// and no digit follow.
func closingDollar(text []rune, i int) int {
	if text[i] != '$' {
		return 0
	}
	end := i + 1 + slices.Index(text[i+1:], '$')
	if end <= i+1 || text[i+1] == ' ' || text[end-1] == ' ' || end+1 < len(text) && unicode.IsDigit(text[end+1]) {
		return 0
	}
	return end
}

// appendLiteral turns Unicode's raised and lowered characters, most of which
// the font lacks, into scripts.
func appendLiteral(atoms []atom, char rune, f face) []atom {
	raised, isRaised := superscripts[char]
	lowered, isLowered := subscripts[char]
	if !isRaised && !isLowered {
		if unicode.IsControl(char) || unicode.IsSpace(char) && char != thinSpace {
			char = ' '
		}
		return append(atoms, atom{char: char, face: f})
	}
	if len(atoms) == 0 {
		atoms = append(atoms, atom{})
	}
	if base := &atoms[len(atoms)-1]; isRaised {
		base.sup = append(base.sup, atom{char: raised})
	} else {
		base.sub = append(base.sub, atom{char: lowered})
	}
	return atoms
}

// A parser reads the inside of a formula.
type parser struct {
	rest   []rune
	failed bool
}

func (p *parser) next() rune {
	if len(p.rest) == 0 {
		p.failed = true
		return '}'
	}
	char := p.rest[0]
	p.rest = p.rest[1:]
	return char
}

func (p *parser) atEndOfGroup() bool { return p.failed || len(p.rest) == 0 || p.rest[0] == '}' }

// list reads up to a closing brace or the end.
func (p *parser) list(f face, depth int) []atom {
	var atoms []atom
	for !p.atEndOfGroup() {
		switch char := p.rest[0]; char {
		case ' ':
			p.next()
		case '_', '^':
			p.next()
			if len(atoms) == 0 {
				atoms = append(atoms, atom{})
			}
			base, scripts := &atoms[len(atoms)-1], slices.DeleteFunc(p.item(f, depth+1), func(a atom) bool { return a.char == thinSpace })
			if char == '_' {
				base.sub = append(base.sub, scripts...)
			} else {
				base.sup = append(base.sup, scripts...)
			}
		default:
			atoms = appendSpaced(atoms, p.item(f, depth+1))
		}
	}
	return atoms
}

// appendSpaced puts thin spaces around relations and binary signs.
func appendSpaced(atoms, item []atom) []atom {
	if len(item) != 1 || len(atoms) == 0 || !strings.ContainsRune("=<>≤≥≈≠∈→+−×±", item[0].char) ||
		strings.ContainsRune("([,\u2009", atoms[len(atoms)-1].char) {
		return append(atoms, item...)
	}
	return append(atoms, atom{char: thinSpace}, item[0], atom{char: thinSpace})
}

// item reads a character, a command or a group in braces.
func (p *parser) item(f face, depth int) []atom {
	char := p.next()
	for char == ' ' {
		char = p.next()
	}
	switch {
	case depth > maxDepth || strings.ContainsRune("}_^", char):
		p.failed = true
		return nil
	case char == '{':
		atoms := p.list(f, depth)
		p.next()
		return atoms
	case char == '\\':
		return p.command(f, depth)
	}
	if replacement, ok := map[rune]rune{'-': '−', '\'': '′', '~': ' '}[char]; ok {
		char = replacement
	}
	return appendLiteral(nil, char, faceOf(char, f))
}

// faceOf keeps digits, signs and capital Greek upright, as TeX does.
func faceOf(char rune, f face) face {
	latin := 'A' <= char && char <= 'Z' || 'a' <= char && char <= 'z'
	greek := unicode.Is(unicode.Greek, char)
	if f == italic && (latin || greek && unicode.IsLower(char)) || f == bold && (latin || greek || unicode.IsDigit(char)) || f == script && latin && char <= 'Z' {
		return f
	}
	return roman
}

func (p *parser) command(f face, depth int) []atom {
	name := string(p.next())
	for unicode.IsLetter(rune(name[0])) && len(p.rest) > 0 && p.rest[0] < unicode.MaxASCII && unicode.IsLetter(p.rest[0]) {
		name += string(p.next())
	}
	if char, ok := symbols[name]; ok {
		return []atom{{char: char, face: faceOf(char, f)}}
	}
	if accent, ok := accents[name]; ok {
		atoms := p.item(f, depth+1)
		if len(atoms) != 1 {
			p.failed = true
			return nil
		}
		atoms[0].accent = accent
		return atoms
	}
	switch name {
	case "mathrm", "operatorname":
		return p.item(roman, depth+1)
	case "mathit":
		return p.item(italic, depth+1)
	case "mathbf", "boldsymbol", "bm":
		return p.item(bold, depth+1)
	case "mathcal":
		return p.item(script, depth+1)
	case "text":
		var atoms []atom
		p.failed = p.next() != '{' || p.failed
		for char := p.next(); char != '}'; char = p.next() {
			atoms = appendLiteral(atoms, char, roman)
		}
		return atoms
	case "min", "max", "log", "ln", "exp", "sin", "cos", "tan", "arg":
		atoms := parseLine([]rune(name))
		if len(p.rest) > 0 && (p.rest[0] == ' ' || p.rest[0] == '\\') {
			atoms = append(atoms, atom{char: thinSpace})
		}
		return atoms
	}
	p.failed = true
	return nil
}
