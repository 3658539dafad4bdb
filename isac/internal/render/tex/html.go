package tex

import (
	"html"
	"strings"
)

// HTML returns a label as one line of HTML, with its mathematics set as in a figure. Nothing in the
// label becomes markup, and dollar signs are entities.
func HTML(label string) string {
	var lines []string
	for _, line := range Parse(label) {
		lines = append(lines, htmlAtoms(line))
	}
	return strings.NewReplacer("</i><i>", "", "</b><b>", "", "$", "&#36;").Replace(strings.Join(lines, " "))
}

func htmlAtoms(atoms []Atom) string {
	var out strings.Builder
	tagged := func(tag, markup string) {
		if tag != "" && markup != "" {
			markup = "<" + tag + ">" + markup + "</" + tag + ">"
		}
		out.WriteString(markup)
	}
	for _, a := range atoms {
		char := strings.ReplaceAll(string([]rune{a.Char, combining(a.Accent)}), "\x00", "")
		tagged([...]string{Italic: "i", Bold: "b", Script: "i"}[a.Face], html.EscapeString(char))
		tagged("sub", htmlAtoms(a.Sub))
		tagged("sup", htmlAtoms(a.Sup))
	}
	return out.String()
}

// combining returns the form of an accent that stands over the character before it, or 0.
func combining(accent rune) rune {
	return map[rune]rune{'ˆ': '\u0302', '˜': '\u0303', 'ˉ': '\u0304'}[accent]
}
