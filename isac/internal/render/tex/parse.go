// Package tex reads the text of labels and table cells, and writes it as safe LaTeX.
//
// Such text is literal, except for a small part of LaTeX's mathematics
// between dollar signs. gonum's LaTeX handler is not used because it panics on
// subscripts, superscripts and \mathbf.
package tex

import (
	"slices"
	"strings"
	"unicode"
)

// A Face is a style of letter.
type Face int

// The faces.
const (
	Roman Face = iota
	Italic
	Bold
	Script
)

// An Atom is one character with its scripts.
type Atom struct {
	Char     rune // 0 for scripts without a base
	Face     Face
	Sub, Sup []Atom
	Accent   rune
}

// ThinSpace stands around the signs of a formula.
const ThinSpace = '\u2009'

const maxDepth = 8 // of nested groups

// Parse splits a label into lines of atoms.
func Parse(label string) [][]Atom {
	var lines [][]Atom
	for line := range strings.SplitSeq(strings.ReplaceAll(label, "\r\n", "\n"), "\n") {
		lines = append(lines, parseLine([]rune(line)))
	}
	return lines
}

func parseLine(text []rune) []Atom {
	var atoms []Atom
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' && i+1 < len(text) && text[i+1] == '$' {
			i++
		} else if end := closingDollar(text, i); end > 0 {
			p := parser{rest: text[i+1 : end]}
			if formula := p.list(Italic, 0); !p.failed && len(p.rest) == 0 {
				atoms, i = append(atoms, formula...), end
				continue
			}
		}
		atoms = appendLiteral(atoms, text[i], Roman)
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
func appendLiteral(atoms []Atom, char rune, f Face) []Atom {
	raised, isRaised := superscripts()[char]
	lowered, isLowered := subscripts()[char]
	if !isRaised && !isLowered {
		if unicode.IsControl(char) || unicode.IsSpace(char) && char != ThinSpace {
			char = ' '
		}
		return append(atoms, Atom{Char: char, Face: f})
	}
	if len(atoms) == 0 {
		atoms = append(atoms, Atom{})
	}
	if base := &atoms[len(atoms)-1]; isRaised {
		base.Sup = append(base.Sup, Atom{Char: raised})
	} else {
		base.Sub = append(base.Sub, Atom{Char: lowered})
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
func (p *parser) list(f Face, depth int) []Atom {
	var atoms []Atom
	for !p.atEndOfGroup() {
		switch char := p.rest[0]; char {
		case ' ':
			p.next()
		case '_', '^':
			p.next()
			if len(atoms) == 0 {
				atoms = append(atoms, Atom{})
			}
			base, scripts := &atoms[len(atoms)-1], slices.DeleteFunc(p.item(f, depth+1), func(a Atom) bool { return a.Char == ThinSpace })
			if char == '_' {
				base.Sub = append(base.Sub, scripts...)
			} else {
				base.Sup = append(base.Sup, scripts...)
			}
		default:
			atoms = appendSpaced(atoms, p.item(f, depth+1))
		}
	}
	return atoms
}

// appendSpaced puts thin spaces around relations and binary signs.
func appendSpaced(atoms, item []Atom) []Atom {
	if len(item) != 1 || len(atoms) == 0 || !strings.ContainsRune("=<>≤≥≈≠∈→+−×±", item[0].Char) ||
		strings.ContainsRune("([,\u2009", atoms[len(atoms)-1].Char) {
		return append(atoms, item...)
	}
	return append(atoms, Atom{Char: ThinSpace}, item[0], Atom{Char: ThinSpace})
}

// item reads a character, a command or a group in braces.
func (p *parser) item(f Face, depth int) []Atom {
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
func faceOf(char rune, f Face) Face {
	latin := 'A' <= char && char <= 'Z' || 'a' <= char && char <= 'z'
	greek := unicode.Is(unicode.Greek, char)
	if f == Italic && (latin || greek && unicode.IsLower(char)) || f == Bold && (latin || greek || unicode.IsDigit(char)) || f == Script && latin && char <= 'Z' {
		return f
	}
	return Roman
}

func (p *parser) command(f Face, depth int) []Atom {
	name := string(p.next())
	for unicode.IsLetter(rune(name[0])) && len(p.rest) > 0 && p.rest[0] < unicode.MaxASCII && unicode.IsLetter(p.rest[0]) {
		name += string(p.next())
	}
	if char, ok := symbols()[name]; ok {
		return []Atom{{Char: char, Face: faceOf(char, f)}}
	}
	if accent, ok := accents()[name]; ok {
		atoms := p.item(f, depth+1)
		if len(atoms) != 1 {
			p.failed = true
			return nil
		}
		atoms[0].Accent = accent
		return atoms
	}
	switch name {
	case "mathrm", "operatorname":
		return p.item(Roman, depth+1)
	case "mathit":
		return p.item(Italic, depth+1)
	case "mathbf", "boldsymbol", "bm":
		return p.item(Bold, depth+1)
	case "mathcal":
		return p.item(Script, depth+1)
	case "text":
		var atoms []Atom
		p.failed = p.next() != '{' || p.failed
		for char := p.next(); char != '}'; char = p.next() {
			atoms = appendLiteral(atoms, char, Roman)
		}
		return atoms
	case "min", "max", "log", "ln", "exp", "sin", "cos", "tan", "arg":
		atoms := parseLine([]rune(name))
		if len(p.rest) > 0 && (p.rest[0] == ' ' || p.rest[0] == '\\') {
			atoms = append(atoms, Atom{Char: ThinSpace})
		}
		return atoms
	}
	p.failed = true
	return nil
}
